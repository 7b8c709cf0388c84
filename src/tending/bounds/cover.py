"""The bound from how little processing can fall into the breaks."""

from functools import reduce
from operator import add

import numpy as np

from tending.bounds.changeovers import without_changeovers
from tending.bounds.days import Days, length_classes, longest_sums
from tending.bounds.stagger import end_idle
from tending.bounds.sums import ceil_div, plus, running_sums, total, widened
from tending.model import UNLIMITED, Calendar, IntArray, Ticks


def break_cover(ticks: Ticks) -> int:
    """The staggered bound in the servers' working time, for the work that cannot fall into breaks.

    A job with an instant operation may be processed wholly in breaks. For the other jobs,
    `_covered_in_class` and `_covered_without_waiting` each limit how much processing the breaks
    cover. The first limit depends on how many breaks begin before the makespan. So the bound is
    computed for each such number, and the least value is taken.
    """
    if not ticks.breaks:
        return 0
    ticks, changing = without_changeovers(ticks)
    calendar = Calendar(ticks.breaks)
    first = int(ticks.release.min())
    served = (ticks.load > 0) & (ticks.unload > 0)
    work = total(ticks.length) - total(ticks.processing[~served]) + changing
    work += int(end_idle(ticks)[-1])

    # From here on, entry i is for a makespan before which i of these breaks begin.
    begin, end = calendar.begin[calendar.end > first], calendar.end[calendar.end > first]
    classes = length_classes(calendar)
    covered = reduce(add, (_covered_in_class(ticks, calendar, end, *each) for each in classes))
    if ticks.max_wait is None:
        most = _covered_without_waiting(ticks.processing[served], calendar)
        covered = np.minimum(covered, min(most, UNLIMITED))
    per_machine = ceil_div(plus(-covered, work), ticks.machines)
    done = calendar.reached(calendar.worked(np.array([first])) + per_machine)
    # Only an instant unload can end the schedule within a break.
    after_breaks = np.append(first, (end if ticks.unload.all() else begin) + 1)
    return max(int(np.maximum(done, after_breaks).min()), first)


def _covered_in_class(
    ticks: Ticks, calendar: Calendar, ends: IntArray, low: int, high: int
) -> IntArray:
    """Entry i: the most processing that the first i breaks cover, counted for one class of lengths.

    The breaks are those that end at `ends`. Where a job's processing overlaps a break, count only
    the part of the overlap's length that lies between `low` and `high`. Over all `length_classes`,
    these parts add up to the whole overlap.

    Only the breaks that are longer than `low` matter. Say that they are at least g apart. A job
    gains most if they all last `high`, are exactly g apart, and the first begins with its
    processing. It then has some `whole` overlaps, which count high - low each, and one partial
    overlap. There is one overlap for each job that is carried through a break, so take that many of
    the longest. Also, no overlap is longer than its break.
    """
    days = Days.of(ticks, calendar, low)
    processing = ticks.processing[days.spanning]
    gap = int(days.spans[1:].min(initial=UNLIMITED // 2))
    whole = (processing + gap) // (high + gap)
    parts = np.maximum(processing - low - whole * (high + gap), 0)
    overlaps = running_sums(days.carried).astype(np.int64)
    full = np.minimum(overlaps, min(total(whole), int(overlaps[-1])))
    by_jobs = widened(full, high) * (high - low) + longest_sums(parts, overlaps - full)
    counted_lengths = widened(np.clip(days.nights - low, 0, high - low), ticks.machines)
    covered: IntArray = np.minimum(by_jobs, running_sums(counted_lengths * days.carried))
    nights_among: IntArray = np.append(0, np.searchsorted(days.opens[1:], ends, side="right"))
    return covered[nights_among]


def _covered_without_waiting(processing: IntArray, calendar: Calendar) -> int:
    """The most processing in breaks, for jobs that have a load and an unload and may not wait.

    Such a job meets only breaks that lie wholly within its processing time p, so none is longer
    than p. If the shortest break lasts b and breaks begin at least d apart, the job meets at most
    1 + (p - b) / d of them.
    """
    durations = np.sort(calendar.end - calendar.begin)
    longest = np.append(0, durations)[np.searchsorted(durations, processing, side="right")]
    spacing = np.diff(calendar.begin).min(initial=np.iinfo(np.int64).max)
    met = 1 + np.maximum(processing - durations[0], 0) // spacing
    return total(np.minimum(processing, widened(longest, int(met.max(initial=0))) * met))
