"""Sorting a few rows for many plans at once."""

import numpy as np

from tending.model import Array


def sorted_rows(rows: Array) -> Array:
    """Each column sorted. With few rows, exchanges of whole rows are faster than NumPy's sort."""
    if len(rows) > 6 or rows.shape[1] < 12 * len(rows) ** 2:
        return np.sort(rows, 0)
    parts = list(rows)
    for last in range(1, len(parts)):
        for row in range(last, 0, -1):
            low, high = parts[row - 1], parts[row]
            parts[row - 1], parts[row] = np.minimum(low, high), np.maximum(low, high)
    return np.array(parts)
