"""The bound from how little processing can fall into the breaks."""

from functools import reduce
from operator import add

import numpy as np

from tending.bounds.changeovers import attended_apart
from tending.bounds.days import Days, classes, longest_sums
from tending.bounds.stagger import end_idle
from tending.bounds.sums import plus, running_sums, total, widened
from tending.model import Calendar, IntArray, Ticks


def break_cover(ticks: Ticks) -> int:
    """The staggered bound in the servers' working time, for the work that cannot fall into breaks.

    A job with an instant operation may be processed wholly in breaks. For the others, `_layer`
    and `_whole_breaks` each limit how much. The first depends on how many breaks begin before the
    makespan, so the bound is the least over that number.
    """
    if not ticks.breaks:
        return 0
    ticks, changing = attended_apart(ticks)
    calendar, first = Calendar(ticks.breaks), int(ticks.release.min())
    served = (ticks.load > 0) & (ticks.unload > 0)
    begin, end = calendar.begin[calendar.end > first], calendar.end[calendar.end > first]
    covered = reduce(add, (_layer(ticks, calendar, end, *lengths) for lengths in classes(calendar)))
    work = total(ticks.length) - total(ticks.processing[~served]) + changing
    work += int(end_idle(ticks)[-1])
    if ticks.max_wait is None:
        whole = _whole_breaks(ticks.processing[served], calendar)
        covered = np.minimum(covered, min(whole, 2**62))
    left = plus(-covered, work)
    done = calendar.reached(calendar.worked(np.array([first])) - (-left // ticks.machines))
    after = np.append(first, (end if ticks.unload.all() else begin) + 1)
    return max(int(np.maximum(done, after).min()), first)


def _layer(ticks: Ticks, calendar: Calendar, ends: IntArray, low: int, high: int) -> IntArray:
    """The most processing in the first 0, 1, ... of the breaks that have these ends.

    Of each overlap of a job's processing and a break, count only the part between the lengths
    `low` and `high`; the layers of all `classes` add up to the whole. Only breaks longer than `low`
    matter, and say that they are at least g apart. A job does no better than if they all lasted
    `high`, were just g apart, and the first began with its processing. It would then have some
    `whole` overlaps, which count high - low each, and one part. Each job that is carried through a
    break brings one overlap, so take that many of the longest. None outlasts its break, either.
    """
    days = Days.of(ticks, calendar, low)
    processing, gap = ticks.processing[days.spanning], int(days.spans[1:].min(initial=2**61))
    whole = (processing + gap) // (high + gap)
    parts = np.maximum(processing - low - whole * (high + gap), 0)
    places = running_sums(days.carried).astype(np.int64)
    full = np.minimum(places, min(total(whole), int(places[-1])))
    pieces = widened(full, high) * (high - low) + longest_sums(parts, places - full)
    heights = widened(np.clip(days.nights - low, 0, high - low), ticks.machines)
    covered: IntArray = np.minimum(pieces, running_sums(heights * days.carried))
    counted: IntArray = np.append(0, np.searchsorted(days.opens[1:], ends, side="right"))
    return covered[counted]


def _whole_breaks(processing: IntArray, calendar: Calendar) -> int:
    """The most processing in breaks, of jobs that have a load and an unload and may not wait.

    Such a job meets only breaks that lie wholly within its processing. If the shortest lasts b and
    breaks begin at least d apart, it holds no more than 1 + (p - b) / d, none longer than p.
    """
    durations = np.sort(calendar.end - calendar.begin)
    longest = np.append(0, durations)[np.searchsorted(durations, processing, side="right")]
    spacing = np.diff(calendar.begin).min(initial=np.iinfo(np.int64).max)
    held = 1 + np.maximum(processing - durations[0], 0) // spacing
    return total(np.minimum(processing, widened(longest, int(held.max(initial=0))) * held))
