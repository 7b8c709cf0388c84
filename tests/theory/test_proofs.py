import re
from fractions import Fraction
from functools import cache
from itertools import count
from math import inf

import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from tending import TendingError
from tending.runtime.interrupt import Interrupt
from tending.theory import prove_ls_ratio
from tending.theory.lpt_proof import LONG
from tending.theory.proofs import _explore, count_proof_states
from tending.theory.states import EMPTY, transitions
from tests.oracle import makespan, naive_list_schedule, optimum
from tests.strategies import unit_cases

times = st.lists(st.integers(1, 5) | st.integers(1, 40), min_size=1, max_size=25)


@cache
def transitions_from(state, machines, detail, long):
    return set(transitions(state, machines, detail, long))


def covers(state, slots):
    pattern = state.replace(".", "_").replace("*", "_*")
    return re.fullmatch(pattern, slots + "_" * 100) is not None


@settings(max_examples=100)
@given(times, st.integers(3, 5), st.sampled_from([(2, 4), (3, 4), (4, 4), (6, LONG)]))
def test_symbolic_transitions_cover_every_real_run(processing, machines, precision):
    detail, long = precision
    starts = naive_list_schedule({"processing": processing, "machines": machines})
    states, ends, busy = {EMPTY}, [0] * machines, {}
    for p, start in zip(processing, starts, strict=True):
        wait, backlog = start - ends[0], sum(ends) - machines * ends[0]
        ends = sorted([*ends[1:], start + p + 2])
        busy |= {start: "L", start + p + 1: "U"}
        slots = "".join(busy.get(slot, "_") for slot in range(ends[0], ends[-1]))
        following = set()
        for state in states:
            matching = {
                transition.state
                for transition in transitions_from(state, machines, detail, long)
                if (transition.wait, transition.length) == (wait, min(p + 2, long))
                and transition.backlog <= backlog
                and covers(transition.state, slots)
            }
            assert matching, (state, p, slots)
            following |= matching
        states = set(sorted(following)[:3])


@settings(max_examples=100)
@given(times, st.integers(3, 8))
def test_no_job_starts_later_than_the_proof_allows(processing, machines):
    starts = naive_list_schedule({"processing": processing, "machines": machines})
    allowance = Fraction(5 * machines - 8, 2)
    for place, start in enumerate(starts):
        before = processing[:place]
        slack = (
            sum(before) + 2 * place + allowance * (place + 1) + before.count(1) - machines * start
        )
        assert slack >= 0
    target(-float(slack))


@pytest.mark.parametrize(("machines", "gain"), [(12, 0), (13, 1)])
def test_the_allowance_is_too_small_from_thirteen_machines_on(machines, gain):
    pattern = [3, 3, 1, 1, 4, 4, 2]
    starts = naive_list_schedule({"processing": pattern * 8, "machines": machines})
    assert {later - start for start, later in zip(starts, starts[7:], strict=False)} == {18}
    work = sum(pattern) + 2 * len(pattern) + pattern.count(1)
    assert 2 * (18 * machines - work) - (5 * machines - 8) * len(pattern) == gain


def worst_excess(machines, longest, allowance):
    """The most by which twice (1) fails on any list with p <= longest, or the first excess above 0.

    It shares nothing with the prover: states are real busy slots, and every p is tried in each.
    """
    debt, raised, worst = {((), ()): 0}, {((), ())}, -inf
    while raised and worst <= 0:
        busy, ends = state = raised.pop()
        for p in range(1, longest + 1):
            wait = next(t for t in count() if t not in busy and t + p + 1 not in busy)
            worst = max(worst, debt[state] + 2 * (machines * wait - sum(ends)) - allowance)
            later = sorted([*ends, wait + p + 2])
            now = later.pop(0) if len(later) == machines else 0
            slots = sorted(slot - now for slot in (*busy, wait, wait + p + 1) if slot >= now)
            after = tuple(slots), tuple(end - now for end in later)
            owed = debt[state] + 2 * wait - allowance - 2 * (p == 1)
            if owed > debt.get(after, -inf):
                debt[after] = owed
                raised.add(after)
    return worst


@pytest.mark.parametrize(("machines", "longest"), [(3, 16), (4, 10), (5, 8), (6, 7), (7, 6)])
def test_lists_of_short_jobs_of_any_length_meet_the_allowance_and_need_it(machines, longest):
    assert worst_excess(machines, longest, allowance=5 * machines - 8) <= 0
    assert worst_excess(machines, 2, allowance=5 * machines - 9) > 0


@settings(max_examples=40)
@given(unit_cases(5, min_machines=3, max_processing=4))
def test_each_shortest_job_costs_the_optimum_an_idle_slot(case):
    processing, machines, best = case["processing"], case["machines"], optimum(case)
    idle = machines * best - sum(p + 2 for p in processing) + best - 2 * len(processing)
    assert processing.count(1) <= idle
    assert (
        makespan(case, naive_list_schedule(case))
        <= (Fraction(13, 4) - Fraction(3, machines)) * best
    )


@pytest.mark.parametrize(("machines", "ratio"), [(3, "9/4"), (4, "5/2"), (5, "53/20")])
def test_exact_ratio_of_ls_is_proven(machines, ratio):
    assert prove_ls_ratio(machines).ratio == Fraction(ratio)


@pytest.mark.parametrize("machines", [3, 4])
def test_smaller_ratio_than_the_family_reaches_is_not_proven(machines):
    assert count_proof_states(machines, allowance=5 * machines - 9, max_states=600) is None


def test_ceiling_and_cost_on_a_worked_state():
    # One job of p >= 2. At worst p = 2, the backlog is 4, and p = 1 then waits 2 slots.
    state = _explore(
        machines=3, allowance=7, detail=3, max_states=200, interrupt=Interrupt(None, None)
    )["L..*U*"]
    assert state.ceiling == 7 - 2 * (3 * 2 - 4)
    assert state.costs["L.LUU*"] == 2 * 2 - 7 - 2


def test_too_few_states_prove_nothing():
    assert prove_ls_ratio(4, max_states=100) is None
    assert prove_ls_ratio(10**6, max_states=100) is None


def test_two_machines_are_refused():
    with pytest.raises(TendingError, match=r"^machines: 2"):
        prove_ls_ratio(2)
