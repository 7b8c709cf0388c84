"""The anytime solver: search methods that share an incumbent, and the driver that runs them.

Start reading at `incumbent`, which is all that the methods share, and then at `driving`, which
holds `solve`. The methods are in `building` (plans from nothing), `improving` (local search) and
`proving` (bounds). `replanning` holds `replan`, which calls `solve`.

`result` is what `solve` returns, and `gaps` measures its gap. `kinds` groups equal jobs and
`mirror` reverses time, for the methods that need it.
"""

from tending.solver.driving.driver import assess, solve
from tending.solver.driving.notices import give_notices
from tending.solver.replanning.changes import PlanChanges, plan_changes
from tending.solver.replanning.replan import replan
from tending.solver.result import Result

__all__ = ["PlanChanges", "Result", "assess", "give_notices", "plan_changes", "replan", "solve"]
