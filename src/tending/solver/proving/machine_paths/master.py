"""The master problem: better prices, judged by the paths found so far. It proves nothing.

This is the proximal bundle method. It maximises the excess, less a quadratic penalty on the
distance from the best prices yet. The dual of that mixes the paths of each pool, and each price
then moves by what its row lacks in the mixture. A few steps of a spectral projected gradient method
improve the last mixture. That is far cheaper than the simplex method once there are 100 rows.

There is no matrix product here, because BLAS rounds differently on different processors.
"""

from collections.abc import Generator

import numpy as np

from tending.bounds.simplex import Floats
from tending.solver.proving.machine_paths.tuning import TUNING


class Master:
    """A fixed number of columns for each pool, and their shares in the last mixture.

    Args:
        pools: Their number.
        mobility: By row: how far its price moves for each unit that it lacks, in a step of size 1.
        fixed: A step does not change the sum of the prices times these weights, unless it
            would make a price negative.
    """

    def __init__(self, pools: int, mobility: Floats, fixed: Floats) -> None:
        self._mobility, self._fixed = mobility, fixed * mobility
        self._fixed_size = float((self._fixed * fixed).sum()) or 1
        shape = pools, max(TUNING.fewest_columns, TUNING.columns // pools)
        self._columns = np.zeros((*shape, len(mobility)))  # An empty path is always there to use.
        self._share, self._idle = np.zeros(shape), np.zeros(shape)
        self._share[:, 0], self._rate = 1, 0.0

    def add(self, columns: Floats) -> None:
        """Add a column for each pool. The one that was idle longest is merged into the next."""
        share, pool = self._share, np.arange(len(columns))
        self._idle = (self._idle + 1) * (share == 0)
        order = (share - self._idle).argsort(1, kind="stable")
        old, kept = (pool, order[:, 0]), (pool, order[:, 1])
        share[kept] += share[old]
        part = share[old] / np.where(share[kept] > 0, share[kept], 1)
        self._columns[kept] += part[:, None] * (self._columns[old] - self._columns[kept])
        self._columns[old], share[old], self._idle[old] = columns, 0, 0

    def solve(
        self, demand: Floats, centre: Floats, step: float
    ) -> Generator[int, None, tuple[Floats, float]]:
        """New prices, and about the excess that they would have if no path were missing."""
        share = self._share
        flat = self._columns.reshape(share.size, -1)
        column, row = np.nonzero(flat != 0)
        entry = flat[column, row]
        yield 100 + flat.size // 200

        def supplied(shares: Floats) -> Floats:
            amounts = np.bincount(row, entry * shares.take(column), len(demand))
            return amounts.astype(np.float64, copy=False)

        def moved(lack: Floats) -> Floats:
            along = (self._fixed * lack).sum() / self._fixed_size
            move: Floats = step * (self._mobility * lack - along * self._fixed)
            return move

        unlimited = centre + moved(demand - supplied(share))
        prices = np.maximum(unlimited, 0)
        for _ in range(TUNING.master_steps):
            value = np.bincount(column, entry * prices.take(row), share.size).reshape(share.shape)
            regret = value - value.max(1, keepdims=True)
            self._rate = self._rate or 1 / (1 - regret.min())
            change = _onto_simplices(share + self._rate * regret) - share
            if (slope := (regret * change).sum()) <= 1e-9 * np.abs(value).max():
                self._rate = 0
                break
            move = moved(more := supplied(change))
            curve = ((prices - np.maximum(unlimited - move, 0)) * more).sum()
            length = 1 if curve <= TUNING.overshoot * slope else slope / curve
            self._rate = (change * change).sum() / max(curve, slope / 1000)
            share, unlimited = share + length * change, unlimited - length * move
            prices = np.maximum(unlimited, 0)
            yield 55 + len(entry) // 170
        self._share = share
        return prices, float(((demand - supplied(share)) * prices).sum())


def _onto_simplices(points: Floats) -> Floats:
    """For each row, the nearest one that has no negative entry and adds up to 1."""
    levels = (np.sort(points, 1)[:, ::-1].cumsum(1) - 1) / np.arange(1, points.shape[1] + 1)
    nearest: Floats = np.maximum(points - levels.max(1, keepdims=True), 0)
    return nearest
