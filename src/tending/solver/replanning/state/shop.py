"""The state of the shop at `now`.

Three things go into it: the old plan with its memory, the job list as it is now, and what is told
beside the list. The list has the last word on the jobs, and the memory on what has happened.
"""

from fractions import Fraction
from functools import cache

from tending.model import (
    Instance,
    Progress,
    Schedule,
    TendingError,
    clock_of,
    counted,
    facts_of,
    jobs_of,
    machines_of,
    news_of,
    notify,
    plain_time,
    quoted,
    time_of,
    with_finished,
    with_links,
)
from tending.solver.replanning.planned import (
    PlannedJob,
    converted,
    history_of,
    memory_of,
    planned_jobs,
)
from tending.solver.replanning.state.events import events_until
from tending.solver.replanning.state.hours import Hours
from tending.solver.replanning.state.lots import PlannedProgress, by_part, match_lots
from tending.solver.replanning.state.mounted import edited_mounts
from tending.solver.replanning.state.real_times import Deviations
from tending.solver.replanning.state.replay import Replay
from tending.solver.replanning.state.reports import (
    Reports,
    RunningPieces,
    newly_scrap,
    with_started,
)

_STOPS = {
    "downtime": (
        "is down",
        "after the repair, give its end in ends (--ends) instead of the downtime",
    ),
    "machine_breaks": ("is stopped", "after the stop, make it pausable"),
}


class Shop:
    """The state of the shop while it is worked out.

    Attributes:
        jobs: Those of the list, the finished ones too, each with its usual times.
        rows: What the list says of its rows' progress.
        history: The old plan's jobs, after the finished ones whose times are known.
        remembered: The finished jobs in the old plan's memory.
        listed_done: The finished jobs in the changed instance's memory, unless a row counts them.
        surplus: The pieces that a smaller order no longer has.
        is_from_plan: Whether the changed instance is a copy of the plan's, and not a job list.
        has_flags: Whether the events are told beside the list, as the command does.
        remounted: By machine: the family that the list newly says it is set up for.
        facts: The new memory, but for what is finished or under way and where the servers are.
    """

    def __init__(
        self, schedule: Schedule, now: Fraction, changed: Instance, reports: Reports
    ) -> None:
        old, news = schedule.instance, news_of(changed)
        self.old, self.now, self.changed, self.reports = old, now, changed, reports
        self.planned, self.memory = planned_jobs(schedule, changed), memory_of(old, changed)
        self.history = history_of(self.memory, self.planned, changed)
        self.remembered = facts_of(self.memory, "finished")
        self.is_from_plan = (
            changed.memory == old.memory if old.memory else changed.names == old.names
        )
        self.has_flags = news.events is not None
        self.old_jobs = jobs_of(old)
        # A plan that was made from this very list has taken in what its rows say.
        self._match(list(() if news.rows is news_of(old).rows else news.rows))
        self.running = RunningPieces(now, changed, self.history, set(self.remembered))
        self.events = events = events_until(
            now, old, self.memory, changed, self.is_from_plan, reports.lift
        )
        since = min((job.start for job in self.history.values()), default=now)
        self.hours = Hours(now, since, old, changed, events)
        self.told = self._told()
        self.replay = Replay(
            now, old, self.history, changed, self.jobs, events, self.hours, self.told
        )
        earlier = (*self.remembered, *self.listed_done)
        self.replay.add_undated(name for name in earlier if name not in self.history)
        self.remounted, listed_mounts = edited_mounts(old, changed, self.is_from_plan)
        self.facts = [*self.events.facts, *self.running.facts, *listed_mounts]
        # What a list has said is forgotten only when the command reads a list that does not say it.
        if self.is_from_plan or not self.has_flags:
            kinds = ("reported",) if self.rows else ("reported", "scrap")
            self.facts += [fact for fact in self.memory if fact.kind in kinds]

    def _match(self, rows: list[Progress]) -> None:
        """Take up the list's jobs and rows, under the names that the old plan has for them."""
        memory = self.memory if self.is_from_plan else self.changed.memory
        jobs = with_finished(jobs_of(self.changed), memory)
        for name, fact in facts_of(memory, "runs long").items():
            if name in jobs and (not self.is_from_plan or jobs[name] == self.old_jobs.get(name)):
                jobs[name] = jobs[name] | {"processing": fact.value}
        rows = [row for row in rows if jobs.keys() >= set(row.names)]
        counted_rows = {name for row in rows if row.done is not None for name in row.names}
        self.listed_done = [x for x in facts_of(memory, "finished") if x not in counted_rows]
        finished = {name for name, job in self.planned.items() if job.completion <= self.now}
        begun = {name for name, job in self.planned.items() if job.start < self.now}
        order = sorted(self.planned, key=lambda x: (x not in finished, self.planned[x].start))
        order = [] if self.is_from_plan else [*dict.fromkeys([*self.remembered, *order])]
        supposed = PlannedProgress(order, finished | self.remembered.keys(), begun - finished)
        self.jobs, self.rows, self.surplus = match_lots(
            jobs, rows, supposed, self.reports.counts("done", jobs), strict=self.has_flags
        )
        # A list may leave out a finished step whose lag is still running.
        unlisted = cache(lambda after: frozenset(x for x in after if x not in self.jobs))
        before = with_finished(self.old_jobs, self.memory) if self.changed.lag.any() else {}
        self.jobs = with_links(
            self.jobs, {x: unlisted(job.get("after", ())) for x, job in before.items()}
        )

    def _told(self) -> Deviations:
        redo, running = self._redo(), self.running
        for row in with_started(self.rows, self.changed):
            if row.text:
                running.add_row(row, self.old, self.memory)
        for key, time in self.reports.ends.items():
            running.add_end(key, time, self.jobs)
        started = {name: at for name, at in running.started.items() if name not in redo}
        ends = {x: end for x, end in (self._held_ends() | running.ends).items() if x not in redo}
        return Deviations(redo, started, ends, self._as_planned())

    def _redo(self) -> set[str]:
        for name in sorted(self.reports.redo - self.jobs.keys()):
            pieces = by_part(self.jobs).get(name)
            way_out = (
                f'Name a piece, such as "{pieces[0]}".' if pieces else "Give a job of the list."
            )
            raise TendingError(f"redo: no job is called {quoted(name)}. {way_out}")
        put_back = self.remembered.keys() & set(self.changed.names) if self.is_from_plan else set()
        return self.reports.redo | put_back

    def _held_ends(self) -> dict[str, Fraction]:
        """A job that runs long goes on doing so, unless the list has a new time or start for it."""

        def done(name: str, plan: PlannedJob) -> Fraction:
            time = time_of(self.old_jobs[name], "processing", plan.machine_name) or Fraction(0)
            time = converted(time, self.old, self.changed) - converted(0, self.old, self.changed)
            return self.hours.processing_end(self.jobs[name], plan.machine, plan.load_end, time)

        return {
            name: done(name, self.planned[name])
            for name, fact in facts_of(self.memory, "runs long").items()
            if name in self.planned and name not in self.running.started
            if self.jobs.get(name, {}).get("processing") == fact.value
        }

    def _as_planned(self) -> set[str]:
        """A new time for a whole lot holds from the piece under way on, and not for the past."""
        names = set(self.remembered)
        for lot in by_part(self.jobs).values():
            first, *others = (self.jobs[name]["processing"] for name in lot)
            if others and all(time == first for time in others):
                names.update(
                    x for x in lot if x in self.planned and self.planned[x].completion <= self.now
                )
        return names

    def apply_counts(self) -> None:
        """Put the planner's counts of finished pieces and of scrap over what the plan supposes."""
        counts = {row.names: row.done for row in self.rows if row.done is not None}
        counts |= self.reports.counts("done", self.jobs)
        counted_jobs = {name for pieces in counts for name in pieces}
        scrap, facts = newly_scrap(self.rows, self.memory)
        self.facts += facts
        # A row's count is of good pieces, but its new scrap has been on the machine too.
        for pieces in scrap.keys() & counts.keys():
            finished = sum(name in self.replay.finished for name in pieces)
            scrap[pieces] = min(scrap[pieces], max(finished - counts[pieces], 0))
            counts[pieces] += scrap[pieces]
        supposed = [
            x for x, job in self.history.items() if job.completion <= self.now and x in self.jobs
        ]
        replay = self.replay
        unmade = [x for x in supposed if x not in counted_jobs and not replay.accounts_for(x)]
        undone = [name for pieces, done in counts.items() for name in replay.count(pieces, done)]
        self._mention(
            replay.finish_earlier_steps(counted_jobs),
            "will count as finished, as a later step is done or running. "
            'If that is wrong, give its own count under "done".',
        )
        unmade += replay.undo_later_steps(undone, counted_jobs)
        self._mention(
            [name for name in unmade if name not in replay.finished],
            "cannot have been made as planned, after what has happened, and will be made now. "
            'If any was made all the same, say so with "done".',
        )
        self._mention(
            undone,
            'should be finished by the old plan, but not by "done", and will be made now. '
            "If that count is out of date, correct it or leave it empty.",
        )
        for pieces, count in scrap.items():
            self.replay.scrap(pieces, count)
        for pieces, count in self.reports.counts("scrap", self.jobs).items():
            if (found := self.replay.scrap(pieces, count)) < count:
                raise TendingError(
                    f'scrap: of the lot of "{pieces[0]}", only {found:,} are finished. '
                    "Give no more than that. For a piece under way, use redo."
                )

    def check(self) -> None:
        """Refuse what cannot be, and question what may not be meant."""
        replay, text = self.replay, clock_of(self.changed).text
        for name, job in replay.under_way.items():
            place = f'Job "{name}" is under way on {job.machine_name}'
            if job.machine is None:
                raise TendingError(
                    f"{place}, which is no longer among the machines. "
                    "Keep the machine, or replan with the job in redo."
                )
            if down := replay.broken.get(name):
                state, go_on = _STOPS[down.argument]
                raise TendingError(
                    f"{place}, but that machine {state} from {text(plain_time(down.start))}. To "
                    f'begin it again, give it in redo (--redo "{name}"). If it will go on {go_on}.'
                )
        self._question_scrap()
        for name in self.told.ends.keys() & self.running.ends.keys():
            if not replay.accounts_for(name):
                raise TendingError(
                    f'ends: after what has happened, "{name}" cannot have begun as planned. '
                    'Give its start in the list, under "running on" and "running since".'
                )
        for machine, name in self.job_on_machine().items():
            if self.remounted.get(machine) not in (None, self.jobs[name].get("family")):
                notify(
                    f'mounted: "{self.remounted[machine]}" is not used for {machine}, as "{name}" '
                    "is under way there. If it is not, give it in redo."
                )
        unlisted = {name for name, fact in self.remembered.items() if not fact.details}
        self._mention(
            [name for name in self.jobs if name in unlisted and name in replay.finished],
            "had left the list as finished, and will not be made again. "
            "Give a new order a new name, or name its jobs in redo.",
        )
        if self.old.now and not self.old.memory:
            known = {*self.planned, *self.remembered, *replay.finished}
            self._mention(
                [name for name in self.jobs if name not in known],
                "will be made, though not in the old plan. "
                "If any was finished before that plan began, remove it from the jobs.",
            )
        if self.planned and replay.finished.keys() >= self.planned.keys():
            end = text(plain_time(max(job.completion for job in self.planned.values())))
            notify(
                f"now: the old plan ended at {end}, so by {text(plain_time(self.now))} "
                "all of its jobs count as finished. If they are not, check now."
            )

    def _question_scrap(self) -> None:
        """Only the step that is named is made again, though the whole part may be lost."""
        replay, again = self.replay, sorted(self.replay.scrapped | self.reports.redo)
        others = [*replay.precedences.after(again, lambda _, name: replay.has_begun(name))]
        self._mention(
            [*others, *replay.precedences.before(again, replay.finished.__contains__)],
            "will not be made again, though on the route of a job that will. "
            "If the part is lost, give its other steps in scrap or redo too.",
        )

    def job_on_machine(self) -> dict[str, str]:
        name_of = machines_of(self.changed).name
        return {name_of(machine): job for job, (machine, *_) in self.replay.started().items()}

    @staticmethod
    def _mention(names: list[str], text: str) -> None:
        if names:
            others = f" and {counted(len(names) - 1, 'other job')}" * (len(names) > 1)
            notify(f'"{names[0]}"{others} {text}')
