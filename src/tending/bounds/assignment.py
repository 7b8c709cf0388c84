"""The Hungarian method, for its dual prices alone."""

import numpy as np

from tending.model import IntArray

_FAR = 2**62


def row_prices(cost: IntArray) -> IntArray:
    """The rows' part of an optimal dual of the assignment problem with this square matrix."""
    size = len(cost)
    rows, columns = np.zeros(size, np.int64), cost.min(axis=0)
    owner = np.full(size + 1, -1)  # The extra column holds the row that is being assigned.
    for new in range(size):
        # Dijkstra's method on the reduced costs, from the new row to a column without an owner.
        distance, settled = np.full(size, _FAR), np.zeros(size, bool)
        previous, owner[size], column, reached = np.full(size, size), new, size, 0
        while (row := owner[column]) >= 0:
            through = cost[row] - columns + (reached - rows[row])
            previous[through < distance] = column
            np.minimum(distance, through, out=distance)
            column = int(np.where(settled, _FAR, distance).argmin())
            settled[column], reached = True, distance[column]
        settled[column] = False
        columns[settled] -= reached - distance[settled]
        rows[owner[:size][settled]] += reached - distance[settled]
        rows[new] += reached
        while column != size:
            owner[column], column = owner[previous[column]], previous[column]
    return rows
