"""An optimum from CP-SAT, by a model that shares nothing with the library or its back end.

It states each rule pair by pair and gives every job a machine, where the back end uses intervals.
"""

from itertools import combinations, permutations, product

import pytest

from tests.oracle import Cell


def cpsat_optimum(case):
    """The least makespan of a plain dict of `Instance`'s arguments without due dates."""
    return cpsat_best(case)[1]


def cpsat_best(case, seconds=None):
    """The least (weighted tardiness, makespan); None if either takes more than `seconds`."""
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    model, solver, values = cp_model.CpModel(), cp_model.CpSolver(), []
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    if seconds:
        solver.parameters.max_time_in_seconds = seconds
    for objective in _state_rules(model, Cell(case)):
        if isinstance(objective, int):
            values.append(objective)
            continue
        model.minimize(objective)
        status = solver.solve(model)
        if seconds and status in (cp_model.FEASIBLE, cp_model.UNKNOWN):
            return None
        assert status == cp_model.OPTIMAL
        values.append(solver.value(objective))
        model.add(objective == values[-1])
    return tuple(values)


def _state_rules(model, cell):
    """Add every rule to the model, and return the tardiness and the makespan."""
    breaks, downtime = cell.case.get("breaks", []), cell.case.get("downtime", [])
    far, dearest = max(cell.travel.values()), [cell.changeover(None, job) for job in cell.jobs]
    horizon = max([*cell.release, *(span[-1] for span in [*breaks, *downtime])])
    horizon = max([horizon, *(time + 1 for _, time in cell.absent | cell.stopped)])
    horizon += sum(cell.load + cell.unload + cell.lag + dearest) + 2 * far * len(cell.jobs)
    horizon += sum(max(times.values()) for times in cell.processing)

    def number(low=0, high=horizon):
        return model.new_int_var(low, high, "")

    def equal(first, second):
        literal = model.new_bool_var("")
        model.add(first == second).only_enforce_if(literal)
        model.add(first != second).only_enforce_if(~literal)
        return literal

    def keep_apart(first, second, conditions, there=0, back=0):
        before = model.new_bool_var("")
        model.add(first[1] + there <= second[0]).only_enforce_if(before, *conditions)
        model.add(second[1] + back <= first[0]).only_enforce_if(~before, *conditions)

    alike = cell.case.keys().isdisjoint({"eligible", "mounted", "travel", "downtime"})
    alike &= not cell.stopped and "skills" not in cell.case
    alike &= all(isinstance(times, int) for times in cell.case["processing"])
    makespan, tardiness, stays, operations, starts = number(), 0, [], [], []
    machine = [
        number(0, min(j if alike else len(cell.machines), cell.machines[-1])) for j in cell.jobs
    ]
    change = [number(0, most) for most in dearest]
    for job in cell.jobs:
        start, end, processing = number(cell.release[job]), number(), number()
        starts.append(start)
        if cell.stopped:  # Every start on every machine, with the time that it then takes.
            tried = product(cell.processing[job], range(horizon + 1))
            ends = [(k, time, cell.done(job, k, time + cell.load[job])) for k, time in tried]
            rows = [(k, t, done - t - cell.load[job]) for k, t, done in ends if done is not None]
            model.add_allowed_assignments([machine[job], start, processing], rows)
        else:
            model.add_allowed_assignments([machine[job], processing], cell.processing[job].items())
        taken, loaded, unloading = (
            start - change[job],
            start + cell.load[job],
            end - cell.unload[job],
        )
        model.add(taken >= 0)
        model.add_linear_constraint(
            unloading - loaded - processing, 0, min(cell.max_wait[job], horizon)
        )
        model.add(makespan >= end)
        if cell.due[job] < horizon:
            late = number(0, horizon - cell.due[job])
            model.add(late >= end - cell.due[job])
            tardiness += cell.weight[job] * late
        stays.append((taken, end))
        for down, *span in downtime:
            keep_apart(stays[job], span, [equal(machine[job], down)])
        for span, able in [
            ((taken if cell.attended else start, loaded), cell.loaders),
            ((unloading, end), cell.unloaders),
        ]:
            operations.append((job, span, number(able[0], able[-1]), ~equal(*span)))

    together, walk = {}, {(job, job): 0 for job in cell.jobs}
    for a, b in combinations(cell.jobs, 2):
        together[a, b] = together[b, a] = equal(machine[a], machine[b])
        keep_apart(stays[a], stays[b], [together[a, b]])
    for a, b in permutations(cell.jobs, 2):
        walk[a, b] = number(0, far)
        if far:
            trips = [(*pair, time) for pair, time in cell.travel.items()]
            model.add_allowed_assignments([machine[a], machine[b], walk[a, b]], trips)
    for (a, first, who, real), (b, second, other, also) in combinations(operations, 2):
        keep_apart(first, second, [equal(who, other), real, also], walk[a, b], walk[b, a])
    for job, span, who, real in operations:
        for pause in breaks:
            keep_apart(span, pause, [real])
        for server, *absence in cell.absences:
            keep_apart(span, absence, [real, equal(who, server)])
        for server, k in product(cell.servers, cell.machines):
            if k not in cell.skills[server]:
                model.add(who != server).only_enforce_if(real, equal(machine[job], k))
    for job in cell.jobs:
        for earlier in cell.after[job]:
            model.add(starts[job] >= stays[earlier][1] + cell.lag[job])

    # A job is the first on its machine, or follows one that no third job comes after.
    for job in cell.jobs if any(dearest) else ():
        others = [other for other in cell.jobs if other != job]
        first, *follows = (model.new_bool_var("") for _ in cell.jobs)
        model.add_exactly_one(first, *follows)
        for k in cell.machines:
            time = cell.changeover(cell.mounted[k], job)
            model.add(change[job] == time).only_enforce_if(first, equal(machine[job], k))
        for other, directly in zip(others, follows, strict=True):
            model.add(stays[other][0] >= stays[job][1]).only_enforce_if(first, together[job, other])
            model.add_implication(directly, together[job, other])
            model.add(stays[other][1] <= stays[job][0]).only_enforce_if(directly)
            time = cell.changeover(cell.family[other], job)
            model.add(change[job] == time).only_enforce_if(directly)
            for third in set(others) - {other}:
                both = stays[other][0], stays[job][1]
                keep_apart(both, stays[third], [directly, together[job, third]])
    return tardiness, makespan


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
