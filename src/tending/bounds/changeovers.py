"""The bound from the changeovers that no schedule avoids, and their share in other bounds."""

from dataclasses import replace

import numpy as np

from tending.bounds.assignment import row_prices
from tending.bounds.blocking import starved_time
from tending.bounds.stagger import end_waits
from tending.bounds.sums import first_enough, plus, running_sums, smallest, total, widened
from tending.model import Calendar, Changeovers, Feature, IntArray, Ticks

_MOST_ASSIGNED = 64
"""The most families and machines together for which the assignment problem is quick enough."""


def changeovers(ticks: Ticks) -> int:
    """With u machines in use, u C >= E + the time in changeovers + the machines' idle time.

    A lot is a run of one family on one machine, and `_Lots.least_time` bounds the changeovers
    between the lots. If changeovers are attended, the servers must have time for them too.

    There are two bounds on the idle time. One is staggering, in which an attended changeover queues
    with its load. The other is the `starved_time` during each family's first changeover and load.
    More machines share the work but need more first changeovers, so the bound is the least over all
    u.

    A family with work W, whose changeover takes x, needs at least W / (C - x) machines and as many
    lots. So C is ruled out if the bound for that many lots is above C.
    """
    change = ticks.changeovers
    if change is None:
        return 0
    m, begin = min(ticks.machines, ticks.jobs), opening(ticks)
    lots, calendar = _Lots(change, m), Calendar(ticks.breaks)
    first = (smallest(ticks.load, m) + smallest(lots.first, m)) * change.attended
    idle = running_sums(end_waits(first, ticks.unload, m, ticks.crew))[1:]
    entry = cheapest_entries(change)
    if change.attended:
        idle = np.maximum(idle, starved_time(ticks, entry[lots.jobs > 0] + ticks.load.min(), m))
    held = plus(idle, total(ticks.length))

    def makespan(needed: IntArray) -> int:
        changing = lots.least_time(needed)
        ends = begin - (-(held + changing) // np.arange(1, m + 1))
        if change.attended:
            ends = np.maximum(ends, _served(ticks, calendar, begin, changing))
        return int(ends.min())

    work = np.zeros_like(lots.jobs)
    np.add.at(work, change.family, ticks.length)
    known: dict[bytes, int] = {}

    def suffices(limit: int) -> bool:
        room = np.maximum(min(limit - begin, 2**62) - entry, 1)
        needed = np.minimum(-(-work // room), np.minimum(lots.jobs, m))
        if needed.tobytes() not in known:
            known[needed.tobytes()] = makespan(needed)
        return known[needed.tobytes()] <= limit

    return first_enough(makespan(np.minimum(lots.jobs, 1)), suffices)


def opening(ticks: Ticks) -> int:
    """A time before which nothing can happen: no load, and no changeover that ends with one."""
    change = ticks.changeovers
    early = ticks.release - change.dearest[change.family] if change else ticks.release
    return max(int(early.min()), 0)


def cheapest_entries(change: Changeovers) -> IntArray:
    """For each family, a time that any machine spends changing over to it before it runs any."""
    entry = change.dearest.copy()
    if change.matrix is not None:
        others = np.arange(len(change.matrix))[:, None] != np.arange(entry.size)
        entry = change.matrix.min(axis=0, where=others, initial=2**62)
    entry[[family for family in change.mounted.values() if family < entry.size]] = 0
    return entry


def after_changeovers(ticks: Ticks) -> Ticks:
    """The cell with no release before the cheapest changeover to its job's family can be over."""
    if (change := ticks.changeovers) is None:
        return ticks
    entry = cheapest_entries(change)[change.family]
    return replace(ticks, release=np.maximum(ticks.release, entry))


def shares(ticks: Ticks) -> IntArray:
    """Each job's part of its family's cheapest entry. Jobs on one machine pay at least theirs."""
    change = ticks.changeovers
    if change is None:
        return np.broadcast_to(0, ticks.jobs)
    return cheapest_entries(change)[change.family] // np.bincount(change.family)[change.family]


def attended_apart(ticks: Ticks) -> tuple[Ticks, int]:
    """The cell without changeovers, and the least time that they add to its loads in all.

    A load that includes its changeover starts earlier, so the releases are moved earlier too.
    """
    change, plain = ticks.changeovers, ticks.keeping(~Feature.CHANGEOVERS)
    if change is None or not change.attended:
        return plain, 0
    time = total(cheapest_entries(change)[np.unique(change.family)])
    return replace(plain, release=np.broadcast_to(opening(ticks), ticks.jobs)), time


def _served(ticks: Ticks, calendar: Calendar, begin: int, changing: IntArray) -> IntArray:
    """Entry i: the makespan that the servers need, with i + 1 machines and these changeovers.

    By the end of the last load they have done all but at most one unload for each machine, and
    that load's job has yet to be processed and unloaded.
    """
    unload = ticks.unload * (not ticks.separate)
    work = plus(changing, total(ticks.load) + total(unload))
    undone = running_sums(-smallest(-unload, changing.size))[1:]
    start = calendar.worked(np.array([begin]))
    done, loaded = (calendar.reached(start - (-x // ticks.crew)) for x in (work, work - undone))
    end: IntArray = np.maximum(done, loaded + int((ticks.processing + ticks.unload).min()))
    return end


class _Lots:
    """What the changeovers into and out of the lots cost.

    A family can be the first on as many machines as it has jobs, so it gets that many places, up
    to the number of machines. Its lots fill them in order: those that open a machine on which it
    is mounted, those that open another machine, and then the rest.

    Attributes:
        jobs: The number of jobs in each family.
        first: For each place, the least changeover if its lot opens a machine.
    """

    def __init__(self, change: Changeovers, used: int) -> None:
        families = change.dearest.size
        self.jobs, self._used = np.bincount(change.family, minlength=families), used
        places = np.minimum(self.jobs, used)
        self._family = np.repeat(np.arange(families), places)
        self._rank = np.arange(self._family.size) - running_sums(places)[self._family]
        mounted = np.array(list(change.mounted.values()), np.int64)
        ready = np.bincount(mounted, minlength=families)[self._family] > self._rank
        outset = change.dearest
        if change.matrix is not None:
            others = np.unique(mounted)[:, None] != np.arange(families)
            rows = np.where(others, change.matrix[np.unique(mounted)], outset)
            outset = np.minimum(outset, rows.min(axis=0, initial=2**62))
        self.first = outset[self._family] * ~ready
        self._prices = _prices(change, used)

    def least_time(self, lots: IntArray) -> IntArray:
        """Entry i: the least time in changeovers with i + 1 machines and this many lots a family.

        Each changeover between two lots costs at least the price of leaving the one family and
        that of entering the other. Every lot pays to enter, unless it opens a machine and pays
        `first` instead. Every lot pays to leave, unless it closes a machine. Take the i + 1 places
        that save most by opening, and those that save most by closing. No price is negative, so
        further lots can only add.
        """
        needed, times = self._rank < lots[self._family], []
        for prices in self._prices:
            entering, leaving = (widened(x[self._family] * needed, needed.size) for x in prices)
            opened = smallest(widened(self.first, needed.size) - entering, self._used).cumsum()
            closed = smallest(-leaving, self._used).cumsum()
            times.append(plus(opened + closed, total(entering) + total(leaving)))
        least: IntArray = np.max(times, axis=0)
        return least


def _prices(change: Changeovers, machines: int) -> list[tuple[IntArray, IntArray]]:
    """Prices of entering and of leaving each family, none negative, that no changeover undercuts.

    Any prices of leaving up to a family's cheapest way out will do: the price of entering is then
    the least that they leave of any changeover into a family. So a poor guess is only weak. The
    best is the dual of assigning a successor to each family and to the start of each machine.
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
