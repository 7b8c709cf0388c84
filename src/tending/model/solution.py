"""A schedule in ticks, as the engine, the search methods and `Schedule` all hold it."""

from functools import cached_property
from operator import mul
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, compact, read_only
from tending.model.assignment import assign_machines, assign_machines_that_differ, assign_servers
from tending.model.calendar.shifts import TOO_LONG
from tending.model.errors import TendingError
from tending.model.features import OBSTACLES, Feature
from tending.model.limits import MAX_HORIZON
from tending.model.pauses import end_with_pauses
from tending.model.scaling import scaled, scaled_array
from tending.model.ticks import UNLIMITED, Ticks

Steps: TypeAlias = NDArray[Any]
"""Times on a solution's grid: int64, or Python ints where int64 could overflow."""

_TIMES = {"start", "unload_start"}
_SERVERS = ("load_server", "unload_server")

_TELL_MACHINES_APART = OBSTACLES | Feature.MACHINE_BREAKS | Feature.SKILLS


class Objective(NamedTuple):
    """What is minimised, in order of importance, so that `<` means better."""

    tardiness: int
    makespan: int


class Solution:
    """When each job is loaded and unloaded, on which machine and by which servers.

    Only `start` is required. `unload_start`, `machine`, `load_server` and `unload_server` are
    derived where they are left out, when they are first needed. The arrays are in job order. They
    are copied, and not checked: that is for `violations`.

    Attributes:
        ticks: The cell.
        division: The number of *steps* in a tick. All times of a solution are in steps. It is 1
            unless a user chose starts that lie between two ticks.
        decisions: The arrays that were given, by name.
    """

    def __init__(self, ticks: Ticks, start: Steps, *, division: int = 1, **others: Any) -> None:
        self.ticks, self.division = ticks, division
        given = {key: x for key, x in {"start": start, **others}.items() if x is not None}
        fits = division == 1 or _fits_int64(
            ticks, division, [given[key] for key in given.keys() & _TIMES]
        )
        self.decisions: dict[str, Any] = {
            key: read_only(np.array(x, object if key in _TIMES and not fits else np.int64))
            for key, x in given.items()
        }
        self.start: Steps = self.decisions["start"]

    @cached_property
    def machine(self) -> IntArray:
        """Each job's machine, counted from 0."""
        if "machine" in self.decisions:
            return read_only(self.decisions["machine"])
        ticks, unload_start = self.ticks, self.decisions.get("unload_start")
        if ticks.started or ticks.choices or ticks.features & _TELL_MACHINES_APART:
            machine = assign_machines_that_differ(ticks, self.start, unload_start, self.division)
        else:
            end = self.completion
            if unload_start is not None:  # A user may even put the unload before the load.
                end = np.maximum(end, self.start + 1)
            machine = assign_machines(self.start, end, ticks.machines)
        return read_only(machine)

    @cached_property
    def changeover(self) -> IntArray:
        """The ticks that it takes to change each job's machine over to it."""
        change = self.ticks.changeovers
        if change is None:
            return np.broadcast_to(0, self.ticks.jobs)
        order = np.lexsort((np.argsort(np.argsort(self.start, kind="stable")), self.machine))
        machine, family = self.machine[order], change.family[order]
        before = np.roll(family, 1)
        first = np.diff(machine, prepend=-1) != 0  # on its machine
        before[first] = change.initial_family(machine[first])
        time = change.between(before, family)[np.argsort(order)]
        for each in self.ticks.started:  # Only the part of its changeover after `now` counts.
            time[each.job] = max(each.start - self.ticks.now, 0)
        return read_only(time)

    @property
    def changeover_start(self) -> Steps:
        """When each job takes its machine: at its start, or before it for a changeover."""
        return self.start - self.steps(self.changeover) if self.ticks.changeovers else self.start

    @property
    def load_end(self) -> Steps:
        """When each job's loading ends."""
        return self.start + self.steps(self.ticks.load)

    @cached_property
    def processing(self) -> IntArray:
        """Each job's processing ticks on its machine; its least, where it may not run there."""
        choices = self.ticks.choices
        if choices is None:
            return self.ticks.processing
        return self.ticks.processing + np.maximum(choices.extra(self.machine), 0)

    @property
    def processing_end(self) -> Steps:
        """When each job is finished and could be unloaded."""
        if self.ticks.pausable is not None:
            return self._ends_with_pauses
        return self.start + self.steps(self.processing + compact(self.ticks.load))

    @property
    def unload_start(self) -> Steps:
        """When each job's unloading starts."""
        given: Steps | None = self.decisions.get("unload_start")
        return self.processing_end if given is None else given

    @property
    def completion(self) -> Steps:
        """When each job's unloading ends, and it leaves its machine."""
        return self.unload_start + self.steps(self.ticks.unload)

    @cached_property
    def server(self) -> tuple[IntArray, IntArray]:
        """By job: the server of its load, and the server of its unload. Both count from 0."""
        ticks = self.ticks
        given = [self.decisions.get(key) for key in _SERVERS]
        # These arrays have a row for the loads and a row for the unloads.
        derived: Any = np.broadcast_to([[0], [int(ticks.separate)]], (2, ticks.jobs))
        if ticks.crew > 1 and any(x is None for x in given):
            fixed = np.stack([np.full(ticks.jobs, -1) if x is None else x for x in given])
            for each in ticks.started:
                if each.server is not None:
                    fixed[int(each.doing == "unload"), each.job] = each.server
            served = np.stack(self._served(None))
            machine = self.machine[self.owners()[0]]
            derived = np.zeros_like(fixed)
            derived[served] = assign_servers(
                ticks, *self.spans(), machine, fixed[served], self.division
            )
        load = read_only(derived[0]) if given[0] is None else given[0]
        unload = read_only(derived[1]) if given[1] is None else given[1]
        return load, unload

    @property
    def servers_at_work(self) -> list[int]:
        """The servers that may have work. The idle members of a crew are left out."""
        if self.ticks.crew == 1:
            return list(range(len(self.ticks.server_names)))
        return [server for server in np.union1d(*self.server).tolist() if server < self.ticks.crew]

    @property
    def lateness(self) -> Steps:
        """How long after its due date each job is completed; 0 if it is on time."""
        due = self.ticks.due
        if due is None:
            return np.broadcast_to(0, self.ticks.jobs)
        dated = due < UNLIMITED
        late: Steps = np.maximum(self.completion - self.steps(due * dated), 0) * dated
        return late

    @cached_property
    def objective(self) -> Objective:
        """The weighted tardiness, in steps times `weight_step`, and the makespan in steps."""
        tardiness = 0
        weight = self.ticks.weight
        if self.ticks.due is not None and weight is not None:
            late = np.flatnonzero(lateness := self.lateness)
            tardiness = sum(map(mul, lateness[late].tolist(), weight[late].tolist()))
        return Objective(tardiness, int(self.completion.max()) if self.ticks.jobs else 0)

    @property
    def makespan(self) -> int:
        """The last completion."""
        return self.objective.makespan

    @cached_property
    def calendars(self) -> Ticks:
        """The cell, with the times between shifts written out as far as this solution lasts."""
        return self._written_out(self.makespan, self.makespan)

    @property
    def breaks(self) -> tuple[tuple[int, int], ...]:
        """The breaks of `calendars`, in ticks."""
        return self.calendars.breaks

    def on(self, ticks: Ticks) -> "Solution":
        """The same decisions in another cell with the same jobs, rounded down to whole ticks.

        Every constraint says that one time is at least a whole number of ticks after another.
        Rounding all times down keeps each of them, so a feasible solution stays feasible. The one
        exception is a job with a limited wait that had less than a tick left after a pause.
        """
        if self.division == 1:
            return self if ticks is self.ticks else Solution(ticks, **self.decisions)
        kept: dict[str, Any] = self.decisions | {"machine": self.machine}
        kept.update((key, kept[key] // self.division) for key in _TIMES & self.decisions.keys())
        return Solution(ticks, **kept)

    def renumbered(self) -> "Solution":
        """This solution with each machine that `Ticks.machines` leaves out swapped for an idle one.

        `Ticks` leaves a machine out only if it keeps an alike one for each job.
        """
        machine, count = self.decisions.get("machine"), self.ticks.machines
        if machine is None or not (beyond := machine >= count).any():
            return self
        used, rank = np.unique(machine[beyond], return_inverse=True)
        machine = machine.copy()
        machine[beyond] = np.setdiff1d(np.arange(count), machine)[-len(used) :][rank]
        return Solution(self.ticks, division=self.division, **self.decisions | {"machine": machine})

    def steps(self, ticks: IntArray) -> Steps:
        """Ticks as steps of this grid."""
        return ticks if self.division == 1 else ticks.astype(self.start.dtype) * self.division

    def time(self, steps: int) -> Time:
        """Steps in the user's unit."""
        return scaled(int(steps), self.ticks.tick / self.division)

    def cost(self, tardiness: int) -> Time:
        """A weighted tardiness in the user's unit."""
        step = self.ticks.tick * self.ticks.weight_step / self.division
        return scaled(tardiness, step) if tardiness else 0

    def times(self, steps: Steps) -> TimeArray:
        """An array of steps in the user's unit."""
        return scaled_array(steps, self.ticks.tick / self.division)

    def spans(self, server: int | None = None) -> tuple[Steps, Steps]:
        """Starts and ends of a server's operations, or of all, loads first, in new arrays.

        A load begins with its changeover, if that needs a server. Nothing before `now` is counted.
        """
        loaded, unloaded = self._served(server)
        split = np.count_nonzero(loaded)
        start, end = np.empty((2, split + np.count_nonzero(unloaded)), self.start.dtype)
        start[:split] = (self.changeover_start if self._attended else self.start)[loaded]
        end[:split] = self.load_end[loaded]
        start[split:] = self.unload_start[unloaded]
        end[split:] = self.completion[unloaded]
        for each in self.ticks.started:
            served, first = (unloaded, split) if each.doing == "unload" else (loaded, 0)
            if each.doing and served[each.job]:
                index = first + np.count_nonzero(served[: each.job])
                start[index] = self.ticks.now * self.division
                end[index] = each.tended_until * self.division
        return start, end

    def owners(self, server: int | None = None) -> tuple[IntArray, NDArray[np.bool_]]:
        """For each operation of `spans`: its job, and whether it is a load."""
        row, job = np.stack(self._served(server)).nonzero()
        return job.astype(np.int64, copy=False), row == 0

    def operation_servers(self) -> IntArray:
        """For each operation of `spans()`: its server."""
        job, is_load = self.owners()
        return np.where(is_load, self.server[0][job], self.server[1][job])

    @cached_property
    def _ends_with_pauses(self) -> Steps:
        ticks = self.ticks
        loaded, work = self.load_end, self.steps(self.processing)
        assert ticks.pausable is not None
        rows = [column[ticks.pausable].tolist() for column in (self.machine, loaded, work)]
        ends = loaded + work
        known_until = -1
        # A pause may carry a job beyond the shifts that are written out. Then more are needed.
        while (last := int(ends.max(initial=0))) > known_until:
            known_until = 2 * last - int(self.start.min(initial=last))
            cell = self._written_out(last, known_until)
            ends[ticks.pausable] = [
                end_with_pauses(cell.stops(machine), start, size, self.division)
                for machine, start, size in zip(*rows, strict=True)
            ]
        for each in ticks.started:  # It may have paused before time 0.
            is_on_its_machine = self.machine[each.job] == each.machine
            if is_on_its_machine and self.start[each.job] == each.start * self.division:
                ends[each.job] = each.done * self.division
        return read_only(ends)

    def _written_out(self, end: int, until: int) -> Ticks:
        """The cell's calendars up to some step, for a plan that lasts at least until `end`."""
        if self.ticks.weekly and end > self.ticks.weekly.reach * self.division:
            raise TendingError(TOO_LONG)
        return self.ticks.written_out(-(-until // self.division))

    @property
    def _attended(self) -> bool:
        return self.ticks.changeovers is not None and self.ticks.changeovers.attended

    def _served(self, server: int | None) -> list[NDArray[np.bool_]]:
        """Which jobs the server loads, and which it unloads. An operation of 0 needs no server."""
        load = self.ticks.load + self.changeover if self._attended else self.ticks.load
        served = [load > 0, self.ticks.unload > 0]
        for each in self.ticks.started:
            served[0][each.job] &= each.start >= self.ticks.now
            if each.doing:
                served[each.doing == "unload"][each.job] = each.tended_until > self.ticks.now
        if server is None:
            return served
        return [some & (who == server) for some, who in zip(served, self.server, strict=True)]


def _fits_int64(ticks: Ticks, division: int, times: list[Steps]) -> bool:
    """Whether int64 holds, in steps, all that is worked out from these times."""
    due = 0 if ticks.due is None else int(np.abs(ticks.due[ticks.due < UNLIMITED]).max(initial=0))
    furthest = max(int(np.abs(each).max(initial=0)) for each in times)
    return (ticks.horizon + due) * division + furthest <= MAX_HORIZON
