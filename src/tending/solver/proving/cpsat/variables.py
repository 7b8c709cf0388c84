"""Each job's variables. Every variable has a hint, its value in a schedule that we know."""

from types import ModuleType
from typing import Any, NamedTuple

from tending.model import Solution


class Job(NamedTuple):
    """A job's variables, or constants.

    Attributes:
        taken: When its changeover begins. It holds its machine for `stay`, from then to `end`.
        on: A literal for each machine that may run it, if the machines are named.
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
        named: Whether anything tells the machines apart, so that the model must choose among them.
    """

    def __init__(self, cp_model: ModuleType, hint: Solution, horizon: int) -> None:
        self.model, self.sum = cp_model.CpModel(), cp_model.LinearExpr.sum
        self.ticks = ticks = hint.ticks
        self.hint, self.horizon = hint, horizon
        self.named = bool(ticks.choices or ticks.changeovers or ticks.downtime or ticks.travel)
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

    def gaps(self, gaps: Any) -> list[Any]:
        """Breaks or downtime as intervals, up to the horizon."""
        return [
            self.model.new_fixed_size_interval_var(begin, min(end, self.horizon) - begin, "")
            for begin, end in gaps
            if begin < self.horizon
        ]

    def _job(self, job: int) -> Job:
        ticks, hint, horizon = self.ticks, self.hint, self.horizon
        length, unload = int(ticks.length[job]), int(ticks.unload[job])
        release, is_pinned = int(ticks.release[job]), ticks.pinned is not None and ticks.pinned[job]
        start = self.integer(release, horizon - length, hint.start[job])
        if is_pinned:
            self.model.add(start == release)
        row = ticks.choices.rows[ticks.choices.row[job]] if ticks.choices else {}
        row = row or dict.fromkeys(range(ticks.machines * self.named), 0)
        on = {machine: self.literal(machine == hint.machine[job]) for machine in row}
        if on:
            self.model.add_exactly_one(on.values())
        changeover, taken, end, stay = 0, start, start + length, length
        if change := ticks.changeovers:
            dearest = int(change.dearest[change.family[job]])
            changeover = self.integer(0, dearest, hint.changeover[job])
            taken = self.integer(0, horizon, hint.start[job] - hint.changeover[job])
            self.model.add(taken + changeover == start)
        wait = 0 if ticks.max_wait is None else min(int(ticks.max_wait[job]), horizon)
        if wait or any(row.values()):
            done = end + self.sum([extra * on[machine] for machine, extra in row.items()])
            end = self.integer(length, horizon, hint.completion[job])
            self.model.add_linear_constraint(end - done, 0, wait)
        if change or wait or any(row.values()):
            held = hint.completion[job] - hint.start[job] + hint.changeover[job]
            stay = self.integer(length, horizon, held)
        return Job(start, changeover, taken, end - unload, end, stay, on)
