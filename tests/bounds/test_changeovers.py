"""Cells without a server, where trying every division of every order gives the optimum.

That reaches more families and machines than the oracle does.
"""

from itertools import combinations_with_replacement, pairwise, permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, lower_bound
from tests.oracle import Cell


def least_makespan(case):
    cell = Cell(case)

    def time(machine, jobs):
        before = [cell.mounted[machine], *(cell.family[job] for job in jobs)]
        return sum(
            cell.changeover(family, job) + cell.processing[job].get(machine, 10**6)
            for family, job in zip(before, jobs, strict=False)
        )

    cuts = combinations_with_replacement(range(len(cell.jobs) + 1), len(cell.machines) - 1)
    return min(
        max(time(k, order[a:b]) for k, (a, b) in enumerate(pairwise([0, *each, None])))
        for each in cuts
        for order in permutations(cell.jobs)
    )


def unserved_case(rng):
    jobs, machines, names = rng.randint(3, 5), rng.randint(1, 3), "ABCDEZ"
    leaving, entering = ({name: rng.choice([0, 0, 5]) for name in names} for _ in range(2))
    times = [rng.choice([1, 1, 2, 20]) for _ in range(jobs)]
    if rng.random() < 0.3:
        extras = [[rng.choice([0, 2, 9]) for _ in range(machines)] for _ in range(2)]
        times = [[time + extra for extra in rng.choice(extras)] for time in times]
    return {
        "processing": times,
        "machines": machines,
        "load": 0,
        "unload": 0,
        "family": rng.choice([list(names[:jobs]), rng.choices(names[:4], k=jobs)]),
        "changeover": {
            a: {b: leaving[a] + entering[b] + rng.choice([0, 1, 8]) for b in names if b != a}
            for a in names
        },
        "mounted": rng.choice([None, rng.choices([None, *names], k=machines)]),
        "attended_changeover": False,
    }


@settings(max_examples=60)
@given(st.randoms(use_true_random=True).map(unserved_case))
def test_no_bound_exceeds_the_best_sequences(case):
    assert lower_bound(Instance(**case)) <= least_makespan(case)
