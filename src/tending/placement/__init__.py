"""Where one more job fits: the earliest start that the servers allow.

Start at `servers`, which fits a job's load and unload together. It keeps the bookings of one server
in a `free_time`, or those of several in a `crew`. `hours` is apart from these: it answers questions
about calendars for whole arrays of jobs.
"""

from tending.placement.free_time import FOREVER, FreeTime
from tending.placement.hours import Calendars, CoarseCalendars, distinct_calendars
from tending.placement.servers import Servers

__all__ = ["FOREVER", "Calendars", "CoarseCalendars", "FreeTime", "Servers", "distinct_calendars"]
