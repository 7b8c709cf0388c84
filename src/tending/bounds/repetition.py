"""The bound from the best repeating pattern, for cells with few machines and few kinds of job."""

from collections import Counter
from collections.abc import Generator
from itertools import islice, pairwise
from math import comb
from operator import mul

import numpy as np

from tending.bounds.server import usable_machines
from tending.bounds.simplex import Column, Simplex
from tending.bounds.states import BARRED, END, MAX_STATES, START, WAIT, Graph, explore
from tending.bounds.sums import ceil_div
from tending.model import IntArray, Ticks

_MAX_KINDS = 32
_MAX_LENGTH = 2**11
"""The limit on the length of a job, in grains."""
_SHAPE = (2**20,) * 3
"""A kind's load, length and unload are coded as one index into an array of this shape."""
_FIRST_GRAINS = 24
"""With the first grain, the longest job is about this many grains long."""
_LEAST_GRAIN = 4
"""A finer grain makes the graph hardly smaller than whole ticks do."""
_MAX_ROUNDS = 2_000
_JOBS_PER_STEP = 30_000
_CYCLES_PER_ROUND = 8
_TOLERANCE = 1e-9
# Prices are whole multiples of 1 / _SCALE ticks, and at most _MAX_PRICE of those. No walk that is
# added up has over 2**17 moves, so sums stay far below _NEVER.
_SCALE = 2**26
_MAX_PRICE = 2**42
_NEVER = 2**62


def cycle_grains(ticks: Ticks) -> list[int]:
    """The grains worth giving to `cycles`, from the coarsest down to 1.

    A grain is the number of ticks to which times are rounded. A finer one gives a stronger bound,
    but takes longer.
    """
    operation = int(max(ticks.load.min(), ticks.unload.min()))
    grain = min(operation, int(ticks.length.max()) // _FIRST_GRAINS)
    grains = []
    while grain >= _LEAST_GRAIN:
        grains.append(grain)
        grain //= 2
    return [*grains, 1]


def cycles(ticks: Ticks, *, lower: int, grain: int = 1) -> Generator[int, None, int]:
    """Return a bound, or 0 once it cannot beat `lower`. Yields its work, in microseconds.

    Give each kind of job a price, and leaving the empty cell a price of at least 0. Suppose that
    no closed walk in the graph of states earns more than it lasts. Without its releases and
    breaks, a schedule is a closed walk that starts all jobs and leaves the empty cell. So C is
    at least the sum of all their prices.

    Long times make the graph too large, so they may be counted in grains of g ticks. For each
    offset o from 0 to g - 1, round every moment t of a schedule to (t + o) // g. That keeps the
    order of moments, so it gives a schedule of jobs with rounded times, and thus a closed walk.
    As the g roundings of a moment add up to t, the g walks together last C. They leave the empty
    cell g times, and start the jobs that `_rounded` counts. So the same sum of prices bounds C.

    The result is also 0 if the graph would be too large.
    """
    counted = yield from _count_kinds(ticks)
    if not counted:
        return 0
    codes, counts = np.array(sorted(counted.items())).T
    kinds = np.column_stack(np.unravel_index(codes, _SHAPE))
    if kinds[:, 0].min() < grain:
        kinds = kinds[:, ::-1]  # A schedule read backwards swaps loads and unloads.
    machines = usable_machines(ticks)
    if machines == 1 or kinds[:, 0].min() < grain or kinds[:, 1].max() // grain >= _MAX_LENGTH - 1:
        return 0
    kinds, counts = _rounded(kinds, counts, grain)
    if _has_too_many_states(kinds, machines):
        return 0
    graph = yield from explore(kinds, machines, separate=ticks.separate)
    if graph is None:
        return 0
    first = int(ticks.release.min())
    price = yield from _total_price(graph, kinds, np.append(counts, grain), lower - first)
    return 0 if price is None else first + price


def _total_price(
    graph: Graph, kinds: IntArray, demand: IntArray, to_beat: int
) -> Generator[int, None, int | None]:
    """The demand times prices under which no cycle earns; None once that cannot beat `to_beat`.

    The prices are the dual of an LP: do all jobs in the least time by repeating the cycles seen so
    far. A search for shortest walks, in integers, either confirms them or finds more cycles.
    """
    # The LP has a row for each kind, and a last one for leaving the empty cell often enough. Its
    # first basis, which is its own inverse, has each job alone in the cell and that row's surplus.
    last = len(kinds)
    inverse = np.eye(last + 1)
    inverse[:, last] = [1] * last + [-1]
    lp = Simplex(demand.astype(np.float64), np.append(kinds[:, 1], 0.0), inverse)
    lp.add([*(Column(kinds[k, 1], [k, last]) for k in range(last)), Column(0, [last], -1)])
    policy = np.full(len(graph.target), WAIT)
    policy[START] = WAIT + 1
    for _ in range(_MAX_ROUNDS):
        if (lp.prices * demand).sum() <= to_beat + 1e-6:  # More cycles only lower this sum.
            break
        # Rounding down keeps the cycles in use from seeming to earn a little.
        prices = (np.floor(lp.prices * _SCALE) - 1).clip(-_MAX_PRICE, _MAX_PRICE).astype(np.int64)
        prices[-1] = max(prices[-1], 0)
        found = yield from _profitable_cycles(graph, prices, policy)
        if not found:
            return ceil_div(sum(map(mul, demand.tolist(), prices.tolist())), _SCALE)
        lp.add(found)
        pivots = len(list(islice(lp.pivots(_TOLERANCE), last + 11)))
        yield (pivots + 1) * (35 + demand.size * lp.entries.shape[1] // 400)
    return None


def _count_kinds(ticks: Ticks) -> Generator[int, None, Counter[int] | None]:
    """The number of jobs of each coded kind, or None if the kinds are too many or too long."""
    counted: Counter[int] = Counter()
    for first in range(0, ticks.jobs, _JOBS_PER_STEP):
        part = slice(first, first + _JOBS_PER_STEP)
        times = ticks.load[part], ticks.length[part], ticks.unload[part]
        if times[1].max() >= _SHAPE[1]:
            return None
        codes, counts = np.unique(np.ravel_multi_index(times, _SHAPE), return_counts=True)
        if codes.size > _MAX_KINDS:
            return None
        counted.update(dict(zip(codes.tolist(), counts.tolist(), strict=True)))
        yield 40 + times[1].size // 20
    return counted if len(counted) <= _MAX_KINDS else None


def _rounded(kinds: IntArray, counts: IntArray, grain: int) -> tuple[IntArray, IntArray]:
    """The kinds in whole grains, and their numbers of jobs over all offsets together.

    Wherever a job starts, the offsets put that start once on each tick of a grain. The rounded
    times change only at the ticks from which the end of the load, of the processing or of the
    unload falls into the next grain. So each kind is rounded in at most four ways.
    """
    rounded: Counter[tuple[int, int, int]] = Counter()
    for (load, length, unload), count in zip(kinds.tolist(), counts.tolist(), strict=True):
        moments = load, length - unload, length
        for tick, until in pairwise(sorted({0, grain, *(-each % grain for each in moments)})):
            loaded, processed, end = ((tick + each) // grain for each in moments)
            rounded[loaded, end, end - processed] += count * (until - tick)
    return np.array(list(rounded)), np.array(list(rounded.values()))


def _has_too_many_states(kinds: IntArray, machines: int) -> bool:
    """Whether copies of the longest job alone, spread out in every way, give too many states."""
    load, length, unload = kinds[kinds[:, 1].argmax()].tolist()
    spacing = max(load, unload)
    room = length - load - unload - kinds[:, 0].min()
    return any(
        comb(max(room - (held - 1) * (spacing - 1), 0), held) > MAX_STATES
        for held in range(1, min(machines, 16))
    )


def _profitable_cycles(
    graph: Graph, prices: IntArray, policy: IntArray
) -> Generator[int, None, list[Column]]:
    """Some cycles that earn more than they last. The list is empty only if there are none.

    This is policy iteration. `policy` has a move for each state, such that all walks reach END,
    and is improved in place. A move costs its time less its price, and `distance` is what the
    policy costs up to END. If no move lowers a distance, each costs at least the fall in distance
    along it. Round a cycle those falls add up to 0, or to distance[START] if it passes through
    the empty cell, so no cycle has a negative cost.
    """
    states = np.arange(policy.size)
    cost = graph.duration * _SCALE - np.append(0, prices[:-1])
    cost[START] -= prices[-1]
    cost[graph.target == BARRED] = _NEVER
    doublings = policy.size.bit_length()
    _, distance = _follow(graph.target[states, policy], cost[states, policy], doublings)
    while distance[START] >= 0:
        yield 60 + cost.size // 100 + policy.size * doublings // 200
        through = cost + distance[graph.target]
        best = through.argmin(axis=1)
        improves = through[states, best] < distance
        if not improves.any():
            return []
        trial = np.where(improves, best, policy)
        arrival, distance = _follow(graph.target[states, trial], cost[states, trial], doublings)
        policy[arrival == END] = trial[arrival == END]
        # Only moves that lower a distance have changed, so any new cycle has a negative cost.
        if (arrival != END).any():
            return _trace(graph, trial, np.unique(arrival[arrival != END]).tolist())
    yield 60 + cost.size // 200 + policy.size * doublings // 200
    return _trace(graph, policy, [START])


def _follow(target: IntArray, cost: IntArray, doublings: int) -> tuple[IntArray, IntArray]:
    """Where each state's walk is after more moves than there are states, and what it has cost."""
    for _ in range(doublings):
        if not target.any():  # All walks are at END, which is 0.
            break
        target, cost = target[target], cost + cost[target]
    return target, cost


def _trace(graph: Graph, policy: IntArray, origins: list[int]) -> list[Column]:
    """The first few distinct cycles that the policy makes through these states, as LP columns."""
    found: list[Column] = []
    seen = {END}
    for origin in origins:
        walk, state = [], origin
        while state not in seen:
            seen.add(state)
            walk.append(state)
            state = graph.target.item(state, policy.item(state))
        if walk:
            moves = np.bincount(policy[walk], minlength=graph.target.shape[1])
            items = np.append(moves[WAIT + 1 :], origin == START)
            rows, duration = np.flatnonzero(items), graph.duration[walk, policy[walk]].sum()
            found.append(Column(duration, rows.tolist(), items[rows].tolist()))
        if len(found) == _CYCLES_PER_ROUND:
            break
    return found
