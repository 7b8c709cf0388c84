"""The instance in whole ticks, which is what the engine, the bounds and the solver work on."""

from bisect import bisect_right
from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from operator import itemgetter
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, compact, exact_sum, read_only
from tending.model.calendar.spans import Spans, in_all, times_off, without_empty
from tending.model.calendar.weekly import WeeklyCalendars
from tending.model.calendar.working_time import Calendar
from tending.model.changeovers import Changeovers
from tending.model.choices import Choices
from tending.model.features import Feature
from tending.model.routes import Routes
from tending.model.scaling import scale, scale_array
from tending.model.under_way import UnderWay

UNLIMITED = 2**62
"""The longest wait of a job that may wait for ever, and the due date of a job that has none."""

OPTIONAL_FIELDS: dict[str, tuple[Feature, Any]] = {
    "separate": (Feature.SEPARATE_SERVERS, False),
    "breaks": (Feature.BREAKS, ()),
    "weekly": (Feature.BREAKS, None),
    "max_wait": (Feature.WAITING, None),
    "crew": (Feature.CREW, 1),
    "choices": (Feature.ELIGIBILITY | Feature.MACHINE_TIMES, None),
    "changeovers": (Feature.CHANGEOVERS, None),
    "travel": (Feature.TRAVEL, 0),
    "downtime": (Feature.DOWNTIME, ()),
    "due": (Feature.DUE_DATES, None),
    "now": (Feature.STARTED, 0),
    "started": (Feature.STARTED, ()),
    "positions": (Feature.STARTED, None),
    "pinned": (Feature.PINNED, None),
    "pinned_order": (Feature.PINNED, ()),
    "absences": (Feature.ABSENCES, None),
    "skills": (Feature.SKILLS, None),
    "machine_breaks": (Feature.MACHINE_BREAKS, None),
    "pausable": (Feature.PAUSES, None),
    "routes": (Feature.ROUTES, None),
}
"""For each optional field of `Ticks`: the features that it can bring, and its neutral value."""

_MANY_FAR_SPANS = 200
"""Fewer times off than this are not worth cutting off a calendar."""

PER_JOB = ("processing", "load", "unload", "release", "max_wait", "due", "weight")


@dataclass(frozen=True, eq=False)
class Ticks:
    """An instance whose times are all whole numbers of one `tick`. Arrays have an entry per job.

    Attributes:
        processing: The least time on any machine that may run the job.
        machines: At least 1. Machines that nothing tells apart are kept only up to the number of
            jobs.
        breaks: The times at which no server works: sorted, and neither empty nor touching.
        max_wait: With `UNLIMITED` for no limit.
        crew: The number of servers; 1 if they are `separate`.
        travel: One time, or a row for each machine that a server leaves. No detour is quicker.
        downtime: Machine, start and end: sorted, and on one machine neither empty nor touching.
        due: May be negative, or `UNLIMITED`.
        weight: In whole numbers of `weight_step`. It is there whenever `due` is.
        weekly: The weekly shifts, if there are any. They never end, so `breaks`, `absences` and
            `machine_breaks` hold only their first weeks. `written_out` and `Outlook` give more.
        pinned: Which jobs must start at their release. Each has a row of `choices` to itself, with
            one machine. That machine is set up for the job, and takes no other job before it.
            `Outlook` makes such jobs out of the started ones.
        pinned_order: An order to try first for the operations of started or pinned jobs. An entry
            has the machine, whether it is an unload, and the server. It restricts nothing.
        positions: By server: the machine at which it last worked, and until when, if the way from
            there can still delay it. Any other server may begin anywhere.
        absences: For each server that is off for longer than the `breaks`: all its times off,
            the breaks among them. `off_duty` gives them for any server.
        skills: For each server of a crew that may not tend all machines: those that it may. Every
            machine at which a job could need a server has one.
        machine_breaks: For each machine that has any: the times at which it does not process.
        pausable: Which jobs pause in those breaks; None if none does, or there are no breaks.
        people: The servers' names, if they were given any.
    """

    processing: IntArray
    load: IntArray
    unload: IntArray
    release: IntArray
    machines: int
    separate: bool = False
    breaks: tuple[tuple[int, int], ...] = ()
    tick: Fraction = Fraction(1)
    max_wait: IntArray | None = None
    crew: int = 1
    choices: Choices | None = None
    changeovers: Changeovers | None = None
    travel: int | tuple[tuple[int, ...], ...] = 0
    downtime: tuple[tuple[int, int, int], ...] = ()
    due: IntArray | None = None
    weight: IntArray | None = None
    weight_step: Fraction = Fraction(1)
    weekly: WeeklyCalendars | None = None
    now: int = 0
    started: tuple[UnderWay, ...] = ()
    pinned: NDArray[np.bool_] | None = None
    pinned_order: tuple[tuple[int, bool, int], ...] = ()
    positions: dict[int, tuple[int, int]] | None = None
    absences: dict[int, Spans] | None = None
    skills: dict[int, frozenset[int]] | None = None
    machine_breaks: dict[int, Spans] | None = None
    pausable: NDArray[np.bool_] | None = None
    routes: Routes | None = None
    people: tuple[str, ...] | None = None

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return len(self.processing)

    @cached_property
    def length(self) -> IntArray:
        """Each job's load, least processing and unload together."""
        return read_only(self.processing + (compact(self.load) + compact(self.unload)))

    @property
    def greatest_length(self) -> IntArray:
        """Each job's length on its slowest machine."""
        return self.length + self.choices.longest if self.choices else self.length

    @property
    def server_names(self) -> tuple[str, ...]:
        """What messages call each server."""
        if self.people:
            return self.people[: self.crew]
        return default_server_names(self.crew, self.separate)

    def server_in_words(self, server: int) -> str:
        """A server as a sentence has it: "Ann", "server 2" or "the loader"."""
        return ("" if self.people or self.crew > 1 else "the ") + self.server_names[server]

    @property
    def has_alike_servers(self) -> bool:
        """Whether all servers have the same hours and the same skills."""
        return not (self.absences or self.skills)

    def off_duty(self, server: int) -> Spans:
        """The times at which a server does not work."""
        return self.absences.get(server, self.breaks) if self.absences else self.breaks

    def may_tend(self, server: int, machine: int) -> bool:
        """Whether a server has the skill for a machine."""
        return not self.skills or server not in self.skills or machine in self.skills[server]

    def stops(self, machine: int) -> Spans:
        """The times at which a machine does not process."""
        return self.machine_breaks.get(machine, ()) if self.machine_breaks else ()

    def servers_for(self, machines: Collection[int], is_unload: bool = False) -> list[int]:
        """The servers who may load, or unload, at least one of these machines."""
        servers = [int(is_unload)] if self.separate else range(self.crew)
        return [x for x in servers if any(self.may_tend(x, machine) for machine in machines)]

    @cached_property
    def untended(self) -> list[Spans]:
        """By machine: the times at which no server who may tend it is on duty."""
        if self.separate or not (self.skills and self.absences):
            return [self.breaks] * self.machines
        off = cache(lambda servers: in_all(map(self.off_duty, servers)) or self.breaks)
        return [off(tuple(self.servers_for([machine]))) for machine in range(self.machines)]

    @cached_property
    def machine_calendars(self) -> dict[int, Calendar]:
        """The processing time of each machine that has breaks. Equal machines share one."""
        calendar_of = cache(Calendar)
        return {k: calendar_of(spans) for k, spans in (self.machine_breaks or {}).items()}

    @cached_property
    def horizon(self) -> int:
        """The last release or end of a time off, plus the time to run all jobs in succession."""
        each = self.greatest_length
        if self.changeovers:
            each = each + self.changeovers.dearest[self.changeovers.family]
        if self.routes:
            each = each + self.routes.lag
        own = [*(self.absences or {}).values(), *(self.machine_breaks or {}).values()]
        ends = [span[-1] for span in (*self.breaks[-1:], *self.downtime, *(x[-1] for x in own))]
        walking = (2 * self.jobs + bool(self.positions)) * self.longest_walk
        unhindered_from = max(int(compact(self.release).max(initial=0)), self.now, *ends)
        return unhindered_from + exact_sum(each) + walking

    @cached_property
    def outset(self) -> int:
        """When work can first begin: at `now` and the first release, but not in a break."""
        if self.started or not self.jobs:
            return self.now
        first = max(self.now, int(compact(self.release).min()))
        breaks = self.breaks if self.load.all() else ()
        return next((end for begin, end in breaks if begin <= first < end), first)

    @property
    def is_finite(self) -> bool:
        """Whether rules, bounds and searches can take this cell as it is, with no `Outlook`."""
        return not (self.weekly or self.now or self.started)

    @cached_property
    def shortest_walk(self) -> int:
        """The shortest travel between two different machines."""
        if isinstance(self.travel, int):
            return self.travel
        return min(min(row[:k] + row[k + 1 :], default=0) for k, row in enumerate(self.travel))

    @cached_property
    def longest_walk(self) -> int:
        """The longest travel between any two machines."""
        return self.travel if isinstance(self.travel, int) else max(map(max, self.travel))

    @cached_property
    def outages(self) -> dict[int, Spans]:
        """The downtime of each machine that has any, as pairs of start and end."""
        by_machine = groupby(self.downtime, itemgetter(0))
        return {machine: tuple(map(itemgetter(1, 2), rows)) for machine, rows in by_machine}

    def written_out(self, until: int) -> "Ticks":
        """This cell with its shifts written out as times off, at least up to a time."""
        return replace(self, **self.weekly.written_out(until)) if self.weekly else self

    def without_far_calendars(self, until: int) -> "Ticks":
        """This cell without the times off that begin after a time, if those are many."""

        def near(spans: Spans) -> Spans:
            return spans[: bisect_right(spans, until, key=itemgetter(0))]

        absences, stops = self.absences or {}, self.machine_breaks or {}
        calendars = self.breaks, *absences.values(), *stops.values(), *self.outages.values()
        if sum(len(spans) - len(near(spans)) for spans in calendars) < _MANY_FAR_SPANS:
            return self
        absences = {server: near(spans) for server, spans in absences.items()}
        return replace(
            self.with_machine_breaks({machine: near(spans) for machine, spans in stops.items()}),
            **times_off(near(self.breaks), absences, len(self.server_names)),
            downtime=tuple((k, *span) for k, spans in self.outages.items() for span in near(spans)),
        )

    def with_machine_breaks(self, breaks: dict[int, Spans]) -> "Ticks":
        """This cell with other machine breaks. If none is left, no job pauses."""
        left = without_empty(breaks)
        return replace(self, machine_breaks=left, pausable=self.pausable if left else None)

    def breaks_before(self, until: int) -> Spans:
        """All breaks that begin before a time, and perhaps some later ones."""
        return self.written_out(until).breaks

    def walk(self, origin: int, target: int) -> int:
        """A server's travel from one machine to another."""
        if isinstance(self.travel, int):
            return self.travel if origin != target else 0
        known = max(origin, target) < len(self.travel)  # A user's schedule may invent machines.
        return self.travel[origin][target] if known else 0

    def arrival(self, server: int, machine: int) -> int:
        """When a server can first be at a machine, as far as its position goes."""
        if not self.positions or server not in self.positions:
            return 0
        origin, since = self.positions[server]
        return since + self.walk(origin, machine)

    @cached_property
    def features(self) -> Feature:
        """How this cell differs from the paper's."""
        unit_operations = (compact(self.load) == 1).all() and (compact(self.unload) == 1).all()
        found = Feature.NONE if unit_operations and self.processing.all() else Feature.ANY_TIMES
        if compact(self.release).any():
            found |= Feature.RELEASES
        for field, (feature, neutral) in OPTIONAL_FIELDS.items():
            value = getattr(self, field)
            if value is not None and (neutral is None or value != neutral):
                found |= feature
        if self.choices and not self.choices.longest.any():
            found &= ~Feature.MACHINE_TIMES
        if self.choices and all(len(row) in (0, self.machines) for row in self.choices.rows):
            found &= ~Feature.ELIGIBILITY
        return found

    @property
    def is_unit(self) -> bool:
        """Whether this is the paper's model, the only one that its guarantees cover."""
        return not self.features

    def keeping(self, features: Feature) -> "Ticks":
        """This cell with every optional field that is not one of these features set to neutral."""
        dropped = self.features & ~features
        changes = {
            field: neutral
            for field, (feature, neutral) in OPTIONAL_FIELDS.items()
            if feature & dropped
        }
        return replace(self, **changes).trimmed() if changes else self

    def only(self, jobs: IntArray) -> "Ticks":
        """The same cell with these jobs alone."""
        columns = {name: getattr(self, name) for name in (*PER_JOB, "pinned", "pausable")}
        changes: dict[str, Any] = {name: x[jobs] for name, x in columns.items() if x is not None}
        if self.choices:
            changes["choices"] = replace(self.choices, row=self.choices.row[jobs])
        if self.routes:
            changes["routes"] = self.routes.only(jobs)
        if self.changeovers:
            changes["changeovers"] = replace(self.changeovers, family=self.changeovers.family[jobs])
        return replace(self, **changes).trimmed()

    def trimmed(self) -> "Ticks":
        """This cell with no more machines than jobs, if nothing tells the machines apart.

        Bounds and searches rely on that, so whatever drops a feature or a job must end with this.
        """
        mounted = self.changeovers and self.changeovers.mounted
        named = self.choices or mounted or self.downtime or self.started or self.positions
        alike = not (named or self.skills or self.machine_breaks or isinstance(self.travel, tuple))
        if alike and self.machines > self.jobs > 0:
            return replace(self, machines=self.jobs)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # NumPy would pickle a broadcast value once per job, and unpickle every array writeable.
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        columns = {name: compact(x) for name in PER_JOB if (x := values.pop(name)) is not None}
        return _restore, (self.jobs, columns, values)

    @overload
    def to_user(self, ticks: int | np.integer[Any]) -> Time: ...
    @overload
    def to_user(self, ticks: IntArray) -> TimeArray: ...
    def to_user(self, ticks: int | np.integer[Any] | IntArray) -> Time | TimeArray:
        """Ticks in the user's unit: ints if the tick is whole, else the nearest floats."""
        if isinstance(ticks, np.ndarray):
            return scale_array(ticks, self.tick)
        return scale(int(ticks), self.tick)


def _restore(jobs: int, columns: dict[str, Any], values: dict[str, Any]) -> Ticks:
    values.update((name, np.broadcast_to(x, jobs)) for name, x in columns.items())
    if old := values.pop("rota", None):  # Earlier releases had one set of shifts for all.
        until, servers = values["breaks"][-1][1], values["crew"] + values["separate"]
        values["weekly"] = WeeklyCalendars(
            old.clock, old.tick, servers, old.shifts, breaks=old.breaks, until=until
        )
    return Ticks(**values)


def default_server_names(crew: int, separate: bool) -> tuple[str, ...]:
    """What messages call servers that were given no names."""
    if crew > 1:
        return tuple(f"server {number + 1}" for number in range(crew))
    return ("loader", "unloader") if separate else ("server",)
