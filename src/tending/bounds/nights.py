"""Bounds from what fits into the days, as a machine carries at most one job through a night."""

import numpy as np

from tending.bounds.changeovers import attended_apart
from tending.bounds.days import Days, classes, last_day, longest_sums
from tending.bounds.relaxations import longest_stay
from tending.bounds.stagger import end_idle, end_waits
from tending.bounds.sums import ceil_div, least_quotient, plus, running_sums, total, widened
from tending.model import Calendar, IntArray, Ticks

_COUNTS_TRIED = 16


def shifts(ticks: Ticks) -> int:
    """The machines' work must fit into the days, unless a job stays on its machine overnight.

    If k machines are used in a day of length L, they work at most k L less the time for which their
    first and their last operations queue. `_without_carrying` takes as nights only the breaks that
    no job can span. `_with_carrying` takes other breaks too, and allows for the jobs that span
    them.
    """
    if not ticks.breaks or not (ticks.load + ticks.unload).all():
        return 0
    ticks, changing = attended_apart(ticks)
    calendar, work = Calendar(ticks.breaks), total(ticks.length) + changing
    carrying = (
        _with_carrying(ticks, Days.of(ticks, calendar, low), work) for low, _ in classes(calendar)
    )
    return max(_without_carrying(ticks, calendar, work), *carrying)


def jobs_a_day(ticks: Ticks) -> int:
    """The bound from counting the jobs of length e or more, for a few lengths e.

    A job with a load and an unload either lies within a day or spans a night. A day of length L
    holds at most m floor(L / e) of them, and a night at most `Days.carried`. That gives the first
    day on which the last of them could be done. On that day some machine runs an m-th of the jobs
    that are left, one after another.
    """
    if not ticks.breaks:
        return 0
    length = np.sort(ticks.length[(ticks.load > 0) & (ticks.unload > 0)])
    tried = np.unique(length[:: ceil_div(length.size + 1, _COUNTS_TRIED)])
    counts = length.size - np.searchsorted(length, tried)
    calendar, m, best = Calendar(ticks.breaks), ticks.machines, 0
    for low, _ in classes(calendar):
        days = Days.of(ticks, calendar, low)
        within = m * np.minimum(days.spans[:, None] // tried, ticks.jobs)
        daily = np.minimum(within + days.carried[:, None], ticks.jobs)
        left = counts - np.vstack([0 * counts, daily.cumsum(axis=0)])
        day = np.count_nonzero(left[:-1] > within, axis=0)
        rounds = -(-left[day, np.arange(day.size)] // m)
        best = max(best, int((days.opens[day] + np.maximum(rounds * tried, 1)).max(initial=0)))
    return best


def server_days(ticks: Ticks) -> int:
    """The servers' work must fit between the breaks, and each day has the waits of `server_ramp`.

    Of the jobs that lie within one day, take the first to be unloaded. Its processing holds at
    most m - 1 loads and the unloads of the c jobs carried in, and the servers idle for the rest.
    The evening mirrors this. Unless the two stretches are apart, the day has at most m such jobs,
    and so at most m + c loads and m + c unloads in all.
    """
    if not ticks.breaks or ticks.separate or not (ticks.load.all() and ticks.unload.all()):
        return 0
    m, crew, shortest = ticks.machines, ticks.crew, int(ticks.processing.min())
    counts = np.arange(2 * m + 1)
    loads, unloads = (longest_sums(times, counts) for times in (ticks.load, ticks.unload))
    if crew * shortest <= min(loads[m - 1], unloads[m - 1]):
        return 0
    days = Days.of(ticks, Calendar(ticks.breaks), 0)
    coming, going = np.append(0, days.carried), np.append(days.carried, 0)

    def waits(going: IntArray) -> IntArray:
        morning = plus(-loads[m - 1] - unloads[coming], crew * shortest)
        evening = plus(-unloads[m - 1] - loads[going], crew * shortest)
        idle: IntArray = np.maximum(morning, 0) + np.maximum(evening, 0)
        return idle

    def few(going: IntArray) -> IntArray:
        most: IntArray = loads[m + going] + unloads[m + coming]
        return most

    def room(going: IntArray) -> IntArray:
        hours = widened(days.spans, crew) * crew
        most: IntArray = np.maximum(hours - waits(going)[:-1], np.minimum(hours, few(going)[:-1]))
        return most

    none, work = 0 * going, total(ticks.load) + total(ticks.unload)
    day, left = last_day(running_sums(room(going)), room(none), work)
    idle = int(waits(none)[day]) if left > few(none)[day] else 0
    return int(days.opens[day]) + max(ceil_div(left + idle, crew), 1)


def _without_carrying(ticks: Ticks, calendar: Calendar, work: int) -> int:
    """The bound from the breaks that are longer than any job can stay on its machine.

    A job with an instant load or unload can still reach into such a break, so each break is
    shortened by that job's processing.
    """
    long = calendar.end - calendar.begin > longest_stay(ticks).max()
    begin = calendar.begin + ticks.processing.max(where=ticks.unload == 0, initial=0)
    end = calendar.end - ticks.processing.max(where=ticks.load == 0, initial=0)
    is_night = long & (begin < end)
    if not is_night.any():
        return 0
    opens = np.maximum(np.append(0, end[is_night]), ticks.release.min())
    idle = np.append(0, end_idle(ticks))
    room = _room(np.maximum(begin[is_night] - opens[:-1], 0), idle)
    day, left = last_day(running_sums(room), room, work)
    return int(opens[day]) + _time_for(left, idle)


def _with_carrying(ticks: Ticks, days: Days, work: int) -> int:
    """Leave out the processing of the longest jobs that could be on a machine in the nights.

    Nothing is loaded or unloaded at night unless that takes no time. So in one night a machine
    holds at most one job that was loaded before it, and one whose load is instant. All other work
    lies within a day, between the first and the last operation of its machine, and those queue.
    """
    m, load, unload, processing = ticks.machines, ticks.load, ticks.unload, ticks.processing
    # A spanning job's unload can open its machine's day, and its load can close it. Then both of
    # two separate servers work on each queue.
    first, last = (np.where(days.spanning, np.minimum(load, unload), x) for x in (load, unload))
    servers = 2 if ticks.separate and days.spanning.any() else ticks.crew
    idle = running_sums(end_waits(first, last, m, servers))
    everywhere = m * np.arange(days.opens.size)
    places = running_sums(days.carried) if unload.all() else everywhere
    carried = longest_sums(processing[days.spanning | (unload == 0)], places)
    carried = carried + longest_sums(processing[load == 0], everywhere)
    # A job with an instant unload can end the schedule during the night.
    overhang = np.minimum(processing.max(where=unload == 0, initial=0), days.nights)
    before = running_sums(_room(days.spans, idle)) + carried
    day, left = last_day(before, _room(days.spans + overhang, idle), work)
    return int(days.opens[day]) + _time_for(left, idle)


def _room(spans: IntArray, idle: IntArray) -> IntArray:
    """The most work in days of these lengths, if any k machines are idle for `idle[k]` in all."""
    used = np.searchsorted(np.diff(idle), spans)  # One more machine would add no room.
    return widened(spans, idle.size) * used - idle[used]


def _time_for(work: int, idle: IntArray) -> int:
    """The shortest day with `_room` for this work."""
    return least_quotient(plus(idle[1:], work), np.arange(1, idle.size)) if work > 0 else 0
