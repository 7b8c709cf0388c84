"""Reading `now` and the jobs that are under way then, and refusing what cannot be."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from tending.model.arrays import IntArray
from tending.model.calendar.clock import Clock
from tending.model.choices import BARRED
from tending.model.errors import TendingError
from tending.model.pauses import end_with_pauses
from tending.model.reading.arguments import is_blank, is_single, is_whole
from tending.model.reading.columns import Jobs, default_name
from tending.model.reading.conversion import FieldsAndGiven, Reading, lossless_list, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.machines import Machines
from tending.model.text import format_time, quoted, with_unit
from tending.model.ticks import Ticks
from tending.model.under_way import UnderWay

BEGIN_AGAIN = "To begin it again, leave it out of started, or replan with it in redo."
_WAY_OUT = "Give {job: (machine, start)}."


def read_started(now: Any, started: Any, jobs: Jobs, machines: Machines, scale: Scale) -> Reading:
    """`now`, and each started job's machine, start and perhaps the start of its unload."""
    rows = sorted(_rows({} if started is None else started, jobs, machines), key=lambda x: x[0])
    places = ["now", *(f'started job "{name}"' for _, name, _, times in rows for _ in times)]
    values = [0 if now is None else now, *(time for *_, times in rows for time in times)]
    times = read_times(values, places.__getitem__, scale, role="exact", signed=True)
    if times.counts[0] < 0:
        other_way = ", or an earlier starts_at" if scale.clock.origin else ""
        raise TendingError(
            f"now: {scale.clock.text(times.time(0))} is before time 0. Give a later one{other_way}."
        )

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        exact, plain = iter(counts.tolist()), iter(lossless_list(counts, tick))
        fields, given = {"now": next(exact)}, {"now": next(plain)}
        under_way, shown = [], {}
        for job, name, machine, own in rows:
            start, *unloading = (next(exact) for _ in own)
            under_way.append(UnderWay(job, machine, start, 0, *unloading))
            shown[name] = machine, *(next(plain) for _ in own)
        return fields | {"started": tuple(under_way)}, given | {"started": shown or None}

    return Reading(times, finish)


def with_state_of_started(ticks: Ticks, jobs: Jobs, machines: Machines, clock: Clock) -> Ticks:
    """The cell with what each started job is doing at `now` worked out."""
    if not ticks.started:
        return ticks
    state = _State(ticks, jobs, machines, clock)
    holder: dict[int, UnderWay] = {}
    for each in ticks.started:
        if (other := holder.setdefault(each.machine, each)) is not each:
            raise state.refusal(
                each, f'so is "{state.name(other.job)}". Give one job for a machine.'
            )
    return replace(ticks, started=_staffed(ticks, [state.of(each) for each in ticks.started]))


def _staffed(ticks: Ticks, started: list[UnderWay]) -> tuple[UnderWay, ...]:
    """The jobs, with each operation under way counted only while a server stays for it.

    An operation keeps the server that the plan remembers for it. The other operations choose in
    turn, beginning with the one that ends last. Each takes the server that can stay longest, or of
    equal ones the server with the fewest skills. If no server is left, then whoever is at the
    operation is about to go off duty, and the operation keeps nobody from other work.
    """
    cell = ticks.written_out(max(ticks.now, *(each.tended_until for each in started)) + 1)
    idle = set(range(len(ticks.server_names)))
    are_alike = ticks.crew == 1 or cell.has_alike_servers
    remembered = (
        {} if are_alike else {(at, unloads): who for at, unloads, who in ticks.pinned_order}
    )
    planned = [remembered.get((each.machine, each.doing == "unload")) for each in started]

    def stays_until(server: int, each: UnderWay) -> int:
        off = (max(begin, ticks.now) for begin, end in cell.off_duty(server) if end > ticks.now)
        return min(next(off, each.tended_until), each.tended_until)

    def rank(server: int, each: UnderWay) -> tuple[int, int]:
        skills = (ticks.skills or {}).get(server)
        return stays_until(server, each), -(ticks.machines + 1 if skills is None else len(skills))

    order = sorted(enumerate(started), key=lambda x: (planned[x[0]] is None, -x[1].tended_until))
    for index, each in order:
        if not each.doing:
            continue
        able = [x for x in ticks.servers_for([each.machine], each.doing == "unload") if x in idle]
        own = planned[index] if planned[index] in able else None
        server = max(able, key=partial(rank, each=each), default=None) if own is None else own
        until = ticks.now if server is None else stays_until(server, each)
        started[index] = each._replace(tended_until=until, server=own)
        if server is not None and until > ticks.now:
            idle.remove(server)
    return tuple(started)


@dataclass(frozen=True)
class _State:
    """Works out what a started job is doing at `now`, and refuses a state that cannot be."""

    ticks: Ticks
    jobs: Jobs
    machines: Machines
    clock: Clock

    def name(self, job: int) -> str:
        return self.jobs.names[job] if self.jobs.names else default_name(job)

    def refusal(self, job: UnderWay, reason: str) -> TendingError:
        place = f'Job "{self.name(job.job)}" is under way on {self.machines.name(job.machine)}'
        return TendingError(f"{place}, but {reason}")

    def of(self, given: UnderWay) -> UnderWay:
        """The job with the end of its processing and its operation under way filled in."""
        ticks = self.ticks
        job, machine, start = given.job, given.machine, given.start
        row = ticks.choices_of(job)
        if (extra := row.get(machine, BARRED) if row else 0) == BARRED:
            raise self.refusal(given, f"may not run there. Allow that machine. {BEGIN_AGAIN}")
        change = ticks.changeovers
        loaded = start + int(ticks.load[job])
        longest_changeover = change.dearest[change.family[job]] if change else 0
        if start - ticks.now > longest_changeover:
            raise self.refusal(
                given,
                f"its start, {self._when(start)}, is after now, {self._when(ticks.now)}. "
                f"Check both. {BEGIN_AGAIN}",
            )
        if ticks.routes and (earlier := ticks.routes.predecessors(job)):
            raise self.refusal(
                given,
                f'it comes after "{self.name(earlier[0])}", which is not finished. '
                f"Remove that job if it is. {BEGIN_AGAIN}",
            )
        state = given._replace(done=self._done(given, loaded, int(ticks.processing[job]) + extra))
        state = state._replace(unload_start=self._unloading(state))
        unloading = max(state.done, ticks.now) if state.unload_start is None else state.unload_start
        end = unloading + int(ticks.unload[job])
        self._check_machine(state, end)
        if state.unload_start is not None:
            return state._replace(doing="unload", tended_until=self._tended(state, end))
        if ticks.now < loaded and (start <= ticks.now or (change and change.attended)):
            return state._replace(doing="load", tended_until=self._tended(state, loaded))
        return state

    def _done(self, state: UnderWay, loaded: int, processing: int) -> int:
        """When the processing ends. If it may not pause, no break may lie in what is left."""
        ticks, end = self.ticks, loaded + processing
        if not ticks.machine_breaks or not processing:
            return end
        breaks = ticks.machine_breaks.get(state.machine, ())
        if weekly := ticks.weekly:
            shifts = weekly.machine_shifts.get(state.machine)
            last_holiday = max(weekly.machine_breaks.get(state.machine, ()), default=(0, 0))[1]
            weeks = 3 * weekly.week + int(2 * processing / (shifts.working_share if shifts else 1))
            until = max(loaded, last_holiday) + weeks
            breaks = weekly.machine_breaks_between(state.machine, loaded, until)
        if ticks.pausable is not None and ticks.pausable[state.job]:
            return int(end_with_pauses(breaks, loaded, processing))
        for stop, resume in breaks:
            if max(stop, loaded, ticks.now) < min(resume, end):
                raise self.refusal(
                    state,
                    f"that machine stops at {self._when(stop)}, before the job is finished at "
                    f"{self._when(end)}. Make it pausable, or let the machine run. {BEGIN_AGAIN}",
                )
        return end

    def _unloading(self, state: UnderWay) -> int | None:
        """When the unload began, if it has. A finished job that may not wait must have begun it."""
        ticks, job, done = self.ticks, state.job, state.done
        wait = 0 if ticks.max_wait is None else int(ticks.max_wait[job])
        begun = state.unload_start
        if begun is not None and not done <= begun <= ticks.now:
            raise self.refusal(
                state,
                f"its unload cannot have begun at {self._when(begun)}, as it is finished at "
                f"{self._when(done)} and now is {self._when(ticks.now)}. Check those times.",
            )
        if begun is None and not wait and done < ticks.now:
            begun = done
        too_late = begun is None and done + wait < ticks.now
        first = max(done, ticks.now) if begun is None else begun
        if too_late or first + int(ticks.unload[job]) <= ticks.now:
            limit = with_unit(format_time(ticks.to_user(wait)), self.clock.unit)
            could_wait = ticks.unload[job] and state.unload_start is None
            waiting = f" If it is waiting, raise its max_wait of {limit}." if could_wait else ""
            raise self.refusal(
                state,
                f"it was finished at {self._when(done)} and should have left by now. If it has, "
                f"remove the job. If it is still running, lengthen its processing.{waiting}",
            )
        return begun

    def _check_machine(self, state: UnderWay, end: int) -> None:
        for down, up in self.ticks.outages.get(state.machine, ()):
            if down < end and up > self.ticks.now:
                raise self.refusal(
                    state,
                    f"that machine is down from {self._when(down)}, before the job can leave it at "
                    f"{self._when(end)}. {BEGIN_AGAIN} If it will go on after the repair, "
                    "lengthen its processing instead of giving downtime.",
                )

    def _tended(self, state: UnderWay, end: int) -> int:
        """The end of the operation under way, or the start of a break that outlasts it."""
        now = self.ticks.now
        for pause, resume in self.ticks.breaks_before(end):
            if pause < end and resume > now:
                if resume >= end and (pause <= now or state.unload_start is None):
                    return max(pause, now)
                raise self.refusal(
                    state,
                    f"a server is busy with it until {self._when(end)}, and a break begins at "
                    f"{self._when(pause)}. Begin the break later. {BEGIN_AGAIN}",
                )
        return end

    def _when(self, time: int) -> str:
        return self.clock.text(self.ticks.to_user(time))


def _rows(
    started: Any, jobs: Jobs, machines: Machines
) -> Iterator[tuple[int, str, int, list[Any]]]:
    """Each job's number and name, its machine, and its one or two times."""
    if not isinstance(started, Mapping):
        raise TendingError(f"started: {quoted(started)} is not a dict. {_WAY_OUT}")
    names = jobs.names or tuple(map(default_name, range(jobs.count if started else 0)))
    number = {name: job for job, name in enumerate(names)}
    seen = set()
    for key, value in started.items():
        job = number.get(str(key), int(key) if is_whole(key) else -1)
        if not 0 <= job < jobs.count or job in seen:
            fault = "is given twice" if job in seen else "is not among the jobs"
            raise TendingError(f"started: {quoted(key)} {fault}. Give each by its name, once.")
        seen.add(job)
        place = f'started job "{names[job]}"'
        row = [] if is_single(value) or isinstance(value, Mapping | set) else list(value)
        if len(row) not in (2, 3):
            raise TendingError(f"{place}: {quoted(value)} is not a machine and a start. {_WAY_OUT}")
        times = [row[1], *(time for time in row[2:] if not is_blank(time))]
        yield job, names[job], machines.number(row[0], place), times
