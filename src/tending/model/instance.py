"""The problem: jobs, machines and the servers that they share."""

import copy
import inspect
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cache, cached_property
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np

from tending.model.arrays import IntArray, Time, TimeArray, compact, read_only
from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import format_moment
from tending.model.errors import TendingError
from tending.model.memory import Memory
from tending.model.news import News
from tending.model.reading.arguments import Names, PerJob, is_single
from tending.model.reading.building import read_arguments
from tending.model.reading.changes import follow_jobs, follow_machines
from tending.model.reading.columns import default_name
from tending.model.reading.conversion import lossless_list, lossless_times, read_times
from tending.model.reading.dates import Scale, as_number, in_decimals
from tending.model.reading.machines import Machines
from tending.model.reading.work_orders import part_name
from tending.model.reports.outline import headline_of, outline
from tending.model.text import quoted, summary
from tending.model.ticks import PER_JOB, UNLIMITED, Ticks, scale, scale_array


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Jobs for machines that share servers. Immutable, comparable and picklable.

    A job holds one machine while that is changed over to its family, and while it is loaded, is
    processed, waits and is unloaded. Loading and unloading need a server, which does one thing at
    a time. The defaults give Hasani and Werner's model. A machine is given by its name, or by its
    number from 0.

    Args:
        processing: One time per job: a sequence, an array, a Series, or `{name: time}`. A job may
            have a row of times instead, one a machine, with None where it cannot run.
        machines: How many machines there are, or their names.
        load: The loading time, for all jobs or per job. A time of 0 needs no server.
        unload: The unloading time, likewise.
        release: The earliest start of loading, for all jobs or per job.
        servers: "shared" for one, a number of alike servers, or "separate" for one server that
            loads and one that unloads.
        breaks: Pairs of start and end between which no server works.
        max_wait: How long a finished job may stay on its machine, for all jobs or per job. None
            or infinity is no limit.
        eligible: Per job, the machines that may run it, a bool for each machine, or None for all.
        family: Each job's family.
        changeover: The time to change a machine over to another family: one time, `{to: time}`
            or `{from: {to: time}}`. It ends as the load begins.
        mounted: Per machine, the family that it is set up for. Where that is None, its first job
            pays the dearest changeover into its family.
        attended_changeover: Whether changeover and load are one operation of a server. If not,
            the changeover needs no server and ignores breaks.
        travel: The least time between two operations of a server at different machines: one time,
            or a matrix with a row for the machine that it leaves.
        downtime: Triples of machine, start and end between which the machine holds nothing.
        due: When each job's unload should have ended, or None.
        weight: The cost of each unit of time by which a job is late.
        starts_at: The date and time of time 0, perhaps with a time zone. Points in time may then
            be dates, times of day, or text such as "Tue 14:30". It needs a `unit`.
        shifts: The servers' weekly hours, as "Mon-Fri 06:00-12:00 12:30-14:30; Sat 06:00-12:00".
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
    """In a normal form, the arguments that are not at their defaults and not columns of ticks."""

    def __init__(
        self,
        processing: PerJob,
        *,
        machines: SupportsIndex | Iterable[object],
        load: SupportsFloat | PerJob = 1,
        unload: SupportsFloat | PerJob = 1,
        release: SupportsFloat | PerJob = 0,
        servers: str | SupportsIndex = "shared",
        breaks: Iterable[Iterable[SupportsFloat]] = (),
        max_wait: SupportsFloat | PerJob | None = 0,
        eligible: PerJob | None = None,
        family: PerJob | None = None,
        changeover: SupportsFloat | Mapping[Any, Any] = 0,
        mounted: Iterable[object] | None = None,
        attended_changeover: bool = True,
        travel: SupportsFloat | Iterable[Any] = 0,
        downtime: Iterable[Iterable[Any]] = (),
        due: SupportsFloat | PerJob | None = None,
        weight: SupportsFloat | PerJob = 1,
        starts_at: object = None,
        shifts: str | Iterable[str] | None = None,
        date_order: str | None = None,
        now: object = 0,
        started: Mapping[Any, Iterable[Any]] | None = None,
        memory: Iterable[Any] | None = (),
        names: Iterable[object] | None = None,
        work_order: PerJob | None = None,
        resolution: SupportsFloat | None = None,
        unit: str | None = None,
    ) -> None:
        ticks, known, given = read_arguments(locals())
        given = {key: value for key, value in given.items() if value != _DEFAULTS[key]}
        vars(self).update(_ticks=ticks, _machines=known, _given=given)

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return self._ticks.jobs

    @cached_property
    def names(self) -> Names:
        """Each job's name."""
        return given_names(self) or tuple(map(default_name, range(self.jobs)))

    @cached_property
    def work_order(self) -> Names:
        """The order that each job is part of."""
        return self._given.get("work_order") or tuple(map(part_name, self.names))

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self._machines.count

    @cached_property
    def machine_names(self) -> Names:
        """Each machine's name, by default M1, M2, ... up to the millionth."""
        return tuple(map(self._machines.name, range(self._machines.distinct)))

    @cached_property
    def processing(self) -> TimeArray:
        """Each job's processing time; the least, if it depends on the machine."""
        return self._ticks.to_user(self._ticks.processing)

    @cached_property
    def processing_by_machine(self) -> tuple[tuple[Time | None, ...] | None, ...] | None:
        """Each job's row of times, or None if it was given one time; None if no job has a row."""
        if "processing" not in self._given:
            return None

        @cache  # Equal rows share one tuple, which may be far longer than what was given.
        def in_full(*entries: tuple[int, Time]) -> tuple[Time | None, ...]:
            return tuple(map(dict(entries).get, range(self._machines.distinct)))

        rows = self._given["processing"]
        return tuple(in_full(*row.items()) if isinstance(row, dict) else None for row in rows)

    @cached_property
    def load(self) -> TimeArray:
        """Each job's loading time."""
        return self._ticks.to_user(self._ticks.load)

    @cached_property
    def unload(self) -> TimeArray:
        """Each job's unloading time."""
        return self._ticks.to_user(self._ticks.unload)

    @cached_property
    def release(self) -> TimeArray:
        """Each job's earliest start."""
        return self._ticks.to_user(self._ticks.release)

    @cached_property
    def max_wait(self) -> TimeArray:
        """How long each finished job may wait; infinity is no limit."""
        return self._limits(self._column("max_wait"))

    @cached_property
    def due(self) -> TimeArray | None:
        """Each job's due date, with infinity for none; None if no job has one."""
        return None if self._ticks.due is None else self._limits(self._ticks.due)

    @cached_property
    def weight(self) -> TimeArray:
        """The cost of each unit of time by which each job is late."""
        return scale_array(self._column("weight"), self._ticks.weight_step)

    @property
    def servers(self) -> str | int:
        """Either "shared" for one, or "separate", or a number from 2."""
        servers: str | int = self._argument("servers")
        return servers

    @cached_property
    def breaks(self) -> tuple[tuple[Time, Time], ...]:
        """The breaks in time order, with those that touch or overlap merged. Shifts add none."""
        to_user, breaks = self._ticks.to_user, (self._ticks.rota or self._ticks).breaks
        return tuple((to_user(start), to_user(end)) for start, end in breaks)

    @cached_property
    def downtime(self) -> tuple[tuple[int, Time, Time], ...]:
        """Machine number, start and end, in that order and merged likewise."""
        to_user = self._ticks.to_user
        return tuple((machine, to_user(a), to_user(b)) for machine, a, b in self._ticks.downtime)

    @property
    def eligible(self) -> tuple[tuple[int, ...] | None, ...] | None:
        """Each job's machines by number, or None for all; None if no job is restricted."""
        return self._given.get("eligible")

    @property
    def family(self) -> Names | None:
        """Each job's family, if they have any."""
        return self._given.get("family")

    @property
    def changeover(self) -> Time | dict[str, Any]:
        """One time, `{to: time}` or `{from: {to: time}}`. A dict is a copy."""
        changeover: Time | dict[str, Any] = self._argument("changeover")
        return copy.deepcopy(changeover)

    @cached_property
    def mounted(self) -> tuple[str | None, ...] | None:
        """The family that each machine is set up for; None if none is known."""
        mounted = self._given.get("mounted")
        return mounted and tuple(map(mounted.get, range(self._machines.distinct)))

    @property
    def attended_changeover(self) -> bool:
        """Whether a changeover needs a server."""
        return bool(self._argument("attended_changeover"))

    @property
    def travel(self) -> Time | tuple[tuple[Time, ...], ...]:
        """One time, or the matrix with each trip as quick as any detour."""
        travel: Time | tuple[tuple[Time, ...], ...] = self._argument("travel")
        return travel

    @property
    def resolution(self) -> Time | None:
        """The step to which the times were rounded, if any."""
        return scale(1, step) if (step := self._given.get("resolution")) else None

    @property
    def unit(self) -> str | None:
        """The label of the unit of time, if any."""
        return self._given.get("unit")

    @property
    def starts_at(self) -> datetime | None:
        """The date and time of time 0, if any."""
        return self._given.get("starts_at")

    @property
    def shifts(self) -> str | None:
        """The servers' weekly hours, if any."""
        return self._given.get("shifts")

    @property
    def now(self) -> Time:
        """The time before which nothing new begins."""
        return self._ticks.to_user(self._ticks.now)

    @property
    def started(self) -> dict[str, tuple[Any, ...]] | None:
        """The machine number and the start of each job under way, by name, in a new dict."""
        return copy.copy(self._given.get("started"))

    @property
    def memory(self) -> Memory:
        """What is finished, the events so far, and where the servers are, as named tuples."""
        memory: Memory = self._argument("memory")
        return memory

    def moment(self, time: SupportsFloat) -> datetime:
        """The date and time of a time. It needs `starts_at`.

        >>> print(Instance([5], machines=1, unit="min", starts_at="2026-03-02 06:00").moment(90))
        2026-03-02 07:30:00
        """
        return clock_of(self).moment(time)

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed.

        A value that all jobs have in common carries over to any number of new jobs. If the new
        `processing` names jobs of this instance, each of them keeps its other values. So does
        each machine that the new `machines` name, wherever it stands among them.

        >>> Instance([4, 2], machines=2, load=3).replace(processing=[5, 1, 1]).load.tolist()
        [3, 3, 3]
        """
        for name in changes.keys() - _DEFAULTS.keys():
            raise TendingError(f"replace: there is no {name}=. Use {', '.join(_DEFAULTS)}.")
        kept = arguments_of(self)
        if not is_single(machines := changes.get("machines")) and not isinstance(machines, Set):
            new = Machines.read(machines)
            changes["machines"] = tuple(map(new.name, range(new.count)))
            follow_machines(kept, self.machine_names, changes["machines"])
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
        # One instant in two zones is equal to Python, but the shifts differ.
        zone = self.starts_at and format_moment(self.starts_at, exact=True)
        return self._machines, self._ticks.tick, self._ticks.weight_step, zone

    def _argument(self, name: str) -> Any:
        return self._given.get(name, _DEFAULTS[name])

    def _column(self, name: str) -> IntArray:
        column: IntArray | None = getattr(self._ticks, name)
        default = UNLIMITED if name == "due" else _DEFAULTS[name]
        return np.broadcast_to(default, self.jobs) if column is None else column

    def _limits(self, column: IntArray) -> TimeArray:
        absent = column == UNLIMITED
        times = self._ticks.to_user(np.where(absent, 0, column))
        return read_only(np.where(absent, np.inf, times)) if absent.any() else times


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
        column, step = instance._column(key), ticks.weight_step if key == "weight" else ticks.tick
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
    """What names the machines, and finds one by its name or its number."""
    return instance._machines


def clock_of(instance: Instance) -> Clock:
    """What converts between the instance's times and dates, and writes them in messages."""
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
    how = Scale(instance._given.get("resolution"), clock_of(instance))
    exact = [as_number(value, place, how.clock, "deadline" if end_of_day else "exact", after)]
    numbers = (
        exact
        if exact[0] is value
        else in_decimals(exact, [value], lambda _: place, how, end_of_day)
    )
    times = read_times(numbers, lambda _: place, how, signed=True, round_down=end_of_day)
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
