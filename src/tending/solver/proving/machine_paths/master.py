"""The master problem, which proposes prices from the paths found so far. It proves nothing.

This is the proximal bundle method. It maximises the excess, less a quadratic penalty on the
distance from the best prices so far. The dual of that problem mixes the paths of each pool. Each
price then moves by its row's shortfall, which is the demand less the entries of the mixture.

A few steps of a spectral projected gradient method improve the last mixture. With many rows, that
is far cheaper than the simplex method. There is no matrix product here, because BLAS rounds
differently on different processors.
"""

from collections.abc import Generator

import numpy as np

from tending.bounds.simplex import Floats
from tending.solver.proving.machine_paths.tuning import TUNING


class Master:
    """A fixed number of columns for each pool, and their shares in the last mixture.

    Args:
        pools: The number of pools. The overflow counts as one.
        step_scale: By row: how far its price moves for each unit of shortfall, in a step of size 1.
        fixed: A step does not change the sum of the prices times these weights, unless it
            would make a price negative.
    """

    def __init__(self, pools: int, step_scale: Floats, fixed: Floats) -> None:
        self._step_scale = step_scale
        self._fixed = fixed * step_scale
        self._fixed_size = float((self._fixed * fixed).sum()) or 1
        shape = pools, max(TUNING.fewest_columns, TUNING.columns // pools)
        self._columns = np.zeros((*shape, len(step_scale)))  # An empty path is always there to use.
        self._share, self._unused_for = np.zeros(shape), np.zeros(shape)
        self._share[:, 0] = 1
        self._gradient_step = 0.0  # 0 until a step has measured the curvature.

    def add(self, columns: Floats) -> None:
        """Add a column for each pool, in the place of its least useful one.

        That is the column that has gone unused for longest, or else the one with the least share.
        It is first merged into the next least useful column, so that the mixture stays the same.
        """
        share, pool = self._share, np.arange(len(columns))
        self._unused_for = np.where(share == 0, self._unused_for + 1, 0)
        order = (share - self._unused_for).argsort(1, kind="stable")
        old, kept = (pool, order[:, 0]), (pool, order[:, 1])
        share[kept] += share[old]
        part = share[old] / np.where(share[kept] > 0, share[kept], 1)
        self._columns[kept] += part[:, None] * (self._columns[old] - self._columns[kept])
        self._columns[old] = columns
        share[old] = self._unused_for[old] = 0

    def solve(
        self, demand: Floats, centre: Floats, step: float
    ) -> Generator[int, None, tuple[Floats, float]]:
        """New prices near the `centre`, and the excess that the known paths predict for them."""
        share = self._share
        flat = self._columns.reshape(share.size, -1)
        column, row = np.nonzero(flat != 0)
        entry = flat[column, row]
        yield 100 + flat.size // 200

        def supplied(shares: Floats) -> Floats:
            amounts = np.bincount(row, entry * shares.take(column), len(demand))
            return amounts.astype(np.float64, copy=False)

        def moved(shortfall: Floats) -> Floats:
            along = (self._fixed * shortfall).sum() / self._fixed_size
            move: Floats = step * (self._step_scale * shortfall - along * self._fixed)
            return move

        unclipped = centre + moved(demand - supplied(share))
        prices = np.maximum(unclipped, 0)
        for _ in range(TUNING.master_steps):
            value = np.bincount(column, entry * prices.take(row), share.size).reshape(share.shape)
            gradient = value - value.max(1, keepdims=True)
            self._gradient_step = self._gradient_step or 1 / (1 - gradient.min())
            change = _onto_simplices(share + self._gradient_step * gradient) - share
            if (slope := (gradient * change).sum()) <= 1e-9 * np.abs(value).max():
                self._gradient_step = 0
                break
            more = supplied(change)
            move = moved(more)
            curvature = ((prices - np.maximum(unclipped - move, 0)) * more).sum()
            length = 1 if curvature <= TUNING.overshoot * slope else slope / curvature
            self._gradient_step = (change * change).sum() / max(curvature, slope / 1000)
            share = share + length * change
            unclipped = unclipped - length * move
            prices = np.maximum(unclipped, 0)
            yield 55 + len(entry) // 170
        self._share = share
        return prices, float(((demand - supplied(share)) * prices).sum())


def _onto_simplices(points: Floats) -> Floats:
    """For each row, the nearest one that has no negative entry and adds up to 1."""
    levels = (np.sort(points, 1)[:, ::-1].cumsum(1) - 1) / np.arange(1, points.shape[1] + 1)
    nearest: Floats = np.maximum(points - levels.max(1, keepdims=True), 0)
    return nearest
