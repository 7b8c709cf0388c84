"""Column generation: the master proposes prices, and their best paths are its next columns."""

from collections.abc import Hashable, Iterator

import numpy as np

from tending.bounds.simplex import Floats
from tending.solver.proving.machine_paths.master import Master
from tending.solver.proving.machine_paths.pricing import Pricing
from tending.solver.proving.machine_paths.rows import Rows
from tending.solver.proving.machine_paths.tuning import TUNING

Named = dict[Hashable, float]
"""Prices by the names of their rows."""


class Generation:
    """A search for the prices with the greatest excess.

    A round is a run of `pricing` on the proposal, then `judge`, `propose` and `has_stalled`.

    Args:
        rows: What is priced.
        start: The first prices. Only ratios matter, so the price of all jobs is kept as it is.

    Attributes:
        proposal: The prices to try next.
        centre: The best prices so far.
        excess: Theirs, or minus infinity until prices are judged for the present aim.
        progress: For each round, what `has_stalled` has noted.
    """

    def __init__(self, rows: Rows, start: Floats) -> None:
        self.rows, self.pricing = rows, Pricing(rows)
        self.proposal = self.centre = start
        self.excess, self._promise, self._step = -np.inf, np.inf, TUNING.first_step
        self.progress: list[tuple[float, int]] = []
        self._machines = list(rows.network.shop.pools.values())
        fixed = np.append(rows.jobs, np.zeros(len(start) - len(rows.jobs))) * (start > 0)
        self._master = Master(len(self._machines) + bool(rows.beyond), rows.mobility, fixed)

    def named(self) -> Named:
        """The best prices so far."""
        return dict(zip(self.rows.names, self.centre.tolist(), strict=True))

    def aim(self, bucket: int, tardiness: int) -> None:
        """From now on, try to refute schedules that end by this bucket and keep this tardiness."""
        self._bucket, self._tardiness, self.excess = bucket, tardiness, -np.inf
        self._demand = np.array(self.rows.demand(bucket, tardiness), np.float64)

    def raise_limit(self, tardiness: int) -> None:
        """Aim at a higher tardiness. The excess of the best prices falls by its price."""
        excess = self.excess - self.centre[-1] * (tardiness - self._tardiness)
        self.aim(self._bucket, tardiness)
        self.excess = excess

    def judge(self) -> None:
        """Keep the proposal if it is the best, and adapt the size of the next step."""
        excess = self.pricing.excess(self._bucket, self._tardiness) / self.pricing.scale
        gain = excess - self.excess
        if TUNING.success * self._promise < gain < np.inf:
            self._step = min(self._step * TUNING.growth, TUNING.longest_step)
        elif gain < -TUNING.failure * self._promise:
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
        if self.rows.beyond:
            columns.append(np.array(self.pricing.best_overflow(), np.float64))
        self._master.add(np.array(columns))
        self.proposal, excess = yield from self._master.solve(self._demand, self.centre, self._step)
        self._promise = excess - self.excess

    def has_stalled(self, bound: int, worth: float, gap: int) -> bool:
        """End a round, and say whether the excess has risen too little in the last few.

        A rise of the bound lowers the excess, so it counts too, at its `worth` for each unit. `gap`
        is how many units the bound is below the plan. While the master promises far more, its paths
        are still too few to guide it, and it gets more rounds.
        """
        self.progress.append((self.excess, bound))
        little = max(-self.excess / TUNING.hope, gap * worth * TUNING.precision)
        rounds = TUNING.patience + int(TUNING.patience_per_kind * len(self.rows.jobs))
        rounds *= TUNING.more_patience if self._promise > TUNING.large_promise * little else 1
        recent = [excess + worth * level for excess, level in self.progress[-rounds:]]
        return len(self.progress) > rounds and recent[-1] - min(recent) <= little
