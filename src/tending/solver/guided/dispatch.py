"""Timing the machines' lines first come, first served: worse than a sweep, but ten times sooner."""

from collections.abc import Generator
from heapq import heapify, heappop, heappush

from tending.engine import Floor
from tending.model import Solution
from tending.solver.guided.lines import Line
from tending.solver.guided.outset import Outset

_JOB_WORK = 40


def dispatch(outset: Outset, lines: list[Line]) -> Generator[int, None, Solution]:
    """Serve the machine that has asked first: unload it, and load the next job of its line."""
    shop, jobs = outset.shop, outset.jobs.tolist()
    stock: list[list[int]] = [[] for _ in range(shop.none)]
    for job, kind in zip(jobs, shop.kinds.of_job[outset.jobs].tolist(), strict=True):
        stock[kind].append(job)
    to_do = [[kind for kind, count in line[::-1] for _ in range(count)] for line in lines]
    floor, patient = Floor(shop.ticks, chooses_all=False), (shop.wait == shop.never).tolist()
    for job in floor.waiting:
        floor.unload(job, 0)
    # An entry is when a machine asks, the machine, and the job to unload from it or -1.
    asking = [(int(free), machine, -1) for machine, free in enumerate(floor.free)]
    heapify(asking)
    while asking:
        _, machine, held = heappop(asking)
        if held >= 0:
            floor.unload(held, 0)
        if to_do[machine]:
            job = stock[kind := to_do[machine].pop()].pop()
            done = floor.load(job, machine, leave=patient[kind])
            heappush(
                asking,
                (int(floor.free[machine]), machine, -1) if done is None else (done, machine, job),
            )
        yield _JOB_WORK
    return floor.solution()
