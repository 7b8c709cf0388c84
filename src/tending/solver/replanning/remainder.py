"""The state of the shop at `now`, as the instance that is left to plan.

Three things go into it: the old plan with its memory, the job list as it is now, and what is told
beside the list. The list has the last word on the jobs, and the memory on what has happened.
"""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tending.engine.partial_plan import PartialPlan
from tending.model import (
    Fact,
    Instance,
    Job,
    MisfitError,
    News,
    Outlook,
    Progress,
    Schedule,
    TendingError,
    clock_of,
    counted,
    details_of,
    ending_at,
    facts_of,
    jobs_of,
    machines_of,
    news_of,
    notify,
    plain_time,
    quoted,
    ticks_of,
    time_of,
    with_finished,
    with_jobs,
    with_links,
    with_news,
    without_finished,
)
from tending.solver.replanning.events import Span, events_until, fact_of
from tending.solver.replanning.floor import Floor, Told
from tending.solver.replanning.hours import Hours
from tending.solver.replanning.lots import Supposed, by_part, match_lots
from tending.solver.replanning.mounted import edited_mounts, mounted_now
from tending.solver.replanning.planned import (
    Planned,
    converted,
    history_of,
    memory_of,
    planned_jobs,
)
from tending.solver.replanning.reports import Reports, Running, newly_scrap, with_started
from tending.solver.replanning.servers import AtWork, planned_operations, positions, servers_at_work
from tending.solver.replanning.settings import people_of

_STOPS = {
    "downtime": (
        "is down",
        "after the repair, give its end in ends (--ends) instead of the downtime",
    ),
    "machine_breaks": ("is stopped", "after the stop, make it pausable"),
}


class Remainder(NamedTuple):
    """What is left to plan. `planned` is by job, with None for one that the old plan lacks.

    Its servers have their new numbers, with -1 for one who has left.
    """

    rest: Instance
    planned: list[Planned | None]
    at_work: AtWork
    vacated: set[int]


def remainder(schedule: Schedule, now: Fraction, changed: Instance, reports: Reports) -> Remainder:
    """The changed instance without the finished jobs, with the events, and with a new memory."""
    shop = _Shop(schedule, now, changed, reports)
    shop.apply_counts()
    shop.check()
    changing = [name for name, job in shop.floor.under_way.items() if job.start > now]
    waiting = [name for name in changing if not shop.floor.has_its_parts(name)]
    shop.put_off_loads(waiting, has_servers=True)
    rest = shop.instance()
    if (changing := [x for x in changing if x not in waiting]) and not _can_keep_started(rest):
        shop.put_off_loads(changing, has_servers=False)
        rest = shop.instance()
    renumbered = shop.renumbered(shop.planned)
    planned = list(map(renumbered.get, rest.names))
    gone = (shop.planned[name] for name in shop.planned.keys() - set(rest.names))
    vacated = {job.machine for job in gone if job.completion > now and job.machine is not None}
    return Remainder(rest, planned, servers_at_work(rest, renumbered), vacated)


def _can_keep_started(rest: Instance) -> bool:
    """Whether servers can be found in time for all jobs under way."""
    try:
        PartialPlan(Outlook(ticks_of(rest)).cell)
    except MisfitError:
        return False
    return True


class _Shop:
    """The state of the shop while it is worked out.

    Attributes:
        jobs: Those of the list, the finished ones too, each with its usual times.
        rows: What the list says of its rows' progress.
        history: The old plan's jobs, after the finished ones whose times are known.
        remembered: The finished jobs in the old plan's memory.
        listed_done: The finished jobs in the changed instance's memory, unless a row counts them.
        surplus: The pieces that a smaller order no longer has.
        is_own: Whether the changed instance was made from the plan's own, and not from a list.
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
        self.is_own = changed.memory == old.memory if old.memory else changed.names == old.names
        self.has_flags = news.events is not None
        self.old_jobs = jobs_of(old)
        # A plan that was made from this very list has taken in what its rows say.
        self._match(list(() if news.rows is news_of(old).rows else news.rows))
        self.running = Running(now, changed, self.history, set(self.remembered))
        self.events = events = events_until(
            now, old, self.memory, changed, self.is_own, reports.lift
        )
        since = min((job.start for job in self.history.values()), default=now)
        self.hours = Hours(now, since, old, changed, events)
        self.told = self._told()
        self.floor = Floor(
            now, old, self.history, changed, self.jobs, events, self.hours, self.told
        )
        earlier = (*self.remembered, *self.listed_done)
        self.floor.add_undated(name for name in earlier if name not in self.history)
        self.remounted, listed_mounts = edited_mounts(old, changed, self.is_own)
        self.facts = [*self.events.facts, *self.running.facts, *listed_mounts]
        # What a list has said is forgotten only when the command reads a list that does not say it.
        if self.is_own or not self.has_flags:
            kinds = ("reported",) if self.rows else ("reported", "scrap")
            self.facts += [fact for fact in self.memory if fact.kind in kinds]

    def _match(self, rows: list[Progress]) -> None:
        """Take up the list's jobs and rows, under the names that the old plan has for them."""
        memory = self.memory if self.is_own else self.changed.memory
        jobs = with_finished(jobs_of(self.changed), memory)
        for name, fact in facts_of(memory, "runs long").items():
            if name in jobs and (not self.is_own or jobs[name] == self.old_jobs.get(name)):
                jobs[name] = jobs[name] | {"processing": fact.value}
        rows = [row for row in rows if jobs.keys() >= set(row.names)]
        counted_rows = {name for row in rows if row.done is not None for name in row.names}
        self.listed_done = [x for x in facts_of(memory, "finished") if x not in counted_rows]
        finished = {name for name, job in self.planned.items() if job.completion <= self.now}
        begun = {name for name, job in self.planned.items() if job.start < self.now}
        order = sorted(self.planned, key=lambda x: (x not in finished, self.planned[x].start))
        order = [] if self.is_own else [*dict.fromkeys([*self.remembered, *order])]
        supposed = Supposed(order, finished | self.remembered.keys(), begun - finished)
        self.jobs, self.rows, self.surplus = match_lots(
            jobs, rows, supposed, self.reports.counts("done", jobs), strict=self.has_flags
        )
        # A list may leave out a finished step whose lag is still running.
        unlisted = cache(lambda after: frozenset(x for x in after if x not in self.jobs))
        before = with_finished(self.old_jobs, self.memory) if self.changed.lag.any() else {}
        self.jobs = with_links(
            self.jobs, {x: unlisted(job.get("after", ())) for x, job in before.items()}
        )

    def _told(self) -> Told:
        redo, running = self._redo(), self.running
        for row in with_started(self.rows, self.changed):
            if row.text:
                running.add_row(row, self.old, self.memory)
        for key, time in self.reports.ends.items():
            running.add_end(key, time, self.jobs)
        started = {name: at for name, at in running.started.items() if name not in redo}
        ends = {x: end for x, end in (self._held_ends() | running.ends).items() if x not in redo}
        return Told(redo, started, ends, self._as_planned())

    def _redo(self) -> set[str]:
        for name in sorted(self.reports.redo - self.jobs.keys()):
            pieces = by_part(self.jobs).get(name)
            way_out = (
                f'Name a piece, such as "{pieces[0]}".' if pieces else "Give a job of the list."
            )
            raise TendingError(f"redo: no job is called {quoted(name)}. {way_out}")
        put_back = self.remembered.keys() & set(self.changed.names) if self.is_own else set()
        return self.reports.redo | put_back

    def _held_ends(self) -> dict[str, Fraction]:
        """A job that runs long goes on doing so, unless the list has a new time or start for it."""

        def done(name: str, plan: Planned) -> Fraction:
            time = time_of(self.old_jobs[name], "processing", plan.machine_name) or Fraction(0)
            time = converted(time, self.old, self.changed) - converted(0, self.old, self.changed)
            return self.hours.done(self.jobs[name], plan.machine, plan.loaded, time)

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
            finished = sum(name in self.floor.finished for name in pieces)
            scrap[pieces] = min(scrap[pieces], max(finished - counts[pieces], 0))
            counts[pieces] += scrap[pieces]
        supposed = [
            x for x, job in self.history.items() if job.completion <= self.now and x in self.jobs
        ]
        floor = self.floor
        unmade = [x for x in supposed if x not in counted_jobs and not floor.accounts_for(x)]
        undone = [name for pieces, done in counts.items() for name in floor.count(pieces, done)]
        self._mention(
            floor.finish_earlier_steps(counted_jobs),
            "will count as finished, as a later step is done or running. "
            'If that is wrong, give its own count under "done".',
        )
        unmade += floor.undo_later_steps(undone, counted_jobs)
        self._mention(
            [name for name in unmade if name not in floor.finished],
            "cannot have been made as planned, after what has happened, and will be made now. "
            'If any was made all the same, say so with "done".',
        )
        self._mention(
            undone,
            'should be finished by the old plan, but not by "done", and will be made now. '
            "If that count is out of date, correct it or leave it empty.",
        )
        for pieces, count in scrap.items():
            self.floor.scrap(pieces, count)
        for pieces, count in self.reports.counts("scrap", self.jobs).items():
            if (found := self.floor.scrap(pieces, count)) < count:
                raise TendingError(
                    f'scrap: of the lot of "{pieces[0]}", only {found:,} are finished. '
                    "Give no more than that. For a piece under way, use redo."
                )

    def check(self) -> None:
        """Refuse what cannot be, and question what may not be meant."""
        floor, text = self.floor, clock_of(self.changed).text
        for name, job in floor.under_way.items():
            place = f'Job "{name}" is under way on {job.machine_name}'
            if job.machine is None:
                raise TendingError(
                    f"{place}, which is no longer among the machines. "
                    "Keep the machine, or replan with the job in redo."
                )
            if down := floor.broken.get(name):
                state, go_on = _STOPS[down.argument]
                raise TendingError(
                    f"{place}, but that machine {state} from {text(plain_time(down.start))}. To "
                    f'begin it again, give it in redo (--redo "{name}"). If it will go on {go_on}.'
                )
        self._question_scrap()
        for name in self.told.ends.keys() & self.running.ends.keys():
            if not floor.accounts_for(name):
                raise TendingError(
                    f'ends: after what has happened, "{name}" cannot have begun as planned. '
                    'Give its start in the list, under "running on" and "running since".'
                )
        for machine, name in self._job_on_machine().items():
            if self.remounted.get(machine) not in (None, self.jobs[name].get("family")):
                notify(
                    f'mounted: "{self.remounted[machine]}" is not used for {machine}, as "{name}" '
                    "is under way there. If it is not, give it in redo."
                )
        unlisted = {name for name, fact in self.remembered.items() if not fact.details}
        self._mention(
            [name for name in self.jobs if name in unlisted and name in floor.finished],
            "had left the list as finished, and will not be made again. "
            "Give a new order a new name, or name its jobs in redo.",
        )
        if self.old.now and not self.old.memory:
            known = {*self.planned, *self.remembered, *floor.finished}
            self._mention(
                [name for name in self.jobs if name not in known],
                "will be made, though not in the old plan. "
                "If any was finished before that plan began, remove it from the jobs.",
            )
        if self.planned and floor.finished.keys() >= self.planned.keys():
            end = text(plain_time(max(job.completion for job in self.planned.values())))
            notify(
                f"now: the old plan ended at {end}, so by {text(plain_time(self.now))} "
                "all of its jobs count as finished. If they are not, check now."
            )

    def _question_scrap(self) -> None:
        """Only the step that is named is made again, though the whole part may be lost."""
        floor, again = self.floor, sorted(self.floor.scrapped | self.reports.redo)
        others = [*floor.links.after(again, lambda _, name: floor.has_begun(name))]
        self._mention(
            [*others, *floor.links.before(again, floor.finished.__contains__)],
            "will not be made again, though on the route of a job that will. "
            "If the part is lost, give its other steps in scrap or redo too.",
        )

    def put_off_loads(self, names: list[str], *, has_servers: bool) -> None:
        """Free these jobs, which are being changed over for, from their planned loads.

        A changeover runs to its end, and keeps its machine and its server until then. It is broken
        off if it needs a server and has none.
        """
        for name in names:
            job, attended = self.floor.under_way.pop(name), self.changed.attended_changeover
            server = self.hours.number.get(job.load_server) if has_servers else None
            is_broken_off = attended and server is None
            kept = [] if is_broken_off else [("downtime", job.machine_name)]
            kept += [("absences", people_of(self.hours.cell)[server or 0])] * (
                attended and bool(kept)
            )
            spans = [Span(*each, self.now, job.start, is_changeover=True) for each in kept]
            self.events.spans.extend(spans)
            self.facts += map(fact_of, spans)
            self.floor.visited[name] = job._replace(loaded=job.start if kept else self.now)
            if is_broken_off:
                self.floor.set_up[job.machine_name][name] = None

    def renumbered(self, jobs: dict[str, Planned]) -> dict[str, Planned]:
        """Jobs of the old plan with their servers' new numbers, or -1."""
        number = self.hours.number
        return {
            name: job._replace(
                load_server=number.get(job.load_server, -1),
                unload_server=number.get(job.unload_server, -1),
            )
            for name, job in jobs.items()
        }

    def instance(self) -> Instance:
        """The jobs that are left, in the cell as it is, with the new memory."""
        floor, changed, started = self.floor, self.changed, self.floor.started()
        left, facts = without_finished(self.jobs, self._finished(), started, self.now)
        facts += dict.fromkeys(self.facts)
        ends = self.told.ends
        if self.hours.have_changed:  # The new shifts would move the pauses that are over.
            paused = {x: job for x, job in floor.under_way.items() if left[x].get("pausable")}
            ends = {name: job.done for name, job in paused.items()} | ends
        running_long = facts_of(self.memory, "runs long")
        for name, (machine, start, *_) in started.items():
            usual = running_long.get(name)
            before = usual.value if usual else self.old_jobs.get(name, left[name])["processing"]
            if name in ends:
                where = machines_of(changed).name(machine)
                left[name], fact = ending_at(
                    self.hours.cell, name, left[name], where, start, ends[name]
                )
                facts.append(fact)
            elif left[name]["processing"] != before and not self.has_flags:
                facts.append(Fact("runs long", name, details=details_of(before)))
        cell = self.events.arguments(changed)
        cell |= {"now": self.now, "started": started, "mounted": self._mounted(left)}
        rest = with_jobs(changed, left, **cell, memory=facts)
        planned = self.renumbered({x: self.planned[x] for x in started if x in self.planned})
        servers = planned_operations(rest, planned)
        if ticks_of(rest).travel:
            visited = self.renumbered(
                {x: job for x, job in floor.visited.items() if x in self.planned}
            )
            at_work = servers_at_work(rest.replace(memory=servers), planned)
            servers += positions(rest, self.old, self.memory, visited.values(), at_work)
        # With an empty memory, the next replanning would take gaps in a lot for finished pieces.
        if servers or (not facts and memory_of(rest, rest)):
            rest = rest.replace(memory=[*facts, *servers] or [Fact("none finished")])
        return with_news(rest, News(settings=news_of(changed).settings))

    def _finished(self) -> list[Fact]:
        """A job that was only said to be finished may have an end, from which a lag counts."""
        facts, said = [], self.remembered
        for name, job in self.floor.finished.items():
            if job:
                times = plain_time(job.start), plain_time(job.completion)
                facts.append(Fact("finished", name, job.machine_name, *times))
            else:
                facts.append(Fact("finished", name, end=said[name].end if name in said else None))
        return [fact for fact in facts if fact.name not in self.surplus]

    def _mounted(self, left: dict[str, Job]) -> dict[str, str] | None:
        since = {machine: [*x.values()][-1] for machine, x in self.floor.set_up.items() if x}
        busy = self._job_on_machine()
        since |= {machine: x for machine, x in self.remounted.items() if machine not in busy}
        return mounted_now(self.old, self.changed, since, left)

    def _job_on_machine(self) -> dict[str, str]:
        name_of = machines_of(self.changed).name
        return {name_of(machine): job for job, (machine, *_) in self.floor.started().items()}

    @staticmethod
    def _mention(names: list[str], text: str) -> None:
        if names:
            others = f" and {counted(len(names) - 1, 'other job')}" * (len(names) > 1)
            notify(f'"{names[0]}"{others} {text}')
