"""Cases that are shrunk around a known plan, so that bounds come close on more jobs than the
oracle can solve."""

from tests.oracle import Cell, keeps_rules, list_plan, value
from tests.strategies import random_real_case


def planted_case(rng, **options):
    """A case, and the (tardiness, makespan) of a plan for it that leaves little to spare.

    The plan is that of a random list. Its waits may then become processing, its servers' idle time
    breaks, its machines' idle time downtime, and its completions roughly the due dates.
    """
    case = random_real_case(rng, **options)
    jobs = range(len(case["processing"]))
    plan = list_plan(case, rng.sample(jobs, len(jobs)))
    cell, end = Cell(case), value(case, plan)[1]
    family, serving, holding = list(cell.mounted), set(), set()
    for job in sorted(jobs, key=plan["start"].__getitem__):
        start, unloading, machine = (plan[key][job] for key in ("start", "unload_start", "machine"))
        change, family[machine] = cell.changeover(family[machine], job), cell.family[job]
        loaded, left = start + cell.load[job], unloading + cell.unload[job]
        serving.update(range(start - change * cell.attended, loaded), range(unloading, left))
        holding.update((machine, time) for time in range(start - change, left))
        if rng.random() < 0.7 and isinstance(case["processing"][job], int):
            case["processing"][job] = unloading - loaded
    if rng.random() < 0.6:
        case["breaks"] = [(time, time + 1) for time in range(end + 3) if time not in serving]
    if rng.random() < 0.2:
        slots = ((k, time) for k in cell.machines for time in range(end))
        case["downtime"] = [(k, time, time + 1) for k, time in slots if (k, time) not in holding]
    if rng.random() < 0.4:
        early = rng.choice([0, 1, 3, end])
        case["due"] = [
            plan["unload_start"][j] + cell.unload[j] - rng.randint(0, early) for j in jobs
        ]
    assert keeps_rules(case, plan)
    return case, value(case, plan)
