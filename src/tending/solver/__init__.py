"""The anytime solver: search methods that share an incumbent, and the driver that runs them."""

from tending.solver.driver import assess, solve
from tending.solver.result import Result

__all__ = ["Result", "assess", "solve"]
