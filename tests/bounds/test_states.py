import heapq

import numpy as np
from hypothesis import given, settings

from tending.bounds.states import BARRED, END, START, WAIT, explore
from tests.oracle import optimum
from tests.strategies import cases


def build(case):
    times = zip(case["load"], case["processing"], case["unload"], strict=True)
    kinds = np.array([(s, s + p + t, t) for s, p, t in times])

    def steps():
        yield (yield from explore(kinds, case["machines"], separate=case["servers"] == "separate"))

    *_, graph = steps()
    return graph


def shortest_walk_with_every_job_once(graph, jobs):
    queue, seen = [(0, START, frozenset(range(1, jobs + 1)))], set()
    while True:
        time, state, left = heapq.heappop(queue)
        if state == END and not left:
            return time
        state = START if state == END else state
        if (state, left) not in seen:
            seen.add((state, left))
            for move in (WAIT, *left):
                target, arrival = graph.target[state, move], time + graph.duration[state, move]
                if target != BARRED:
                    heapq.heappush(queue, (arrival, target, left - {move}))


@settings(max_examples=200)
@given(cases(min_machines=2, max_operation=2, max_release=0, max_breaks=0))
def test_the_shortest_walk_through_all_jobs_is_the_optimum(case):
    case["load"] = [load + 1 for load in case["load"]]
    assert shortest_walk_with_every_job_once(build(case), len(case["load"])) == optimum(case)


def test_states_whose_codes_would_overflow_are_not_explored():
    kinds = np.array([(1000, 2040, 1000)])
    assert list(explore(kinds, 4, separate=False))
    assert not list(explore(kinds, 5, separate=False))
