"""What is left of a cell from `now` on, as the finite cell that rules, bounds and searches take."""

from dataclasses import replace
from typing import Any

import numpy as np

from tending.model.calendar.shifts import TOO_LONG
from tending.model.choices import Choices
from tending.model.errors import TendingError
from tending.model.positions import without_positions
from tending.model.solution import Solution
from tending.model.ticks import UNLIMITED, Ticks


class Outlook:
    """A cell as another, `cell`, that has neither `now`, nor started jobs, nor shifts.

    Its time 0 is `now`. A started job becomes what is left of it, pinned to its machine and its
    start. That changes no completion, so the two cells have the same schedules at the same costs.

    The shifts are written out as breaks up to `until`, and end there. That only adds schedules, so
    the bounds of `cell` are true, and a schedule of it is real if it ends by `until`.

    `cell` keeps every promise that `Ticks` makes of an instance. In particular, machines that
    differed only by past downtime are now alike, so it has no more of them than jobs.

    The rules take the servers' positions into account. Bounds and searches do not, and ask for a
    `relaxed` cell: see `without_positions`.
    """

    def __init__(self, ticks: Ticks, until: int | None = None, *, relaxed: bool = False) -> None:
        if until is None:
            until = max(ticks.breaks[-1][1] if ticks.breaks else 0, ticks.now + 1)
        self.ticks, self.until = ticks, min(until, ticks.rota.reach) if ticks.rota else until
        cell = replace(ticks, breaks=ticks.breaks_before(until), rota=None, now=0, started=())
        self.cell = _with_rests(_from(cell, ticks.now), ticks).trimmed()
        self.cell, self._relaxed = without_positions(self.cell) if relaxed else self.cell, relaxed

    def further(self) -> "Outlook":
        """One that reaches twice as far."""
        if self.ticks.rota and self.until >= self.ticks.rota.reach:
            raise TendingError(TOO_LONG)
        return Outlook(self.ticks, 2 * self.until - self.ticks.now, relaxed=self._relaxed)

    def covers(self, solution: Solution) -> bool:
        """Whether a solution of `cell` keeps to the real calendar."""
        return self.ticks.rota is None or self.ticks.now + solution.makespan <= self.until

    def real(self, solution: Solution) -> Solution:
        """A solution of `cell` as one of the real cell."""
        decisions = self._moved(solution, self.ticks.now)
        for each in self.ticks.started:
            decisions["start"][each.job] = each.start
            if each.unload_start is not None:
                decisions["unload_start"][each.job] = each.unload_start
                decisions["unload_server"][each.job] |= self.ticks.separate
        return Solution(self.ticks, **decisions)

    def seen(self, solution: Solution) -> Solution:
        """A solution of the real cell as one of `cell`."""
        decisions = self._moved(solution, -self.ticks.now)
        for each in self.ticks.started:
            decisions["start"][each.job] = self.cell.release[each.job]
            if each.unload_start is not None:
                decisions["unload_start"][each.job] = self.cell.processing[each.job]
        return Solution(self.cell, **decisions).renumbered()

    def _moved(self, solution: Solution, by: int) -> dict[str, Any]:
        decisions = dict(solution.decisions)
        # What is derived in the one cell might come out otherwise in the other.
        if self.ticks.started or self.ticks.downtime or self.ticks.positions:
            decisions |= {"machine": solution.machine, "unload_start": solution.unload_start}
            decisions["load_server"], decisions["unload_server"] = solution.server
        return {key: x + by * key.endswith("start") for key, x in decisions.items()}


def _from(ticks: Ticks, now: int) -> Ticks:
    """The cell with time 0 moved to `now`, and all before it cut off."""
    if not now:
        return ticks
    due, stops = ticks.due, ticks.positions
    return replace(
        ticks,
        release=np.maximum(ticks.release - now, 0),
        due=None if due is None else due - now * (due < UNLIMITED),
        breaks=tuple((max(a - now, 0), b - now) for a, b in ticks.breaks if b > now),
        downtime=tuple((k, max(a - now, 0), b - now) for k, a, b in ticks.downtime if b > now),
        positions=stops and {server: (at, end - now) for server, (at, end) in stops.items()},
    )


def _with_rests(cell: Ticks, real: Ticks) -> Ticks:
    """The cell with each started job cut down to what is left, and its machine set up for it.

    Whatever keeps no server from other work counts as processing.
    """
    if not real.started:
        return cell
    now, pinned, blocked = real.now, np.zeros(cell.jobs, bool), []
    times = {
        key: np.array(getattr(cell, key)) for key in ("release", "load", "processing", "unload")
    }
    wait = np.zeros(cell.jobs, np.int64) if cell.max_wait is None else np.array(cell.max_wait)
    choices = cell.choices or Choices(np.zeros(cell.jobs, np.int64), ({},))
    row, rows = np.array(choices.row), list(choices.rows)
    for each in real.started:
        job, tended = each.job, each.tended_until - now
        release, load, unload = 0, tended if each.doing == "load" else 0, int(cell.unload[job])
        if each.start >= now and each.doing is None:  # A changeover that needs no server.
            release, load = each.start - now, int(cell.load[job])
            blocked += [(each.machine, 0, release)] * (release > 0)
        processing = max(each.done - now, 0) - release - load
        if each.unload_start is not None:
            processing, unload, wait[job] = each.unload_start + unload - now - tended, tended, 0
        elif wait[job] < UNLIMITED:
            wait[job] -= max(now - each.done, 0)
        for column, time in zip(times.values(), (release, load, processing, unload), strict=True):
            column[job] = time
        pinned[job], row[job] = True, len(rows)
        rows.append({each.machine: 0})
    if change := cell.changeovers:
        mounted = {each.machine: int(change.family[each.job]) for each in real.started}
        change = replace(change, mounted=change.mounted | mounted)
    used, row = np.unique(row, return_inverse=True)
    changes: dict[str, Any] = {**times, "pinned": pinned, "changeovers": change}
    return replace(
        cell,
        **changes,
        max_wait=wait if wait.any() else None,
        choices=Choices(row.astype(np.int64), tuple(rows[each] for each in used)),
        downtime=tuple(sorted([*cell.downtime, *blocked])),
    )
