"""What has happened on the shop floor by `now`.

The old plan was followed as far as the events allow. A job was not made if its planned time on its
machine meets unforeseen downtime, or a job that ran long, or if it counted on a changeover that was
skipped. The jobs after it were made as planned.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tending.model import Instance, Job, ticks_of, time_of
from tending.solver.replanning.events import Events, Span
from tending.solver.replanning.mounted import mounted_in
from tending.solver.replanning.planned import Planned, exact


@dataclass(frozen=True)
class Told:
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


class Floor:
    """The machines at `now`.

    Attributes:
        finished: The jobs that are finished, with their real times where those are known.
        under_way: The jobs that the plan has on the machines, with their real times.
        broken: Those of them whose machine is down, with that downtime.
        visited: All jobs that have taken a machine, scrap too, with their real times.
        set_up: By machine's name: the jobs that it was changed over for, in order, each with its
            family, or with None if the changeover was broken off.
    """

    def __init__(
        self,
        now: Fraction,
        old: Instance,
        history: dict[str, Planned],
        changed: Instance,
        jobs: dict[str, Job],
        events: Events,
        told: Told,
    ) -> None:
        """`history` has the old plan's jobs, and those that were finished before it."""
        self._now, self._jobs, self._told, self._ticks = now, jobs, told, ticks_of(changed)
        # The jobs that had begun before the old plan was made.
        self._begun = (history.keys() - set(old.names)) | set(old.started or ())
        self._has_changeovers = ticks_of(old).changeovers is not None
        self._spans, self._unforeseen = _by_machine(events.spans), _by_machine(events.unforeseen)
        self._history, self._unloading, self._scrapped = history, set[str](), set[str]()
        self._was_unloading = {name for name, at in (old.started or {}).items() if at[2:]}
        self.finished: dict[str, Planned | None] = {}
        self.under_way: dict[str, Planned] = {}
        self.visited: dict[str, Planned] = {}
        self.broken: dict[str, Span] = {}
        self.set_up = defaultdict[str, dict[str, str | None]](dict)
        lines = defaultdict(list)
        for name, each in sorted(history.items(), key=lambda pair: pair[1].start):
            if each.taken < now or name in self._begun:
                lines[each.machine_name].append((name, each))
        mounted = mounted_in(old)
        for machine, line in lines.items():
            self._follow(line, mounted.get(machine), self.set_up[machine])
        self.finished = {x: self.visited[x] for x in sorted(self.finished, key=self._progress)}

    def add_undated(self, names: Iterable[str]) -> None:
        """Add jobs of which it is only known that they were finished earlier."""
        undated, told = dict.fromkeys(names), self._told
        self._scrapped.update(told.redo & undated.keys())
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
            name: (job.machine, job.start, *[job.unload_start] * (name in self._unloading))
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
        done = max(done - len(self._scrapped.intersection(pieces)), 0)
        for name in ranked[:done]:
            if name not in self.finished:
                self.finished[name] = None
                self.under_way.pop(name, None)
                if (plan := self._history.get(name)) and plan.family:
                    self.set_up[plan.machine_name][name] = plan.family
        undone = [name for name in ranked[done:] if name in self.finished]
        has_not_begun = undone and not done  # Then no piece is under way either.
        for name in ranked if has_not_begun else undone:
            self.finished.pop(name, None)
            self.under_way.pop(name, None)
            if name in self.visited:
                self.set_up[self.visited[name].machine_name].pop(name, None)
        return undone

    def scrap(self, pieces: Sequence[str], count: int) -> int:
        """Scrap up to `count` finished pieces of a lot, the latest first, and return how many."""
        scrap = sorted(filter(self.finished.__contains__, pieces), key=self._progress)[::-1][:count]
        for name in scrap:
            del self.finished[name]
        return len(scrap)

    def _progress(self, name: str) -> tuple[Any, ...]:
        """A key that puts finished jobs first, then those under way, and all by their starts."""
        plan = self._history.get(name)
        stage = 0 if name in self.finished else 1 if name in self.under_way else 2 if plan else 3
        return stage, plan is not None, plan.start if plan else 0

    def _follow(
        self, line: list[tuple[str, Planned]], family: str | None, set_up: dict[str, str | None]
    ) -> None:
        """Go through one machine's jobs, of which the first finds it set up for `family`."""
        held_up_until, expected = min(each.taken for _, each in line), family
        machine = line[0][1].machine
        running = {x: at[1] for x, at in self._told.running.items() if at[0] == machine}
        for name, plan in line:
            is_set_up = plan.taken < plan.start or family in (expected, plan.family)
            expected = plan.family or expected
            if name in running or any(plan.start >= since for since in running.values()):
                break  # The planner has said what the machine holds from here on.
            if name in self._told.running or plan.taken < held_up_until:
                continue
            if name not in self._begun and not (
                (is_set_up or not self._has_changeovers) and self._could_begin(name, plan)
            ):
                continue
            real = self._real(name, plan)
            down = _first_met(self._unforeseen[plan.machine_name], plan.taken, real.completion)
            if down and down.start <= plan.taken:
                continue
            is_loaded = plan.start < self._now or (plan.start == self._now and name in self._begun)
            if (down and down.start <= plan.start) or not (is_loaded or self._can_load(name, real)):
                # The changeover has begun, but no load follows it.
                stop = min(down.start, self._now) if down else self._now
                family = set_up[name] = plan.family if plan.start == stop else None
                self.visited[name] = plan._replace(loaded=stop, unload_start=plan.completion)
                continue
            if plan.family:
                family = set_up[name] = plan.family
            left_at = self._note(name, real, down, is_displaced=bool(running))
            if left_at > plan.completion:
                held_up_until = left_at

    def _note(self, name: str, real: Planned, down: Span | None, is_displaced: bool) -> Fraction:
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
                self._scrapped.add(name)
            else:
                self.finished[name] = real
            return real.completion
        if is_wanted and not is_displaced:
            self.under_way[name] = real
        return max(real.completion, now)

    def _could_begin(self, name: str, plan: Planned) -> bool:
        """Whether a server was there for the load and, if it is not finished, the material too."""
        if name not in self._jobs or plan.start >= self._now:
            return True
        load, release = (time_of(self._jobs[name], key) or 0 for key in ("load", "release"))
        if load and self._after(self._unforeseen[""], plan.start) > plan.start:
            return False
        return min(release, plan.completion) <= self._now

    def _can_load(self, name: str, real: Planned) -> bool:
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
        return (
            change is not None
            and real.start - self._now <= int(change.dearest.max()) * self._ticks.tick
            and release <= real.start
            and time_of(job, "processing", real.machine_name) is not None
            and not _first_met(self._spans[real.machine_name], self._now, real.completion)
            and not _first_met(self._breaks(real.start + load), begin, real.start + load)
        )

    def _real(self, name: str, plan: Planned) -> Planned:
        """The job's times as they have been, or will be if it is unloaded as soon as planned."""
        job, told = self._jobs.get(name), self._told
        if job is None or name in told.redo:
            return plan
        load, time, unload, wait = (
            time_of(job, key, plan.machine_name)
            for key in ("load", "processing", "unload", "max_wait")
        )
        done = plan.done if time is None else plan.start + (load or 0) + time
        if name in told.ends:
            done = told.ends[name]
        elif name in told.as_planned or (plan.completion <= self._now and done <= plan.done):
            done, unload = plan.done, plan.completion - plan.unload_start
        unloading = max(done, plan.unload_start)
        if unload:
            is_late = done > plan.unload_start
            unloading = self._after(
                self._breaks(done) if is_late else self._unforeseen[""], unloading
            )
        if wait is not None and unloading > done + wait and done < self._now:
            unloading = plan.unload_start if done == plan.done else done
        must_have_begun = unloading == plan.unload_start or (
            wait is not None and done + wait < self._now
        )
        goes_on = name in self._was_unloading and unloading == plan.unload_start
        if goes_on or (unloading < self._now and must_have_begun):
            self._unloading.add(name)
        completion = unloading + unload if unload else min(unloading, max(done, self._now))
        return plan._replace(done=done, unload_start=unloading, completion=completion)

    def _breaks(self, until: Fraction) -> list[Span]:
        """The breaks, with the times between shifts up to some time."""
        tick = self._ticks.tick
        off = self._ticks.breaks_before(until // tick + 1) if self._ticks.rotas else ()
        return sorted([*self._spans[""], *(Span("", a * tick, b * tick) for a, b in off)])

    @staticmethod
    def _after(breaks: list[Span], time: Fraction) -> Fraction:
        """The first moment from `time` on that is in none of these sorted breaks."""
        for _, start, end in breaks:
            time = end if start <= time < end else time
        return time


def _by_machine(spans: list[Span]) -> dict[str, list[Span]]:
    groups = defaultdict(list)
    for span in sorted(spans):
        groups[span.machine].append(span)
    return groups


def _first_met(spans: list[Span], start: Fraction, end: Fraction) -> Span | None:
    """The first of the spans that overlaps [start, end)."""
    overlapping = (span for span in spans if span.start < end and start < span.end)
    return next(overlapping, None) if start < end else None
