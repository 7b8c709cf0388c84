"""Drawing the random moves of one step, with a bias towards those that are likely to be good.

A *menu* is a row of `_MENU` equally likely entries. A choice is favoured by listing it more often.
`layout` defines the cuts a, b, c and d of a move.
"""

from random import Random
from typing import Any

import numpy as np

from tending.model import IntArray
from tending.runtime.randomness import below, integers_below
from tending.solver.improving.estimates import FAR, Estimator
from tending.solver.improving.layout import Layout
from tending.solver.improving.tuning import TUNING

_POOL, _BITS = 1 << 13, 24
"""The length of a pool of random numbers, and the bits of each uniform number."""
_MENU = 64

_ALL, _MATCHING = 1 << 30, -1
"""Sizes for a block that reaches to its sequence's end, and for one as long as the other."""

# Each entry is equally likely. A size counts jobs half the time, and otherwise runs.
_FIRST_SIZES = [1] * 22 + [2] * 6 + [3] * 3 + [4] + [_ALL] * 4
_SECOND_SIZES = [0] * 14 + [1] * 12 + [2] * 3 + [3] + [_MATCHING] * 10
_OFFSETS = [0, -1] * 6 + [1, -2] * 3 + [2, -3, 3, -4, 4, -5, 6, -7]


class Sampler:
    """Draws moves for the layouts of one cell.

    Random numbers are slices of pools that are drawn once, which costs next to nothing.
    """

    def __init__(self, estimator: Estimator, rng: Random) -> None:
        self._estimator, self._rng = estimator, rng
        self._uniform = integers_below(rng, 1 << _BITS, _POOL)
        usual = max(2, estimator.ticks.jobs // estimator.machines)
        long_sizes = [1 + usual * eighth**2 // 64 for eighth in range(1, 8)]
        self._first_sizes, self._second_sizes, self._offsets, self._counts_runs = (
            np.take(values, integers_below(rng, len(values), _POOL))
            for values in (_FIRST_SIZES + long_sizes, _SECOND_SIZES, _OFFSETS, [True, False])
        )
        self._has_lots = estimator.kinds < estimator.ticks.jobs
        self._machines = _machine_menus(estimator) if estimator.ticks.choices else None
        self._predecessors = _predecessor_menus(estimator) if estimator.change else None

    def below(self, limits: Any, count: int) -> IntArray:
        """`count` random integers, each below its limit."""
        numbers: IntArray = self._slice(self._uniform, count) * limits >> _BITS
        return numbers

    def draw(self, layout: Layout, focus: IntArray, share: float = 1) -> IntArray:
        """Random moves, of which many begin at a cut in `focus`. `share` scales their number."""
        fewest, most = TUNING.moves
        count = share * min(max(TUNING.moves_per_pair * len(layout.edges) ** 2, fewest), most)
        moves = self._exchanges(layout, self._first_cuts(layout, focus, count))
        change = self._estimator.change
        if change and change.matrix is not None:
            cuts = self._first_cuts(layout, focus, TUNING.chained_moves * count)
            moves = np.hstack([moves, self._chains(layout, cuts)])
        a, b, c, d = moves
        between = layout.machine.take(a) != layout.machine.take(c)
        is_move = between | (b < c) | (d < a)
        if self._has_lots:  # Equal jobs at the front of both blocks might as well stay.
            is_move &= (layout.item.take(a + 1) != layout.item.take(c + 1)) | (between & (c == d))
        return moves.take(np.flatnonzero(is_move), 1)

    def _first_cuts(self, layout: Layout, focus: IntArray, count: float) -> IntArray:
        """Random cuts before jobs. Some are from `focus`, and half of the rest are before runs."""
        is_before_job = layout.item[1:] < self._estimator.kinds
        anywhere = np.flatnonzero(is_before_job)
        focused = int(count * TUNING.focus)
        runs = layout.edges[is_before_job.take(layout.edges)] if self._has_lots else anywhere
        others = int(count - focused) // 2
        sources = (anywhere, others), (runs, others), (focus if len(focus) else anywhere, focused)
        return np.concatenate([cuts.take(self.below(len(cuts), some)) for cuts, some in sources])

    def _exchanges(self, layout: Layout, a: IntArray) -> IntArray:
        """For each first cut, a block from there on, and another block or a place to put it."""
        count, time = len(a), layout.completion
        kind, own = layout.item.take(a + 1), layout.machine.take(a)
        first_sizes = self._slice(self._first_sizes, count)
        b = self._block_ends(layout, a, first_sizes)
        if self._machines is None:
            machine = self.below(self._estimator.machines, count)
            machine[::5] = own[::5]
        else:
            machine = self._machines.take(kind * _MENU + self.below(_MENU, count))
        # Sorted by machine and then by time, so that one search finds a time on any machine.
        span = int(time.max()) + 1
        keys = layout.machine * span + time
        # A block goes to about the same time on its new machine. Every third goes anywhere there
        # instead. With changeovers, every second goes behind a job with a short changeover to it.
        if len(layout.head) == 1:
            c = a
        else:
            c = keys.searchsorted(machine * span + time.take(a), "right") - 1
        head, last = layout.head.take(machine), layout.last.take(machine)
        c = np.minimum(np.maximum(c + self._slice(self._offsets, count), head), last)
        c[::3] = head[::3] + self.below((last - head + 1)[::3], len(c[::3]))
        if self._predecessors is not None:
            c[::2] = self._cheap_places(layout, kind[::2])
        sizes = self._slice(self._second_sizes, count)
        sizes = np.where((first_sizes == _ALL) & (sizes != 0), _ALL, sizes)
        d = self._block_ends(layout, c, np.maximum(sizes, 0))
        matching = np.flatnonzero(sizes == _MATCHING)
        begin = c.take(matching)
        duration = (time.take(b) - time.take(a)).take(matching)
        end = keys.searchsorted(keys.take(begin) + duration, "right") - self.below(2, len(begin))
        d[matching] = np.minimum(np.maximum(end, begin), layout.last[layout.machine.take(begin)])
        return np.array([a, b, c, d])

    def _block_ends(self, layout: Layout, begin: IntArray, size: IntArray) -> IntArray:
        """The cut `size` jobs or runs after each `begin`, or else the end of its sequence."""
        end = begin + size
        if self._has_lots:
            run = layout.edges.searchsorted(np.arange(layout.size), "right").take(begin) - 1
            by_runs = self._slice(self._counts_runs, len(begin)) & (size > 0)
            end = np.where(by_runs, layout.edges.take(run + size, mode="clip"), end)
        within: IntArray = np.minimum(end, layout.last.take(layout.machine).take(begin))
        return within

    def _chains(self, layout: Layout, first: IntArray) -> IntArray:
        """Insertions in which two of the three new changeovers are cheap, as in 3-opt for tours.

        The second cut is a cheap place for the job after the first cut. The third is a cheap place
        for the job after the second. If the third cut comes after the first, the jobs between them
        move to the second. Otherwise the jobs between the third and the second move to the first.
        """
        second = self._cheap_places(layout, layout.item.take(first + 1))
        third = self._cheap_places(layout, layout.item.take(second + 1))
        forward = first < third
        is_move = forward | ((third < second) & (second < first))
        is_move &= layout.machine.take(first) == layout.machine.take(third)
        moves = np.where(forward, [first, third, second, second], [third, second, first, first])
        return moves.take(np.flatnonzero(is_move), 1)

    def _cheap_places(self, layout: Layout, item: IntArray) -> IntArray:
        """For each item, a cut after a run or a head from which its changeover is short."""
        estimator, edges, count = self._estimator, layout.edges, len(item)
        assert self._predecessors is not None
        family = self._predecessors.take(
            estimator.enters.take(item) * _MENU + self.below(_MENU, count)
        )
        leaves = estimator.family.take(layout.item.take(edges))
        order = np.argsort(leaves, kind="stable")
        # Families count from -1, which is that of a machine with nothing known to be mounted.
        starts = leaves.take(order).searchsorted(np.arange(-1, self._predecessors.max() + 2))
        low = starts.take(family + 1)
        chosen = low + self.below(starts.take(family + 2) - low, count)
        places: IntArray = edges.take(order).take(chosen, mode="clip")
        return places

    def _slice(self, pool: IntArray, count: int) -> IntArray:
        """`count` consecutive numbers from a random place in a pool."""
        if count >= _POOL:
            return np.resize(np.roll(pool, below(self._rng, _POOL)), count)
        first = below(self._rng, _POOL - count)
        return pool[first : first + count]


def _biased_ranks(choices: Any) -> IntArray:
    """A menu of ranks below each number of choices, in which the first ranks are the commonest."""
    ranks: IntArray = (2 * np.arange(_MENU) + 1) ** 2 * choices // (2 * _MENU) ** 2
    return ranks


def _machine_menus(estimator: Estimator) -> IntArray:
    """By kind: machines that may run it, the quicker ones more often."""
    times = estimator.processing[: estimator.kinds]
    able = (times < FAR).sum(1)[:, None]
    differ = (np.where(times < FAR, times, 0).max(1) > times.min(1))[:, None]
    ranks = np.where(differ, _biased_ranks(able), np.arange(_MENU) * able // _MENU)
    return np.take_along_axis(np.argsort(times, 1, kind="stable"), ranks, 1)


def _predecessor_menus(estimator: Estimator) -> IntArray:
    """By family: a menu of families with a short changeover to it, the shortest most often."""
    change = estimator.change
    assert change is not None
    families = np.arange(len(change.dearest))
    menus = families[:, None].repeat(_MENU, 1)
    if change.matrix is not None:
        times = change.matrix.T.copy()
        is_single = np.bincount(change.family, minlength=len(families)) == 1
        times[families[is_single], families[is_single]] = times.max() + 1
        ranks = _biased_ranks(min(TUNING.cheap_predecessors, times.shape[1]))
        menus = np.argsort(times, 1, kind="stable")[:, ranks]
        menus[menus == times.shape[1] - 1] = -1
    # Any family may come before the end of a sequence.
    return np.vstack([menus, np.arange(_MENU) * len(families) // _MENU])
