"""The feasibility check. It works from the definition and shares no code with the engine.

`jobs`, `machines` and `servers` have a function for each rule. `overlaps` finds the intervals that
meet, and `violation` puts a finding into words.
"""

from tending.model.feasibility.jobs import (
    broken_routes,
    changes_to_the_past,
    early_starts,
    wrong_waits,
)
from tending.model.feasibility.machines import (
    jobs_in_downtime,
    jobs_in_machine_breaks,
    machine_clashes,
    rushed_changeovers,
    wrong_machines,
)
from tending.model.feasibility.servers import missing_skills, server_violations, wrong_servers
from tending.model.feasibility.violation import Violation
from tending.model.schedule import Schedule, solution_of

__all__ = ["Violation", "violations"]


def violations(schedule: Schedule) -> list[Violation]:
    """Everything that makes a schedule infeasible, in time order. Empty if it is feasible.

    A job that begins while its server or machine is taken is reported once, together with the job
    that keeps that server or machine longest. So the list grows with the number of jobs, and not
    with the number of pairs. The cost is O(n log n).

    >>> from tending import Instance
    >>> print(*violations(Schedule(Instance([2, 1], machines=2), start=[0, 1])))
    At 3, the server is needed for two things: to unload J1, and to unload J2.
    """
    servers = solution_of(schedule).servers_at_work
    found = [
        *early_starts(schedule),
        *broken_routes(schedule),
        *changes_to_the_past(schedule),
        *(each for server in servers for each in server_violations(schedule, server)),
        *wrong_servers(schedule),
        *missing_skills(schedule),
        *wrong_waits(schedule),
        *wrong_machines(schedule),
        *machine_clashes(schedule),
        *rushed_changeovers(schedule),
        *jobs_in_downtime(schedule),
        *jobs_in_machine_breaks(schedule),
    ]
    return sorted(found, key=lambda violation: violation.time)
