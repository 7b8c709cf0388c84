from fractions import Fraction
from itertools import count

import pytest

from tending.theory import lpt_proof, prove_lpt_ratio
from tending.theory.lpt_proof import CLAIMS, worst_excess
from tests.oracle import is_feasible, makespan, naive_list_schedule


def sorted_lists(most_jobs, longest, lengths=(), busy=frozenset(), ends=(0, 0, 0)):
    """The lengths of each sorted list, and when LPT ends its last job on three machines."""
    for length in range(3, longest + 1):
        start = next(t for t in count(ends[0]) if t not in busy and t + length - 1 not in busy)
        longer, end = (*lengths, length), start + length
        yield longer, end
        if len(longer) < most_jobs:
            taken = busy | {start, end - 1}
            yield from sorted_lists(most_jobs, length, longer, taken, sorted([*ends[1:], end]))


def test_thirteen_ninths_is_proven_and_attained():
    case = {"processing": [6, 6, 4, 4, 4, 2, 2, 1, 1], "machines": 3}
    witness = [0, 4, 8, 10, 12, 2, 6, 1, 14]
    assert is_feasible(case, witness)
    assert (makespan(case, naive_list_schedule(case)), makespan(case, witness)) == (26, 18)
    assert prove_lpt_ratio().ratio == Fraction(26, 18)


def test_prover_finds_the_same_excess_as_real_lists_do():
    """The bounds are written as the docs give them, times 9."""
    excess = [], [], []
    for lengths, end in sorted_lists(most_jobs=9, longest=10):
        n, total, last = len(lengths), sum(lengths), lengths[-1]
        if n >= 3 and last <= 4:
            excess[0].append(27 * end - 9 * (total + 4 + max(lengths.count(3), 2)) - 24 * n)
        elif n == 4:
            excess[1].append(27 * end - 9 * (total + 6) - 24 * last)
        elif n >= 5:
            excess[2].append(27 * end - 13 * (total + 6))
    assert list(map(max, excess)) == [worst_excess(claim, {}) for claim in CLAIMS] == [0, -12, -4]


@pytest.mark.parametrize("change", [{"constant": 53}, {"per_job": 17}])
def test_stronger_claim_is_not_proven(change, monkeypatch):
    monkeypatch.setattr(lpt_proof, "CLAIMS", (CLAIMS[0]._replace(**change), *CLAIMS[1:]))
    assert prove_lpt_ratio() is None
