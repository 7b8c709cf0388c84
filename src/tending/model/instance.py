"""The problem: jobs, machines and the servers that they share."""

import inspect
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np

from tending.model.arrays import IntArray, compact
from tending.model.attributes import Attributes
from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import format_moment
from tending.model.errors import TendingError
from tending.model.news import News
from tending.model.reading.arguments import Names, PerJob, is_single
from tending.model.reading.building import read_arguments
from tending.model.reading.changes import follow_jobs, follow_machines, follow_servers
from tending.model.reading.columns import default_name
from tending.model.reading.conversion import lossless_list, lossless_times, read_times
from tending.model.reading.dates import Scale, as_number, in_decimals
from tending.model.reading.machines import Machines
from tending.model.reading.staff import Staff, read_servers
from tending.model.reports.outline import headline_of, outline
from tending.model.text import quoted, summary
from tending.model.ticks import PER_JOB, UNLIMITED, Ticks


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance(Attributes):
    """Jobs for machines that share servers. Immutable, comparable and picklable.

    A job holds one machine while that is changed over to its family, and while it is loaded, is
    processed, waits and is unloaded. Loading and unloading need a server, which does one thing at
    a time. The defaults give Hasani and Werner's model. A machine or a server is given by its name,
    or by its number from 0.

    Args:
        processing: One time per job: a sequence, an array, a Series, or `{name: time}`. A job may
            have a row of times instead, one a machine, with None where it cannot run.
        machines: How many machines there are, or their names.
        load: The loading time, for all jobs or per job. A time of 0 needs no server.
        unload: The unloading time, for all jobs or per job.
        release: The earliest start of loading, for all jobs or per job.
        servers: "shared" for one, a number of servers or their names, or "separate" for one server
            that loads and one that unloads.
        skills: Per server, the machines that it may tend, or None for all: a list or a dict.
        breaks: Pairs of start and end between which no server works.
        absences: Triples of server, start and end between which that server does not work.
        max_wait: How long a finished job may stay on its machine, for all jobs or per job. None
            or infinity is no limit.
        eligible: Per job, the machines that may run it, a bool for each machine, or None for all.
        family: Each job's family.
        changeover: The time to change a machine over to another family: one time, `{to: time}`
            or `{from: {to: time}}`. It ends as the load begins.
        mounted: Per machine, the family that it is set up for. Where that is None, its first job
            needs the longest changeover into its family.
        attended_changeover: Whether changeover and load are one operation of a server. If not,
            the changeover needs no server and ignores breaks.
        travel: The least time between two operations of a server at different machines: one time,
            or a matrix with a row for the machine that it leaves.
        downtime: Triples of machine, start and end between which the machine holds nothing.
        machine_breaks: Triples of machine, start and end between which the machine does not
            process. It may hold a job then, and be changed over, loaded and unloaded.
        pausable: Whether processing stops in a machine's break and resumes after it, for all jobs
            or per job. If not, the processing has to fit between two breaks.
        after: Per job, the jobs that must be unloaded before it is loaded: a list, or a dict by
            job. They go by name or by number from 0, and "Hub" stands for "Hub #1", "Hub #2", ...
        lag: The least time from each of those unloads to the load, for all jobs or per job.
        due: When each job's unload should have ended, or None.
        weight: The cost of each unit of time by which a job is late.
        starts_at: The date and time of time 0, perhaps with a time zone. Points in time may then
            be dates, times of day, or text such as "Tue 14:30". It needs a `unit`.
        shifts: The servers' weekly hours, as "Mon-Fri 06:00-12:00 12:30-14:30; Sat 06:00-12:00".
            One text holds for all, and a dict gives each server its own.
        machine_shifts: The weekly hours in which machines process: one text, or a dict by machine.
        date_order: "dmy" or "mdy", for text such as "03/04/2026", which is otherwise refused.
        now: Nothing new begins before this time.
        started: `{job: (machine, start)}` for the jobs that are on the machines at `now`. A third
            value is the start of an unload that is under way.
        memory: What a plan remembers of the shop, such as its finished jobs. `replan` makes it.
        names: A distinct name per job. By default the keys of `processing`, or J1, J2, ...
        work_order: The order that each job is part of, for reports and pictures. By default, jobs
            whose names differ only in " #1", " #2", ... are one order.
        resolution: Round all times to multiples of this on the safe side: durations and releases
            up, due dates and waits down, breaks and downtime outward. Without it, times are exact
            and may have up to six decimals.
        unit: A label such as "min" for tables and pictures. If it names a unit of time, times may
            be timedeltas. Plain numbers are never converted.

    Raises:
        TendingError: If an argument is not valid, or is beyond the limits.

    >>> print(Instance({"shaft": 12.5, "hub": 7}, machines=2, load=0.5, unit="min"))
    Instance: 2 jobs on 2 machines, one server
      processing  7 to 12.5 min
      load        0.5 min
      unload      1 min
    """

    _ticks: Ticks
    _machines: Machines
    _given: dict[str, Any]

    def __init__(
        self,
        processing: PerJob,
        *,
        machines: SupportsIndex | Iterable[object],
        load: SupportsFloat | PerJob = 1,
        unload: SupportsFloat | PerJob = 1,
        release: SupportsFloat | PerJob = 0,
        servers: str | SupportsIndex | Iterable[object] = "shared",
        skills: Iterable[Any] | Mapping[Any, Any] | None = None,
        breaks: Iterable[Iterable[SupportsFloat]] = (),
        absences: Iterable[Iterable[Any]] = (),
        max_wait: SupportsFloat | PerJob | None = 0,
        eligible: PerJob | None = None,
        family: PerJob | None = None,
        changeover: SupportsFloat | Mapping[Any, Any] = 0,
        mounted: Iterable[object] | None = None,
        attended_changeover: bool = True,
        travel: SupportsFloat | Iterable[Any] = 0,
        downtime: Iterable[Iterable[Any]] = (),
        machine_breaks: Iterable[Iterable[Any]] = (),
        pausable: bool | PerJob = False,
        after: PerJob | None = None,
        lag: SupportsFloat | PerJob = 0,
        due: SupportsFloat | PerJob | None = None,
        weight: SupportsFloat | PerJob = 1,
        starts_at: object = None,
        shifts: str | Iterable[str] | Mapping[Any, Any] | None = None,
        machine_shifts: str | Iterable[str] | Mapping[Any, Any] | None = None,
        date_order: str | None = None,
        now: object = 0,
        started: Mapping[Any, Iterable[Any]] | None = None,
        memory: Iterable[Any] | None = (),
        names: Iterable[object] | None = None,
        work_order: PerJob | None = None,
        resolution: SupportsFloat | None = None,
        unit: str | None = None,
    ) -> None:
        ticks, roster, given = read_arguments(locals())
        given = {key: value for key, value in given.items() if value != _DEFAULTS[key]}
        vars(self).update(_ticks=ticks, _machines=roster, _given=given)

    def moment(self, time: SupportsFloat) -> datetime:
        """The date and time of a time. It needs `starts_at`.

        >>> print(Instance([5], machines=1, unit="min", starts_at="2026-03-02 06:00").moment(90))
        2026-03-02 07:30:00
        """
        return clock_of(self).moment(time)

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed.

        A value that all jobs have in common carries over to any number of new jobs. If the new
        `processing` names jobs of this instance, each of them keeps its other values. In the
        same way, a machine or a server that keeps its name keeps its breaks, hours and skills.

        >>> Instance([4, 2], machines=2, load=3).replace(processing=[5, 1, 1]).load.tolist()
        [3, 3, 3]
        """
        if unknown := changes.keys() - _DEFAULTS.keys():
            raise TendingError(f"replace: there is no {min(unknown)}=. Use {', '.join(_DEFAULTS)}.")
        kept = arguments_of(self)
        if not is_single(machines := changes.get("machines")) and not isinstance(machines, Set):
            new = Machines.read(machines)
            changes["machines"] = tuple(map(new.name, range(new.count)))
            follow_machines(kept, self.machine_names, changes["machines"])
        if "servers" in changes:
            changes["servers"], staff = read_servers(changes["servers"])
            follow_servers(kept, self.server_names, staff.names or ())
        if "names" in changes and "after" in kept:
            kept["after"] = self.after
        if "processing" in changes:
            follow_jobs(kept, lambda: self.names, changes["processing"])
        return with_news(Instance(**kept | changes), news_of(self))

    __replace__ = replace

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return (
            self._settings() == other._settings()
            and self._given == other._given
            and all(np.array_equal(self._column(key), other._column(key)) for key in PER_JOB)
        )

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return _assemble, (self._ticks, self._machines, self._given)

    def __repr__(self) -> str:
        return f"<Instance: {headline(self)}>"

    def __str__(self) -> str:
        rows = outline(self._ticks, self._machines, self._given)
        return summary(f"Instance: {headline(self)}", rows)

    @cached_property
    def _hash(self) -> int:
        return hash((self._settings(), *(self._column(key).tobytes() for key in PER_JOB[:4])))

    def _settings(self) -> tuple[Any, ...]:
        # To Python, the same instant in two zones is equal. Here it is not, as the shifts differ.
        zone = self.starts_at and format_moment(self.starts_at, exact=True)
        return self._machines, self._ticks.tick, self._ticks.weight_step, zone


_DEFAULTS = {name: each.default for name, each in inspect.signature(Instance).parameters.items()}


def arguments_of(instance: Instance) -> dict[str, Any]:
    """Arguments that build an equal instance, without those that are at their defaults.

    Times are ints, floats, or Fractions where a float would lose a digit. A column is one value if
    all jobs share it, and has None for no limit. A row of times, and `mounted`, is a dict by
    machine number. The values are the instance's own, and must not be changed.
    """
    ticks, machines = instance._ticks, instance._machines
    arguments: dict[str, Any] = {"machines": machines.names or machines.count}
    for key in PER_JOB:
        column = instance._column(key)
        step = ticks.weight_step if key == "weight" else ticks.tick
        if key == "processing" or (compact(column) != column[:1]).any():
            arguments[key] = _as_given(column, step)
        elif instance.jobs and (shared := _with_limits(column[:1], step)[0]) != _DEFAULTS[key]:
            arguments[key] = shared
    return arguments | instance._given


def _as_given(column: IntArray, step: Fraction) -> Any:
    limited = (column != UNLIMITED).all()
    return lossless_times(column, step) if limited else _with_limits(column, step)


def _with_limits(column: IntArray, step: Fraction) -> list[Any]:
    """Plain values, with None for no limit."""
    absent = column == UNLIMITED
    values = lossless_list(np.where(absent, 0, column), step)
    return [None if none else value for none, value in zip(absent, values, strict=True)]


def ticks_of(instance: Instance) -> Ticks:
    """The instance in whole ticks."""
    if not isinstance(instance, Instance):
        raise TendingError(
            f"instance: {quoted(instance)} is not an Instance. "
            "Build one with tending.Instance(processing, machines=...) or tending.read_instance."
        )
    return instance._ticks


def machines_of(instance: Instance) -> Machines:
    """The roster of the machines, which converts between their names and their numbers."""
    return instance._machines


def staff_of(instance: Instance) -> Staff:
    """The roster of the servers, which converts between their names and their numbers."""
    return Staff(len(instance.server_names), instance.server_names)


def clock_of(instance: Instance) -> Clock:
    """The clock, which converts between the instance's times and dates."""
    return Clock(instance.unit, instance.starts_at)


def read_point(
    value: Any,
    place: str,
    instance: Instance,
    after: Fraction = Fraction(0),
    *,
    end_of_day: bool = False,
) -> Fraction:
    """A point in time, exactly. One with no date is the first such from `after` on."""
    scale = Scale(instance._given.get("resolution"), clock_of(instance))
    number = as_number(value, place, scale.clock, "deadline" if end_of_day else "exact", after)
    numbers = in_decimals([number], [value], lambda _: place, scale, end_of_day)
    times = read_times(numbers, lambda _: place, scale, signed=True, round_down=end_of_day)
    return int(times.counts[0]) * times.step


def news_of(instance: Instance) -> News:
    """What the instance's job list has said for the next replanning."""
    news: News = vars(instance).get("_news", News())
    return news


def with_news(instance: Instance, news: News) -> Instance:
    """An equal instance with this news."""
    twin = _assemble(instance._ticks, instance._machines, instance._given)
    vars(twin)["_news"] = news
    return twin


def given_names(instance: Instance) -> Names | None:
    """The jobs' names, or None if they are just J1, J2, ..."""
    return instance._given.get("names")


def given_work_orders(instance: Instance) -> Names | None:
    """The jobs' work orders, or None if they follow from the names."""
    return instance._given.get("work_order")


def job_name(instance: Instance, job: int) -> str:
    """One job's name, without making a name for every other job."""
    return names[job] if (names := given_names(instance)) else default_name(job)


def headline(instance: Instance) -> str:
    """The size of an instance in a few words."""
    return headline_of(instance._ticks, instance._machines)


def _assemble(ticks: Ticks, machines: Machines, given: dict[str, Any]) -> Instance:
    instance = object.__new__(Instance)
    vars(instance).update(_ticks=ticks, _machines=machines, _given=given)
    return instance


def _restore(columns: list[IntArray], jobs: int, shared: tuple[Any, ...], *rest: Any) -> Instance:
    """Read a pickle of the first release, which names this function."""
    _, separate, breaks, tick = shared
    times = [lossless_times(np.broadcast_to(column, jobs), tick) for column in columns]
    arguments: dict[str, Any] = dict(zip(PER_JOB[:4], times, strict=True))
    arguments |= zip(("machines", "names", "resolution", "unit"), rest, strict=True)
    pauses = [(start * tick, end * tick) for start, end in breaks]
    return Instance(**arguments, servers="separate" if separate else "shared", breaks=pauses)
