"""The problem: jobs, machines and the server that they share."""

import inspect
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, SupportsFloat, SupportsIndex

import numpy as np

from tending.model.arguments import (
    Names,
    PerJob,
    names_in,
    read_count,
)
from tending.model.arrays import IntArray, Time, TimeArray, compact
from tending.model.building import default_name, read_ticks
from tending.model.conversion import (
    lossless_times,
    read_resolution,
)
from tending.model.errors import TendingError
from tending.model.text import counted, format_time, quoted, summary, with_unit
from tending.model.ticks import Ticks, scale

_COLUMNS = ("processing", "load", "unload", "release")


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Instance:
    """Jobs for identical machines that share a server. Immutable, comparable and picklable.

    A job is loaded, processed and unloaded with no pause, and holds one machine throughout.
    Loading and unloading need the server, which does one thing at a time.

    Args:
        processing: One time per job: a sequence, an array, a Series, or `{name: time}`.
        machines: How many machines there are.
        load: The loading time, for all jobs or per job. A time of 0 needs no server.
        unload: The unloading time, likewise.
        release: The earliest start of loading, for all jobs or per job.
        servers: "shared", or "separate" for one server that loads and one that unloads.
        breaks: Pairs of start and end between which no server works.
        names: A distinct name per job. By default the keys of `processing`, or J1, J2, ...
        resolution: Round all times to multiples of this: durations and releases up, breaks
            outward. Without it, times are exact and may have up to six decimals.
        unit: A label such as "min" for tables and pictures. It converts nothing.

    Raises:
        TendingError: If an argument is not valid, or is beyond the limits.

    >>> print(Instance({"shaft": 12.5, "hub": 7}, machines=2, load=0.5, unit="min"))
    Instance: 2 jobs on 2 machines, one server
      processing  7 to 12.5 min
      load        0.5 min
      unload      1 min
    """

    _ticks: Ticks
    _machines: int
    _names: Names | None
    _resolution: Fraction | None
    _unit: str | None

    def __init__(
        self,
        processing: PerJob,
        *,
        machines: SupportsIndex,
        load: SupportsFloat | PerJob = 1,
        unload: SupportsFloat | PerJob = 1,
        release: SupportsFloat | PerJob = 0,
        servers: str = "shared",
        breaks: Iterable[Iterable[SupportsFloat]] = (),
        names: Iterable[object] | None = None,
        resolution: SupportsFloat | None = None,
        unit: str | None = None,
    ) -> None:
        machines = read_count("machines", machines, least=1)
        _check_settings(servers, unit)
        step = read_resolution(resolution)
        times = {"load": load, "unload": unload, "release": release}
        ticks, known = read_ticks(processing, times, names, breaks, step, machines, servers)
        vars(self).update(
            _ticks=ticks,
            _machines=machines,
            _names=known,
            _resolution=step,
            _unit=unit or None,
        )

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return self._ticks.jobs

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self._machines

    @cached_property
    def processing(self) -> TimeArray:
        """Each job's processing time."""
        return self._ticks.to_user(self._ticks.processing)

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

    @property
    def servers(self) -> str:
        """Either "shared" or "separate"."""
        return "separate" if self._ticks.separate else "shared"

    @cached_property
    def breaks(self) -> tuple[tuple[Time, Time], ...]:
        """The breaks in time order, with those that touch or overlap merged."""
        to_user = self._ticks.to_user
        return tuple((to_user(start), to_user(end)) for start, end in self._ticks.breaks)

    @cached_property
    def names(self) -> Names:
        """Each job's name."""
        return self._names or tuple(map(default_name, range(self.jobs)))

    @property
    def resolution(self) -> Time | None:
        """The step to which the times were rounded, if any."""
        return None if self._resolution is None else scale(1, self._resolution)

    @property
    def unit(self) -> str | None:
        """The label of the unit of time, if any."""
        return self._unit

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some arguments changed.

        A time that all jobs have in common carries over to any number of new jobs. If the new
        `processing` names jobs of this instance, each of them keeps its other times.

        >>> Instance([4, 2], machines=2, load=3).replace(processing=[5, 1, 1]).load.tolist()
        [3, 3, 3]
        """
        arguments = inspect.signature(Instance).parameters
        for name in changes.keys() - arguments.keys():
            raise TendingError(f"replace: there is no {name}=. Use {', '.join(arguments)}.")
        ticks = self._ticks
        kept = {name: getattr(self, name) for name in ("machines", "servers", "unit")}
        edges = lossless_times(np.array(ticks.breaks, dtype=np.int64).ravel(), ticks.tick)
        kept.update(breaks=zip(edges[::2], edges[1::2], strict=True), resolution=self._resolution)
        names = names_in(changes.get("processing"))
        jobs = self._select(names)
        for name, column in zip(_COLUMNS, self._columns(), strict=True):
            if name == "processing" or (column != column[:1]).any():
                kept[name] = lossless_times(column[jobs], ticks.tick)
            elif self.jobs:
                kept[name] = int(column[0]) * ticks.tick
        return Instance(**{**kept, "names": self._names if names is None else None, **changes})

    __replace__ = replace

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Instance):
            return NotImplemented
        return self._settings() == other._settings() and all(
            map(np.array_equal, self._columns(), other._columns())
        )

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        # NumPy would pickle a broadcast value once per job, and unpickle every array writeable.
        return _restore, ([compact(column) for column in self._columns()], *self._settings())

    def __repr__(self) -> str:
        return f"<Instance: {headline(self)}>"

    def __str__(self) -> str:
        rows = {}
        for name in _COLUMNS if self.jobs else ():
            column = getattr(self, name)
            low, high = format_time(column.min()), format_time(column.max())
            if name != "release" or high != "0":
                rows[name] = with_unit(low if low == high else f"{low} to {high}", self.unit)
        if self.breaks:
            shown = [
                f"{format_time(start)} to {format_time(end)}" for start, end in self.breaks[:3]
            ]
            more = f" and {len(self.breaks) - 3:,} more" if len(self.breaks) > 3 else ""
            rows["breaks"] = with_unit(", ".join(shown), self.unit) + more
        if self.resolution is not None:
            rows["resolution"] = with_unit(format_time(self.resolution), self.unit)
        return summary(f"Instance: {headline(self)}", rows)

    @cached_property
    def _hash(self) -> int:
        return hash((self._settings(), *(hash(column.tobytes()) for column in self._columns())))

    def _select(self, names: Names | None) -> list[int] | slice:
        """The jobs with these names if there are such, and otherwise all jobs as they come."""
        position = {name: job for job, name in enumerate(self.names)} if names else {}
        if names and position.keys() >= set(names):
            return [position[name] for name in names]
        return slice(None)

    def _columns(self) -> list[IntArray]:
        return [getattr(self._ticks, name) for name in _COLUMNS]

    def _settings(self) -> tuple[Any, ...]:
        ticks = self._ticks
        shared = ticks.machines, ticks.separate, ticks.breaks, ticks.tick
        return self.jobs, shared, self._machines, self._names, self._resolution, self._unit


def ticks_of(instance: Instance) -> Ticks:
    """The instance in whole ticks."""
    if not isinstance(instance, Instance):
        raise TendingError(
            f"instance: {quoted(instance)} is not an Instance. "
            "Build one with tending.Instance(processing, machines=...) or tending.read_instance."
        )
    return instance._ticks


def given_names(instance: Instance) -> Names | None:
    """The jobs' names, or None if they are just J1, J2, ..."""
    return instance._names


def job_name(instance: Instance, job: int) -> str:
    """One job's name, without making a name for every other job."""
    return instance._names[job] if instance._names else default_name(job)


def headline(instance: Instance) -> str:
    """The size of an instance in a few words."""
    servers = "two servers" if instance.servers == "separate" else "one server"
    return f"{counted(instance.jobs, 'job')} on {counted(instance.machines, 'machine')}, {servers}"


def _check_settings(servers: object, unit: object) -> None:
    if not isinstance(servers, str) or servers not in ("shared", "separate"):
        raise TendingError(f'servers: {quoted(servers)} is unknown. Give "shared" or "separate".')
    if not isinstance(unit, str | None):
        raise TendingError(f'unit: {quoted(unit)} is not text. Give a label, such as "min".')


def _restore(columns: list[IntArray], jobs: int, shared: tuple[Any, ...], *rest: Any) -> Instance:
    processing, load, unload, release = (np.broadcast_to(column, jobs) for column in columns)
    instance = object.__new__(Instance)
    vars(instance).update(
        zip(("_machines", "_names", "_resolution", "_unit"), rest, strict=True),
        _ticks=Ticks(processing, load, unload, release, *shared),
    )
    return instance
