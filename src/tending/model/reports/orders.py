"""A schedule by work order, and by run: consecutive pieces of one order on one machine."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from tending.model.arrays import IntArray, Time
from tending.model.instance import Instance, given_names, given_work_orders, job_name
from tending.model.reading.work_orders import part_name
from tending.model.reports.steps import OrderSteps
from tending.model.solution import Solution
from tending.model.ticks import UNLIMITED

TIMES_SIGN = "\N{MULTIPLICATION SIGN}"

_NUMBERED_STEP = re.compile(r" op [0-9]\S*")
"""What a job list's reader appends to an order's name to name one of its steps."""

_Result = TypeVar("_Result")


class WorkOrder(NamedTuple):
    """An order in a schedule.

    Attributes:
        part: The name that its jobs share, without their piece numbers; None if they differ.
        jobs: The jobs of all its steps, in order of start.
        pieces: How many of its jobs have no later step in the order.
        critical_job: The job with the greatest lateness; without due dates, the last to end. Since
            an order's jobs may differ in their due dates, `due`, `late_by` and `to_spare` are
            this job's.
    """

    work_order: str
    part: str | None
    jobs: list[int]
    machines: list[int]
    start: Time
    end: Time
    critical_job: int
    due: Time | None
    late_by: Time
    to_spare: Time | None
    pieces: int
    late_pieces: int

    @property
    def title(self) -> str:
        """The order and its part, such as "4711 Housing". A numbered step is no part."""
        if _NUMBERED_STEP.fullmatch((self.part or "").removeprefix(self.work_order)):
            return self.work_order
        return _title(self.work_order, self.part)


class Run(NamedTuple):
    """Consecutive pieces of one step of one order on one machine.

    Attributes:
        late_by: How late its latest piece is.
        step: The step's name, if the order has several steps.
    """

    machine: int
    work_order: str
    part: str | None
    jobs: list[int]
    changeover_start: Time
    start: Time
    end: Time
    late_by: Time
    step: str | None

    @property
    def title(self) -> str:
        """The order, and its step or else its part."""
        return _title(self.work_order, self.step or self.part)


def with_count(title: str, pieces: int) -> str:
    """A title followed by the number of pieces, if there are several."""
    return f"{title} {TIMES_SIGN} {pieces:,}" if pieces > 1 else title


def has_orders(instance: Instance) -> bool:
    """Whether a plan is best shown by order: it has lots, due dates or given work orders."""
    if instance.due is not None or given_work_orders(instance):
        return instance.jobs > 0
    return any(" #" in name and part_name(name) != name for name in given_names(instance) or ())


@dataclass(frozen=True, eq=False)
class OrderBook:
    """The orders and the runs of a solution, which need not be feasible."""

    instance: Instance
    solution: Solution
    _results: dict[object, Any] = field(default_factory=dict, repr=False)

    def once(self, report: Callable[[Any], _Result], plan: object) -> _Result:
        """`report(plan)`, computed only the first time. `plan` is this book or its schedule."""
        if report not in self._results:
            self._results[report] = report(plan)
        result: _Result = self._results[report]
        return result

    @cached_property
    def steps(self) -> OrderSteps | None:
        """The orders' steps; None without routes."""
        routes = self.solution.ticks.routes
        return OrderSteps(routes, self.instance.work_order, self.instance.names) if routes else None

    @cached_property
    def orders(self) -> list[WorkOrder]:
        """The late orders, beginning with the latest; then the others in order of completion."""
        solution, ticks = self.solution, self.solution.ticks
        names = self.instance.work_order
        due = np.full(ticks.jobs, UNLIMITED) if ticks.due is None else ticks.due
        dated = (due < UNLIMITED).tolist()
        due = solution.steps(due * (due < UNLIMITED))
        overdue = (solution.completion - due).tolist()
        start, end, due_at = (
            solution.times(steps).tolist() for steps in (solution.start, solution.completion, due)
        )
        members: dict[str, list[int]] = {}
        for job in np.argsort(solution.start, kind="stable").tolist():
            members.setdefault(names[job], []).append(job)
        machine = solution.machine.tolist()
        is_late = (solution.lateness > 0).tolist()
        orders = []
        for name, jobs in members.items():
            job = max(jobs, key=lambda job: (dated[job], overdue[job]))
            late = dated[job] and overdue[job] > 0
            last = [x for x in jobs if self.steps.is_last[x]] if self.steps else jobs
            # If no piece is late at its last step, the late jobs of earlier steps count instead.
            late_pieces = sum(is_late[x] for x in last) or sum(is_late[x] for x in jobs)
            order = WorkOrder(
                name,
                self._part(jobs),
                jobs,
                machines=list(dict.fromkeys(machine[each] for each in jobs)),
                start=start[jobs[0]],
                end=max(end[each] for each in jobs),
                critical_job=job,
                due=due_at[job] if dated[job] else None,
                late_by=solution.time(overdue[job]) if late else 0,
                to_spare=solution.time(-overdue[job]) if dated[job] and not late else None,
                pieces=len(last),
                late_pieces=min(late_pieces, len(last)),
            )
            orders.append(order)
        return sorted(orders, key=lambda order: (-order.late_by, order.end))

    @cached_property
    def order_of_job(self) -> IntArray:
        """Each job's place in `orders`."""
        place = {order.work_order: index for index, order in enumerate(self.orders)}
        return np.array([place[name] for name in self.instance.work_order], np.int64)

    @cached_property
    def sequence(self) -> IntArray:
        """The jobs by machine, and on one machine by start."""
        by_start = np.argsort(self.solution.start, kind="stable")
        return by_start[np.argsort(self.solution.machine[by_start], kind="stable")]

    @cached_property
    def runs(self) -> list[Run]:
        """In the order of `sequence`."""
        solution, sequence, names = self.solution, self.sequence, self.instance.work_order
        if not len(sequence):
            return []
        keys = np.stack([solution.machine[sequence], self.order_of_job[sequence]])
        if self.steps:
            numbers: dict[str | None, int] = {}
            step = np.array([numbers.setdefault(name, len(numbers)) for name in self.steps.name])
            keys = np.vstack([keys, step[sequence]])
        # A run begins wherever the machine, the order or the step changes.
        first = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
        times = [steps[sequence[first]] for steps in (solution.changeover_start, solution.start)]
        times += [
            np.maximum.reduceat(steps[sequence], first)
            for steps in (solution.completion, solution.lateness)
        ]
        in_turn = sequence.tolist()
        members = (in_turn[a:b] for a, b in pairwise([*first.tolist(), len(in_turn)]))
        columns = keys[0, first].tolist(), members, *(solution.times(x).tolist() for x in times)
        return [
            Run(
                machine,
                names[jobs[0]],
                self._part(jobs),
                jobs,
                taken,
                start,
                end,
                late,
                self._step(jobs[0]),
            )
            for machine, jobs, taken, start, end, late in zip(*columns, strict=True)
        ]

    @cached_property
    def run_of_job(self) -> IntArray:
        """Each job's place in `runs`."""
        sizes = np.array([len(run.jobs) for run in self.runs], np.int64)
        return np.repeat(np.arange(len(sizes)), sizes)[np.argsort(self.sequence)]

    def run_of(self, job: int) -> Run:
        """The run that a job is part of."""
        return self.runs[int(self.run_of_job[job])]

    def job_title(self, job: int) -> str:
        """A job's name, after its order and its step if the name does not say which those are."""
        name, step = job_name(self.instance, job), self._step(job)
        order = self.instance.work_order[job]
        if step and step != part_name(name):
            return f"{name} {step}" if part_name(name) == order else f"{order} {step} {name}"
        return _title(order, name)

    def _step(self, job: int) -> str | None:
        return self.steps.name[job] if self.steps else None

    def _part(self, jobs: list[int]) -> str | None:
        parts = {part_name(job_name(self.instance, job)) for job in jobs}
        return parts.pop() if len(parts) == 1 else None


def _title(order: str, part: str | None) -> str:
    """Both names, or only one of them if it contains the other."""
    if not part or f" {part} " in f" {order} " or part == part_name(order):
        return order
    return part if f" {order} " in f" {part} " else f"{order} {part}"
