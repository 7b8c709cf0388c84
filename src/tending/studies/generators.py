"""Seeded families of instances. The same arguments give the same instance on any machine."""

import random

from tending.model import Instance, TendingError, read_count
from tending.runtime.randomness import below
from tending.studies.arguments import checked_number
from tending.theory import reduce_three_partition

_MOST_GENERATED = 10_000_000
# Up to here, the 53 bits of `random()` draw all whole numbers about equally often.
_LONGEST_DRAWN = 10**12


def uniform_instance(jobs: int, machines: int, *, longest: int = 100, seed: int = 0) -> Instance:
    """A unit-model instance with processing times drawn evenly from 1 to `longest`.

    >>> uniform_instance(5, machines=2, longest=9).processing.tolist()
    [8, 7, 4, 3, 5]
    """
    jobs = read_count("jobs", jobs, least=0, most=_MOST_GENERATED)
    longest = read_count("longest", longest, least=1, most=_LONGEST_DRAWN)
    return Instance(_draw(_generator(seed), jobs, 1, longest), machines=machines)


def ratio_instance(
    jobs: int, machines: int, ratio: float = 1, *, handling: int = 1, seed: int = 0
) -> Instance:
    """An instance in which the server has about `ratio` times the workload of each machine.

    Below 1 the machines are the bottleneck, above 1 the server; near 1 instances are hardest.
    Loads and unloads are drawn evenly from 1 to `handling`, so the default is the unit model.
    Processing times are drawn evenly from 1 to the whole number that comes closest to the ratio.

    >>> instance = ratio_instance(1000, machines=5, ratio=1)
    >>> server = (instance.load + instance.unload).sum()
    >>> print(f"{server / ((server + instance.processing.sum()) / 5):.1f}")
    1.0
    """
    jobs = read_count("jobs", jobs, least=0, most=_MOST_GENERATED)
    machines = read_count("machines", machines, least=1, most=_MOST_GENERATED)
    handling = read_count("handling", handling, least=1, most=_LONGEST_DRAWN)
    ratio = checked_number("ratio", ratio, "Give a number above 0, such as 1.")
    # With a mean of h for load plus unload and p for processing, ratio = m h / (h + p).
    served = handling + 1
    lowest, highest = (machines * served / (served + p) for p in (_LONGEST_DRAWN / 2, 1))
    if not lowest <= ratio <= highest:
        raise TendingError(
            f"ratio: {ratio:g} is out of reach with machines={machines} and handling={handling}. "
            f"Give a ratio above 0 and up to {int(highest * 100) / 100:g}, or more machines."
        )
    longest = max(1, round(2 * served * (machines / ratio - 1)) - 1)
    rng = _generator(seed)
    processing, load, unload = (_draw(rng, jobs, 1, top) for top in (longest, handling, handling))
    return Instance(processing, machines=machines, load=load, unload=unload)


def langford_instance(jobs: int) -> Instance:
    """Processing times 1 to n on n machines: Langford's problem.

    The optimum is 2n, a server that never idles, exactly when n is 0 or 3 modulo 4.

    >>> langford_instance(4).processing.tolist()
    [1, 2, 3, 4]
    """
    jobs = read_count("jobs", jobs, least=1, most=_MOST_GENERATED)
    return Instance(range(1, jobs + 1), machines=jobs)


def three_partition_instance(machines: int, *, triple_sum: int = 1000, seed: int = 0) -> Instance:
    """The paper's reduction of a random 3-Partition instance that has a solution.

    There are 3m jobs. With B for `triple_sum`, the optimum lies between the staggered bound,
    2mB + m - 1, and the paper's target, 2mB + 2m - 2.

    >>> instance = three_partition_instance(2, triple_sum=20)
    >>> instance.jobs, int((instance.processing + 2).sum())
    (6, 160)
    """
    machines = read_count("machines", machines, least=2, most=_MOST_GENERATED // 3)
    total = read_count("triple_sum", triple_sum, least=3, most=_LONGEST_DRAWN // machines)
    least, most = total // 4 + 1, (total - 1) // 2
    if not 3 * least <= total <= 3 * most:
        raise TendingError(
            f"triple_sum: no three numbers strictly between a quarter and a half of {total} "
            "add up to it. Give 9 or more."
        )
    rng = _generator(seed)
    items: list[int] = []
    while len(items) < 3 * machines:
        pair = _draw(rng, 2, least, most)
        if least <= total - sum(pair) <= most:
            items += *pair, total - sum(pair)
    items.sort(key=lambda _: rng.random())
    return reduce_three_partition(items).instance


def _generator(seed: int) -> random.Random:
    return random.Random(read_count("seed", seed, least=0))


def _draw(rng: random.Random, count: int, least: int, most: int) -> list[int]:
    return [least + below(rng, most - least + 1) for _ in range(count)]
