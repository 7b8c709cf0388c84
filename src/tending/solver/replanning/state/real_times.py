"""What the events and the reports make of the times of one job of the old plan."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tending.model import Instance, Job, ticks_of, time_of
from tending.solver.replanning.planned import PlannedJob
from tending.solver.replanning.state.hours import Hours
from tending.solver.replanning.state.precedences import Precedences


@dataclass(frozen=True)
class Deviations:
    """What is known to differ from the old plan, by job.

    Attributes:
        redo: Those that must begin again.
        running: The machine's number and the start of those that are said to be under way.
        ends: When the processing of some that have begun ends.
        as_planned: Those that took their planned time, whatever their time is now.
    """

    redo: set[str]
    running: dict[str, tuple[Any, ...]]
    ends: dict[str, Fraction]
    as_planned: set[str]


class RealTimes:
    """Judges each job by itself. What it means for the next on its machine is for `Replay`.

    Attributes:
        unloading: Of the jobs whose `real` times were asked for, those whose unload has begun.
    """

    def __init__(
        self,
        now: Fraction,
        old: Instance,
        changed: Instance,
        jobs: dict[str, Job],
        hours: Hours,
        precedences: Precedences,
        told: Deviations,
        begun: set[str],
    ) -> None:
        """`begun` has the jobs that had begun before the old plan was made."""
        self._now, self._jobs, self._told, self._ticks = now, jobs, told, ticks_of(changed)
        self._hours, self._precedences, self._begun, self.unloading = (
            hours,
            precedences,
            begun,
            set[str](),
        )
        self._was_unloading = {name for name, at in (old.started or {}).items() if at[2:]}

    def could_load(self, name: str, plan: PlannedJob) -> bool:
        """Whether its parts and its server were there and, unless it is finished, its release."""
        if self._precedences.is_held_up(name, plan.start):
            return False
        is_settled = name in self._begun and plan.changeover_start == plan.start
        if is_settled or name not in self._jobs or plan.start >= self._now:
            return True
        load, release = (time_of(self._jobs[name], key) or 0 for key in ("load", "release"))
        if load and self._hours.back_at(plan.load_server, plan.start) > plan.start:
            return False
        return min(release, plan.completion) <= self._now

    def can_load(self, name: str, real: PlannedJob) -> bool:
        """Whether the load that a changeover under way leads up to can still be as planned."""
        job, change = self._jobs.get(name), self._ticks.changeovers
        if (
            job is None
            or name in self._told.redo
            or real.start == self._now
            or real.machine is None
        ):
            return False
        load, release = (time_of(job, key) or 0 for key in ("load", "release"))
        begin = self._now if change and change.attended else real.start
        server, cell = self._hours.new_number.get(real.load_server), ticks_of(self._hours.cell)
        return (
            change is not None
            and real.start - self._now <= int(change.dearest.max()) * self._ticks.tick
            and release <= real.start
            and self._hours.can_process(job, real)
            and self._hours.is_on_duty(real.load_server, begin, real.start + load)
            and (
                server is None or begin == real.start + load or cell.may_tend(server, real.machine)
            )
        )

    def real(self, name: str, plan: PlannedJob) -> PlannedJob:
        """The job's times as they have been, or will be if it is unloaded as soon as planned."""
        job, told = self._jobs.get(name), self._told
        if job is None or name in told.redo:
            return plan
        load, time, unload, wait = (
            time_of(job, key, plan.machine_name)
            for key in ("load", "processing", "unload", "max_wait")
        )
        hours, loaded = self._hours, plan.start + (load or 0)
        done = (
            plan.processing_end
            if time is None
            else hours.processing_end(job, plan.machine, loaded, time)
        )
        is_as_planned = name in told.as_planned and not (
            job.get("pausable") and hours.is_newly_stopped(plan)
        )
        if name in told.ends:
            done = told.ends[name]
        elif is_as_planned or (plan.completion <= self._now and done <= plan.processing_end):
            done, unload = plan.processing_end, plan.completion - plan.unload_start
        unloading = max(done, plan.unload_start)
        if unload:
            is_late = done > plan.unload_start
            unloading = (
                hours.next_tended(plan.machine, done)
                if is_late
                else hours.back_at(plan.unload_server, unloading)
            )
        if wait is not None and unloading > done + wait and done < self._now:
            unloading = plan.unload_start if done == plan.processing_end else done
        must_have_begun = unloading == plan.unload_start or (
            wait is not None and done + wait < self._now
        )
        goes_on = name in self._was_unloading and unloading == plan.unload_start
        if goes_on or (unloading < self._now and must_have_begun):
            self.unloading.add(name)
        completion = unloading + unload if unload else min(unloading, max(done, self._now))
        return plan._replace(processing_end=done, unload_start=unloading, completion=completion)
