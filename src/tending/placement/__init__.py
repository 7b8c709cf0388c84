"""Where one more job fits: the earliest start that the servers allow."""

from tending.placement.free_time import FOREVER, FreeTime
from tending.placement.servers import Servers

__all__ = ["FOREVER", "FreeTime", "Servers"]
