"""The machines' constraints: one job at a time, downtime and changeovers."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from tending.solver.proving.cpsat.variables import Variables


def share_machines(variables: Variables) -> None:
    """Hold no more jobs at once than there are machines, and one at most on each named one."""
    model, ticks = variables.model, variables.ticks
    stays = [model.new_interval_var(job.taken, job.stay, job.end, "") for job in variables.jobs]
    model.add_cumulative(stays, [1] * ticks.jobs, ticks.machines)
    holds: dict[int, list[Any]] = defaultdict(list)
    for job in variables.jobs:
        for machine, on in job.on.items():
            holds[machine] += [
                model.new_optional_interval_var(job.taken, job.stay, job.end, on, "")
            ]
    for machine, intervals in holds.items():
        model.add_no_overlap(intervals + variables.gaps(ticks.outages.get(machine, ())))
    if ticks.changeovers:
        _change_over(variables)


def _change_over(variables: Variables) -> None:
    """One circuit: the first machine, its jobs in order, the second machine, and so on.

    The jobs are its first nodes, and the machines follow. The arc into a job sets its changeover.
    """
    model, ticks, hint = variables.model, variables.ticks, variables.hint
    change = ticks.changeovers
    assert change is not None
    count, machines, arcs = ticks.jobs, np.arange(ticks.machines), []
    family = np.concatenate([change.family, change.at_outset(machines)])
    tour = np.lexsort(([*hint.start, *(machines * 0 - 1)], [*hint.machine, *machines]))
    hinted = set(pairwise([*tour.tolist(), count]))
    place = [variables.integer(0, ticks.machines - 1, machine) for machine in hint.machine]
    place += machines.tolist()

    def arc(tail: int, head: int) -> Any:
        arcs.append((tail, head, literal := variables.literal((tail, head) in hinted)))
        return literal

    for head, job in enumerate(variables.jobs):
        model.add(place[head] == variables.sum([machine * on for machine, on in job.on.items()]))
        times = change.between(family, family[head]).tolist()
        tails = [k for k, other in enumerate(variables.jobs) if other.on.keys() & job.on.keys()]
        for tail in tails + [count + machine for machine in job.on]:
            if tail != head:
                follows = arc(tail, head)
                model.add(job.changeover == times[tail]).only_enforce_if(follows)
                model.add(place[head] == place[tail]).only_enforce_if(follows)
                if tail < count:
                    model.add(job.taken >= variables.jobs[tail].end).only_enforce_if(follows)
        for machine, on in job.on.items():
            model.add_implication(arc(head, count + (machine + 1) % ticks.machines), on)
    for machine in range(ticks.machines if ticks.machines > 1 else 0):
        arc(count + machine, count + (machine + 1) % ticks.machines)
    model.add_circuit(arcs)
