"""Where one more job fits: the earliest start that the servers allow."""

from tending.placement.free_time import FOREVER, FreeTime
from tending.placement.hours import Calendars, CoarseCalendars, distinct_calendars
from tending.placement.servers import Servers

__all__ = ["FOREVER", "Calendars", "CoarseCalendars", "FreeTime", "Servers", "distinct_calendars"]
