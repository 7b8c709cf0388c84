"""Which machine takes which job and which server does what, when only the times are known.

`alike` is the easy case, which needs no search. Otherwise `machines` or `servers` lists the options
for each job or operation, and `search` chooses among them.
"""

from tending.model.assignment.alike import assign_machines
from tending.model.assignment.machines import assign_machines_that_differ
from tending.model.assignment.servers import assign_servers

__all__ = ["assign_machines", "assign_machines_that_differ", "assign_servers"]
