import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending.bounds import cycle_grains, cycles, lower_bound, repetition
from tending.engine import list_schedule
from tending.model import Instance, ticks_of
from tests.oracle import arguments, optimum, tiny_optima
from tests.solver.proving.packing.plain import value_of
from tests.strategies import cases


def cycle_bound(instance, lower=0, grain=1):
    ticks = ticks_of(instance)
    return ticks.to_user(value_of(cycles(ticks, lower=lower, grain=grain)))


@st.composite
def repetitive_cases(draw):
    kinds = draw(cases(max_jobs=2, min_machines=2, max_machines=3, max_processing=6))
    copies = draw(st.integers(2, 6 // len(kinds["load"])))
    return kinds | {key: kinds[key] * copies for key in ("processing", "load", "unload", "release")}


@settings(max_examples=300)
@given(cases(min_machines=2) | repetitive_cases())
def test_the_bound_never_exceeds_the_optimum(case):
    assert cycle_bound(Instance(**case)) <= optimum(case)


def test_the_bound_stays_below_the_tiny_optima_and_meets_many():
    slack = [case["optimum"] - cycle_bound(Instance(**arguments(case))) for case in tiny_optima()]
    assert min(slack) == 0
    assert slack.count(0) >= 185


@settings(max_examples=100)
@given(repetitive_cases(), st.integers(2, 4), st.sampled_from(["load", "unload"]))
def test_the_bound_in_grains_never_exceeds_the_optimum(case, grain, longer):
    case = case | {longer: [time + grain for time in case[longer]]}
    assert cycle_bound(Instance(**case), grain=grain) <= optimum(case)


def test_grains_give_a_bound_where_the_times_are_too_long_for_the_exact_one():
    lots = {"processing": [1801, 5003], "load": [1102, 1297], "unload": [1204, 499]}
    instance = Instance(**{key: times * 30 for key, times in lots.items()}, machines=3)
    assert cycle_bound(instance) == 0
    coarsest = cycle_grains(ticks_of(instance))[0]
    assert cycle_bound(instance, grain=coarsest) > 1.03 * lower_bound(instance)


def test_it_alone_proves_a_long_run_of_equal_jobs_optimal():
    instance = Instance([9] * 100, machines=2, load=6, unload=4)
    quick = lower_bound(instance)
    assert quick + 40 < cycle_bound(instance, quick) == list_schedule(instance).makespan


def test_it_gives_up_on_a_bound_that_it_cannot_beat():
    instance = Instance([9] * 100, machines=2, load=6, unload=4)
    best = list_schedule(instance).makespan
    assert cycle_bound(instance, best) == 0


def test_a_negative_price_for_leaving_the_empty_cell_proves_nothing(monkeypatch):
    # The last three jobs only run alone, so no cycle earns at these prices. They add up to 28.
    def propose(lp, _tolerance):
        lp.prices = np.array([0.0, 6 + 5, -5])
        return iter(())

    monkeypatch.setattr(repetition, "_MAX_ROUNDS", 3)
    monkeypatch.setattr(repetition.Simplex, "pivots", propose)
    case = {"processing": [1, 1, 0, 0, 0], "machines": 2, "load": [1, 1, 3, 3, 3]}
    case["unload"] = case["load"]
    assert cycle_bound(Instance(**case)) <= optimum(case) == 22


def test_instant_loads_are_handled_by_reading_the_schedule_backwards():
    forwards = Instance([6, 10] * 60, machines=3, load=4, unload=0)
    backwards = forwards.replace(load=0, unload=4)
    assert cycle_bound(backwards) == cycle_bound(forwards) > lower_bound(forwards)


@pytest.mark.parametrize(
    "instance",
    [
        Instance(range(1, 100), machines=3),
        Instance([10**9, 10**9 + 1], machines=2),
        Instance([1, 2046], machines=2),
        Instance([500, 501] * 10, machines=9),
        Instance(list(range(60, 90)) * 2, machines=3, load=1, unload=list(range(1, 31)) * 2),
        Instance([4, 5, 6], machines=2, load=[0, 1, 1], unload=[1, 0, 1]),
    ],
    ids=[
        "many kinds",
        "long jobs",
        "one long job",
        "many machines",
        "many states",
        "instant both ways",
    ],
)
def test_an_unsuitable_instance_is_given_up_in_small_steps(instance):
    work = list(cycles(ticks_of(instance), lower=0))
    assert cycle_bound(instance) == 0
    assert max(work, default=0) <= 5_000
    assert sum(work) <= 100_000


def test_kinds_are_counted_across_steps(monkeypatch):
    instance = Instance([9, 3, 9] * 20, machines=3, load=4)
    whole = cycle_bound(instance)
    monkeypatch.setattr(repetition, "_JOBS_PER_STEP", 7)
    assert cycle_bound(instance) == whole > 0
