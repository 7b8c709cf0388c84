"""Where one more job fits: a server's calendar, and the earliest start that the servers allow."""

from tending.placement.calendar import Calendar
from tending.placement.servers import Servers

__all__ = ["Calendar", "Servers"]
