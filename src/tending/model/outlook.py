"""What is left of a cell from `now` on, as the finite cell that rules, bounds and searches take."""

from dataclasses import replace
from operator import mul
from typing import Any

import numpy as np

from tending.model.calendar.shifts import TOO_LONG
from tending.model.calendar.spans import Spans, merged, times_off
from tending.model.choices import Choices
from tending.model.errors import TendingError
from tending.model.features import Feature
from tending.model.positions import without_positions
from tending.model.solution import Solution
from tending.model.ticks import UNLIMITED, Ticks

_OWN_CALENDARS = Feature.DOWNTIME | Feature.ABSENCES | Feature.MACHINE_BREAKS


class Outlook:
    """Turns a cell into a finite one, `cell`, that has no `now`, no started jobs and no shifts.

    Time 0 of `cell` is `now`. Each started job is cut down to what is left of it, and is pinned to
    its machine and its start. That changes no completion, so the two cells have the same schedules
    at the same costs.

    Weekly shifts are written out as breaks up to `until`. A calendar that lists many times off
    after `until` is cut there too. Leaving times off out only adds schedules. So the bounds of
    `cell` are true, and a schedule of `cell` is a real one if it ends by `until`. Pauses are an
    exception: see `true_tardiness_bound`.

    `cell` keeps every promise that `Ticks` makes. For example, machines that differed only by past
    downtime are now alike, so it has no more of them than it has jobs.

    The list rules take the servers' positions into account. Bounds and searches do not, and ask for
    a `relaxed` cell: see `without_positions`.
    """

    def __init__(self, ticks: Ticks, until: int | None = None, *, relaxed: bool = False) -> None:
        weekly = ticks.weekly
        if until is None:
            until = max(weekly.until if weekly else ticks.horizon, ticks.now + 1)
        self.ticks = ticks
        self.until = min(until, weekly.reach) if weekly else until
        near = ticks.written_out(until).without_far_calendars(until)
        self._has_all_times_off = near is ticks
        cell = replace(near, weekly=None, now=0, started=())
        cell = _with_started_jobs_pinned(_beginning_at(cell, ticks.now), ticks).trimmed()
        self.cell = _without_pauses_of_pinned(without_positions(cell) if relaxed else cell)
        self._relaxed = relaxed

    def further(self) -> "Outlook":
        """An outlook that reaches twice as far."""
        if self.ticks.weekly and self.until >= self.ticks.weekly.reach:
            raise TendingError(TOO_LONG)
        return Outlook(self.ticks, 2 * self.until - self.ticks.now, relaxed=self._relaxed)

    def covers(self, solution: Solution) -> bool:
        """Whether a solution of `cell` keeps to the real calendar."""
        return self._has_all_times_off or self.ticks.now + solution.makespan <= self.until

    def true_tardiness_bound(self, bound: int) -> int:
        """A bound on the real tardiness, given a bound on the tardiness in `cell`.

        `cell` lacks the pauses after `until`. A job that would pause then is finished sooner in
        `cell`, and may be unable to wait for its real unload. So a real schedule that lasts beyond
        `until` need not be a schedule of `cell`. There are two cases.

        If every job whose lateness costs something ends by `until`, the unfinished jobs can be put
        off at no cost until they fit in `cell`. The given bound then holds. Otherwise one such job
        ends after `until`, and costs at least its weight times `until` less its due date.
        """
        ticks = self.ticks
        if (
            self._has_all_times_off
            or ticks.pausable is None
            or ticks.due is None
            or ticks.weight is None
        ):
            return bound
        if ticks.max_wait is not None and (ticks.max_wait[ticks.pausable] == UNLIMITED).all():
            return bound
        dated = (ticks.due < UNLIMITED) & (ticks.weight > 0)
        late = np.maximum(self.until - ticks.due[dated], 0).tolist()
        return min([bound, *map(mul, late, ticks.weight[dated].tolist())])

    def to_real(self, solution: Solution) -> Solution:
        """A solution of `cell` as one of the real cell."""
        decisions = self._moved(solution, self.ticks.now)
        for each in self.ticks.started:
            decisions["start"][each.job] = each.start
            if each.server is not None:
                decisions[f"{each.doing}_server"][each.job] = each.server
            if each.unload_start is not None:
                decisions["unload_start"][each.job] = each.unload_start
                if self.ticks.separate:
                    decisions["unload_server"][each.job] = 1
                if self.cell.load[each.job]:  # This load stands for the first part of its unload.
                    decisions["unload_server"][each.job] = decisions["load_server"][each.job]
        return Solution(self.ticks, **decisions)

    def to_cell(self, solution: Solution) -> Solution:
        """A solution of the real cell as one of `cell`."""
        decisions = self._moved(solution, -self.ticks.now)
        for each in self.ticks.started:
            decisions["start"][each.job] = self.cell.release[each.job]
            if each.unload_start is not None:
                load = self.cell.load[each.job]
                decisions["unload_start"][each.job] = load + self.cell.processing[each.job]
                if load:
                    decisions["load_server"][each.job] = decisions["unload_server"][each.job]
        return Solution(self.cell, **decisions).renumbered()

    def _moved(self, solution: Solution, by: int) -> dict[str, Any]:
        """The solution's decisions in new arrays, with all times later by so much."""
        ticks, decisions = self.ticks, dict(solution.decisions)
        # Machines and servers that are derived in one cell might be derived otherwise in the other.
        if ticks.started or ticks.positions or ticks.features & _OWN_CALENDARS:
            decisions |= {"machine": solution.machine, "unload_start": solution.unload_start}
            decisions["load_server"], decisions["unload_server"] = solution.server
        return {key: x + by if key.endswith("start") else x.copy() for key, x in decisions.items()}


def _beginning_at(ticks: Ticks, now: int) -> Ticks:
    """The cell with time 0 moved to `now`, and all before it cut off."""
    if not now:
        return ticks
    due, positions = ticks.due, ticks.positions

    def ahead(spans: Spans) -> Spans:
        return tuple((max(a - now, 0), b - now) for a, b in spans if b > now)

    return replace(
        ticks.with_times_off(ahead),
        release=np.maximum(ticks.release - now, 0),
        due=None if due is None else due - now * (due < UNLIMITED),
        positions=positions and {who: (at, end - now) for who, (at, end) in positions.items()},
    )


def _without_pauses_of_pinned(cell: Ticks) -> Ticks:
    """The cell without the machine breaks that a pinned job's processing has counted already.

    No other job can meet them, as a machine takes none before its pinned job.
    """
    if cell.pinned is None or not cell.machine_breaks:
        return cell
    breaks = dict(cell.machine_breaks)
    for job in np.flatnonzero(cell.pinned).tolist():
        (machine,) = cell.choices_of(job)
        done = int(cell.release[job] + cell.load[job] + cell.processing[job])
        breaks[machine] = tuple((max(a, done), b) for a, b in breaks.get(machine, ()) if b > done)
    return cell.with_machine_breaks(breaks)


def _with_server_busy(cell: Ticks, server: int, machine: int, until: int) -> Ticks:
    """The cell with a server absent until a time, at which it stands at a machine."""
    absences = (cell.absences or {}) | {server: merged([(0, until), *cell.off_duty(server)])}
    positions = (cell.positions or {}) | {server: (machine, until)} if cell.travel else None
    return replace(
        cell, **times_off(cell.breaks, absences, len(cell.server_names)), positions=positions
    )


def _with_started_jobs_pinned(cell: Ticks, real: Ticks) -> Ticks:
    """The cell with each started job cut down to what is left, and its machine set up for it.

    Any part of the job that keeps no server from other work counts as processing. If it is known
    who is at an operation, that operation counts as processing too. Its server is then absent until
    the operation ends, and sets out from that machine.

    If a server leaves in the middle of an unload, it is needed for the first part and not for the
    last. The first part then counts as the job's load or, with separate servers, as an absence.
    """
    if not real.started:
        return cell
    now = real.now
    pinned = np.zeros(cell.jobs, bool)
    blocked = []  # Downtime that stands for changeovers under way.
    times = {
        key: np.array(getattr(cell, key)) for key in ("release", "load", "processing", "unload")
    }
    wait = np.zeros(cell.jobs, np.int64) if cell.max_wait is None else np.array(cell.max_wait)
    choices = cell.choices or Choices(np.zeros(cell.jobs, np.int64), ({},))
    row, rows = np.array(choices.row), list(choices.rows)
    for each in real.started:
        job = each.job
        tended = each.tended_until - now  # How long the operation under way still needs a server.
        if each.server is not None and tended > 0:
            cell = _with_server_busy(cell, each.server, each.machine, tended)
            tended = 0
        release = 0
        load = tended if each.doing == "load" else 0
        unload = int(cell.unload[job])
        if each.start >= now and each.doing is None:  # A changeover that needs no server.
            release, load = each.start - now, int(cell.load[job])
            if release > 0:
                blocked.append((each.machine, 0, release))
        processing = max(each.done - now, 0) - release - load
        if each.unload_start is not None:
            processing = each.unload_start + unload - now - tended
            unload = tended
            wait[job] = 0
            if processing and tended:  # The server leaves in the middle of the unload.
                unload = 0
                if cell.separate:
                    cell = _with_server_busy(cell, 1, each.machine, tended)
                    processing += tended
                else:
                    load = tended
        elif wait[job] < UNLIMITED:
            wait[job] -= max(now - each.done, 0)
        for column, time in zip(times.values(), (release, load, processing, unload), strict=True):
            column[job] = time
        pinned[job] = True
        row[job] = len(rows)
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
