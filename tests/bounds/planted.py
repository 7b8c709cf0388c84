"""Cases that are shrunk around a known plan, so that bounds come close on more jobs than the
oracle can solve."""

from itertools import product

from tests.oracle import Cell, keeps_rules, list_plan, value
from tests.strategies import random_real_case


def planted_case(rng, **options):
    """A case, and the (tardiness, makespan) of a plan for it that leaves little to spare.

    The plan is that of a random list. Its waits may then become processing, its servers' idle time
    breaks, its machines' idle time downtime, and its completions roughly the due dates. Absences,
    skills, machine breaks and routes, if the case has them, may be tightened around the plan too.
    """
    case = random_real_case(rng, **options)
    jobs = range(len(case["processing"]))
    plan = list_plan(case, rng.sample(jobs, len(jobs)))
    cell, end = Cell(case), value(case, plan)[1]
    family, worked, holding = list(cell.mounted), set(), set()
    for job in sorted(jobs, key=plan["start"].__getitem__):
        start, unloading, machine = (plan[key][job] for key in ("start", "unload_start", "machine"))
        change, family[machine] = cell.changeover(family[machine], job), cell.family[job]
        loaded, left = start + cell.load[job], unloading + cell.unload[job]
        loading = range(start - change * cell.attended, loaded)
        worked.update(product([plan["load_server"][job]], [machine], loading))
        worked.update(product([plan["unload_server"][job]], [machine], range(unloading, left)))
        holding.update((machine, time) for time in range(start - change, left))
        if rng.random() < 0.7 and isinstance(case["processing"][job], int):
            working = sum((machine, time) not in cell.stopped for time in range(loaded, unloading))
            if cell.pausable[job] or working == unloading - loaded:
                case["processing"][job] = working
    if rng.random() < 0.6:
        serving = {time for *_, time in worked}
        case["breaks"] = [(time, time + 1) for time in range(end + 3) if time not in serving]
    if rng.random() < 0.2:
        slots = ((k, time) for k in cell.machines for time in range(end))
        case["downtime"] = [(k, time, time + 1) for k, time in slots if (k, time) not in holding]
    if rng.random() < 0.4:
        early = rng.choice([0, 1, 3, end])
        case["due"] = [
            plan["unload_start"][j] + cell.unload[j] - rng.randint(0, early) for j in jobs
        ]
    tight = _tightest_shop(rng, case, plan, worked)
    case |= {key: each for key, each in tight.items() if rng.random() < 0.6}
    assert keeps_rules(case, plan)
    return case, value(case, plan)


def _tightest_shop(rng, case, plan, worked):
    """Those arguments of a shop that the case has, with nothing to spare.

    `worked` has each server, machine and slot in which the plan has an operation.
    """
    cell, tight, slots = Cell(case), {}, range(value(case, plan)[1])
    if "absences" in case:
        busy = {(server, time) for server, _, time in worked}
        idle = (each for each in product(cell.servers, slots) if each not in busy)
        tight["absences"] = [(server, time, time + 1) for server, time in idle]
    if "skills" in case:
        used = {(server, machine) for server, machine, _ in worked}
        used |= {(0, k) for k in cell.machines if all(k != machine for _, machine in used)}
        tight["skills"] = [[k for k in cell.machines if (x, k) in used] for x in cell.servers]
    if "machine_breaks" in case:
        idle = set(product(cell.machines, slots))
        for job, machine in enumerate(plan["machine"]):
            loaded = plan["start"][job] + cell.load[job]
            idle -= set(product([machine], range(loaded, cell.done(job, machine, loaded))))
        tight["machine_breaks"] = [(k, time, time + 1) for k, time in sorted(idle | cell.stopped)]
    if "after" in case:
        end = [plan["unload_start"][job] + cell.unload[job] for job in cell.jobs]
        tight["after"] = []
        for job in cell.jobs:
            over = [each for each in cell.jobs if end[each] + cell.lag[job] <= plan["start"][job]]
            last = sorted(over, key=end.__getitem__)[-rng.randint(1, 2) :]
            tight["after"].append(sorted({*cell.after[job], *last}))
    return tight
