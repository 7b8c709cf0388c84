"""Where one more job fits: calendars, and the earliest start that the servers allow."""

from tending.placement.calendar import Buckets, Calendar
from tending.placement.free_time import FreeTime
from tending.placement.servers import Servers

__all__ = ["Buckets", "Calendar", "FreeTime", "Servers"]
