"""The machines' constraints: one job at a time, downtime and changeovers."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import numpy as np

from tending.solver.proving.cpsat.variables import Variables


def share_machines(variables: Variables) -> None:
    """Hold no more jobs at once in a pool than it has machines, and none while it is down.

    Each work centre is a resource too. That constraint is redundant, but it prunes before a job's
    pool is chosen.
    """
    model, ticks, pools = variables.model, variables.ticks, variables.pools
    holds: dict[int, list[Any]] = defaultdict(list)
    for job in variables.jobs:
        for pool, on in job.on.items():
            holds[pool] += [model.new_optional_interval_var(job.taken, job.stay, job.end, on, "")]
    for pool, intervals in holds.items():
        variables.share(intervals, len(pools[pool]), ticks.outages.get(pool, ()))
    for centre in _work_centres(variables):
        jobs = [job for job in variables.jobs if not centre.isdisjoint(job.on)]
        stays = [model.new_interval_var(job.taken, job.stay, job.end, "") for job in jobs]
        variables.share(stays, sum(len(pools[pool]) for pool in centre))
    if ticks.changeovers:
        _change_over(variables)


def _work_centres(variables: Variables) -> list[set[int]]:
    """The sets of pools that are linked by jobs with a choice among them."""
    centres: list[set[int]] = []
    for choice in dict.fromkeys(tuple(job.on) for job in variables.jobs if len(job.on) > 1):
        joined = set(choice).union(*(each for each in centres if not each.isdisjoint(choice)))
        centres = [*(each for each in centres if each.isdisjoint(choice)), joined]
    return centres


def _change_over(variables: Variables) -> None:
    """One circuit: the first machine, its jobs in order, the second machine, and so on.

    The jobs are its first nodes, and the machines follow. The arc into a job sets its changeover.
    """
    model, ticks, hint = variables.model, variables.ticks, variables.hint
    change = ticks.changeovers
    assert change is not None
    count = ticks.jobs
    machines = np.arange(ticks.machines)
    arcs = []
    family = np.concatenate([change.family, change.initial_family(machines)])
    tour = np.lexsort(([*hint.start, *np.full_like(machines, -1)], [*hint.machine, *machines]))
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
