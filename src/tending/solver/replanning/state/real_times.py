"""The real times of one job of the old plan, given the events and the planner's reports."""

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
        redo: The jobs that must begin again.
        running: For each job that is reported as under way, its machine's number and its start.
        ends: For each job that runs longer or shorter than planned, the end of its processing.
        as_planned: The jobs that took their planned time, even if the list has another time now.
    """

    redo: set[str]
    running: dict[str, tuple[Any, ...]]
    ends: dict[str, Fraction]
    as_planned: set[str]


class RealTimes:
    """Looks at each job by itself. `Replay` works out what follows for the jobs after it.

    Attributes:
        unloading: The jobs for which `real` has found that their unload has begun.
    """

    def __init__(
        self,
        now: Fraction,
        old: Instance,
        changed: Instance,
        jobs: dict[str, Job],
        hours: Hours,
        precedences: Precedences,
        deviations: Deviations,
        begun: set[str],
    ) -> None:
        """`begun` has the jobs that had begun before the old plan was made."""
        self._now, self._jobs, self._deviations = now, jobs, deviations
        self._hours, self._precedences, self._begun = hours, precedences, begun
        self._ticks = ticks_of(changed)
        self.unloading: set[str] = set()
        # A third value in `started` is the start of the unload.
        self._was_unloading = {name for name, at in (old.started or {}).items() if len(at) > 2}

    def was_loadable(self, name: str, plan: PlannedJob) -> bool:
        """Whether a load that was planned before `now` could take place.

        It needed its predecessors and its server. A release that has moved beyond `now` counts
        against it too, unless the job was to be finished already.
        """
        if self._precedences.is_held_up(name, plan.start):
            return False
        was_loaded_before = name in self._begun and plan.changeover_start == plan.start
        if was_loaded_before or name not in self._jobs or plan.start >= self._now:
            return True
        load, release = (time_of(self._jobs[name], key) or 0 for key in ("load", "release"))
        if load and self._hours.back_at(plan.load_server, plan.start) > plan.start:
            return False
        return min(release, plan.completion) <= self._now

    def is_still_loadable(self, name: str, real: PlannedJob) -> bool:
        """Whether a job whose changeover is under way can still be loaded as planned."""
        job = self._jobs.get(name)
        changeovers = self._ticks.changeovers
        if job is None or changeovers is None or name in self._deviations.redo:
            return False
        if real.start == self._now or real.machine is None:
            return False
        load, release = (time_of(job, key) or 0 for key in ("load", "release"))
        # The server is needed from `begin` to `end`.
        begin = self._now if changeovers.attended else real.start
        end = real.start + load
        server = self._hours.new_number.get(real.load_server)
        cell = ticks_of(self._hours.cell)
        return (
            real.start - self._now <= int(changeovers.dearest.max()) * self._ticks.tick
            and release <= real.start
            and self._hours.can_process(job, real)
            and self._hours.is_on_duty(real.load_server, begin, end)
            and (server is None or begin == end or cell.may_tend(server, real.machine))
        )

    def real(self, name: str, plan: PlannedJob) -> PlannedJob:
        """The job's times as they have been, and as they will be if nothing more goes wrong."""
        job = self._jobs.get(name)
        if job is None or name in self._deviations.redo:
            return plan
        now, hours = self._now, self._hours
        load, length, unload, max_wait = (
            time_of(job, key, plan.machine_name)
            for key in ("load", "processing", "unload", "max_wait")
        )

        end = plan.processing_end
        is_as_planned = name in self._deviations.as_planned and not (
            job.get("pausable") and hours.is_newly_stopped(plan)
        )
        if name in self._deviations.ends:
            end = self._deviations.ends[name]
        else:
            if length is not None and not is_as_planned:
                end = hours.processing_end(job, plan.machine, plan.start + (load or 0), length)
            # A shorter time in the list does not rewrite a job that is over.
            if is_as_planned or (plan.completion <= now and end <= plan.processing_end):
                end = plan.processing_end
                unload = plan.completion - plan.unload_start

        unload_start = max(end, plan.unload_start)
        if unload and end > plan.unload_start:
            unload_start = hours.next_tended(plan.machine, end)
        elif unload:
            unload_start = hours.back_at(plan.unload_server, unload_start)
        if max_wait is not None and unload_start > end + max_wait and end < now:
            # The job could not wait that long, so someone is taken to have unloaded it.
            unload_start = plan.unload_start if end == plan.processing_end else end

        is_on_time = unload_start == plan.unload_start
        is_overdue = max_wait is not None and end + max_wait < now
        if (is_on_time and name in self._was_unloading) or (
            unload_start < now and (is_on_time or is_overdue)
        ):
            self.unloading.add(name)
        completion = unload_start + unload if unload else min(unload_start, max(end, now))
        return plan._replace(processing_end=end, unload_start=unload_start, completion=completion)
