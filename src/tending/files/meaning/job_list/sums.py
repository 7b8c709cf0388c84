"""The arithmetic of totals: which rows are the sum, or the average, of the rows next to them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray

Figures: TypeAlias = dict[str, NDArray[np.float64]]
"""The columns of a table by field, with NaN where a row has no figure."""

Flags: TypeAlias = NDArray[np.bool_]


def summed_rows(figures: Figures, is_job: Flags, below: bool = False) -> tuple[IntArray, Flags]:
    """For each row, how many of the jobs just above it, or `below` it, add up to its figures.

    The count is 0 if no such jobs exist. A sum may be plain, or weighted by the quantities. The
    second array says whether those jobs are a whole group, which means that they reach to a row
    that is no job or to an end of the table.

    >>> summed_rows({"processing": np.array([5.0, 1, 2, 3])}, np.ones(4, bool))
    (array([0, 0, 0, 2]), array([ True, False, False, False]))
    """
    order = slice(None, None, -1 if below else 1)
    is_job, figures = is_job[order], {field: column[order] for field, column in figures.items()}
    running = {}
    for field, column in figures.items():
        is_weighted = "quantity" in figures and field != "quantity"
        ways = [column, column * figures["quantity"]] if is_weighted else [column]
        running[field] = [np.append(0, np.nancumsum(way[is_job])) for way in ways]
    end: IntArray = np.cumsum(is_job) - is_job  # For each row, the number of jobs before it.
    start = end.copy()
    for field, column in figures.items():
        for sums in running[field]:
            # One column says where a row's group would start, and all the others must agree.
            first = np.searchsorted(sums, sums[end] - column - 1e-6).clip(max=end)
            rows = np.flatnonzero(first < start)
            for other, values in figures.items():
                spans = [s[end[rows]] - s[first[rows]] for s in running[other]]
                equal = np.isclose(spans, values[rows], rtol=1e-9, atol=1e-6).any(axis=0)
                rows = rows[equal | np.isnan(values[rows])]
            start[rows] = first[rows]
    return (end - start)[order], np.isin(start, np.append(0, end[~is_job]))[order]


def is_statistic(figures: Figures, row: int, jobs: IntArray, only_mean: bool = False) -> bool:
    """Whether each figure of a row is the mean, the median or the like of `jobs`, once rounded."""
    weights = np.nan_to_num(figures["quantity"][jobs]) if "quantity" in figures else None
    for column in figures.values():
        values = np.nan_to_num(column[jobs])
        results = [values.mean()]
        if not only_mean:
            results += [np.median(values), values.min(), values.max(), values.sum(), len(values)]
        if weights is not None and weights.any():
            results.append(np.average(values, weights=weights))
        if np.abs(np.array(results) - column[row]).min() > (0.005 if only_mean else 0.5):
            return False
    return True


def is_rounded_sum(figures: Figures, row: int, jobs: IntArray) -> bool:
    """Whether a row is the sum of `jobs`, given that an export rounds each cell on its own."""
    for column in figures.values():
        values = np.nan_to_num(column[[*jobs, row]])
        decimals = next((d for d in range(6) if np.allclose(values, values.round(d), rtol=0)), 6)
        slack = len(values) / 2 * 10.0**-decimals if decimals else 0
        if abs(values[:-1].sum() - column[row]) > slack + 1e-6:
            return False
    return len(jobs) > 1 and any(column[row] > 0 for column in figures.values())
