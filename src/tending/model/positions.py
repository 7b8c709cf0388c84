"""Where the servers stand when a plan begins, which matters only if they have to travel."""

from dataclasses import replace
from typing import Any

import numpy as np

from tending.model.solution import Solution
from tending.model.ticks import UNLIMITED, Ticks


def without_positions(cell: Ticks) -> Ticks:
    """A relaxation of a finite cell, in which the servers may begin anywhere.

    What it keeps of their positions is that no machine is served before some server could reach it.

    A pinned job cannot be unloaded before a server arrives, so that wait becomes processing. An
    empty machine cannot be taken before a server arrives, so it is down until then, provided that
    every job needs a server to take it. Every schedule of `cell` keeps both rules.

    With one loader and one unloader who are needed at every visit, no schedule is added either: no
    detour is quicker than the direct way, so a position restricts only a server's first operation.
    """
    if not cell.positions:
        return cell
    downtime = list(cell.downtime)
    processing = np.array(cell.processing)
    wait = None if cell.max_wait is None else np.array(cell.max_wait)
    loaders, unloaders = ([0], [1]) if cell.separate else [range(cell.crew)] * 2
    empty = set(range(cell.machines))
    for job in [] if cell.pinned is None else np.flatnonzero(cell.pinned).tolist():
        (machine,) = cell.choices_of(job)
        empty.remove(machine)
        done = int(cell.release[job] + cell.load[job] + processing[job])
        delay = min(cell.arrival(server, machine) for server in unloaders) - done
        if wait is not None and cell.unload[job] and 0 < delay <= wait[job]:
            processing[job] += delay
            if wait[job] < UNLIMITED:
                wait[job] -= delay
    is_new = np.ones(cell.jobs, bool) if cell.pinned is None else ~cell.pinned
    if cell.load[is_new].all() and (not cell.changeovers or cell.changeovers.attended):
        for machine in empty:
            end = min(cell.arrival(server, machine) for server in loaders)
            for down, up in cell.outages.get(machine, ()):
                if end > 0 and down <= end:  # Outages on one machine may not touch.
                    downtime.remove((machine, down, up))
                    end = max(end, up)
            if end > 0:
                downtime.append((machine, 0, end))
    return replace(
        cell,
        positions=None,
        processing=processing,
        max_wait=wait if wait is not None and wait.any() else None,
        downtime=tuple(sorted(downtime)),
    ).trimmed()


def with_reachable_starts(solution: Solution, fixed: dict[int, int]) -> Solution | None:
    """The solution with its servers renumbered so that each can reach its first operation.

    `fixed` has the new numbers that are settled, by old number. None if there is no way.
    """
    ticks = solution.ticks
    start, _ = solution.spans()
    job, _ = solution.owners()
    server = solution.operation_servers()
    order = np.argsort(start, kind="stable")
    # A server that is known to be at an operation under way sets out from there when it ends.
    at_work = {
        x.server: (x.machine, x.tended_until)
        for x in ticks.started
        if x.server is not None and x.tended_until > ticks.now
    }
    arrival = replace(ticks, positions=(ticks.positions or {}) | at_work).arrival
    order = order[(start[order] > ticks.now) | ~np.isin(server[order], list(at_work))]
    busy, index = np.unique(server[order], return_index=True)
    first = dict(zip(busy.tolist(), order[index].tolist(), strict=True))
    taken_by: dict[int, int] = {}

    def match(old: int, tried: set[int]) -> bool:
        """Find a new number for a server, by an augmenting path."""
        machine, begin = int(solution.machine[job[first[old]]]), start[first[old]]
        may_swap = ticks.crew > 1 and ticks.has_alike_servers and old not in fixed
        others = range(ticks.crew) if may_swap else ()
        able = [new for new in (fixed.get(old, old), *others) if arrival(new, machine) <= begin]
        for new in sorted(able, key=taken_by.__contains__):
            if new not in tried:
                tried.add(new)
                if new not in taken_by or match(taken_by[new], tried):
                    taken_by[new] = old
                    return True
        return False

    if not all(match(old, set()) for old in sorted(first, key=lambda old: old not in fixed)):
        return None
    number = np.arange(1 + max(int(each.max(initial=0)) for each in solution.server))
    number[list(taken_by.values())] = list(taken_by)
    decisions: dict[str, Any] = dict(solution.decisions)
    decisions["load_server"], decisions["unload_server"] = (number[x] for x in solution.server)
    return Solution(ticks, **decisions)
