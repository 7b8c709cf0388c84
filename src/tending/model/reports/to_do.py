"""The servers' to-do lists: step by step, or with what repeats said once."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from tending.model.arrays import Time
from tending.model.calendar.spans import Spans
from tending.model.instance import Instance, clock_of, job_name, machines_of, ticks_of
from tending.model.reports.activity import operations
from tending.model.reports.orders import Run, has_orders, with_count
from tending.model.reports.plain_times import duration_text, moment_text
from tending.model.schedule import Schedule, order_book, solution_of
from tending.model.solution import Solution
from tending.model.units import units_per_hour

_FEWEST_REPEATS = 4
"""Fewer reloads in a row than this are listed one by one."""
_MOST_DEVIATION = timedelta(minutes=10)
"""How far a reload may be off the pace, and still count as part of a steady sequence."""


class Step(NamedTuple):
    """An entry of a to-do list.

    Attributes:
        action: "changeover", "load" or "unload"; or a sentence, for steps that repeat.
        job: The step's job. For steps that repeat, it is the job of the first.
        pieces: How many pieces the entry is about.
    """

    start: Time
    end: Time
    action: str
    job: int
    server: int
    pieces: int = 1


def to_do(schedule: Schedule, server: int | None = None) -> list[Step]:
    """What one server does, or all do, in time order."""
    starts = schedule.start.tolist()
    loader, unloader = schedule.load_server.tolist(), schedule.unload_server.tolist()
    steps = []
    columns = (column.tolist() for column in operations(schedule, server))
    for begin, end, job, is_load in zip(*columns, strict=True):
        who = loader[job] if is_load else unloader[job]
        if is_load and begin < starts[job]:
            steps.append(Step(begin, starts[job], "changeover", job, who))
            begin = starts[job]
        if begin < end:
            steps.append(Step(begin, end, "load" if is_load else "unload", job, who))
    return sorted(steps, key=attrgetter("start"))


def short_to_do(schedule: Schedule) -> list[Step]:
    """What all servers do, with one entry for a machine that is reloaded at a steady pace."""
    return list(order_book(schedule).once(_shortened, schedule))


def _shortened(schedule: Schedule) -> list[Step]:
    steps = to_do(schedule)
    if not has_orders(schedule.instance):
        return steps
    single = {(step.action, step.job): step for step in steps}
    repeats: list[Step] = []
    for streak in _streaks(schedule):
        keys = [key for old, new in streak for key in (("unload", old), ("load", new))]
        replaced = [single.pop(key) for key in keys if key in single]
        repeats += _as_one_entry(schedule, streak, replaced)
    return sorted([*single.values(), *repeats], key=attrgetter("start"))


def step_subject(schedule: Schedule, step: Step) -> str:
    """The name of a step's job, or the order and the number of pieces of steps that repeat.

    With routes it also says which step of which order that is.
    """
    book = order_book(schedule)
    if step.pieces > 1:
        return with_count(book.run_of(step.job).title, step.pieces)
    return book.job_title(step.job) if book.steps else job_name(schedule.instance, step.job)


def server_names(instance: Instance, servers: Iterable[int]) -> list[str]:
    """The name of each of these servers. An infeasible schedule may use some that do not exist."""
    names = dict(enumerate(ticks_of(instance).server_names))
    return [names.get(server) or f"server {server + 1}" for server in servers]


def server_titles(instance: Instance, servers: Iterable[int]) -> list[str]:
    """The names as headings, such as "Loader" and "Server 2". A person's name stays as typed."""
    people = ticks_of(instance).people or ()
    return [x if x in people else x.capitalize() for x in server_names(instance, servers)]


def _streaks(schedule: Schedule) -> Iterator[list[tuple[int, int]]]:
    """Steady sequences of reloads. A reload is the piece unloaded and the piece loaded next.

    A streak has no changeover in it, and no break of all servers or of its machine. Each interval
    between two reloads differs from the mean of the earlier intervals by at most twice that mean,
    and at most `_MOST_DEVIATION`.
    """
    solution = solution_of(schedule)
    per_hour = units_per_hour(schedule.instance.unit)
    most = per_hour * (_MOST_DEVIATION / timedelta(hours=1)) if per_hour else float("inf")
    stops = solution.calendars.machine_breaks or {}
    times = schedule.changeover_start, schedule.start, schedule.unload_start, schedule.completion
    taken, start, unloading, left = (column.tolist() for column in times)

    def is_reload(old: int, new: int) -> bool:
        pause, cycle = start[new] - left[old], left[old] - start[old]
        return bool(taken[new] == start[new] and pause <= min(2 * cycle, most))

    def continues(streak: list[tuple[int, int]], old: int, new: int) -> bool:
        first, last = unloading[streak[0][0]], unloading[streak[-1][0]]
        calendars = solution.breaks, stops.get(int(solution.machine[new]), ())
        if any(_begun(solution, x, first) != _begun(solution, x, start[new]) for x in calendars):
            return False
        interval = unloading[old] - last
        mean = (last - first) / (len(streak) - 1) if len(streak) > 1 else interval
        return bool(streak[-1][1] == old and abs(interval - mean) <= min(2 * mean, most))

    def split(run: Run) -> list[list[tuple[int, int]]]:
        found: list[list[tuple[int, int]]] = []
        for old, new in (pair for pair in pairwise(run.jobs) if is_reload(*pair)):
            if not found or not continues(found[-1], old, new):
                found.append([])
            found[-1].append((old, new))
        return found

    for run in order_book(schedule).runs:
        yield from (streak for streak in split(run) if len(streak) >= _FEWEST_REPEATS)


def _begun(solution: Solution, off: Spans, time: Time) -> int:
    """How many of some times off have begun by a time."""
    return bisect_right(off, time, key=lambda span: solution.ticks.to_user(span[0]))


def _as_one_entry(
    schedule: Schedule, streak: list[tuple[int, int]], steps: list[Step]
) -> Iterator[Step]:
    """An entry for a streak's steps in each shift of each server, unless they are only a few."""
    instance, solution = schedule.instance, solution_of(schedule)
    times = [float(schedule.unload_start[old]) for old, _ in streak]
    pace = (times[-1] - times[0]) / (len(times) - 1)
    is_even = all(abs(b - a - pace) <= pace * 1e-6 for a, b in pairwise(times))
    every = "every " if is_even else "about every "
    every += duration_text(float(f"{pace:.{9 if is_even else 3}g}"), instance.unit)
    machine = machines_of(instance).name(int(schedule.machine[streak[0][0]]))

    def shift(step: Step) -> tuple[int, int]:
        return step.server, _begun(solution, solution.calendars.off_duty(step.server), step.start)

    for (server, _), some in groupby(sorted(steps, key=shift), key=shift):
        own = list(some)
        actions = Counter(step.action for step in own)
        if (pieces := max(actions.values())) < _FEWEST_REPEATS:
            yield from own
            continue
        verb = "tend" if len(actions) > 1 else own[0].action
        until = moment_text(clock_of(instance), own[-1].end, since=own[0].start)
        sentence = f"{verb} {machine} {every} until {until}"
        meanwhile = (x for x in steps if own[0].start <= x.start < own[-1].end)
        if partners := {x.server for x in meanwhile if x.action in actions} - {server}:
            sentence += f", sharing with {', '.join(server_names(instance, sorted(partners)))}"
        yield Step(own[0].start, own[-1].end, sentence, own[0].job, server, pieces)
