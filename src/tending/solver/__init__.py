"""The anytime solver: search methods that share an incumbent, and the driver that runs them."""

from tending.solver.driving.driver import assess, solve
from tending.solver.driving.notices import give_notices
from tending.solver.replanning.changes import PlanChanges, plan_changes
from tending.solver.replanning.replan import replan
from tending.solver.result import Result

__all__ = ["PlanChanges", "Result", "assess", "give_notices", "plan_changes", "replan", "solve"]
