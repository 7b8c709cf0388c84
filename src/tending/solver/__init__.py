"""The anytime solver: search methods that share a board, and the driver that runs them."""

from tending.solver.driver import assess, solve
from tending.solver.result import Result

__all__ = ["Result", "assess", "solve"]
