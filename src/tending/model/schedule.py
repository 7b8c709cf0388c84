"""A start and a machine for every job."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from tending.model.arguments import PerJob, is_named, job_place, per_job, read_indices
from tending.model.arrays import IntArray, Time, TimeArray
from tending.model.conversion import read_starts
from tending.model.errors import TendingError
from tending.model.instance import Instance, given_names, headline, ticks_of
from tending.model.notebook import render_html
from tending.model.solution import Solution
from tending.model.text import format_time, quoted, summary, with_unit
from tending.model.usage import measure_utilisation


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Schedule:
    """When and where each job runs. Immutable, comparable and picklable.

    A schedule need not be feasible: `violations` says whether it is. Its arrays are read-only, in
    job order, and in the instance's unit.

    Args:
        instance: The problem that this schedules.
        start: When each job's loading starts: a sequence, an array, a Series or `{name: time}`.
        machine: Each job's machine, counted from 0. If omitted, each job in order of start takes
            the machine that is free first.

    >>> schedule = Schedule(Instance([2, 2, 2], machines=2), start=[0, 2, 4])
    >>> schedule.makespan, schedule.machine.tolist(), schedule.unload_start.tolist()
    (8, [0, 1, 0], [3, 5, 7])
    """

    _instance: Instance
    _solution: Solution

    def __init__(self, instance: Instance, start: PerJob, machine: PerJob | None = None) -> None:
        ticks, names = ticks_of(instance), given_names(instance)

        def column(values: Any, argument: str) -> Any:
            keys = [instance.names] if is_named(values) else []
            numbers = [range(ticks.jobs)] if isinstance(values, Mapping) else []
            return per_job(values, argument, ticks.jobs, [*keys, *numbers])

        counts, division = read_starts(
            column(start, "start"), job_place("start", names), ticks.tick
        )
        chosen = None
        if machine is not None:
            chosen = read_indices(
                column(machine, "machine"), job_place("machine", names), "machine"
            )
        solution = Solution(ticks, counts, machine=chosen, division=division)
        vars(self).update(_instance=instance, _solution=solution)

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

    def records(self) -> list[dict[str, Any]]:
        """One dict of plain Python values per job, ready for `pandas.DataFrame` or polars.

        >>> Schedule(Instance({"hub": 7}, machines=1), start=[0]).records()
        [{'job': 0, 'name': 'hub', 'machine': 0, 'start': 0, 'unload_start': 8, 'completion': 9}]
        """
        fields = "machine", "start", "unload_start", "completion"
        columns = [getattr(self, field).tolist() for field in fields]
        rows = zip(range(self.instance.jobs), self.instance.names, *columns, strict=True)
        return [dict(zip(("job", "name", *fields), row, strict=True)) for row in rows]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Schedule):
            return NotImplemented
        return (
            self.instance == other.instance
            and self._solution.division == other._solution.division
            and np.array_equal(self._solution.start, other._solution.start)
            and np.array_equal(self.machine, other.machine)
        )

    def __hash__(self) -> int:
        return hash((self.instance, self.start.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.instance, self._solution.division, self._solution.decisions)

    def __repr__(self) -> str:
        return f"<Schedule: {headline(self.instance)}, makespan {self._makespan_text()}>"

    def __str__(self) -> str:
        busy = measure_utilisation(self._solution, self.instance.machines)
        rows = {"makespan": self._makespan_text(), "machines": f"{busy.machines:.0%} busy"}
        rows |= {server: f"{share:.0%} busy" for server, share in busy.servers.items()}
        return summary(f"Schedule: {headline(self.instance)}", rows)

    def _repr_html_(self) -> str | None:
        return render_html(self)

    def _makespan_text(self) -> str:
        return with_unit(format_time(self.makespan), self.instance.unit)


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


def start_ticks(schedule: Schedule) -> IntArray:
    """The starts rounded down to whole ticks."""
    return solution_of(schedule).on(ticks_of(schedule.instance)).start


def makespan_ticks(schedule: Schedule) -> Fraction:
    """The exact makespan in ticks."""
    solution = solution_of(schedule)
    return Fraction(solution.makespan, solution.division)


def _restore(instance: Instance, division: int, decisions: dict[str, Any]) -> Schedule:
    schedule = object.__new__(Schedule)
    solution = Solution(ticks_of(instance), division=division, **decisions)
    vars(schedule).update(_instance=instance, _solution=solution)
    return schedule
