"""The Hungarian method, for its dual prices alone."""

import numpy as np

from tending.model import UNLIMITED, IntArray


def row_prices(cost: IntArray) -> IntArray:
    """The rows' part of an optimal dual of the assignment problem with this square matrix."""
    size = len(cost)
    rows, columns = np.zeros(size, np.int64), cost.min(axis=0)
    owner = np.full(size + 1, -1)  # The extra column holds the row that is being assigned.
    for new in range(size):
        # Dijkstra's method on the reduced costs, from the new row to a column without an owner.
        distance, settled = np.full(size, UNLIMITED), np.zeros(size, bool)
        previous = np.full(size, size)
        owner[size] = new
        column, reached = size, 0
        while (row := owner[column]) >= 0:
            through = cost[row] - columns + (reached - rows[row])
            previous[through < distance] = column
            np.minimum(distance, through, out=distance)
            column = int(np.where(settled, UNLIMITED, distance).argmin())
            settled[column] = True
            reached = distance[column]
        # New prices give the path a reduced cost of 0. Then each row on it moves one column on.
        settled[column] = False
        columns[settled] -= reached - distance[settled]
        rows[owner[:size][settled]] += reached - distance[settled]
        rows[new] += reached
        while column != size:
            owner[column], column = owner[previous[column]], previous[column]
    return rows
