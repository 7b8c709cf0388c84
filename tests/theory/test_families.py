from fractions import Fraction

import pytest

from tending import TendingError
from tending.theory import worst_case_family
from tests.oracle import is_feasible, makespan, naive_list_schedule, naive_lpt_order


def makespans(rule, machines, size, pattern=None):
    """The rule's makespan and the witness's, by the oracle."""
    case = worst_case_family(rule, machines, size, pattern=pattern).record()
    assert is_feasible(case, case["witness_start"])
    start = naive_list_schedule(case, naive_lpt_order(case) if rule == "lpt" else None)
    return makespan(case, start), makespan(case, case["witness_start"])


@pytest.mark.parametrize("k", [1, 2, 5, 20])
def test_two_machines_give_12k_plus_2_against_7k_plus_2(k):
    assert worst_case_family("ls", 2, k).record()["processing"] == [2, 1] * k + [7 * k]
    assert makespans("ls", 2, k) == (12 * k + 2, 7 * k + 2)


@pytest.mark.parametrize("k", [2, 4, 8, 12, 50])
def test_three_machines_give_9k_minus_2_against_4k_plus_2(k):
    assert worst_case_family("ls", 3, k // 2).record()["processing"] == [2, 1] * k + [4 * k]
    assert makespans("ls", 3, k // 2) == (9 * k - 2, 4 * k + 2)


@pytest.mark.parametrize("q", [1, 2, 3])
@pytest.mark.parametrize("m", range(4, 10))
def test_ls_family_has_the_makespans_of_its_proof(m, q):
    optimum = m * (8 * q + 2 * (m - 3)) + 2
    fillers, pairs = (m - 3) * (8 * q + 2 * m - 3), 2 * q * m
    long_start = fillers + 5 * (pairs - (m + 1) // 2) + 6
    assert makespans("ls", m, q) == (long_start + optimum, optimum)
    assert optimum == 2 * worst_case_family("ls", m, q).instance.jobs


@pytest.mark.parametrize("q", [1, 2, 3])
@pytest.mark.parametrize("m", range(3, 10))
def test_lpt_family_has_the_makespans_of_its_proof(m, q):
    optimum = m * (4 * q + 2 * (m - 2))
    assert makespans("lpt", m, q) == ((m - 2) * (4 * q + 2 * m - 2) + 4 * q * m, optimum)
    assert optimum == 2 * worst_case_family("lpt", m, q).instance.jobs


@pytest.mark.parametrize("m", [3, 4, 8])
def test_ratios_tend_to_their_limits(m):
    for rule, limit in ("ls", Fraction(13, 4) - Fraction(3, m)), ("lpt", 2 - Fraction(2, m)):
        assert 0 <= limit - worst_case_family(rule, m, 1000).ratio < 0.003


@pytest.mark.parametrize("m", [5, 6, 9])
@pytest.mark.parametrize(
    ("pattern", "leading", "over_m"),
    [((5, 4, 4, 1, 1), "33/10", 4), ((7, 7, 5, 5, 1, 1), "10/3", 5)],
)
def test_longer_patterns_grow_at_the_rate_of_their_limits(pattern, leading, over_m, m):
    (ls, witness), (later_ls, later_witness) = (makespans("ls", m, q, pattern) for q in (2, 3))
    assert Fraction(later_ls - ls, later_witness - witness) == Fraction(leading) - Fraction(
        over_m, m
    )
    assert witness == 2 * worst_case_family("ls", m, 2, pattern=pattern).instance.jobs


def test_ls_exceeds_thirteen_quarters_less_three_over_m_on_21_machines():
    small, large = (worst_case_family("ls", 21, q, pattern=[5, 4, 4, 1, 1]) for q in (2, 3))
    growth = Fraction(
        large.schedule.makespan - small.schedule.makespan,
        large.witness.makespan - small.witness.makespan,
    )
    assert growth == Fraction(33, 10) - Fraction(4, 21) > Fraction(13, 4) - Fraction(3, 21)


@pytest.mark.parametrize(
    ("rule", "pattern", "place"),
    [
        ("ls", (3, 1), "pattern"),
        ("ls", 21, "pattern"),
        ("ls", ["two", 1], "pattern"),
        ("lpt", (2, 1), "pattern"),
        ("ls", (7, 7, 5, 5, 1, 1), "machines"),
    ],
)
def test_pattern_without_a_family_is_refused(rule, pattern, place):
    with pytest.raises(TendingError, match=f"^{place}: "):
        worst_case_family(rule, 4, 1, pattern=pattern)


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        (("ls", 1, 1), "machines"),
        (("lpt", 2, 1), "machines"),
        (("ls", 3, 0), "size"),
        (("ls", 3, 10**12), "size"),
        (("ls", 10**6, 1), "size"),
    ],
)
def test_bad_arguments_are_named(arguments, place):
    with pytest.raises(TendingError, match=f"^{place}: "):
        worst_case_family(*arguments)
