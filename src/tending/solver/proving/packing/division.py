"""A division of jobs among machines, improved by emptying a few machines and filling them again."""

import heapq
import random
from collections.abc import Generator
from dataclasses import dataclass

from tending.runtime.randomness import below
from tending.solver.proving.packing.subsets import fullest_subset

# One move frees at most this many jobs, so its cost does not grow with the instance.
FREED_JOBS = 100
FREED_PER_MACHINE = 12
# This many jobs can be sorted and placed between two yields.
BATCH = 2000


@dataclass(slots=True)
class Division:
    """Which jobs each machine has (`groups`), and the sum of their sizes (`totals`)."""

    sizes: list[int]
    groups: list[list[int]]
    totals: list[int]


def longest_first(sizes: list[int], machines: int) -> Generator[int, None, Division]:
    """Give each job, longest first within each `BATCH` of jobs, to the emptiest machine."""
    groups: list[list[int]] = [[] for _ in range(machines)]
    totals = [0] * machines
    heap = [(0, machine) for machine in range(machines)]
    for begin in range(0, len(sizes), BATCH):
        batch = range(begin, min(begin + BATCH, len(sizes)))
        for job in sorted(batch, key=sizes.__getitem__, reverse=True):
            machine = heap[0][1]
            groups[machine].append(job)
            totals[machine] += sizes[job]
            heapq.heapreplace(heap, (totals[machine], machine))
        yield len(batch)
    return Division(sizes, groups, totals)


def refill(
    division: Division, machines: list[int], target: int, rng: random.Random
) -> Generator[int, None, None]:
    """Fill each of `machines` but the last as close to `target` as can be; the last gets the rest.

    The move is kept unless the total time above the target grows. Long jobs tend to be used first.
    That saves the short jobs for the last machines, where they make an exact sum easier to reach.
    """
    sizes = division.sizes
    kept, freed = _free(division, machines, rng)
    totals = [
        division.totals[machine] - sum(sizes[job] for job in jobs)
        for machine, jobs in zip(machines, freed, strict=True)
    ]
    pool = [job for jobs in freed for job in jobs]
    pool.sort(key=lambda job: -sizes[job] * (1 + rng.random()))
    allowed = sum(max(0, division.totals[machine] - target) for machine in machines)
    spare = allowed + sum(target - division.totals[machine] for machine in machines)
    yield 8 + len(pool) // 2
    filled = []
    for index in range(len(machines) - 1):
        jobs = []
        # The first job of the pool must go somewhere, and one empty machine is as good as another.
        if pool and totals[index] + sizes[pool[0]] <= target and not kept[index]:
            jobs.append(pool.pop(0))
            totals[index] += sizes[jobs[0]]
        subset, work = fullest_subset([sizes[job] for job in pool], target - totals[index])
        for position in subset:
            totals[index] += sizes[pool[position]]
            jobs.append(pool.pop(position))
        filled.append(jobs)
        yield work + 2
        spare -= max(0, target - totals[index])
        if spare < 0:
            return
    filled.append(pool)
    totals[-1] += sum(sizes[job] for job in pool)
    if sum(max(0, total - target) for total in totals) <= allowed:
        for machine, count, jobs, total in zip(machines, kept, filled, totals, strict=True):
            division.groups[machine][count:] = jobs
            division.totals[machine] = total


def _free(
    division: Division, machines: list[int], rng: random.Random
) -> tuple[list[int], list[list[int]]]:
    """Move a random sample of each machine's jobs to the end of its group.

    Returns, for each machine, the number of jobs that stay and the list of the sampled jobs.
    """
    kept, freed = [], []
    for machine in machines:
        group = division.groups[machine]
        count = max(0, len(group) - FREED_PER_MACHINE)
        for end in range(len(group), count, -1) if count else ():
            pick = below(rng, end)
            group[pick], group[end - 1] = group[end - 1], group[pick]
        kept.append(count)
        freed.append(group[count:])
    return kept, freed


def step(division: Division, target: int, rng: random.Random) -> Generator[int, None, None]:
    """Make one random move towards a division in which no machine is above `target`.

    Most moves refill a machine that is above the target together with one that is below it, and
    sometimes a few more. Other moves balance two machines, or refill machines that already fit,
    so that the walk does not get stuck.
    """
    totals = division.totals
    count = len(totals)
    over = [machine for machine, total in enumerate(totals) if total > target]
    under = [machine for machine, total in enumerate(totals) if total < target]
    yield 3 + count // 12
    first = over[below(rng, len(over))] if over and rng.random() < 0.7 else below(rng, count)
    second = under[below(rng, len(under))] if under and rng.random() < 0.5 else below(rng, count)
    if first == second:
        return
    machines = [first, second]
    if rng.random() < 0.3:
        yield from refill(division, machines, (totals[first] + totals[second]) // 2, rng)
        return
    most = min(count, max(2, FREED_JOBS * count // len(division.sizes)))
    for _ in range(int((most - 1) * rng.random() ** 3 * 2)):
        if (machine := below(rng, count)) not in machines:
            machines.append(machine)
    if rng.random() < 0.5:
        machines.reverse()
    yield from refill(division, machines, target, rng)
