"""Who does what in the new plan: as far as its times allow, whoever was to do it in the old one.

Two servers can exchange any group of their operations that clashes with none of their others, if
each is able to do the other's. Such a group is a Kempe chain of the graph of clashes.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import starmap
from typing import Any, NamedTuple

import numpy as np

from tending.model import Calendar, IntArray, Solution, Ticks, with_reachable_starts
from tending.solver.replanning.state.servers import AtWork

_PASSES = 4
"""How often each pair of servers is tried, at most."""


class _Operation(NamedTuple):
    """A load or an unload. `wanted` is its old server, or -1."""

    start: int
    end: int
    machine: int
    job: int
    is_unload: bool
    wanted: int


def with_old_servers(solution: Solution, old: IntArray, at_work: AtWork) -> Solution:
    """The solution with the same times, and with operations given back to their old servers.

    `old` has a row for the loads and one for the unloads, with -1 where there is no old server.
    Whoever is at work on a job stays at it.
    """
    ticks = solution.ticks
    if ticks.crew == 1 or not ticks.jobs:
        return solution
    if fixed := {int(solution.server[unloads][job]): x for (job, unloads), x in at_work.items()}:
        solution = with_reachable_starts(solution, fixed) or solution
    start, end = solution.spans()
    job, is_load = solution.owners()
    row = (~is_load).astype(np.int64)
    columns = start, end, solution.machine[job], job, ~is_load, old[row, job]
    operations = sorted(map(_Operation._make, zip(*(x.tolist() for x in columns), strict=True)))
    server = np.stack(solution.server)
    operations_of = defaultdict[int, list[_Operation]](list)
    for each in operations:
        operations_of[int(server[int(each.is_unload), each.job])].append(each)
    assignment = _Assignment(solution.calendars, operations_of, at_work)
    for _ in range(_PASSES):
        if not sum(starmap(assignment.exchange, assignment.pairs())):
            break
    server = np.where(old < 0, server, old)  # Kept for what is over or needs no server.
    for who, own in operations_of.items():
        for each in own:
            server[int(each.is_unload), each.job] = who
    decisions: dict[str, Any] = solution.decisions | {"machine": solution.machine}
    decisions["load_server"], decisions["unload_server"] = server
    return Solution(ticks, **decisions)


class _Assignment:
    """Each server's operations in order of time."""

    def __init__(
        self, ticks: Ticks, operations_of: dict[int, list[_Operation]], at_work: AtWork
    ) -> None:
        self._ticks, self._operations_of, self._at_work = ticks, operations_of, at_work
        self._calendars = {who: Calendar(off) for who, off in (ticks.absences or {}).items()}

    def pairs(self) -> list[tuple[int, int]]:
        """The pairs of servers of whom one could take back an operation from the other."""
        pairs = {
            (min(who, each.wanted), max(who, each.wanted))
            for who, own in self._operations_of.items()
            for each in own
            if each.wanted not in (who, -1) and self._can_do(each.wanted, each)
        }
        return sorted(pairs)

    def exchange(self, first: int, second: int) -> int:
        """Exchange each chain with which more operations get their old servers; return how many."""
        other = {first: second, second: first}
        gained = 0
        both = sorted((each, who) for who in other for each in self._operations_of[who])
        self._operations_of.update({first: [], second: []})
        for chain in self._chains(both):
            gain = sum((x.wanted == other[who]) - (x.wanted == who) for x, who in chain)
            swaps = gain > 0 and all(self._can_do(other[who], x) for x, who in chain)
            if swaps:
                gained += gain
            for each, who in chain:
                self._operations_of[other[who] if swaps else who].append(each)
        return gained

    def _chains(self, both: list[tuple[_Operation, int]]) -> Iterator[list[tuple[_Operation, int]]]:
        """Split two servers' operations, in order of time, into groups that do not clash.

        Two operations of different servers clash if one server could not do both, with the travel
        between them.
        """
        cuts: list[int] = []
        walk, longest = self._ticks.walk, self._ticks.longest_walk
        earlier = defaultdict[int, list[int]](list)
        for place, (each, who) in enumerate(both):
            cuts.append(place)
            for places in (places for server, places in earlier.items() if server != who):
                for index in reversed(places):
                    before = both[index][0]
                    if before.end + longest <= each.start:
                        break
                    if before.end + walk(before.machine, each.machine) > each.start:
                        while cuts[-1] > index:
                            cuts.pop()
            earlier[who].append(place)
        return (both[a:b] for a, b in zip(cuts, [*cuts[1:], len(both)], strict=False))

    def _can_do(self, server: int, each: _Operation) -> bool:
        ticks = self._ticks
        calendar = self._calendars.get(server)
        return (
            self._at_work.get((each.job, each.is_unload), server) == server
            and ticks.may_tend(server, each.machine)
            and ticks.arrival(server, each.machine) <= each.start
            and (not calendar or calendar.next_break(each.start)[0] >= each.end)
        )
