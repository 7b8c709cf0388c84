"""A proof by computer that LPT is never worse than 13/9 on three machines.

Take a sorted list of n jobs, whose lengths add up to E and of which n_1 have p = 1. Its last job
has length e and ends at C. The computer bounds C by the three inequalities in `CLAIMS`, and
docs/worst-cases.md derives the ratio from them.
"""

from fractions import Fraction
from typing import NamedTuple

from tending.theory.proofs import Proof
from tending.theory.states import EMPTY, Transition, transitions

# Every length from LONG up is counted as LONG. The proof of Theorem 4 says why that is safe.
LONG = 8
# Every number of jobs from _MANY up is counted as _MANY.
_MANY = 5
# A state keeps the exact length of a run of free slots that is shorter than this.
_DETAIL = 6
# A path this heavy is taken to have a cycle of positive weight, and the claim counts as unproven.
_UNBOUNDED = 1000


class Claim(NamedTuple):
    """27 C <= per_slot E + per_job n + per_last e + constant + 9 max(n_1 - 2, 0).

    It is made for the lists whose e is in `last` and whose n is in `jobs`.
    """

    last: range
    jobs: range
    per_slot: int
    per_job: int
    per_last: int
    constant: int


CLAIMS = (
    Claim(range(3, 5), range(3, _MANY + 1), per_slot=9, per_job=24, per_last=0, constant=54),
    Claim(range(5, LONG + 1), range(4, 5), per_slot=9, per_job=0, per_last=24, constant=54),
    Claim(range(5, LONG + 1), range(5, _MANY + 1), per_slot=13, per_job=0, per_last=0, constant=78),
)


def prove_lpt_ratio() -> Proof | None:
    """Prove that LPT is within 13/9 of the optimum on three machines, in the unit model.

    The list (6, 6, 4, 4, 4, 2, 2, 1, 1) attains that ratio, so it is the exact worst case. The
    proof covers any number of jobs of any lengths. None would mean that it did not go through.

    >>> prove_lpt_ratio()
    Proof(machines=3, ratio=Fraction(13, 9), states=129)
    """
    graph: dict[str, set[Transition]] = {}
    if any(worst_excess(claim, graph) > 0 for claim in CLAIMS):
        return None
    return Proof(3, Fraction(13, 9), states=len(graph))


def worst_excess(claim: Claim, graph: dict[str, set[Transition]]) -> int:
    """An upper bound on the claim's left side minus its right side, over all lists that it covers.

    This is a longest-path search. The weight of a prefix is 9 times the sum of its lengths and
    waits, minus what its jobs contribute to the right side. Those lengths and waits add up to 3a +
    backlog, where a is the time when the first machine is free. The next job ends at C = a + wait +
    length, so 27 C can be computed from the weight and the next transition.

    The list is sorted, so the search allows one length after another, from the longest down. It
    adds the states that it visits to `graph`.
    """
    weights = {(EMPTY, 0, 0): 0}  # By state, jobs so far, and jobs with p = 1 so far up to two.
    worst = -_UNBOUNDED
    for length in range(LONG, claim.last.start - 1, -1):
        raised = set(weights)
        while raised:
            state, jobs, shortest = before = raised.pop()
            if weights[before] >= _UNBOUNDED:
                return _UNBOUNDED
            jobs, shortest = min(jobs + 1, _MANY), shortest + (length == 3)
            if jobs >= claim.jobs.stop:
                continue
            weight = weights[before] - claim.per_slot * length - claim.per_job - 9 * (shortest > 2)
            if state not in graph:
                graph[state] = set(transitions(state, machines=3, detail=_DETAIL, long=LONG))
            for step in graph[state]:
                if step.length != length:
                    continue
                if length in claim.last and jobs in claim.jobs:
                    excess = weight + 27 * (step.wait + length) - 9 * step.backlog
                    worst = max(worst, excess - claim.per_last * length - claim.constant)
                after, new_weight = (
                    (step.state, jobs, min(shortest, 2)),
                    weight + 9 * (step.wait + length),
                )
                if after not in weights or weights[after] < new_weight:
                    weights[after] = new_weight
                    raised.add(after)
    return worst
