"""Balance all machines at once: take a bundle of jobs off each, and reassign the bundles."""

from collections.abc import Generator
from random import Random

import numpy as np

from tending.runtime.randomness import random_integers
from tending.solver.proving.packing.division import Division
from tending.solver.proving.packing.tuning import TUNING


def rematch(division: Division, rng: Random) -> Generator[int, None, None]:
    """Improve a division with few jobs per machine, where refilling a few machines seldom helps.

    The largest bundle goes to the emptiest machine, the second largest to the second emptiest, and
    so on. No other assignment of the bundles has a smaller largest total. So no round makes the
    division worse.
    """
    jobs, machines = len(division.sizes), len(division.groups)
    if jobs > min(TUNING.rematched_jobs, TUNING.rematched_per_machine * machines):
        return
    sizes, totals = np.array(division.sizes), np.array(division.totals)
    machine_of, receiver = np.empty(jobs, np.int64), np.empty(machines, np.int64)
    for machine, group in enumerate(division.groups):
        machine_of[group] = machine
    for _ in range(min(TUNING.rematch_rounds, TUNING.rematch_rounds_per_machine * machines)):
        taken = np.flatnonzero(random_integers(rng, jobs, "u1") < 256 * TUNING.rematched_share)
        bundles = np.zeros(machines, np.int64)
        np.add.at(bundles, machine_of[taken], sizes[taken])
        totals -= bundles
        receiver[np.argsort(-bundles, kind="stable")] = np.argsort(totals, kind="stable")
        totals[receiver] += bundles
        machine_of[taken] = receiver[machine_of[taken]]
        yield 18 + jobs // 50 + machines // 10
    division.totals, division.groups = totals.tolist(), [[] for _ in range(machines)]
    for job, machine in enumerate(machine_of.tolist()):
        division.groups[machine].append(job)
