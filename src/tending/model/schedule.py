"""When and where each job runs, and who tends it, in the user's unit."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from tending.model.arrays import IntArray, Time, TimeArray
from tending.model.errors import TendingError
from tending.model.features import Feature
from tending.model.instance import (
    Instance,
    clock_of,
    given_names,
    headline,
    machines_of,
    staff_of,
    ticks_of,
)
from tending.model.reading.arguments import PerJob, is_named, job_place, per_job, read_indices
from tending.model.reading.conversion import read_starts
from tending.model.reading.dates import as_numbers
from tending.model.reports.notebook import render_html
from tending.model.reports.orders import OrderBook
from tending.model.reports.records import order_records, run_records, with_dates
from tending.model.reports.usage import measure_utilisation
from tending.model.solution import Solution
from tending.model.text import counted, format_time, quoted, summary

_SERVERS_LISTED = 4  # a larger crew is printed as its mean

_POINTS_IN_TIME = {"changeover_start", "start", "processing_end", "unload_start", "completion"}

_FURTHER_FIELDS = {
    "changeover_start": Feature.CHANGEOVERS,
    "processing_end": Feature.WAITING | Feature.MACHINE_TIMES | Feature.PAUSES,
    "load_server": Feature.CREW,
    "unload_server": Feature.CREW,
    "late_by": Feature.DUE_DATES,
}
"""The keys that a record has only in a cell with one of these features."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule:
    """When and where each job runs. Immutable, comparable and picklable.

    A schedule need not be feasible: `violations` says whether it is. Its arrays are read-only, in
    job order, and in the instance's unit.

    Args:
        instance: The problem that this schedules.
        start: When each job's loading starts: a sequence, an array, a Series or `{name: time}`.
            With `starts_at`, these may be dates and times.
        machine: Each job's machine, by name or counted from 0. If omitted, each job in order of
            start takes a machine that is free for it.
        unload_start: When each job's unloading starts. If omitted, as its processing ends.
        load_server: The server that loads each job, by name or counted from 0. Of separate servers,
            0 loads and 1 unloads. If omitted, one that is on duty, is free, may tend the machine
            and can get there in time.
        unload_server: The server that unloads each job, given in the same way.

    >>> schedule = Schedule(Instance([2, 2, 2], machines=2), start=[0, 2, 4])
    >>> schedule.makespan, schedule.machine.tolist(), schedule.unload_start.tolist()
    (8, [0, 1, 0], [3, 5, 7])
    """

    _instance: Instance
    _solution: Solution

    def __init__(
        self,
        instance: Instance,
        start: PerJob,
        machine: PerJob | None = None,
        *,
        unload_start: PerJob | None = None,
        load_server: PerJob | None = None,
        unload_server: PerJob | None = None,
    ) -> None:
        times: dict[str, Any] = {"start": start}
        if unload_start is not None:
            times["unload_start"] = unload_start
        numbers = {"machine": machine, "load_server": load_server, "unload_server": unload_server}
        vars(self).update(_instance=instance, _solution=_read(instance, times, numbers))

    @property
    def instance(self) -> Instance:
        """The problem that this schedules."""
        return self._instance

    @cached_property
    def makespan(self) -> Time:
        """When the last job is unloaded; 0 if there are no jobs."""
        return self._solution.time(self._solution.makespan)

    @cached_property
    def start(self) -> TimeArray:
        """When each job's loading starts."""
        return self._solution.times(self._solution.start)

    @property
    def machine(self) -> IntArray:
        """Each job's machine, counted from 0."""
        return self._solution.machine

    @cached_property
    def unload_start(self) -> TimeArray:
        """When each job's unloading starts."""
        return self._solution.times(self._solution.unload_start)

    @cached_property
    def completion(self) -> TimeArray:
        """When each job's unloading ends."""
        return self._solution.times(self._solution.completion)

    @property
    def load_server(self) -> IntArray:
        """The server that loads each job, counted from 0; 0 if its load takes no time."""
        return self._solution.server[0]

    @property
    def unload_server(self) -> IntArray:
        """The server that unloads each job."""
        return self._solution.server[1]

    @cached_property
    def changeover_start(self) -> TimeArray:
        """When each job takes its machine: the start of its changeover, or else of its load."""
        return self._solution.times(self._solution.changeover_start)

    @cached_property
    def processing_end(self) -> TimeArray:
        """When each job's processing ends. It waits from then until its unload."""
        return self._solution.times(self._solution.processing_end)

    @cached_property
    def late_by(self) -> TimeArray:
        """How long after its due date each job is completed; 0 if it is on time."""
        return self._solution.times(self._solution.lateness)

    @cached_property
    def tardiness(self) -> Time:
        """The sum of each job's weight times `late_by`; 0 without due dates."""
        return self._solution.cost(self._solution.objective.tardiness)

    def records(self) -> list[dict[str, Any]]:
        """One dict of plain Python values per job, ready for `pandas.DataFrame` or polars.

        Names of machines and servers, changeovers, waiting, a crew and due dates add their keys.
        With `starts_at`, each point in time is also there as a `datetime`, such as `start_at`.

        >>> Schedule(Instance({"hub": 7}, machines=1), start=[0]).records()
        [{'job': 0, 'name': 'hub', 'machine': 0, 'start': 0, 'unload_start': 8, 'completion': 9}]
        """
        instance, features = self.instance, self._solution.ticks.features
        fields = ["machine", "start", "unload_start", "completion"]
        fields += [field for field, needs in _FURTHER_FIELDS.items() if needs & features]
        columns = {"job": range(instance.jobs), "name": instance.names}
        columns |= {field: getattr(self, field).tolist() for field in fields}
        if (machines := machines_of(instance)).names:
            columns["machine_name"] = tuple(map(machines.name, self.machine.tolist()))
        if self._solution.ticks.people:
            for field in "load_server", "unload_server":
                names = map(staff_of(instance).name, getattr(self, field).tolist())
                columns[f"{field}_name"] = tuple(names)
        if instance.starts_at:
            moment = clock_of(instance).moment
            columns |= {
                f"{x}_at": list(map(moment, columns[x])) for x in fields if x in _POINTS_IN_TIME
            }
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def work_orders(self) -> list[dict[str, Any]]:
        """One dict per work order: the late ones first, then the others as they are done.

        It says which jobs and machines the order has, when it starts, ends and is due, and by how
        much it is late or how much time it has to spare. For a late order, `why` says what is known
        of the cause. With `starts_at`, each point in time is also there as a `datetime`.

        >>> lots = Instance({"Hub #1": 3, "Hub #2": 3, "Cap": 2}, machines=1, due=[20, 20, 9])
        >>> late = Schedule(lots, start=[0, 5, 10]).work_orders()[0]
        >>> late["work_order"], late["end"], late["late_by"], late["why"]
        ('Cap', 14, 5, 'It waits 10 for M1, which is busy with Hub.')
        """
        return with_dates(self._book, order_records(self._book))

    def runs(self) -> list[dict[str, Any]]:
        """One dict per run, by machine and then in turn: each machine's dispatch list.

        A run is a sequence of consecutive pieces of one work order on one machine.
        """
        return with_dates(self._book, run_records(self._book))

    @cached_property
    def _book(self) -> OrderBook:
        return OrderBook(self._instance, self._solution)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (
            self.instance == other.instance
            and self._solution.division == other._solution.division
            and all(map(np.array_equal, self._decided(), other._decided()))
        )

    def __hash__(self) -> int:
        return hash((self.instance, self.start.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        others = dict(self._solution.decisions)
        start, machine = others.pop("start"), others.pop("machine", None)
        return _build, (self.instance, start, self._solution.division, machine, others)

    def __repr__(self) -> str:
        return f"<Schedule: {headline(self.instance)}, makespan {self._makespan_text()}>"

    def __str__(self) -> str:
        busy = measure_utilisation(self._solution, self.instance.machines)
        rows = {"makespan": self._makespan_text()}
        if self.instance.due is not None:
            late = counted(int(np.count_nonzero(self._solution.lateness)), "job")
            rows["tardiness"] = f"{format_time(self.tardiness)}, {late} late"
        rows["machines"] = f"{busy.machines:.0%} busy"
        shares = busy.servers
        if len(shares) > _SERVERS_LISTED:
            shares = {"servers": sum(shares.values()) / len(shares)}
        rows |= {server: f"{share:.0%} busy" for server, share in shares.items()}
        return summary(f"Schedule: {headline(self.instance)}", rows)

    def _repr_html_(self) -> str | None:
        return render_html(self)

    def _decided(self) -> Iterator[Any]:
        solution = self._solution
        yield from (solution.start, solution.machine, solution.unload_start)
        yield solution.operation_servers()

    def _makespan_text(self) -> str:
        return clock_of(self.instance).end_text(self.makespan)


def schedule_of(instance: Instance, solution: Solution) -> Schedule:
    """A solution as the user sees it. It may come from another cell with the same jobs."""
    schedule = object.__new__(Schedule)
    vars(schedule).update(_instance=instance, _solution=solution.on(ticks_of(instance)))
    return schedule


def solution_of(schedule: Schedule) -> Solution:
    """The exact times behind a schedule."""
    if not isinstance(schedule, Schedule):
        raise TendingError(
            f"schedule: {quoted(schedule)} is not a Schedule. "
            "Give result.schedule, or build one with tending.Schedule(instance, start)."
        )
    return schedule._solution


def order_book(schedule: Schedule) -> OrderBook:
    """The orders and the runs of a schedule."""
    return schedule._book


def start_ticks(schedule: Schedule) -> IntArray:
    """The starts rounded down to whole ticks."""
    return solution_of(schedule).on(ticks_of(schedule.instance)).start


def makespan_ticks(schedule: Schedule) -> Fraction:
    """The exact makespan in ticks."""
    solution = solution_of(schedule)
    return Fraction(solution.makespan, solution.division)


def _read(instance: Instance, times: dict[str, Any], numbers: dict[str, Any]) -> Solution:
    """A user's arguments, with the times on the coarsest grid that holds them all."""
    ticks, names = ticks_of(instance), given_names(instance)

    def column(values: Any, argument: str) -> Any:
        keys = [instance.names] if is_named(values) else []
        indices = [range(ticks.jobs)] if isinstance(values, Mapping) else []
        return per_job(values, argument, ticks.jobs, [*keys, *indices])

    grids = {}
    for key, values in times.items():
        place = job_place(key, names)
        exact = as_numbers(column(values, key), place, clock_of(instance), "exact")
        grids[key] = read_starts(exact, place, ticks.tick)
    division = math.lcm(*(own for _, own in grids.values()))
    decisions = {
        key: counts if own == division else counts.astype(object) * (division // own)
        for key, (counts, own) in grids.items()
    }
    for key, values in numbers.items():
        if values is not None:
            given, place = column(values, key), job_place(key, names)
            roster = machines_of(instance) if key == "machine" else staff_of(instance)
            if getattr(given, "dtype", np.dtype(object)).kind in "OU":  # It may hold names.
                given = [
                    roster.number(label, place(job)) if isinstance(label, str) else label
                    for job, label in enumerate(given)
                ]
            decisions[key] = read_indices(given, place, roster.noun)
    return Solution(ticks, division=division, **decisions)


def _build(
    instance: Instance, start: Any, division: int, machine: Any, others: Any = None
) -> Schedule:
    """Read a pickle. Earlier releases' pickles call this function too, without `others`."""
    schedule = object.__new__(Schedule)
    solution = Solution(
        ticks_of(instance), start, division=division, machine=machine, **others or {}
    )
    vars(schedule).update(_instance=instance, _solution=solution)
    return schedule
