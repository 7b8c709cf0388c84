"""The bound from the changeovers that no schedule avoids, and their share in other bounds."""

from dataclasses import replace

import numpy as np

from tending.bounds.assignment import row_prices
from tending.bounds.blocking import starved_time
from tending.bounds.stagger import end_waits
from tending.bounds.sums import (
    ceil_div,
    first_enough,
    largest,
    plus,
    running_sums,
    smallest,
    total,
    widened,
)
from tending.model import UNLIMITED, Calendar, Changeovers, Feature, IntArray, Ticks

_MOST_ASSIGNED = 64
"""The most families and machines together for which the assignment problem is quick enough."""


def changeovers(ticks: Ticks) -> int:
    """With u machines in use, u C >= E + the time in changeovers + the machines' idle time.

    A run is a stretch of jobs of one family on one machine, and `_Runs.least_time` bounds the
    changeovers between the runs. If changeovers are attended, the servers must have time for them
    too.

    There are two bounds on the idle time. One is staggering, in which an attended changeover queues
    with its load. The other is the `starved_time` during each family's first changeover and load.
    More machines share the work but need more first changeovers, so the bound is the least over all
    u.

    A family with work W, whose changeover takes x, needs at least W / (C - x) machines, and as many
    runs. So C is ruled out if the bound for that many runs is above C.
    """
    change = ticks.changeovers
    if change is None:
        return 0
    m = min(ticks.machines, ticks.jobs)
    begin = earliest_activity(ticks)
    calendar = Calendar(ticks.breaks)
    runs = _Runs(change, m)
    if change.attended:
        first = smallest(ticks.load, m) + smallest(runs.first, m)
    else:  # A machine can be changed over while it queues, so its wait may cost nothing.
        first = np.zeros(m, np.int64)
    idle = running_sums(end_waits(first, ticks.unload, m, ticks.crew))[1:]
    entry = cheapest_entries(change)
    if change.attended:
        idle = np.maximum(idle, starved_time(ticks, entry[runs.jobs > 0] + ticks.load.min(), m))
    held = plus(idle, total(ticks.length))

    def makespan(needed: IntArray) -> int:
        """The bound if each family needs this many runs."""
        changing = runs.least_time(needed)
        ends = begin + ceil_div(held + changing, np.arange(1, m + 1))
        if change.attended:
            ends = np.maximum(ends, _servers_finish(ticks, calendar, begin, changing))
        return int(ends.min())

    work = np.zeros_like(runs.jobs)
    np.add.at(work, change.family, ticks.length)
    known: dict[bytes, int] = {}

    def suffices(limit: int) -> bool:
        room = np.maximum(min(limit - begin, UNLIMITED) - entry, 1)
        needed = np.minimum(ceil_div(work, room), np.minimum(runs.jobs, m))
        if needed.tobytes() not in known:
            known[needed.tobytes()] = makespan(needed)
        return known[needed.tobytes()] <= limit

    return first_enough(makespan(np.minimum(runs.jobs, 1)), suffices)


def earliest_activity(ticks: Ticks) -> int:
    """A time before which no load can begin, nor a changeover that ends as its load begins."""
    change = ticks.changeovers
    early = ticks.release - change.dearest[change.family] if change else ticks.release
    return max(int(early.min()), 0)


def cheapest_entries(change: Changeovers) -> IntArray:
    """For each family, the least time that a machine spends changing over to it; 0 if mounted."""
    entry = change.dearest.copy()
    if change.matrix is not None:
        others = np.arange(len(change.matrix))[:, None] != np.arange(entry.size)
        entry = change.matrix.min(axis=0, where=others, initial=UNLIMITED)
    entry[[family for family in change.mounted.values() if family < entry.size]] = 0
    return entry


def after_changeovers(ticks: Ticks) -> Ticks:
    """The cell with no release before the cheapest changeover to its job's family can be over."""
    if (change := ticks.changeovers) is None:
        return ticks
    entry = cheapest_entries(change)[change.family]
    return replace(ticks, release=np.maximum(ticks.release, entry))


def changeover_shares(ticks: Ticks) -> IntArray:
    """Each job's equal share of the cheapest changeover into its family.

    The shares of the jobs on one machine add up to no more than that machine's changeovers.
    """
    change = ticks.changeovers
    if change is None:
        return np.broadcast_to(0, ticks.jobs)
    return cheapest_entries(change)[change.family] // np.bincount(change.family)[change.family]


def without_changeovers(ticks: Ticks) -> tuple[Ticks, int]:
    """The cell without changeovers, and the least time that attended ones add to its loads in all.

    A load that includes its changeover starts earlier, so the releases are moved earlier too.
    """
    change = ticks.changeovers
    plain = ticks.keeping(~Feature.CHANGEOVERS)
    if change is None or not change.attended:
        return plain, 0
    time = total(cheapest_entries(change)[np.unique(change.family)])
    return replace(plain, release=np.broadcast_to(earliest_activity(ticks), ticks.jobs)), time


def _servers_finish(ticks: Ticks, calendar: Calendar, begin: int, changing: IntArray) -> IntArray:
    """Entry i: the makespan that the servers need, with i + 1 machines and `changing[i]` to do.

    They must do all their work. Also, by the end of the last load they have done all of it but at
    most one unload for each machine, and that load's job has yet to be processed and unloaded.
    """
    unload = np.zeros_like(ticks.unload) if ticks.separate else ticks.unload
    work = plus(changing, total(ticks.load) + total(unload))
    undone = running_sums(largest(unload, changing.size))[1:]
    start = calendar.worked(np.array([begin]))
    done = calendar.reached(start + ceil_div(work, ticks.crew))
    loaded = calendar.reached(start + ceil_div(work - undone, ticks.crew))
    end: IntArray = np.maximum(done, loaded + int((ticks.processing + ticks.unload).min()))
    return end


class _Runs:
    """What the changeovers into and out of the runs cost.

    A run opens a machine if it is that machine's first, and closes it if it is the last. A family
    can open as many machines as it has jobs. So it gets that many places, up to the number of
    machines. Its runs fill the places in this order: the runs that open a machine on which the
    family is mounted, those that open another machine, and then the rest.

    Attributes:
        jobs: The number of jobs in each family.
        first: For each place, the least changeover if its run opens a machine.
    """

    def __init__(self, change: Changeovers, used: int) -> None:
        families = change.dearest.size
        self._used = used
        self.jobs = np.bincount(change.family, minlength=families)
        places = np.minimum(self.jobs, used)
        self._family = np.repeat(np.arange(families), places)
        self._rank = np.arange(self._family.size) - running_sums(places)[self._family]
        mounted = np.array(list(change.mounted.values()), np.int64)
        is_mounted = np.bincount(mounted, minlength=families)[self._family] > self._rank
        from_outset = change.dearest
        if change.matrix is not None:
            others = np.unique(mounted)[:, None] != np.arange(families)
            rows = np.where(others, change.matrix[np.unique(mounted)], from_outset)
            from_outset = np.minimum(from_outset, rows.min(axis=0, initial=UNLIMITED))
        self.first = np.where(is_mounted, 0, from_outset[self._family])
        self._prices = _prices(change, used)

    def least_time(self, runs: IntArray) -> IntArray:
        """Entry i: the least time in changeovers on i + 1 machines, with `runs[f]` of family f.

        Each changeover between two runs costs at least the price of leaving the one family plus the
        price of entering the other. Every run pays to enter, unless it opens a machine and pays
        `first` instead. Every run pays to leave, unless it closes a machine. Take the i + 1 places
        that save most by opening, and the i + 1 that save most by closing. No price is negative, so
        further runs can only add to the time.
        """
        needed = self._rank < runs[self._family]
        times = []
        for prices in self._prices:
            entering, leaving = (widened(x[self._family] * needed, needed.size) for x in prices)
            opened = smallest(widened(self.first, needed.size) - entering, self._used).cumsum()
            closed = smallest(-leaving, self._used).cumsum()
            times.append(plus(opened + closed, total(entering) + total(leaving)))
        least: IntArray = np.max(times, axis=0)
        return least


def _prices(change: Changeovers, machines: int) -> list[tuple[IntArray, IntArray]]:
    """Some pairs of prices, for entering and for leaving each family. No price is negative.

    No changeover is shorter than the price of leaving its first family plus that of entering its
    second. To ensure this, the price of leaving a family is at most its cheapest changeover out.
    The price of entering is then the least that remains of any changeover into the family. So a
    poor choice makes the bound weak, but not false. The best choice is the dual of the assignment
    problem that gives a successor to each family and to the start of each machine.
    """
    dearest, families = change.dearest, change.dearest.size
    if change.matrix is None:
        return [(dearest, np.zeros_like(dearest))]
    cost = change.matrix[:families] + np.diag(dearest)
    proposals = [np.zeros_like(dearest), (cost - cost.min(axis=0)).min(axis=1)]
    if machines < families <= _MOST_ASSIGNED - machines:
        square = np.zeros((families + machines,) * 2, np.int64)
        square[:families, :families], square[families:, :families] = cost, dearest
        square[families:, families:] = dearest.max()
        dual = row_prices(square)[:families]
        proposals.append(np.minimum(dual - dual.min(), cost.min(axis=1)))
    return [((cost - leaving[:, None]).min(axis=0), leaving) for leaving in proposals]
