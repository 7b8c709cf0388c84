"""The state of the shop at `now`.

Three things go into it: the old plan with its memory, the job list as it is now, and the reports
given beside the list. The list decides which jobs there are, and the memory what has happened.
"""

from fractions import Fraction
from functools import cache

from tending.model import (
    Instance,
    Progress,
    Schedule,
    TendingError,
    facts_of,
    jobs_of,
    machines_of,
    news_of,
    quoted,
    time_of,
    with_finished,
    with_links,
)
from tending.solver.replanning.planned import (
    PlannedJob,
    converted_duration,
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
    with_started,
)


class Shop:
    """The state of the shop while it is worked out.

    Attributes:
        planned: The old plan's jobs.
        memory: The old plan's memory.
        remembered: The finished jobs in that memory.
        history: The `planned` jobs, and the `remembered` ones whose times are known.
        jobs: The list's jobs, the finished ones too, each with its usual times.
        rows: What the list says of the progress of each of its rows.
        listed_done: The finished jobs in the changed instance's memory, unless a row counts them.
        surplus: The pieces that a smaller order no longer has.
        is_from_plan: Whether the changed instance is a copy of the plan's, and not a job list.
        is_from_command: Whether the events are given beside the list, as the command's flags are.
        remounted: By machine: the family that the list newly says it is set up for.
        facts: The new memory so far. `remainder` adds the facts on jobs and on servers.
    """

    def __init__(
        self, schedule: Schedule, now: Fraction, changed: Instance, reports: Reports
    ) -> None:
        old = schedule.instance
        news = news_of(changed)
        self.old, self.now, self.changed, self.reports = old, now, changed, reports
        self.planned = planned_jobs(schedule, changed)
        self.memory = memory_of(old, changed)
        self.history = history_of(self.memory, self.planned, changed)
        self.remembered = facts_of(self.memory, "finished")
        self.is_from_plan = (
            changed.memory == old.memory if old.memory else changed.names == old.names
        )
        self.is_from_command = news.events is not None
        self.old_jobs = jobs_of(old)
        # If the old plan was made from these same rows, it has already applied what they say.
        self._match_list([] if news.rows is news_of(old).rows else list(news.rows))
        self.running = RunningPieces(now, changed, self.history, set(self.remembered))
        self.events = events_until(now, old, self.memory, changed, self.is_from_plan, reports.lift)
        since = min((job.start for job in self.history.values()), default=now)
        self.hours = Hours(now, since, old, changed, self.events)
        self.deviations = self._find_deviations()
        self.replay = Replay(
            now, old, self.history, changed, self.jobs, self.events, self.hours, self.deviations
        )
        earlier = (*self.remembered, *self.listed_done)
        self.replay.add_undated(name for name in earlier if name not in self.history)
        self.remounted, listed_mounts = edited_mounts(old, changed, self.is_from_plan)
        self.facts = [*self.events.facts, *self.running.facts, *listed_mounts]
        # Earlier lists' reports are forgotten only when the command reads a list without them.
        if self.is_from_plan or not self.is_from_command:
            kinds = ("reported",) if self.rows else ("reported", "scrap")
            self.facts += [fact for fact in self.memory if fact.kind in kinds]

    def _match_list(self, rows: list[Progress]) -> None:
        """Set `jobs` and `rows` from the list, under the names that the old plan has for them."""
        memory = self.memory if self.is_from_plan else self.changed.memory
        jobs = with_finished(jobs_of(self.changed), memory)
        # A job that runs long gets its usual time back. `_earlier_ends` has its real end.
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
        progress = PlannedProgress(order, finished | self.remembered.keys(), begun - finished)
        self.jobs, self.rows, self.surplus = match_lots(
            jobs, rows, progress, self.reports.done(jobs), strict=self.is_from_command
        )
        # A list may leave out a finished step whose lag is still running.
        unlisted = cache(lambda after: frozenset(x for x in after if x not in self.jobs))
        before = with_finished(self.old_jobs, self.memory) if self.changed.lag.any() else {}
        self.jobs = with_links(
            self.jobs, {x: unlisted(job.get("after", ())) for x, job in before.items()}
        )

    def _find_deviations(self) -> Deviations:
        redo = self._jobs_to_redo()
        running = self.running
        for row in with_started(self.rows, self.changed):
            if row.text:
                running.add_row(row, self.old, self.memory)
        for key, time in self.reports.ends.items():
            running.add_end(key, time, self.jobs)
        started = {name: at for name, at in running.started.items() if name not in redo}
        ends = {x: end for x, end in (self._earlier_ends() | running.ends).items() if x not in redo}
        return Deviations(redo, started, ends, self._jobs_as_planned())

    def _jobs_to_redo(self) -> set[str]:
        if unknown := self.reports.redo - self.jobs.keys():
            name = min(unknown)
            pieces = by_part(self.jobs).get(name)
            way_out = (
                f'Name a piece, such as "{pieces[0]}".' if pieces else "Give a job of the list."
            )
            raise TendingError(f"redo: no job is called {quoted(name)}. {way_out}")
        # A finished job that was put back into the plan's own instance is to be made again.
        put_back = self.remembered.keys() & set(self.changed.names) if self.is_from_plan else set()
        return self.reports.redo | put_back

    def _earlier_ends(self) -> dict[str, Fraction]:
        """The processing ends of the jobs that the old plan already knew to run long.

        Such an end holds until the list gives the job a new processing time or a new start.
        """

        def end(name: str, plan: PlannedJob) -> Fraction:
            time = time_of(self.old_jobs[name], "processing", plan.machine_name) or Fraction(0)
            time = converted_duration(time, self.old, self.changed)
            return self.hours.processing_end(self.jobs[name], plan.machine, plan.load_end, time)

        return {
            name: end(name, self.planned[name])
            for name, fact in facts_of(self.memory, "runs long").items()
            if name in self.planned and name not in self.running.started
            if self.jobs.get(name, {}).get("processing") == fact.value
        }

    def _jobs_as_planned(self) -> set[str]:
        """The finished jobs that took their planned time, whatever time the list has now.

        A new time for a whole lot holds from the piece under way on. A new time for a single job
        says that this job has run long.
        """
        names = set(self.remembered)
        for lot in by_part(self.jobs).values():
            first, *others = (self.jobs[name]["processing"] for name in lot)
            if others and all(time == first for time in others):
                names.update(
                    x for x in lot if x in self.planned and self.planned[x].completion <= self.now
                )
        return names

    def job_on_machine(self) -> dict[str, str]:
        """By machine's name, the job that is under way on it."""
        name_of = machines_of(self.changed).name
        return {name_of(machine): job for job, (machine, *_) in self.replay.started().items()}
