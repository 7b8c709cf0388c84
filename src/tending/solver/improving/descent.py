"""Local search on the estimates alone: the descent, and two perturbations of a local optimum."""

from collections.abc import Generator
from itertools import chain
from random import Random

import numpy as np

from tending.engine import Sequences
from tending.model import IntArray
from tending.runtime.randomness import below, one_of
from tending.solver.building.selection import smallest
from tending.solver.improving.costs import Costs, FloatArray
from tending.solver.improving.estimates import FAR, Estimator
from tending.solver.improving.layout import Layout
from tending.solver.improving.moves import Sampler
from tending.solver.improving.screening import screen
from tending.solver.improving.tuning import TUNING

_ROUNDING_ERROR = 1e-6
"""A change in cost that is smaller than this comes from rounding."""

_MOST_PLACES = 200
"""The most places that are tried for a lot that is reinserted."""


class Descent:
    """Finds and makes moves. Each generator yields its work, and returns what it has found.

    Attributes:
        fixed: By machine: how many jobs at the front of its sequence must stay there.
    """

    def __init__(self, estimator: Estimator, rng: Random) -> None:
        self._estimator, self._rng = estimator, rng
        self._sampler = Sampler(estimator, rng)
        self.fixed = np.zeros(estimator.machines, np.int64)
        self._is_rough = estimator.has_calendar or estimator.has_releases

    def lay_out(self, sequences: Sequences) -> Generator[int, None, Layout]:
        """The layout of some sequences."""
        layout = Layout(self._estimator, sequences)
        yield 30 + layout.size // 10 + self._run_work(len(sequences), layout.width)
        return layout

    def screened(
        self, layout: Layout, costs: Costs, share: float = 1
    ) -> Generator[int, None, tuple[IntArray, FloatArray, IntArray]]:
        """Draw moves, and return them with each one's rise in cost and in changeover time.

        `share` scales the number of moves. Many of the moves begin at a late job, or on a machine
        that ends after the target.
        """
        estimator = self._estimator
        is_critical = (layout.estimate.end + costs.end_error > costs.target).take(layout.machine)
        in_focus = layout.is_late | (is_critical & (costs.ending == 1))
        focus = np.flatnonzero(in_focus & (layout.item[:-1] < estimator.kinds)) - 1
        moves = self._sampler.draw(layout, focus, share)
        if self.fixed.any():
            first_free = (layout.head + self.fixed).take(layout.machine)
            moves = moves[:, (moves[::2] >= first_free.take(moves[::2])).all(0)]
        parts = 2 + 2 * bool(estimator.change) + 2 * estimator.has_due_dates
        tables = layout.size * (estimator.length.shape[1] + 60 * estimator.has_due_dates)
        yield parts * (40 + moves.shape[1] // 28) + layout.size // 20 + tables // 200
        return moves, *screen(layout, moves, costs)

    def estimated(
        self, layout: Layout, moves: IntArray, costs: Costs
    ) -> Generator[int, None, FloatArray]:
        """The rise in the estimated cost that each of these moves would bring."""
        if not moves.shape[1]:
            return np.zeros(0)
        rows, machine, move = layout.rows_after(moves)
        yield 50 + self._run_work(*rows.shape)
        rise = costs.of_rows(self._estimator.run(rows, machine), machine)
        rise -= costs.of_rows(layout.estimate).take(machine)
        return np.bincount(move, rise).astype(np.float64, copy=False)

    def best_moves(
        self, layout: Layout, costs: Costs, penalty: FloatArray | None = None
    ) -> Generator[int, None, tuple[IntArray, FloatArray]]:
        """The most promising moves of one step, the best first, and the rise in cost of each.

        `penalty` is by position: the further cost of moving that job out of its place.
        """
        moves, rise, _ = yield from self.screened(layout, costs)
        penalties = np.zeros(len(rise)) if penalty is None else layout.total_moved(moves, penalty)
        # Very many moves are screened as neutral, and few of them gain. Rank them behind the rest.
        neutral_rise = self._estimator.usual_length / 10 if self._is_rough else np.inf
        rise[np.abs(rise) < _ROUNDING_ERROR] = neutral_rise
        count = TUNING.estimated_if_rough if self._is_rough else TUNING.estimated
        kept = smallest(rise + penalties, max(count, 2 * len(layout.head)))
        moves, rise = moves.take(kept, 1), rise.take(kept)
        if self._is_rough or self._estimator.has_due_dates:
            rise = yield from self.estimated(layout, moves, costs)
        rise = rise + penalties.take(kept)
        order = np.argsort(rise, kind="stable")
        return moves.take(order, 1), rise.take(order)

    def descend(
        self, layout: Layout, costs: Costs, known: float | None = None
    ) -> Generator[int, None, Layout]:
        """Make good moves until none is found, or the cost is that of a `known` local optimum."""
        cost, failures = costs.of_rows(layout.estimate).sum(), 0
        patience = 1 + min(len(layout.edges) // TUNING.runs_per_failure, 3)
        while failures < patience and cost != known:
            moves, rise = yield from self.best_moves(layout, costs)
            good = moves[:, rise < -_ROUNDING_ERROR].T.tolist()
            failures += 1
            if not good:
                continue
            # Moves on one machine can undo each other's gain. If so, make only the best move.
            for some in (good, good[:1]) if len(good) > 1 else (good,):
                lower = yield from self.lay_out(layout.after(some)[0])
                if (lower_cost := costs.of_rows(lower.estimate).sum()) < cost:
                    layout, cost, failures = lower, lower_cost, 0
                    break
        return layout

    def perturb(self, layout: Layout, costs: Costs) -> Generator[int, None, Layout]:
        """Leave a local optimum: by a few random moves, or by removing and reinserting runs."""
        if self._rng.random() < TUNING.reinsertion_chance:
            return (yield from self.reinsert(layout.sequences, self._removed(layout), costs))
        left = 1 + below(self._rng, TUNING.most_random_moves)
        while left > 0:
            moves, rise, _ = yield from self.screened(layout, costs, share=0.2)
            rise[np.abs(rise) < _ROUNDING_ERROR] = np.inf
            mild = smallest(rise, 1 + int(np.isfinite(rise).sum() * TUNING.random_move_quantile))
            if not len(mild):
                break
            chosen = mild.take(self._sampler.below(len(mild), left))
            sequences, made = layout.after(moves.take(chosen, 1).T.tolist())
            layout = yield from self.lay_out(sequences)
            left -= made
        return layout

    def reinsert(
        self, sequences: Sequences, lots: list[list[int]], costs: Costs
    ) -> Generator[int, None, Layout]:
        """Take out these lots of equal jobs, and put each in turn where it costs the least."""
        estimator, removed = self._estimator, set(chain.from_iterable(lots))
        sequences = [[job for job in jobs if job not in removed] for jobs in sequences]
        for lot in lots:
            layout = yield from self.lay_out(sequences)
            first_free = layout.head + self.fixed
            cuts = np.union1d(layout.edges, first_free)
            machine = layout.machine.take(cuts)
            times = np.broadcast_to(estimator.processing[estimator.item_of[lot[0]]], len(sequences))
            cuts = cuts[(cuts >= first_free.take(machine)) & (times.take(machine) < FAR)]
            # In random order, so that ties fall differently each time.
            cuts = cuts.take(np.argsort(self._sampler.below(FAR >> 16, len(cuts)), kind="stable"))
            cuts = cuts[:_MOST_PLACES]
            rows, machine = layout.rows_with(lot, cuts), layout.machine.take(cuts)
            yield 90 + self._run_work(*rows.shape)
            rise = costs.of_rows(estimator.run(rows, machine), machine)
            best = (rise - costs.of_rows(layout.estimate).take(machine)).argmin()
            jobs, place = sequences[machine[best]], cuts[best] - layout.head[machine[best]]
            sequences = sequences[:]
            sequences[machine[best]] = jobs[:place] + lot + jobs[place:]
        return (yield from self.lay_out(sequences))

    def _removed(self, layout: Layout) -> list[list[int]]:
        """Choose runs to reinsert, and return their jobs with one list for each kind.

        The runs end near the time of a central run. That is a late run, the last run, a run after
        a changeover, or any run.
        """
        rng, estimator, edges = self._rng, self._estimator, layout.edges
        begin, end = edges[:-1], edges[1:]
        is_free = begin >= (layout.head + self.fixed).take(layout.machine.take(end))
        begin, end = begin[is_free], end[is_free]
        if not len(end):
            return []
        time, item = layout.completion.take(end), layout.item.take(end)
        masks = [layout.is_late.take(end), time == time.max(), np.ones(len(end), bool)]
        if estimator.change:
            masks += [estimator.family.take(layout.item.take(begin)) != estimator.family.take(item)]
        centres = np.flatnonzero(one_of(rng, [mask for mask in masks if mask.any()]))
        distance = np.abs(time - time[centres[below(rng, len(centres))]])
        distance = (distance + int(estimator.usual_length)) * self._sampler.below(1024, len(end))
        runs = smallest(distance, 2 + below(rng, TUNING.most_removed_runs - 1))
        if rng.random() < 0.3:  # Whole lots, wherever their other runs are.
            runs = np.flatnonzero(np.isin(item, item.take(runs[::2])))
        lots: dict[int, list[int]] = {}
        for run in sorted(runs.tolist(), key=lambda _: rng.random()):
            lots.setdefault(item[run], []).extend(
                layout.job[begin[run] + 1 : end[run] + 1].tolist()
            )
        return list(lots.values())

    def _run_work(self, rows: int, width: int) -> int:
        """The work of estimating this many rows."""
        estimator, ticks = self._estimator, self._estimator.ticks
        if not estimator.has_calendar:
            return 15 + rows * width // 100
        per_column = 3 + (3 if ticks.downtime else 0) + (16 if ticks.machine_breaks else 0)
        return 25 + width * per_column + rows * width // 50
