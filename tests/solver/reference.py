"""An optimum from CP-SAT, by a model that shares nothing with the library or its back end.

It states each rule pair by pair and gives every job a machine, where the back end uses intervals.
"""

from itertools import combinations

import pytest

from tests.oracle import jobs_of


def cpsat_optimum(case):
    """The least makespan of a plain dict of `Instance`'s arguments."""
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    jobs, breaks = jobs_of(case), case.get("breaks", [])
    horizon = max([job[3] for job in jobs] + [end for _, end in breaks])
    horizon += sum(sum(job[:3]) for job in jobs)
    model = cp_model.CpModel()

    def keep_apart(first, second, *conditions):
        before = model.new_bool_var("")
        model.add(first[1] <= second[0]).only_enforce_if(before, *conditions)
        model.add(second[1] <= first[0]).only_enforce_if(~before, *conditions)

    makespan = model.new_int_var(0, horizon, "")
    loads, unloads, stays = [], [], []
    for index, (load, processing, unload, release) in enumerate(jobs):
        start = model.new_int_var(release, horizon, "")
        end = start + load + processing + unload
        model.add(makespan >= end)
        loads += [(start, start + load)] if load else []
        unloads += [(end - unload, end)] if unload else []
        machine = model.new_int_var(0, min(index, case["machines"] - 1), "")
        stays.append((start, end, machine))
    for first, second in combinations(stays, 2):
        together = model.new_bool_var("")
        model.add(first[2] != second[2]).only_enforce_if(~together)
        keep_apart(first, second, together)
    for server in [loads, unloads] if case.get("servers") == "separate" else [loads + unloads]:
        for first, second in combinations(server, 2):
            keep_apart(first, second)
        for operation in server:
            for pause in breaks:
                keep_apart(operation, pause)
    model.minimize(makespan)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.value(makespan)


def random_case(rng, max_jobs):
    """Each feature of the model is drawn apart from the others, so that all mixtures occur."""
    jobs, longest = rng.randint(2, max_jobs), rng.choice([3, 10, 40])

    def column(low, high):
        return [rng.randint(low, high) for _ in range(jobs)]

    case = {"processing": column(1, longest), "machines": rng.randint(1, 4)}
    if rng.random() < 0.2:
        return case
    for key in ("load", "unload"):
        case[key] = column(*rng.choice([(0, 0), (1, 1), (0, 3), (1, 4), (1, 9)]))
    for job in range(jobs):
        if case["load"][job] + case["unload"][job] and rng.random() < 0.1:
            case["processing"][job] = 0
    if rng.random() < 0.3:
        case["release"] = column(0, 2 * longest)
    if rng.random() < 0.3:
        case["servers"] = "separate"
    if rng.random() < 0.3:
        begins = [rng.randint(0, 3 * longest) for _ in range(rng.randint(1, 3))]
        case["breaks"] = [(begin, begin + rng.randint(1, 5)) for begin in begins]
    return case
