"""The progress and the events that a job list reports. They are for `replan`, not for `solve`."""

from collections.abc import Mapping
from datetime import timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model.calendar.clock import Clock

TIMES_OFF = {"downtime": "machine", "breaks": "", "absences": "server", "machine_breaks": "machine"}
CELL_SETTINGS = {"servers": "", "shifts": "server", "skills": "server", "machine_shifts": "machine"}
"""The arguments of `Instance` that an event may change. Each maps to what it has entries for."""

_DAY, _WEEK = timedelta(days=1), timedelta(days=7)

STARTS_AHEAD, ENDS_AHEAD = timedelta(hours=1), timedelta(days=3)
"""How far after `now` a running piece's start and end may lie, if they are given with no date."""


class Progress(NamedTuple):
    """What one row of a list says of how far its pieces have come.

    Attributes:
        names: The row's pieces.
        done: How many of them are finished and good, if the row says so.
        is_open_only: Whether the row counts only the open pieces, and leaves out the finished.
        scrap: How many finished pieces have been scrap so far.
        running: Of the piece that is under way: its machine's number, its start, and perhaps the
            start of its unload.
        ends: When the processing of the piece that is under way will end.
        text: `running` and `ends` as they were typed. The same text in a later list is no news.
    """

    names: tuple[str, ...]
    done: int | None = None
    is_open_only: bool = False
    scrap: int = 0
    running: tuple[Any, ...] | None = None
    ends: Any = None
    text: str = ""


class News(NamedTuple):
    """The reports that come with an instance. They affect neither equality nor feasibility.

    Attributes:
        settings: The list's own `tolerance` and `freeze`, for the command.
        events: The `TIMES_OFF` and `CELL_SETTINGS` that are given apart from the list, as by the
            command's flags. If None, the events are the differences between the list and the plan.
    """

    rows: tuple[Progress, ...] = ()
    settings: Mapping[str, Any] = {}
    events: Mapping[str, Any] | None = None


def read_near(clock: Clock, text: Any, place: str, now: Fraction, ahead: timedelta) -> Fraction:
    """The time of a moment. One with no date is the last such that is at most `ahead` of `now`.

    A time of day is at most half a day ahead.
    """
    # First search the day that ends at the limit. A weekday may need the week that ends there.
    for earliest in min(ahead, _DAY / 2) - _DAY, ahead - _WEEK:
        time = clock.read(text, place, after=now + clock.duration(earliest, place))
        if time <= now + clock.duration(ahead, place):
            break
    return time
