"""What has happened on the shop floor by `now`.

The old plan was followed as far as the events allow. A job was not made if its planned time on its
machine meets unforeseen downtime or a job that ran long, if its server was not there, if its
predecessor was late, or if it counted on a changeover that was skipped. The jobs after it on its
machine were made as planned.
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
    """A machine, as far as its jobs have been gone through.

    Attributes:
        family: What it is set up for. `expected` is what the old plan has.
        is_told: Whether the planner has said what it holds from here on.
    """

    held_up_until: Fraction | float
    family: str | None
    expected: str | None
    is_told: bool = False


class Replay:
    """The machines at `now`.

    Attributes:
        finished: The jobs that are finished, with their real times where those are known.
        under_way: The jobs that the plan has on the machines, with their real times.
        broken: Those of them whose machine is down or has stopped, with that time off.
        visited: All jobs that have taken a machine, scrap too, with their real times.
        scrapped: The jobs that were finished, and have now turned out to be scrap.
        set_up: By machine's name: the jobs that it was changed over for, in order, each with its
            family, or with None if the changeover was broken off.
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
        told: Deviations,
    ) -> None:
        """`history` has the old plan's jobs, and those that were finished before it."""
        self._now, self._jobs, self._told = now, jobs, told
        # The jobs that had begun before the old plan was made.
        self._begun = (history.keys() - set(old.names)) | set(old.started or ())
        self._has_changeovers = ticks_of(old).changeovers is not None
        self._was_attended, self._hours, self.precedences = (
            old.attended_changeover,
            hours,
            Precedences(jobs),
        )
        self._real_times = RealTimes(
            now, old, changed, jobs, hours, self.precedences, told, self._begun
        )
        self._history, self.scrapped = history, set[str]()
        self._claimed = list(told.running)
        self.finished: dict[str, PlannedJob | None] = {}
        self.under_way: dict[str, PlannedJob] = {}
        self.visited: dict[str, PlannedJob] = {}
        self.broken: dict[str, TimeOff] = {}
        self.set_up = defaultdict[str, dict[str, str | None]](dict)
        mounted, machines = mounted_in(old), dict[str, _Machine]()
        for machine in _broken_changeovers(events):
            self.set_up[machine][""] = None
            machines[machine] = _Machine(-inf, None, mounted.get(machine))
        for name, plan in sorted(history.items(), key=lambda pair: pair[1].start):
            if plan.changeover_start < now or name in self._begun:
                family = mounted.get(plan.machine_name)
                self._follow(
                    name,
                    plan,
                    machines.setdefault(plan.machine_name, _Machine(-inf, family, family)),
                )
                is_over = name in self.finished or name in self.scrapped
                end = self.visited[name].completion if is_over else inf
                if end > plan.completion and name in jobs:
                    self.precedences.note_delay(name, plan.completion, end)
        self.finished = {x: self.visited[x] for x in sorted(self.finished, key=self._progress)}

    def add_undated(self, names: Iterable[str]) -> None:
        """Add jobs of which it is only known that they were finished earlier."""
        undated, told = dict.fromkeys(names), self._told
        self.scrapped.update(told.redo & undated.keys())
        self.finished = {
            x: None for x in undated if x not in told.redo and x not in told.running
        } | self.finished

    def accounts_for(self, name: str) -> bool:
        """Whether a job is finished or under way, or is known to be neither."""
        groups = self.finished, self.under_way, self._told.running, self._told.redo
        return any(name in group for group in groups)

    def started(self) -> dict[str, tuple[Any, ...]]:
        """The jobs under way, as `Instance` takes them but with exact times."""
        started = {
            name: (
                job.machine,
                job.start,
                *[job.unload_start] * (name in self._real_times.unloading),
            )
            for name, job in self.under_way.items()
        }
        return started | {x: (at[0], *map(exact, at[1:])) for x, at in self._told.running.items()}

    def count(self, pieces: Sequence[str], done: int) -> list[str]:
        """Count as finished the `done` pieces of a lot that have come furthest, and no others.

        Finished pieces that are to be redone are included in `done`. Returns the pieces that the
        plan had finished and that now are not.
        """
        told = self._told
        ranked = [x for x in pieces if x not in told.redo and x not in told.running]
        ranked = sorted((x for x in ranked if told.ends.get(x, 0) <= self._now), key=self._progress)
        done = max(done - len(self.scrapped.intersection(pieces)), 0)
        for name in ranked[:done]:
            if name not in self.finished:
                self._finish(name)
                self._claimed.append(name)
        undone = [name for name in ranked[done:] if name in self.finished]
        has_not_begun = undone and not done  # Then no piece is under way either.
        for name in ranked if has_not_begun else undone:
            self._undo(name)
        return undone

    def finish_earlier_steps(self, counted: Collection[str]) -> list[str]:
        """Finish and return the steps before those that are newly said to be done or running.

        The jobs that the planner has `counted`, or has said anything else of, stay as they are.
        """

        def is_open(name: str) -> bool:
            groups = self.finished, counted, self._told.redo, self._told.running, self._told.ends
            return not any(name in group for group in groups)

        return list(map(self._finish, self.precedences.before(self._claimed, is_open)))

    def undo_later_steps(self, undone: list[str], counted: Collection[str]) -> list[str]:
        """Take back and return the steps that the plan began after these, which are not done."""

        def is_supposed(earlier: str, name: str) -> bool:
            before, plan = self._history.get(earlier), self._history.get(name)
            has_begun = name in self.under_way or (name in self.finished and name not in counted)
            is_told = name in self._told.ends
            return has_begun and not is_told and bool(before and plan and before.start < plan.start)

        return list(map(self._undo, self.precedences.after(undone, is_supposed)))

    def has_begun(self, name: str) -> bool:
        """Whether a job is finished, or its load has begun."""
        plan = self.under_way.get(name)
        return (
            name in self.finished
            or name in self._told.running
            or bool(plan and plan.start <= self._now)
        )

    def has_its_parts(self, name: str) -> bool:
        """Whether the predecessors of a job under way are finished, in time for its load."""
        job, start = self._jobs[name], self.under_way[name].start
        latest = start - (time_of(job, "lag") or 0)
        return all(
            (plan.completion if (plan := self.finished[x]) else self._now) <= latest
            if x in self.finished
            else x not in self._jobs
            for x in job.get("after", ())
        )

    def scrap(self, pieces: Sequence[str], count: int) -> int:
        """Scrap up to `count` finished pieces of a lot, the latest first, and return how many."""
        scrap = sorted(filter(self.finished.__contains__, pieces), key=self._progress)[::-1][:count]
        for name in scrap:
            del self.finished[name]
        self.scrapped.update(scrap)
        return len(scrap)

    def _finish(self, name: str) -> str:
        self.finished[name] = None
        self.under_way.pop(name, None)
        if (plan := self._history.get(name)) and plan.family:
            self.set_up[plan.machine_name][name] = plan.family
        return name

    def _undo(self, name: str) -> str:
        self.finished.pop(name, None)
        self.under_way.pop(name, None)
        if name in self.visited:
            self.set_up[self.visited[name].machine_name].pop(name, None)
        return name

    def _progress(self, name: str) -> tuple[Any, ...]:
        """A key that puts finished jobs first, then those under way, and all by their starts."""
        plan = self._history.get(name)
        stage = 0 if name in self.finished else 1 if name in self.under_way else 2 if plan else 3
        return stage, plan is not None, plan.start if plan else 0

    def _follow(self, name: str, plan: PlannedJob, machine: _Machine) -> None:
        """Work out what became of a job, once that is known of all that were to start before it."""
        set_up, job = self.set_up[plan.machine_name], self._jobs.get(name, {})
        running = {x: at[1] for x, at in self._told.running.items() if at[0] == plan.machine}
        is_set_up = plan.changeover_start < plan.start or machine.family in (
            machine.expected,
            plan.family,
        )
        machine.expected = plan.family or machine.expected
        machine.is_told |= name in running or any(plan.start >= x for x in running.values())
        if (
            machine.is_told
            or name in self._told.running
            or plan.changeover_start < machine.held_up_until
        ):
            return
        changes_over = plan.changeover_start < plan.start
        needs_server = changes_over and self._was_attended
        if name not in self._begun and (
            (self._has_changeovers and not is_set_up)
            or (
                needs_server
                and self._hours.back_at(plan.load_server, plan.changeover_start)
                > plan.changeover_start
            )
        ):
            return
        real = self._real_times.real(name, plan)
        down = self._hours.first_conflict(job, real)
        if (
            down
            and down.start <= plan.changeover_start
            and not (changes_over and name in self._begun)
        ):
            return
        is_loaded = plan.start < self._now or (plan.start == self._now and name in self._begun)
        is_skipped = is_loaded and not self._real_times.could_load(name, plan)
        if is_skipped and not changes_over:
            return
        if (
            is_skipped
            or (down and down.start <= plan.start)
            or not (is_loaded or self._real_times.can_load(name, real))
        ):
            # The changeover has begun, but no load follows it.
            stop = min(down.start if down else self._now, self._now, plan.start)
            is_whole = plan.start == stop and (
                not needs_server
                or self._hours.is_on_duty(plan.load_server, plan.changeover_start, stop)
            )
            machine.family = set_up[name] = plan.family if is_whole else None
            self.visited[name] = plan._replace(load_end=stop, unload_start=plan.completion)
            return
        if plan.family:
            machine.family = set_up[name] = plan.family
        left_at = self._note(name, real, down, is_displaced=bool(running))
        if left_at > plan.completion:
            machine.held_up_until = left_at

    def _note(
        self, name: str, real: PlannedJob, down: TimeOff | None, is_displaced: bool
    ) -> Fraction:
        """Note what became of a job that took its machine, and return when it left."""
        now, is_wanted = self._now, name in self._jobs and name not in self._told.redo
        self.visited[name] = real
        if down and down.start <= now and not (down.end <= now and name in self._told.ends):
            self.visited[name] = real._replace(unload_start=real.completion)
            if down.end <= now or not is_wanted:
                return down.start
            self.broken[name] = down
        elif real.completion <= now:
            if name in self._told.redo:
                self.scrapped.add(name)
            else:
                self.finished[name] = real
            return real.completion
        if is_wanted and not is_displaced:
            self.under_way[name] = real
        return max(real.completion, now)


def _broken_changeovers(events: Events) -> list[str]:
    """The machines on which an event has met a changeover that was left to run without its job."""
    rests = [span for span in events.times_off if span.is_changeover]
    broken = {
        rest[2:4]
        for rest in rests
        for span in events.unforeseen
        if span.start < rest.end and rest.start < span.end
        if span[:2] == rest[:2] or (span.argument, rest.argument) == ("breaks", "absences")
    }
    return [rest.owner for rest in rests if rest.argument == "downtime" and rest[2:4] in broken]
