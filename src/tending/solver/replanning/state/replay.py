"""What has happened on the machines by `now`, found by going through the old plan in order.

The old plan is taken to have been followed as far as the events allow. A job was not made if its
planned time on its machine meets unforeseen downtime or a job that ran long, if its server was not
there, if its predecessor was late, or if it needed a changeover that was skipped. The jobs after it
on its machine were made as planned.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

from tending.model import Instance, Job, ticks_of, time_of
from tending.solver.replanning.planned import PlannedJob, exact
from tending.solver.replanning.state.events import Events
from tending.solver.replanning.state.hours import Hours
from tending.solver.replanning.state.mounted import mounted_in
from tending.solver.replanning.state.precedences import Precedences
from tending.solver.replanning.state.real_times import Deviations, RealTimes
from tending.solver.replanning.state.times_off import TimeOff


@dataclass
class _Machine:
    """A machine at the point that the replay has reached.

    Attributes:
        family: What it is really set up for.
        planned_family: What it is set up for in the old plan.
        held_up_until: When a job that ran long left it.
        is_reported: Whether the planner's report of a running job replaces the plan from here on.
    """

    family: str | None
    planned_family: str | None
    held_up_until: Fraction | float = -inf
    is_reported: bool = False


class Replay:
    """The jobs and the machines at `now`.

    Attributes:
        finished: The jobs that are finished, with their real times where those are known.
        under_way: The jobs that the plan has on the machines, with their real times.
        stopped: The jobs under way whose machine is down or in a break, with that time off.
        occupied: All jobs that have occupied a machine, scrap too, with their real times.
        scrapped: The jobs that were finished, and have now turned out to be scrap.
        set_up: By machine's name: the jobs that it was changed over for, in order. Each has its
            family, or None if the changeover was broken off.
    """

    def __init__(
        self,
        now: Fraction,
        old: Instance,
        history: dict[str, PlannedJob],
        changed: Instance,
        jobs: dict[str, Job],
        events: Events,
        hours: Hours,
        deviations: Deviations,
    ) -> None:
        """`history` has the old plan's jobs, and those that were finished before it."""
        self._now, self._jobs, self._deviations = now, jobs, deviations
        self._history, self._hours = history, hours
        # The jobs that had begun before the old plan was made.
        self._begun = (history.keys() - set(old.names)) | set(old.started or ())
        self._has_changeovers = ticks_of(old).changeovers is not None
        self._was_attended = old.attended_changeover
        self.precedences = Precedences(jobs)
        self._real_times = RealTimes(
            now, old, changed, jobs, hours, self.precedences, deviations, self._begun
        )
        # The jobs that only the planner's word makes running or finished.
        self._reported = list(deviations.running)
        self.finished: dict[str, PlannedJob | None] = {}
        self.under_way: dict[str, PlannedJob] = {}
        self.stopped: dict[str, TimeOff] = {}
        self.occupied: dict[str, PlannedJob] = {}
        self.scrapped: set[str] = set()
        self.set_up = defaultdict[str, dict[str, str | None]](dict)
        self._replay(mounted_in(old), _broken_changeovers(events))

    def add_undated(self, names: Iterable[str]) -> None:
        """Add jobs of which it is only known that they were finished earlier."""
        undated = dict.fromkeys(names)
        redo, running = self._deviations.redo, self._deviations.running
        self.scrapped.update(redo & undated.keys())
        earlier = {name: None for name in undated if name not in redo and name not in running}
        self.finished = earlier | self.finished

    def accounts_for(self, name: str) -> bool:
        """Whether a job is finished, is under way, or is named in `redo`."""
        groups = self.finished, self.under_way, self._deviations.running, self._deviations.redo
        return any(name in group for group in groups)

    def started(self) -> dict[str, tuple[Any, ...]]:
        """The jobs under way, as `Instance` takes them but with exact times."""
        started: dict[str, tuple[Any, ...]] = {}
        for name, job in self.under_way.items():
            started[name] = job.machine, job.start
            if name in self._real_times.unloading:
                started[name] += (job.unload_start,)
        for name, (machine, *times) in self._deviations.running.items():
            started[name] = machine, *map(exact, times)
        return started

    def set_done(self, pieces: Sequence[str], done: int) -> list[str]:
        """Count as finished the `done` pieces of a lot that have come furthest, and no others.

        Finished pieces that are to be redone are included in `done`. Returns the pieces that the
        plan had finished and that now are not.
        """
        deviations = self._deviations
        ranked = [x for x in pieces if x not in deviations.redo and x not in deviations.running]
        ranked = sorted(
            (x for x in ranked if deviations.ends.get(x, 0) <= self._now), key=self._progress
        )
        done = max(done - len(self.scrapped.intersection(pieces)), 0)
        for name in ranked[:done]:
            if name not in self.finished:
                self._finish(name)
                self._reported.append(name)
        undone = [name for name in ranked[done:] if name in self.finished]
        has_not_begun = undone and not done  # Then no piece is under way either.
        for name in ranked if has_not_begun else undone:
            self._undo(name)
        return undone

    def finish_earlier_steps(self, counted: Collection[str]) -> list[str]:
        """Finish and return the steps before those that are newly reported as done or running.

        The jobs that the planner has `counted`, or has reported anything else of, stay as they are.
        """

        def is_open(name: str) -> bool:
            groups = (
                self.finished,
                counted,
                self._deviations.redo,
                self._deviations.running,
                self._deviations.ends,
            )
            return not any(name in group for group in groups)

        return list(map(self._finish, self.precedences.ancestors(self._reported, is_open)))

    def undo_later_steps(self, undone: list[str], counted: Collection[str]) -> list[str]:
        """Take back and return the steps that the plan began after the `undone` jobs."""

        def is_only_planned(earlier: str, name: str) -> bool:
            before, plan = self._history.get(earlier), self._history.get(name)
            has_begun = name in self.under_way or (name in self.finished and name not in counted)
            has_reported_end = name in self._deviations.ends
            return (
                has_begun
                and not has_reported_end
                and bool(before and plan and before.start < plan.start)
            )

        return list(map(self._undo, self.precedences.descendants(undone, is_only_planned)))

    def has_begun(self, name: str) -> bool:
        """Whether a job is finished, or its load has begun."""
        plan = self.under_way.get(name)
        return (
            name in self.finished
            or name in self._deviations.running
            or bool(plan and plan.start <= self._now)
        )

    def has_its_parts(self, name: str) -> bool:
        """Whether the predecessors of a job under way are finished, in time for its load."""
        job = self._jobs[name]
        latest = self.under_way[name].start - (time_of(job, "lag") or 0)

        def is_in_time(predecessor: str) -> bool:
            if predecessor not in self.finished:
                return predecessor not in self._jobs  # A cancelled job holds up nothing.
            real = self.finished[predecessor]
            return (real.completion if real else self._now) <= latest

        return all(map(is_in_time, job.get("after", ())))

    def scrap(self, pieces: Sequence[str], count: int) -> int:
        """Scrap up to `count` finished pieces of a lot, the latest first, and return how many."""
        finished = sorted((x for x in pieces if x in self.finished), key=self._progress)
        scrap = finished[::-1][:count]
        for name in scrap:
            del self.finished[name]
        self.scrapped.update(scrap)
        return len(scrap)

    def _replay(self, mounted: dict[str, str | None], without_family: list[str]) -> None:
        """Go through the jobs that were to begin before `now`, in order of their starts."""
        machines: dict[str, _Machine] = {}
        for name in without_family:
            self.set_up[name][""] = None
            machines[name] = _Machine(None, mounted.get(name))
        for name, plan in sorted(self._history.items(), key=lambda pair: pair[1].start):
            if plan.changeover_start < self._now or name in self._begun:
                family = mounted.get(plan.machine_name)
                machine = machines.setdefault(plan.machine_name, _Machine(family, family))
                self._replay_job(name, plan, machine)
                is_over = name in self.finished or name in self.scrapped
                end = self.occupied[name].completion if is_over else inf
                if end > plan.completion and name in self._jobs:
                    self.precedences.note_delay(name, plan.completion, end)
        self.finished = {x: self.occupied[x] for x in sorted(self.finished, key=self._progress)}

    def _finish(self, name: str) -> str:
        self.finished[name] = None
        self.under_way.pop(name, None)
        if (plan := self._history.get(name)) and plan.family:
            self.set_up[plan.machine_name][name] = plan.family
        return name

    def _undo(self, name: str) -> str:
        self.finished.pop(name, None)
        self.under_way.pop(name, None)
        if name in self.occupied:
            self.set_up[self.occupied[name].machine_name].pop(name, None)
        return name

    def _progress(self, name: str) -> tuple[Any, ...]:
        """A sort key: finished jobs, those under way, planned ones and new ones, each by start."""
        plan = self._history.get(name)
        if name in self.finished:
            stage = 0
        elif name in self.under_way:
            stage = 1
        else:
            stage = 2 if plan else 3
        return stage, plan is not None, plan.start if plan else 0

    def _replay_job(self, name: str, plan: PlannedJob, machine: _Machine) -> None:
        """Work out what became of a job. All jobs that were to start before it are replayed."""
        now, hours, reported = self._now, self._hours, self._deviations.running
        set_up = self.set_up[plan.machine_name]
        reported_here = {x: at[1] for x, at in reported.items() if at[0] == plan.machine}
        changes_over = plan.changeover_start < plan.start
        is_set_up = changes_over or machine.family in (machine.planned_family, plan.family)
        machine.planned_family = plan.family or machine.planned_family
        if name in reported_here or any(plan.start >= start for start in reported_here.values()):
            machine.is_reported = True

        # Each of these returns is for a job that never got its machine.
        if machine.is_reported or name in reported or plan.changeover_start < machine.held_up_until:
            return
        needs_server = changes_over and self._was_attended
        had_begun = name in self._begun
        if not had_begun:
            if self._has_changeovers and not is_set_up:
                return
            begin = plan.changeover_start
            if needs_server and hours.back_at(plan.load_server, begin) > begin:
                return
        real = self._real_times.real(name, plan)
        conflict = hours.unforeseen_conflict(self._jobs.get(name, {}), real)
        if (
            conflict
            and conflict.start <= plan.changeover_start
            and not (changes_over and had_begun)
        ):
            return
        is_load_due = plan.start < now or (plan.start == now and had_begun)
        if is_load_due:
            is_loaded = self._real_times.was_loadable(name, plan)
            if not is_loaded and not changes_over:
                return
        else:
            is_loaded = self._real_times.is_still_loadable(name, real)

        if not is_loaded or (conflict and conflict.start <= plan.start):
            # The changeover has begun, but no load follows it.
            stop = min(conflict.start if conflict else now, now, plan.start)
            is_whole = plan.start == stop and (
                not needs_server or hours.is_on_duty(plan.load_server, plan.changeover_start, stop)
            )
            machine.family = set_up[name] = plan.family if is_whole else None
            self.occupied[name] = plan._replace(load_end=stop, unload_start=plan.completion)
            return
        if plan.family:
            machine.family = set_up[name] = plan.family
        left_at = self._record_outcome(name, real, conflict, is_displaced=bool(reported_here))
        if left_at > plan.completion:
            machine.held_up_until = left_at

    def _record_outcome(
        self, name: str, real: PlannedJob, conflict: TimeOff | None, is_displaced: bool
    ) -> Fraction:
        """Record what became of a job that was loaded, and return when it leaves its machine.

        It `is_displaced` if the planner reports that another job is running on that machine.
        """
        now = self._now
        is_wanted = name in self._jobs and name not in self._deviations.redo
        self.occupied[name] = real
        if (
            conflict
            and conflict.start <= now
            and not (conflict.end <= now and name in self._deviations.ends)
        ):
            # The time off has spoilt the job, so no server has unloaded it.
            self.occupied[name] = real._replace(unload_start=real.completion)
            if conflict.end <= now or not is_wanted:
                return conflict.start
            self.stopped[name] = conflict
        elif real.completion <= now:
            if name in self._deviations.redo:
                self.scrapped.add(name)
            else:
                self.finished[name] = real
            return real.completion
        if is_wanted and not is_displaced:
            self.under_way[name] = real
        return max(real.completion, now)


def _broken_changeovers(events: Events) -> list[str]:
    """The machines on which an event has broken off a changeover that ran without its job.

    The old plan has the rest of such a changeover as downtime and, if it is attended, as an absence
    with the same start and end. An event that meets either of them breaks it off.
    """
    rests = [span for span in events.times_off if span.is_changeover]
    broken = {
        (rest.start, rest.end)
        for rest in rests
        for span in events.unforeseen
        if span.overlaps(rest.start, rest.end)
        if span.subject == rest.subject or (span.argument, rest.argument) == ("breaks", "absences")
    }
    return [x.owner for x in rests if x.argument == "downtime" and (x.start, x.end) in broken]
