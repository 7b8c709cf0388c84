"""The instance in whole ticks, which is what the engine, the bounds and the solver work on."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, compact, exact_sum, read_only
from tending.model.calendar.spans import Spans, times_off, without_empty
from tending.model.calendar.weekly import WeeklyCalendars
from tending.model.changeovers import Changeovers
from tending.model.choices import Choices
from tending.model.features import Feature
from tending.model.resources import Resources
from tending.model.routes import Routes
from tending.model.scaling import scaled, scaled_array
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
"""The fields of `Ticks` that hold a number for each job. Only the first four are never None."""


@dataclass(frozen=True, eq=False)
class Ticks(Resources):
    """An instance whose times are all whole numbers of one `tick`. Arrays have an entry per job.

    The machines and the servers are described in `Resources`. This class adds the jobs.

    Attributes:
        processing: The least time on any machine that may run the job.
        max_wait: With `UNLIMITED` for no limit.
        due: May be negative, or `UNLIMITED`.
        weight: In whole numbers of `weight_step`. It is there whenever `due` is.
        pinned: Which jobs must start at their release. Each has a row of `choices` to itself, with
            one machine. That machine is set up for the job, and takes no other job before it.
            `Outlook` makes such jobs out of the started ones.
        pinned_order: An order to try first for the operations of started or pinned jobs. An entry
            has the machine, whether it is an unload, and the server. It restricts nothing.
        pausable: Which jobs pause in their machine's breaks. It is None if no job may pause, or if
            no machine has breaks.
    """

    processing: IntArray
    load: IntArray
    unload: IntArray
    release: IntArray
    tick: Fraction = Fraction(1)
    max_wait: IntArray | None = None
    choices: Choices | None = None
    changeovers: Changeovers | None = None
    due: IntArray | None = None
    weight: IntArray | None = None
    weight_step: Fraction = Fraction(1)
    now: int = 0
    started: tuple[UnderWay, ...] = ()
    pinned: NDArray[np.bool_] | None = None
    pinned_order: tuple[tuple[int, bool, int], ...] = ()
    pausable: NDArray[np.bool_] | None = None
    routes: Routes | None = None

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

    def choices_of(self, job: int) -> dict[int, int]:
        """The time that each of a job's machines adds to it. Empty means all, adding nothing."""
        return self.choices.rows[self.choices.row[job]] if self.choices else {}

    @cached_property
    def horizon(self) -> int:
        """The last release or end of a time off, plus the time to run all jobs in succession."""
        each = self.greatest_length
        if self.changeovers:
            each = each + self.changeovers.dearest[self.changeovers.family]
        if self.routes:
            each = each + self.routes.lag
        ends = [spans[-1][1] for spans in self.all_times_off if spans]
        walks = 2 * self.jobs + (1 if self.positions else 0)
        unhindered_from = max(int(compact(self.release).max(initial=0)), self.now, *ends)
        return unhindered_from + exact_sum(each) + walks * self.longest_walk

    @cached_property
    def earliest_start(self) -> int:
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

    def without_far_calendars(self, until: int) -> "Ticks":
        """This cell without the times off that begin after a time, if those are many."""

        def near(spans: Spans) -> Spans:
            return spans[: bisect_right(spans, until, key=itemgetter(0))]

        far = sum(len(spans) - len(near(spans)) for spans in self.all_times_off)
        return self if far < _MANY_FAR_SPANS else self.with_times_off(near)

    def with_times_off(self, change: Callable[[Spans], Spans]) -> "Ticks":
        """This cell with a change made to the times off of every server and every machine."""
        absences = {server: change(spans) for server, spans in (self.absences or {}).items()}
        stops = {machine: change(spans) for machine, spans in (self.machine_breaks or {}).items()}
        downtime = tuple(
            (machine, *span) for machine, spans in self.outages.items() for span in change(spans)
        )
        return replace(
            self.with_machine_breaks(stops),
            **times_off(change(self.breaks), absences, len(self.server_names)),
            downtime=downtime,
        )

    def with_machine_breaks(self, breaks: dict[int, Spans]) -> "Ticks":
        """This cell with other machine breaks. If none is left, no job pauses."""
        left = without_empty(breaks)
        return replace(self, machine_breaks=left, pausable=self.pausable if left else None)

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
        machines_differ = (
            self.choices
            or (self.changeovers and self.changeovers.mounted)
            or self.downtime
            or self.started
            or self.positions
            or self.skills
            or self.machine_breaks
            or isinstance(self.travel, tuple)
        )
        if not machines_differ and self.machines > self.jobs > 0:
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
            return scaled_array(ticks, self.tick)
        return scaled(int(ticks), self.tick)


def _restore(jobs: int, columns: dict[str, Any], values: dict[str, Any]) -> Ticks:
    """Read a pickle, which names this function."""
    values.update((name, np.broadcast_to(x, jobs)) for name, x in columns.items())
    if old := values.pop("rota", None):  # Earlier releases had one set of shifts for all.
        until = values["breaks"][-1][1]
        servers = 2 if values["separate"] else values["crew"]
        values["weekly"] = WeeklyCalendars(
            old.clock, old.tick, servers, old.shifts, breaks=old.breaks, until=until
        )
    return Ticks(**values)
