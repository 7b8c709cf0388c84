"""Small cases with known optima, and ways to run the complete search by hand."""

import random
from functools import cache

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.incumbent import Incumbent
from tending.solver.kinds import group_jobs
from tending.solver.proving.rigid_tree.tree import Tree
from tests.oracle import jobs_of, optimum, tiny_optima

FAR = 10**6
"""A target so loose that no pruning rule applies."""

_INSIDE_A_LOAD = {"machines": 2, "load": [6, 0, 0], "release": [0, 1, 2], "breaks": []}
CORNERS = [
    # Two jobs come and go during a third one's load: with no server, and with a second server.
    _INSIDE_A_LOAD | {"processing": [0, 1, 4], "unload": 0},
    _INSIDE_A_LOAD | {"processing": [0, 0, 0], "unload": [0, 1, 4], "servers": "separate"},
    # A machine is free in time for the shortest job, but not for the unloads that would follow.
    {"processing": [6, 0, 3, 3], "machines": 3, "load": 0, "unload": [0, 3, 3, 3], "breaks": []},
]
"""Cases that chance seldom draws."""


def awkward_case(rng, fewest=2, most=5):
    """Short times, so that ties abound, with instant operations among real ones and twin jobs."""
    loads, unloads = rng.choices([[0], [1], [0, 1], [0, 0, 3], [0, 1, 2, 3], [1, 2, 3]], k=2)
    processing = rng.choice([[0, 1], range(4), range(8), range(3, 8)])
    releases = rng.choice([[0], [0], range(4), [0, 0, 5, 9]])
    jobs, count = [], rng.randint(fewest, most)
    while len(jobs) < count:
        job = [rng.choice(times) for times in (loads, processing, unloads, releases)]
        if any(job[:3]):
            jobs.append(rng.choice(jobs) if jobs and rng.random() < 0.15 else job)
    columns = map(list, zip(*jobs, strict=True))
    begins = rng.sample(range(4 * count), rng.choice([0, 0, 0, 1, 2, 3]))
    return dict(zip(("load", "processing", "unload", "release"), columns, strict=True)) | {
        "machines": rng.choice([1, 2, 2, 2, 3, 3, 4]),
        "servers": rng.choice(["shared", "shared", "separate"]),
        "breaks": [(begin, begin + rng.randint(1, 3)) for begin in begins],
    }


@cache
def awkward_optima():
    rng = random.Random(0)
    drawn = [awkward_case(rng) for _ in range(400)]
    return [case | {"optimum": optimum(case)} for case in CORNERS + drawn]


def known_optima():
    return awkward_optima() + tiny_optima()


def as_ticks(case, scale=1):
    """The case with every time multiplied by `scale`, and no common divisor taken out."""
    load, processing, unload, release = np.array(jobs_of(case), dtype=np.int64).T * scale
    resting = {slot for begin, end in case.get("breaks", ()) for slot in range(begin, end)}
    begins = sorted(slot * scale for slot in resting if slot - 1 not in resting)
    ends = sorted((slot + 1) * scale for slot in resting if slot + 1 not in resting)
    machines, separate = min(case["machines"], len(load)), case.get("servers") == "separate"
    breaks = tuple(zip(begins, ends, strict=True))
    return Ticks(
        processing, load, unload, release, machines=machines, separate=separate, breaks=breaks
    )


def tree_of(case, scale=1):
    ticks = as_ticks(case, scale)
    return Tree(ticks, group_jobs(ticks))


def poor_incumbent(ticks):
    """No bound, and one job at a time, after every release and break and a needless wait."""
    wait = 3 + max([int(ticks.release.max()), *(end for _, end in ticks.breaks)])
    return Incumbent(Solution(ticks, wait + np.cumsum(ticks.length) - ticks.length))


def run(steps):
    """What a generator returns, and the work that it has yielded."""
    work = 0
    while True:
        try:
            work += next(steps)
        except StopIteration as stop:
            return stop.value, work


def moves_of(tree, node, target=FAR):
    return run(tree.moves(node, target))[0]
