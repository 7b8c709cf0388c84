"""Each job's variables. Every variable has a hint, its value in a schedule that we know."""

from collections import defaultdict
from collections.abc import Collection
from functools import cache
from types import ModuleType
from typing import Any, NamedTuple, TypeVar

from tending.model import Calendar, Solution, Ticks
from tending.model.calendar.spans import Spans
from tending.solver.proving.pieces import piece_from

Option = TypeVar("Option")

_ALWAYS = Calendar(())


class Job(NamedTuple):
    """A job's variables, or constants.

    Attributes:
        taken: When its changeover begins. It holds its machine for `stay`, from then to `end`.
        on: A literal for each pool that may run it.
    """

    start: Any
    changeover: Any
    taken: Any
    unload_start: Any
    end: Any
    stay: Any
    on: dict[int, Any]


class Variables:
    """A `CpModel` with the variables of every job, all ending by `horizon`.

    Attributes:
        pools: The machines that nothing tells apart, by the first of them. With changeovers or
            travel, each machine is a pool by itself.
        true: The literal that always holds.
    """

    def __init__(self, cp_model: ModuleType, hint: Solution, horizon: int) -> None:
        self.model, self.sum = cp_model.CpModel(), cp_model.LinearExpr.sum
        self.ticks = ticks = hint.ticks
        self.hint, self.horizon = hint, horizon
        self.true, self._domain = self.model.new_constant(1), cp_model.Domain
        self._pool_of, self._cases = _pools(ticks), cache(self._cases_of)
        self.pools: dict[int, list[int]] = {}
        for machine, first in enumerate(self._pool_of):
            self.pools.setdefault(first, []).append(machine)
        self.jobs = [self._job(job) for job in range(ticks.jobs)]

    def integer(self, low: int, high: int, hint: Any) -> Any:
        """A new variable, or a constant if it has but one value."""
        if low == high:
            return low
        variable = self.model.new_int_var(low, high, "")
        self.model.add_hint(variable, int(hint))
        return variable

    def literal(self, hint: Any) -> Any:
        """A new Boolean variable."""
        literal = self.model.new_bool_var("")
        self.model.add_hint(literal, bool(hint))
        return literal

    def share(self, intervals: list[Any], units: int, times_off: Spans = ()) -> None:
        """Let no more intervals overlap than there are units, and none meet a time off."""
        gaps = [
            self.model.new_fixed_size_interval_var(begin, min(end, self.horizon) - begin, "")
            for begin, end in times_off
            if begin < self.horizon
        ]
        if units == 1:
            self.model.add_no_overlap(intervals + gaps)
        else:
            self.model.add_cumulative(
                intervals + gaps, [1] * len(intervals) + [units] * len(gaps), units
            )

    def one_of(self, options: Collection[Option], hint: Option) -> dict[Option, Any]:
        """A literal for each option, of which exactly one is true."""
        if len(options) == 1:
            return dict.fromkeys(options, self.true)
        literals = {option: self.literal(option == hint) for option in options}
        self.model.add_exactly_one(literals.values())
        return literals

    def _job(self, job: int) -> Job:
        ticks, hint, horizon = self.ticks, self.hint, self.horizon
        length, unload = int(ticks.length[job]), int(ticks.unload[job])
        release, is_pinned = int(ticks.release[job]), ticks.pinned is not None and ticks.pinned[job]
        start = self.integer(release, horizon - length, hint.start[job])
        if is_pinned:
            self.model.add(start == release)
        row = ticks.choices.rows[ticks.choices.row[job]] if ticks.choices else {}
        extra = {pool: row.get(pool, 0) for pool in self.pools if pool in row or not row}
        on = self.one_of(extra, self._pool_of[hint.machine[job]])
        changeover, taken, end, stay = 0, start, start + length, length
        if change := ticks.changeovers:
            dearest = int(change.dearest[change.family[job]])
            changeover = self.integer(0, dearest, hint.changeover[job])
            taken = self.integer(0, horizon, hint.start[job] - hint.changeover[job])
            self.model.add(taken + changeover == start)
        wait = 0 if ticks.max_wait is None else min(int(ticks.max_wait[job]), horizon)
        delays = [time * on[pool] for pool, time in extra.items() if time]
        delays += self._pauses(job, start + int(ticks.load[job]), on, extra)
        if wait or delays:
            done = end + self.sum(delays)
            end = self.integer(length, horizon, hint.completion[job])
            self.model.add_linear_constraint(end - done, 0, wait)
        if change or wait or delays:
            held = hint.completion[job] - hint.start[job] + hint.changeover[job]
            stay = self.integer(length, horizon, held)
        return Job(start, changeover, taken, end - unload, end, stay, on)

    def _pauses(
        self, job: int, loaded: Any, on: dict[int, Any], extra: dict[int, int]
    ) -> list[Any]:
        """Keep a job to its machine's hours. Returns the time that it pauses, if it can pause."""
        ticks, hint, calendars = self.ticks, self.hint, self.ticks.machine_calendars
        pausable = ticks.pausable is not None and bool(ticks.pausable[job])
        pause, hinted = 0, int(hint.load_end[job])
        if pausable and on.keys() & calendars.keys():
            paused = hint.processing_end[job] - hinted - hint.processing[job]
            pause = self.integer(0, self.horizon, paused)
        for pool, there in on.items() if ticks.machine_breaks else ():
            work = int(ticks.processing[job]) + extra[pool]
            cases = self._cases(calendars.get(pool, _ALWAYS), work, pausable)
            literals = [there]
            if len(cases) != 1:
                is_hinted = pool == self._pool_of[hint.machine[job]]
                literals = [self.literal(is_hinted and x.contains(hinted)) for x in cases.values()]
                self.model.add(self.sum(literals) == there)
            for ((is_flat, time), ends), literal in zip(cases.items(), literals, strict=True):
                self.model.add_linear_expression_in_domain(loaded, ends).only_enforce_if(literal)
                self.model.add(pause == time - is_flat * loaded).only_enforce_if(literal)
        return [] if isinstance(pause, int) else [pause]

    def _cases_of(self, hours: Calendar, work: int, pausable: bool) -> dict[tuple[bool, int], Any]:
        """The times at which a load may end, by the pause that follows.

        A key says whether its pieces are flat. It also has the pause or, in a flat piece, the time
        at which the machine resumes.
        """
        cases, loaded = defaultdict(list), 0
        while (piece := piece_from(hours, loaded, work, pausable)).done <= self.horizon:
            time, last = piece.done - work, int(min(piece.last, self.horizon))
            key = piece.is_flat, int(time if piece.is_flat else time - piece.first)
            cases[key].append([int(piece.first), last])
            loaded = last + 1
        return {key: self._domain.from_intervals(spans) for key, spans in cases.items()}


def _pools(ticks: Ticks) -> list[int]:
    """For each machine, the first that nothing tells apart from it."""
    if ticks.changeovers or ticks.travel:
        return list(range(ticks.machines))
    marks: dict[int, list[Any]] = defaultdict(list)
    for number, row in enumerate(ticks.choices.rows if ticks.choices else ()):
        for machine, extra in row.items():
            marks[machine].append((number, extra))
    for server, machines in (ticks.skills or {}).items():
        for machine in machines:
            marks[machine].append(server)
    first: dict[Any, int] = {}
    return [
        first.setdefault((ticks.outages.get(k), ticks.machine_calendars.get(k), *marks[k]), k)
        for k in range(ticks.machines)
    ]
