"""Bounds from what fits into the days, since a machine carries at most one job through a night.

`days` says what counts as a day and as a night.
"""

import numpy as np

from tending.bounds.changeovers import without_changeovers
from tending.bounds.days import Days, last_day, length_classes, longest_sums
from tending.bounds.relaxations import longest_stay
from tending.bounds.stagger import end_idle, end_waits
from tending.bounds.sums import ceil_div, least_quotient, plus, running_sums, total, widened
from tending.model import Calendar, IntArray, Ticks

_LENGTHS_TRIED = 16
"""The most lengths e for which `jobs_a_day` counts the jobs."""


def shifts(ticks: Ticks) -> int:
    """The machines' work must fit into the days, unless a job stays on its machine overnight.

    If k machines are used in a day of length L, they work for at most k L, less the time for which
    their first and their last operations queue. `_without_carrying` takes as nights only the breaks
    that no job can span. `_with_carrying` takes shorter breaks too, and allows for the jobs that
    span them.
    """
    if not ticks.breaks or not (ticks.load + ticks.unload).all():
        return 0
    ticks, changing = without_changeovers(ticks)
    calendar = Calendar(ticks.breaks)
    work = total(ticks.length) + changing
    carrying = (
        _with_carrying(ticks, Days.of(ticks, calendar, low), work)
        for low, _ in length_classes(calendar)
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
    tried = np.unique(length[:: ceil_div(length.size + 1, _LENGTHS_TRIED)])
    counts = length.size - np.searchsorted(length, tried)
    calendar, m = Calendar(ticks.breaks), ticks.machines
    best = 0
    for low, _ in length_classes(calendar):
        days = Days.of(ticks, calendar, low)
        # These tables have a row for each day, and a column for each length that is tried.
        within = m * np.minimum(days.spans[:, None] // tried, ticks.jobs)
        daily = np.minimum(within + days.carried[:, None], ticks.jobs)
        left = counts - np.vstack([np.zeros_like(counts), daily.cumsum(axis=0)])
        day = np.count_nonzero(left[:-1] > within, axis=0)
        rounds = ceil_div(left[day, np.arange(day.size)], m)
        best = max(best, int((days.opens[day] + np.maximum(rounds * tried, 1)).max(initial=0)))
    return best


def server_days(ticks: Ticks) -> int:
    """The servers' work must fit between the breaks, and each day has the waits of `server_ramp`.

    Of the jobs that lie within one day, take the first to be unloaded. During its processing, the
    servers can do at most m - 1 loads and the unloads of the c jobs that were carried into the day.
    They idle for the rest of that time. The same holds backwards from the evening.

    If the morning's and the evening's stretch do not overlap, their idle times are added. If they
    do overlap, at most m jobs lie within the day. The day then has at most m + c unloads, and at
    most m loads besides those of the jobs that are carried out of it.
    """
    if not ticks.breaks or ticks.separate or not (ticks.load.all() and ticks.unload.all()):
        return 0
    m, crew = ticks.machines, ticks.crew
    shortest = int(ticks.processing.min())
    counts = np.arange(2 * m + 1)
    loads, unloads = (longest_sums(times, counts) for times in (ticks.load, ticks.unload))
    if crew * shortest <= min(loads[m - 1], unloads[m - 1]):
        return 0
    days = Days.of(ticks, Calendar(ticks.breaks), 0)
    carried_in = np.append(0, days.carried)
    hours = widened(days.spans, crew) * crew

    def limits(carried_out: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """By day: the idle time if the stretches are apart, the most work if not, and the room."""
        morning = plus(-loads[m - 1] - unloads[carried_in], crew * shortest)
        evening = plus(-unloads[m - 1] - loads[carried_out], crew * shortest)
        idle = np.maximum(morning, 0) + np.maximum(evening, 0)
        light_work = loads[m + carried_out] + unloads[m + carried_in]
        return idle, light_work, np.maximum(hours - idle[:-1], np.minimum(hours, light_work[:-1]))

    _, _, room = limits(np.append(days.carried, 0))
    # No job is carried out of the day on which the schedule ends.
    idle, light_work, room_if_last = limits(np.zeros_like(carried_in))
    day, left = last_day(running_sums(room), room_if_last, total(ticks.load) + total(ticks.unload))
    if left > light_work[day]:
        left += int(idle[day])
    return int(days.opens[day]) + max(ceil_div(left, crew), 1)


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
    return int(opens[day]) + _shortest_day(left, idle)


def _with_carrying(ticks: Ticks, days: Days, work: int) -> int:
    """The bound from these days, without the longest processing times that could reach into nights.

    Nothing is loaded or unloaded at night unless that takes no time. So in one night a machine
    holds at most one job that was loaded before the night, and one whose load is instant. All other
    work lies within a day, between the first and the last operation of its machine, and those
    operations queue.
    """
    m, load, unload, processing = ticks.machines, ticks.load, ticks.unload, ticks.processing
    # A spanning job's unload can open its machine's day, and its load can close it. Then both of
    # two separate servers work on each queue.
    first, last = (np.where(days.spanning, np.minimum(load, unload), x) for x in (load, unload))
    servers = 2 if ticks.separate and days.spanning.any() else ticks.crew
    idle = running_sums(end_waits(first, last, m, servers))
    machine_nights = m * np.arange(days.opens.size)
    places = running_sums(days.carried) if unload.all() else machine_nights
    carried = longest_sums(processing[days.spanning | (unload == 0)], places)
    carried = carried + longest_sums(processing[load == 0], machine_nights)
    # A job with an instant unload can end the schedule during the night.
    overhang = np.minimum(processing.max(where=unload == 0, initial=0), days.nights)
    before = running_sums(_room(days.spans, idle)) + carried
    day, left = last_day(before, _room(days.spans + overhang, idle), work)
    return int(days.opens[day]) + _shortest_day(left, idle)


def _room(spans: IntArray, idle: IntArray) -> IntArray:
    """The most work in days of these lengths, if any k machines are idle for `idle[k]` in all."""
    used = np.searchsorted(np.diff(idle), spans)  # One more machine would add no room.
    return widened(spans, idle.size) * used - idle[used]


def _shortest_day(work: int, idle: IntArray) -> int:
    """The shortest day with `_room` for this work."""
    return least_quotient(plus(idle[1:], work), np.arange(1, idle.size)) if work > 0 else 0
