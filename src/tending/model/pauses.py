"""The end of a job's processing if it pauses in its machine's breaks."""

from bisect import bisect_right
from itertools import islice
from typing import Any

from tending.model.calendar.spans import Spans


def end_with_pauses(breaks: Spans, start: Any, work: Any, division: int = 1) -> Any:
    """When so much work is done. Breaks are in ticks, and other times in ticks / `division`.

    >>> end_with_pauses(((5, 10),), 2, 3), end_with_pauses(((5, 10),), 2, 4)
    (5, 11)
    """
    if not work:
        return start
    ahead = bisect_right(breaks, start, key=lambda span: span[1] * division)
    for begin, end in islice(breaks, ahead, None):
        before = max(begin * division - start, 0)
        if work <= before:
            break
        start, work = end * division, work - before
    return start + work
