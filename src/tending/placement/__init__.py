"""Where one more job fits: a server's calendar, and the earliest start that the servers allow."""

from tending.placement.free_time import FreeTime
from tending.placement.servers import Servers

__all__ = ["FreeTime", "Servers"]
