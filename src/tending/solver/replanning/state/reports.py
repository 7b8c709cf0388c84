"""What the planner reports of single jobs and lots, in the job list or beside it."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from tending.model import (
    ENDS_AHEAD,
    Fact,
    Instance,
    Job,
    Memory,
    Progress,
    TendingError,
    clock_of,
    counted,
    details_of,
    facts_of,
    is_single,
    looks_like_moment,
    machines_of,
    notify,
    part_name,
    quoted,
    read_count,
    read_near,
    read_point,
)
from tending.solver.replanning.planned import PlannedJob, converted, exact

Counts = dict[tuple[str, ...], int]
"""Numbers of pieces, each under the names of all the pieces that it is counted among."""


class Reports:
    """The arguments of `replan` that say what has happened, with their forms checked."""

    def __init__(self, redo: Any, done: Any, ends: Any, scrap: Any, lift: Any) -> None:
        self.redo, self.lift = _names(redo), _names(lift)
        self.ends = _by_name("ends", ends)
        self._done, self._scrap = _by_name("done", done), _by_name("scrap", scrap)

    def done(self, jobs: dict[str, Job]) -> Counts:
        """How many of these jobs are reported as finished."""
        return _counts("done", self._done, jobs)

    def scrap(self, jobs: dict[str, Job]) -> Counts:
        """How many more of these jobs are reported as scrap."""
        return _counts("scrap", self._scrap, jobs)


def mention_jobs(names: list[str], text: str) -> None:
    """Give a notice with these jobs as the subject of `text`, if there are any."""
    if names:
        others = f" and {counted(len(names) - 1, 'other job')}" if len(names) > 1 else ""
        notify(f'"{names[0]}"{others} {text}')


def _counts(argument: str, given: dict[str, Any], jobs: dict[str, Job]) -> Counts:
    counts = {}
    for key, count in given.items():
        pieces = _pieces(argument, key, jobs)
        if len(set(map(part_name, pieces))) > 1:  # An order's count is of its last step.
            earlier = set[str]().union(*{jobs[name].get("after", ()) for name in pieces})
            pieces = tuple(name for name in pieces if name not in earlier)
        counts[pieces] = read_count(f'{argument} of "{key}"', count, least=0, most=len(pieces))
    return counts


def _names(values: Any) -> set[str]:
    """One name or several, as text."""
    return set() if values is None else set(map(str, [values] if is_single(values) else values))


def _by_name(argument: str, values: Any) -> dict[str, Any]:
    """An argument that is a dict by job or lot, with its keys as text."""
    if not isinstance(values, Mapping | None):
        raise TendingError(f"{argument}: {quoted(values)} is not a dict. Give one by job or lot.")
    return {str(key): value for key, value in (values or {}).items()}


def _pieces(argument: str, key: str, jobs: dict[str, Job]) -> tuple[str, ...]:
    """The jobs of the lot, the job or the work order with this name."""
    if lot := tuple(name for name in jobs if part_name(name) == key):
        return lot
    if key in jobs:
        return (key,)
    if order := tuple(name for name, job in jobs.items() if job.get("work_order") == key):
        return order
    raise TendingError(
        f"{argument}: no job is called {quoted(key)}. Name a job, a lot or a work order."
    )


def with_started(rows: list[Progress], changed: Instance) -> list[Progress]:
    """The list's rows, and one more row for each job in `started` that no row reports on."""
    covered = {name for row in rows if row.running for name in row.names}
    return rows + [
        Progress((name,), running=at, text=f"{machines_of(changed).name(at[0])} {at[1]}")
        for name, at in (changed.started or {}).items()
        if name not in covered
    ]


def newly_scrap(rows: list[Progress], memory: Memory) -> tuple[Counts, list[Fact]]:
    """By row, the scrap beyond what earlier lists reported; and each lot's total as a fact."""
    totals = Counter[str]()
    more = {}
    before = {part: int(fact.value) for part, fact in facts_of(memory, "scrap").items()}
    for row in rows:
        part = part_name(row.names[0])
        totals[part] += row.scrap
        if (count := min(row.scrap, totals[part] - before.get(part, 0))) > 0:
            more[row.names] = count
    return more, [Fact("scrap", part, details=details_of(x)) for part, x in totals.items() if x]


class RunningPieces:
    """The pieces that are said to be under way, or to end at another time than planned.

    Attributes:
        started: By piece: its machine's number and its start, as `Instance` takes them.
        ends: By piece: the end of its processing.
        facts: What the rows have said, so that the same report is not applied again next time.
    """

    def __init__(
        self, now: Fraction, changed: Instance, history: dict[str, PlannedJob], finished: set[str]
    ) -> None:
        self._now, self._changed, self._history, self._finished = now, changed, history, finished
        self.started: dict[str, tuple[Any, ...]] = {}
        self.ends: dict[str, Fraction] = {}
        self.facts: list[Fact] = []

    def add_row(self, row: Progress, old: Instance, memory: Memory) -> None:
        """Apply what a row says of its running piece, unless the old plan knows that already."""
        fact = Fact("reported", part_name(row.names[0]), details=details_of(row.text))
        earlier = {
            (machines_of(old).name(at[0]), converted(at[1], old, self._changed))
            for name, at in (old.started or {}).items()
            if name in row.names
        }
        where = row.running and (
            machines_of(self._changed).name(row.running[0]),
            exact(row.running[1]),
        )
        if fact not in memory and (where not in earlier or row.ends is not None):
            piece = self._started_piece(row) if row.running else self._last_begun(row.names)
            if row.running:
                self.started[piece] = row.running
            if row.ends is not None:
                self.ends[piece] = exact(row.ends)
        self.facts.append(fact)

    def add_end(self, key: str, time: Any, jobs: dict[str, Job]) -> None:
        """Apply an entry of `ends`. Its key names a piece, a lot or a machine."""
        changed = self._changed
        place = f'ends of "{key}"'
        machine = None if key in jobs else machines_of(changed).called(key)
        if machine is None:
            pieces = _pieces("ends", key, jobs)
        else:
            pieces = tuple(
                x for x in jobs if x in self._history and self._history[x].machine == machine
            )
        reported = [
            x
            for x, at in self.started.items()
            if at[0] == machine or (machine is None and x in pieces)
        ]
        if changed.starts_at and looks_like_moment(time):
            clock = clock_of(changed)
            time = clock.moment(read_near(clock, time, place, self._now, ENDS_AHEAD))
        piece = reported[0] if len(reported) == 1 else self._last_begun(pieces, key)
        self.ends[piece] = read_point(time, place, changed)

    def _started_piece(self, row: Progress) -> str:
        """The piece of a row that is most likely the one that the row reports as running."""
        assert row.running is not None
        machine, since = row.running[0], exact(row.running[1])

        def rank(name: str) -> tuple[Any, ...]:
            """Pieces planned on that machine come first, then those not begun, then the others."""
            if (plan := self._history.get(name)) is None:
                return (2 if name in self._finished else 1, True, 0)
            if plan.machine == machine and plan.completion > since:
                return 0, False, plan.start
            return (1, False, plan.start) if plan.start >= self._now else (2, False, -plan.start)

        return min((x for x in row.names if x not in self.started), key=rank, default=row.names[0])

    def _last_begun(self, pieces: tuple[str, ...], label: str = "") -> str:
        """The piece that the plan has under way, or else the one that it began last."""
        label = label or part_name(pieces[0])
        history = self._history
        begun = [name for name in pieces if name in history and history[name].start < self._now]
        running = [name for name in begun if history[name].completion > self._now]
        if len(running) > 1:
            raise TendingError(
                f'ends: "{label}" is under way on several machines. Name the piece, such as '
                f'"{running[0]}", or its machine. In a list, give "running on" and "running since".'
            )
        if not begun:
            raise TendingError(
                f'ends: by the plan, nothing of "{label}" has begun. Check the name, or say where '
                'and since when it has been running: "running on" and "running since" in a list.'
            )
        return max(running or begun, key=lambda name: history[name].start)
