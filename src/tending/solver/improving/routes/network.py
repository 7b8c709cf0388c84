"""A rough model of a shop with routes: runs of equal pieces, joined by arcs with time lags.

Times are the estimator's units of working time, so a break of all servers does not count. Each
piece is expected to wait the usual delay for a server. With no servers and no calendars, and one
piece in each run, the model is exact.
"""

from collections.abc import Generator
from functools import cache
from typing import Any, NamedTuple

from tending.engine import Sequences
from tending.solver.improving.estimates import FAR, Estimator
from tending.solver.improving.timing import Timed

Arcs = list[list[tuple[int, int]]]
"""By run: its neighbours on one side, each with the least time from an end to the next start."""


class RoughPlan(NamedTuple):
    """A plan in the rough model.

    Attributes:
        order: The runs, each after those before it on its route and on its machine.
        machine: By run.
        start: By run.
    """

    order: list[int]
    machine: list[int]
    start: list[int]


class Network:
    """The runs of the jobs that may move, numbered so that each comes after its predecessors.

    A lot is split into one run for each of its machines, as far as that is worth the changeovers.
    Where pieces move on one by one, runs overlap, and the lag of their arc is negative.

    Attributes:
        jobs: By run: its pieces.
        times: By run: its length on each machine that may take it.
        shortest: By run: the shortest of those lengths.
        before: By run: its predecessors, with their lags.
        after: By run: its successors, with their lags.
        changeovers: By run: a dict of changeover times to it by family, and a default time.
        is_operated: By run: whether it keeps a server throughout.
        dated: For each run with a due date: the run, that date, and the weight of its pieces.
        opening: By machine: when it has finished the jobs that may not move.
        mounted: By machine: the family that it is then set up for.
    """

    def __init__(self, estimator: Estimator, plan: Timed, fronts: Sequences) -> None:
        """A network with no runs yet. `fronts` are the jobs of the plan that may not move."""
        self._estimator, self._fronts = estimator, fronts
        ticks = estimator.ticks
        self._ends = self._worked(plan.solution.completion)
        self._ends += estimator.worked(estimator.opening).tolist()
        last = [jobs[-1] if jobs else head for head, jobs in enumerate(fronts, ticks.jobs)]
        self.has_changeovers, self.crew = bool(estimator.change), ticks.crew
        item = estimator.item_of
        self._family = (estimator.family[item] if estimator.change else 0 * item).tolist()
        self.opening = [self._ends[job] for job in last]
        self.mounted: list[int] = [self._family[job] for job in last]
        self.jobs: list[list[int]] = []
        self.times: list[dict[int, int]] = []
        self.shortest: list[int] = []
        self.before: Arcs = []
        self.after: Arcs = []
        self._lots: list[tuple[list[int], range]] = []
        self._places: dict[int, tuple[int, int]] = {}

    def fill(self, lots: list[list[int]], split: float) -> Generator[int, None, None]:
        """Add the runs of these lots. A part of a lot lasts `split` changeovers or more."""
        estimator, ticks = self._estimator, self._estimator.ticks
        assert ticks.routes is not None
        into = cache(self._changeovers_into)
        lags, awaits = estimator.units(ticks.routes.lag).tolist(), ticks.routes.awaits.tolist()
        self.release: list[int] = []
        releases = self._worked(ticks.release[[lot[0] for lot in lots]])
        for lot, release in zip(lots, releases, strict=True):
            row = estimator.length[estimator.item_of[lot[0]]].tolist()
            row *= ticks.machines // len(row)
            times = {machine: time for machine, time in enumerate(row) if time < FAR}
            count = min(len(lot), len(times))
            _, dearest = into(self._family[lot[0]])
            if dearest:
                count = max(1, min(count, int(len(lot) * min(row) / (split * dearest))))
            self._lots.append((lot, range(len(self.jobs), len(self.jobs) + count)))
            for part in range(count):
                jobs = lot[part * len(lot) // count : (part + 1) * len(lot) // count]
                self._add(jobs, times, release, [(awaits[job], lags[job]) for job in jobs])
            yield 5 + len(row) // 10 + len(lot) + count * (5 + len(self.before[-1]))
        self.size = len(self.jobs)
        first = [jobs[0] for jobs in self.jobs]
        self.usual_length = max(1.0, sum(self.shortest) / self.size)
        self.family: list[int] = [self._family[job] for job in first]
        self.changeovers = list(map(into, self.family))
        is_operated = (ticks.processing == 0) & (ticks.length > 0)
        self.is_operated: list[bool] = is_operated[first].tolist()
        item = estimator.item_of[first]
        due = estimator.due[item]
        weights = (estimator.weight[item] * (due < FAR)).tolist()
        self.dated = [
            (run, time, weights[run] * len(self.jobs[run]))
            for run, time in enumerate(estimator.worked(due).tolist())
            if weights[run]
        ]

    def changeover(self, family: int, run: int) -> int:
        """The time to change a machine over from a family to a run."""
        some, others = self.changeovers[run]
        return some.get(family, others)

    def order_of(self, run: int) -> list[int]:
        """The runs of this run's order: itself, and all that precedences connect it to."""
        runs, seen = [run], {run}
        for each in runs:
            for other, _ in self.before[each] + self.after[each]:
                if other not in seen:
                    seen.add(other)
                    runs.append(other)
        return runs

    def rough(self, plan: Timed) -> RoughPlan:
        """About the same plan in this model. Each run goes where its middle piece is."""
        machines, starts = plan.solution.machine.tolist(), self._worked(plan.solution.start)
        machine, start = list[int](), list[int]()
        for lot, runs in self._lots:
            places = sorted((machines[job], starts[job]) for job in lot)
            for number, run in enumerate(runs):
                own, time = places[(2 * number + 1) * len(lot) // (2 * len(runs))]
                time -= self.times[run][own] * (len(self.jobs[run]) // 2) // len(self.jobs[run])
                machine.append(own)
                start.append(max([time, *(start[other] for other, _ in self.before[run])]))
        return RoughPlan(sorted(range(self.size), key=start.__getitem__), machine, start)

    def sequences(self, rough: RoughPlan) -> Sequences:
        """Each machine's jobs in a rough plan, behind those that may not move."""
        sequences = [jobs[:] for jobs in self._fronts]
        for run in rough.order:
            sequences[rough.machine[run]] += self.jobs[run]
        return sequences

    def _add(
        self, jobs: list[int], times: dict[int, int], release: int, waits: list[tuple[int, int]]
    ) -> None:
        """Add a run, given a piece's times and each piece's batch and lag.

        A predecessor that may not move counts as a release.
        """
        routes = self._estimator.ticks.routes
        run = len(self.jobs)
        piece = min(times.values())
        assert routes is not None
        arcs, seen = dict[int, int](), set[int]()
        for number, (job, (batch, lag)) in enumerate(zip(jobs, waits, strict=True)):
            self._places[job] = run, piece * (len(jobs) - 1 - number)  # The work behind it.
            for earlier in () if batch in seen else routes.batches[batch]:
                if earlier in self._places:
                    other, behind = self._places[earlier]
                    arcs[other] = max(arcs.get(other, -FAR), lag - piece * number - behind)
                else:
                    release = max(release, self._ends[earlier] + lag - piece * number)
            seen.add(batch)
        self.jobs.append(jobs)
        self.times.append({machine: time * len(jobs) for machine, time in times.items()})
        self.shortest.append(piece * len(jobs))
        self.release.append(release)
        self.before.append(list(arcs.items()))
        self.after.append([])
        for other, lag in arcs.items():
            self.after[other].append((run, lag))

    def _changeovers_into(self, family: int) -> tuple[dict[int, int], int]:
        units, change = self._estimator.units, self._estimator.change
        if change is None:
            return {}, 0
        dearest = int(units(change.dearest[family]))
        if change.matrix is None:
            return {family: 0}, dearest
        return dict(enumerate(units(change.matrix[:, family]).tolist())), dearest

    def _worked(self, ticks: Any) -> list[int]:
        return list(self._estimator.worked(self._estimator.units(ticks)).tolist())
