"""Flow shops, in which all orders visit the same work centres in the same order.

A permutation of the orders then makes a plan: they begin in that order, and each later centre takes
them first come, first served. NumPy times hundreds of permutations at once.
"""

from collections.abc import Generator
from random import Random
from typing import Any, Self

import numpy as np

from tending.model import IntArray
from tending.runtime.randomness import integers_below
from tending.solver.improving.routes.network import Network
from tending.solver.improving.routes.tuning import TUNING

_MOST_RUNS = 3000


class FlowShop:
    """The stages of a flow shop. A centre's machines count as alike, each with the least time."""

    def __init__(self, network: Network, chains: list[list[int]]) -> None:
        self._network, self._runs = network, np.array(chains).T
        self._machines = [len(network.times[run]) for run in chains[0]]
        # A time and an order's number share one integer, so that one sort orders both.
        self._bits = len(chains).bit_length()
        is_small = sum(network.shortest) << self._bits < 1 << 30
        self._lengths = (np.take(network.shortest, self._runs) << self._bits).astype(
            np.int32 if is_small else np.int64
        )

    @classmethod
    def of(cls, network: Network) -> Self | None:
        """None unless the network is one of modest size with no changeovers or due dates."""
        arcs = network.before + network.after
        if network.has_changeovers or network.dated or any(len(each) > 1 for each in arcs):
            return None
        chains = [[run] for run, before in enumerate(network.before) if not before]
        for chain in chains:
            while network.after[chain[-1]]:
                chain.append(network.after[chain[-1]][0][0])
        routes = {tuple(tuple(network.times[run]) for run in chain) for chain in chains}
        machines = [machine for centre in min(routes) for machine in centre]
        is_flow = len(routes) == 1 and len(machines) == len(set(machines))
        return cls(network, chains) if is_flow and network.size <= _MOST_RUNS else None

    def annealed(
        self, start: list[int], budget: float, rng: Random
    ) -> Generator[int, None, list[float]]:
        """Anneal from the order of some starts, and return the best plan's starts by run.

        Each step goes to the best of many neighbours, after noise is added to their costs. Time is
        reversed now and then, because a permutation fixes the order only at the first centre.
        """
        orders, count = self._runs.shape[1], TUNING.permutations
        permutation = np.take(start, self._runs[0]).argsort(kind="stable")
        least = np.inf
        backward = False
        work = 150 + self._runs.size * (2 + count // 80)
        for step in range(steps := 1 + int(budget / work)):
            tried = permutation.take(_neighbours(orders, count, rng))
            yield work
            last, ends = self._times(tried, backward)
            makespan = last[-1] >> self._bits
            cost = makespan + TUNING.flow_mean_end * ((last >> self._bits).mean(0) - makespan)
            if makespan[best := makespan.argmin()] < least:
                least, record = makespan[best], ([each[best] for each in ends], backward)
            noise = TUNING.flow_temperature * self._network.usual_length * (1 - step / steps)
            chosen = (cost + noise * integers_below(rng, 1024, count) / 1024).argmin()
            permutation = tried[chosen]
            if step % TUNING.flow_steps_per_turn == TUNING.flow_steps_per_turn - 1:
                permutation = ends[-1][chosen, ::-1] % (1 << self._bits)
                backward = not backward
        return self._starts(*record)

    def _times(self, permutations: IntArray, backward: bool) -> tuple[Any, list[Any]]:
        """Time the permutations, and return the machines' ends and the orders' ends.

        The first is an array for the last centre, with a sorted column for each permutation. The
        second has an array for each centre, with a sorted row for each permutation. An entry there
        holds an order's end in its high bits, and the order's number in its low bits.
        """
        order = np.ascontiguousarray(permutations.T, self._lengths.dtype)
        time, stages = np.zeros_like(order), []
        centres = list(zip(self._lengths, self._machines, strict=True))
        for lengths, machines in centres[::-1] if backward else centres:
            free = np.zeros((machines + 1, len(permutations)), order.dtype)
            free[-1] = np.iinfo(order.dtype).max
            first, lower, higher, spare = free[0], free[:-1], free[1:], free[1:].copy()
            for end, length in zip(time, lengths.take(order), strict=True):
                np.maximum(end, first, out=end)
                end += length
                # The first free machine takes the order, and the machines stay sorted.
                np.minimum(np.maximum(lower, end, out=spare), higher, out=lower)
            stages.append(np.sort(np.ascontiguousarray((time | order).T)))
            time = np.ascontiguousarray(stages[-1].T)
            order = time & ((1 << self._bits) - 1)
            time = time - order
        return lower, stages

    def _starts(self, stages: list[Any], backward: bool) -> list[float]:
        """By run: its start in forward time, given the orders' ends for one permutation."""
        start = np.zeros(self._network.size, np.int64)
        for runs, stage in zip(self._runs[::-1] if backward else self._runs, stages, strict=True):
            start[runs.take(stage % (1 << self._bits))] = stage >> self._bits
        return list((start.max() - start if backward else start - self._network.shortest).tolist())


def _neighbours(size: int, count: int, rng: Random) -> IntArray:
    """Rows of places: one with no change, then swaps and insertions in turn."""
    source, target = integers_below(rng, size, 2, count, 1)
    place = np.arange(size)
    source[0] = target[0]
    rows = place + ((place >= source) & (place < target)) - ((place > target) & (place <= source))
    rows[::2] = np.where(place == source[::2], target[::2], place)
    places: IntArray = np.where(place == target, source, rows)
    return places
