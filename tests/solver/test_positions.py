"""Servers that begin at a machine, against the oracle."""

import random

import pytest

import tending
from tending import Instance, Schedule, TendingError, solve
from tests import oracle
from tests.strategies import random_real_case

pytestmark = pytest.mark.filterwarnings("ignore::tending.TendingWarning")


def placed(seed):
    """A case from `now` on, in which the servers have only just left some machines."""
    rng = random.Random(seed)
    always = ["travel", rng.choice(["now", "started"])]
    case = random_real_case(rng, 3, min_jobs=2, min_machines=2, always=always)
    cell = oracle.Cell(case)
    if not cell.now or any(letter for _, letter, *_ in cell.under_way().values()):
        return placed(seed + 1_000_003)
    stops = {x: (rng.choice(cell.machines), cell.now - rng.randint(0, 1)) for x in cell.servers}
    memory = [("server", str(x + 1), f"M{at + 1}", None, end) for x, (at, end) in stops.items()]
    return case | {"positions": stops}, Instance(**case, memory=memory)


def check(case, instance):
    """Whether the positions matter in this case."""
    if (optimum := oracle.best(case)) is None:
        with pytest.raises(TendingError, match="under way"):
            solve(instance, 0)
        return True
    assert tending.lower_bound(instance) <= optimum[1]
    for result in solve(instance, 0), solve(instance, None, max_iterations=500):
        assert oracle.keeps_rules(case, oracle.plan_of(result.schedule))
        assert result.tardiness_bound <= optimum[0]
        assert result.lower_bound <= optimum[1]
        assert result.status != "optimal" or (result.tardiness, result.makespan) == optimum
    if instance.servers in ("shared", "separate") and instance.load.all() and not instance.family:
        assert result.status == "optimal" or not instance.unload.all()
    anywhere = solve(instance.replace(memory=()), 0).schedule
    plan = oracle.plan_of(anywhere)
    is_feasible = oracle.keeps_rules(case, plan)
    assert is_feasible == (not tending.violations(Schedule(instance, **plan)))
    return not is_feasible


def test_plans_and_bounds_are_true_to_where_the_servers_stand():
    assert {check(*placed(seed)) for seed in range(25)} == {True, False}


def test_cpsat_plans_for_a_server_that_stands_somewhere():
    pytest.importorskip("ortools")
    memory = [("server", "1", "M1", None, 1)]
    cell = Instance([20, 3], machines=2, eligible=[[1], [0]], travel=10, now=1, memory=memory)
    assert solve(cell, None, max_iterations=50, method="cpsat").makespan == 38
