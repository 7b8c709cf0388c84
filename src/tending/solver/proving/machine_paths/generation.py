"""Column generation: the master proposes prices, and their best paths are its next columns."""

from collections.abc import Hashable, Iterator

import numpy as np

from tending.bounds.simplex import Floats
from tending.solver.proving.machine_paths.master import Master
from tending.solver.proving.machine_paths.pricing import Pricing
from tending.solver.proving.machine_paths.rows import Rows
from tending.solver.proving.machine_paths.tuning import TUNING

PricesByName = dict[Hashable, float]
"""Prices by the names of their rows."""


class ColumnGeneration:
    """A search for the prices with the greatest excess.

    A round is a run of `pricing` on the proposal, then `evaluate`, `propose` and `has_stalled`.

    Args:
        rows: What is priced.
        start: The first prices. Only their ratios matter, so the jobs' total price is kept fixed.

    Attributes:
        proposal: The prices to try next.
        centre: The best prices so far.
        excess: The excess of the best prices. It is minus infinity until some prices are evaluated
            for the present target.
        progress: For each round, the excess and the bound at its end.
    """

    def __init__(self, rows: Rows, start: Floats) -> None:
        self.rows, self.pricing = rows, Pricing(rows)
        self.proposal = self.centre = start
        self.excess = -np.inf
        self._predicted_gain = np.inf
        self._step = TUNING.first_step
        self.progress: list[tuple[float, int]] = []
        self._machines = list(rows.network.shop.pools.values())
        fixed = np.append(rows.jobs, np.zeros(len(start) - len(rows.jobs))) * (start > 0)
        pools = len(self._machines) + (1 if rows.overflow_tardiness else 0)
        self._master = Master(pools, rows.step_scale, fixed)

    def best_prices(self) -> PricesByName:
        """The best prices so far."""
        return dict(zip(self.rows.names, self.centre.tolist(), strict=True))

    def set_target(self, bucket: int, tardiness: int) -> None:
        """From now on, try to refute schedules that end by this bucket and keep this tardiness."""
        self._bucket, self._tardiness = bucket, tardiness
        self.excess = -np.inf
        self._demand = np.array(self.rows.demand(bucket, tardiness), np.float64)

    def raise_limit(self, tardiness: int) -> None:
        """Set a higher limit on the tardiness. Each unit lowers the excess by its price."""
        excess = self.excess - self.centre[-1] * (tardiness - self._tardiness)
        self.set_target(self._bucket, tardiness)
        self.excess = excess

    def evaluate(self) -> None:
        """Keep the proposal if it is the best, and adapt the size of the next step."""
        excess = self.pricing.excess(self._bucket, self._tardiness) / self.pricing.scale
        gain = excess - self.excess
        if TUNING.success * self._predicted_gain < gain < np.inf:
            self._step = min(self._step * TUNING.growth, TUNING.longest_step)
        elif gain < -TUNING.failure * self._predicted_gain:
            self._step *= TUNING.decay
        if gain > 0:
            self.centre, self.excess = self.proposal, excess

    def propose(self) -> Iterator[int]:
        """Give the master the best paths of the last run, and take its next prices."""
        columns = []
        for pool, machines in enumerate(self._machines):
            path = self.pricing.best_path(pool, self._bucket)
            columns.append(self.rows.entries(path) * machines)
            yield 100 + 7 * len(path.loads.arcs)
        if self.rows.overflow_tardiness:
            columns.append(np.array(self.pricing.best_overflow(), np.float64))
        self._master.add(np.array(columns))
        self.proposal, excess = yield from self._master.solve(self._demand, self.centre, self._step)
        self._predicted_gain = excess - self.excess

    def has_stalled(self, bound: int, worth: float, gap: int) -> bool:
        """End a round, and say whether the excess has risen too little in the last few rounds.

        A rise of the `bound` lowers the excess, so it counts as progress too, at `worth` for each
        unit. `gap` is the number of units by which the bound is below the plan. While the master
        predicts a large gain, it still has too few paths to guide it, and so it gets more rounds.
        """
        self.progress.append((self.excess, bound))
        too_little = max(-self.excess / TUNING.extrapolation, gap * worth * TUNING.precision)
        rounds = TUNING.patience + int(TUNING.patience_per_kind * len(self.rows.jobs))
        if self._predicted_gain > TUNING.large_prediction * too_little:
            rounds *= TUNING.more_patience
        recent = [excess + worth * level for excess, level in self.progress[-rounds:]]
        return len(self.progress) > rounds and recent[-1] - min(recent) <= too_little
