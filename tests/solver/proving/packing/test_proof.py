import random

import numpy as np
import pytest
from hypothesis import given, settings

from tending.bounds.stagger import Stagger
from tending.model import Instance, Solution, ticks_of
from tending.solver.incumbent import Incumbent
from tending.solver.proving.packing import prices, proof
from tests.oracle import optimum, tiny_optima
from tests.solver.proving.packing.plain import all_totals, classic, opening, value_of
from tests.strategies import cases


def bound(ticks, incumbent):
    """What the proof alone reaches, with no better schedule to stop it."""
    value_of(proof.prove(ticks.length.tolist(), Stagger.of(ticks), incumbent, lambda *_: iter(())))
    return incumbent.lower * ticks.tick


def classic_bound(sizes, machines):
    ticks = ticks_of(Instance(**classic(sizes, machines)))
    return bound(ticks, Incumbent(Solution(ticks, np.cumsum(ticks.length) - ticks.length)))


def classic_cases(count):
    rng = random.Random(count)
    for _ in range(count):
        largest, machines = rng.choice([6, 40, 1000, 10**12]), rng.randint(2, 4)
        least = rng.choice([1, largest * 3 // 4])
        sizes = [rng.randint(least, largest) for _ in range(rng.randint(4, 8))]
        yield sizes, machines, min(all_totals(sizes, machines))[0]


def test_bound_never_passes_a_known_optimum():
    tight = 0
    for case in tiny_optima():
        value = bound(*opening(case))
        assert value <= case["optimum"], case["name"]
        tight += value == case["optimum"]
    assert tight > 150


@settings(max_examples=100)
@given(cases(max_jobs=4))
def test_bound_never_passes_the_optimum_in_any_case_of_the_model(case):
    assert bound(*opening(case)) <= optimum(case)


def test_bound_is_the_optimum_when_no_job_needs_the_server(monkeypatch):
    monkeypatch.setattr(prices, "TABLE_WIDTH", 256)
    monkeypatch.setattr(proof, "FEW_PATTERNS", 1)
    for sizes, machines, best in classic_cases(60):
        assert classic_bound(sizes, machines) == best


@pytest.mark.parametrize("limit", [2, 6])
def test_a_cut_list_of_patterns_refutes_nothing(monkeypatch, limit):
    monkeypatch.setattr(prices, "TABLE_WIDTH", 8)
    monkeypatch.setattr(proof, "MOST_PATTERNS", limit)
    for sizes, machines, best in classic_cases(80):
        assert classic_bound(sizes, machines) <= best


def planted(seed, machines, makespan):
    """Sizes of a dozen kinds, and one more for each machine that fills it exactly."""
    rng = random.Random(seed)
    kinds, sizes = rng.sample(range(20, 200), 12), []
    for _ in range(machines):
        room = makespan
        while room > 200:
            sizes.append(rng.choice(kinds))
            room -= sizes[-1]
        sizes.append(room)
    return sizes


@pytest.mark.parametrize("seed", [1, 2, 6, 7, 8])
def test_patterns_that_are_too_many_to_list_refute_no_planted_packing(seed):
    ticks, incumbent = opening(classic(planted(seed, 6, 1200), 6))
    incumbent.raise_bound(1200, "machine_workload")
    assert bound(ticks, incumbent) == 1200 < incumbent.upper


def test_a_cut_list_of_patterns_refutes_nothing_with_a_server(monkeypatch):
    monkeypatch.setattr(proof, "MOST_PATTERNS", 2)
    for case in tiny_optima()[::5]:
        assert bound(*opening(case)) <= case["optimum"], case["name"]


def test_as_many_jobs_on_a_machine_as_the_proof_allows_overflow_nothing():
    sizes = [3] * (proof.MOST_ON_A_MACHINE - 2) + [200, 290]
    assert classic_bound(sizes, 2) == min(all_totals(sizes, 2))[0]


def test_more_jobs_on_a_machine_than_a_byte_counts_give_no_false_bound():
    assert classic_bound([900] + [1] * 901, 2) <= 901


def test_many_jobs_of_few_kinds_are_bounded_exactly():
    # Some machine has three of the 301 jobs. With 5 + 5 + 5 there, the others get by with 14.
    ticks, incumbent = opening(classic([7] * 150 + [5] * 151, 150))
    assert bound(ticks, incumbent) == 15


def test_stagger_counts_releases_and_ignores_operations_of_no_length():
    instance = Instance([5] * 4, machines=3, load=[4, 0, 3, 9], unload=2, release=[1, 2, 2, 8])
    stagger = Stagger.of(ticks_of(instance))
    assert stagger == Stagger(heads=[1, 2, 4], tails=[0, 2, 4])
    assert stagger.capacities(7) == [6, 3, 0]
