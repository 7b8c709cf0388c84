"""What a replanning has changed, as plain values and as text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from tending.model import (
    Clock,
    Schedule,
    Time,
    clock_of,
    format_time,
    solution_of,
    summary,
    ticks_of,
    with_unit,
)
from tending.solver.replanning.remainder import planned_jobs

_LISTED = 5


class Move(NamedTuple):
    """A job that starts at another time or on another machine. Times are the new plan's."""

    name: str
    old_machine: str
    old_start: Time
    machine: str
    start: Time


class Late(NamedTuple):
    """A job that is late in the new plan. `was_late_by` is None if the old one lacked it."""

    name: str
    late_by: Time
    was_late_by: Time | None


@dataclass(frozen=True)
class PlanChanges:
    """How a plan differs from the one before it. Jobs go by name. `str()` gives a short account.

    Attributes:
        finished: The jobs that the old plan had completed.
        under_way: Those that stay on their machines.
        added: Those that the old plan lacked.
        cancelled: Those that are gone, though not finished.
        moved: In order of their new starts.
        late: The latest first.
    """

    finished: tuple[str, ...]
    under_way: tuple[str, ...]
    added: tuple[str, ...]
    cancelled: tuple[str, ...]
    moved: tuple[Move, ...]
    late: tuple[Late, ...]
    _clock: Clock = field(default=Clock(), repr=False, compare=False)

    def __str__(self) -> str:
        groups = {"finished": self.finished, "under way": self.under_way}
        groups |= {"added": self.added, "cancelled": self.cancelled}
        rows = {label: _listing(names, ", ") for label, names in groups.items() if names}
        below = "\n" + " " * (4 + max(map(len, [*rows, "moved"])))
        rows["moved"] = _listing(list(map(self._move, self.moved)), below)
        rows["late"] = _listing(list(map(self._lateness, self.late)), below)
        return summary("Changes to the plan", rows)

    def _move(self, move: Move) -> str:
        old, new = map(self._clock.text, (move.old_start, move.start))
        return f"{move.name}: from {move.old_machine} at {old} to {move.machine} at {new}"

    def _lateness(self, late: Late) -> str:
        now, before = (with_unit(format_time(x or 0), self._clock.unit) for x in late[1:])
        was = "new" if late.was_late_by is None else "was on time"
        return f"{late.name} by {now} ({f'was {before}' if late.was_late_by else was})"


def plan_changes(old: Schedule, new: Schedule) -> PlanChanges:
    """What has moved from one plan to the next, and what is now late.

    >>> from tending import Instance, list_schedule, replan
    >>> old = list_schedule(Instance({"hub": 8, "pin": 2}, machines=1, due=15))
    >>> new = replan(old, 5, old.instance.replace(processing={"hub": 11, "pin": 2})).schedule
    >>> print(plan_changes(old, new))
    Changes to the plan
      under way  hub
      moved      pin: from M1 at 10 to M1 at 13
      late       pin by 2 (was on time)
    """
    instance = new.instance
    before, after = planned_jobs(old, instance), planned_jobs(new, instance)
    now = ticks_of(instance).now * ticks_of(instance).tick
    gone = {name: each for name, each in before.items() if name not in after}
    finished = {name: None for name, each in gone.items() if each.completion <= now}
    moved = [
        Move(name, was.machine_name, _plain(was.start), each.machine_name, _plain(each.start))
        for name, each in after.items()
        if (was := before.get(name)) and (was.machine, was.start) != (each.machine, each.start)
    ]
    late, step = [], ticks_of(instance).tick
    for name, count in zip(
        after, solution_of(new).on(ticks_of(instance)).lateness.tolist(), strict=True
    ):
        if by := count * step:
            was, due = before.get(name), after[name].completion - by
            earlier = None if was is None else _plain(max(was.completion - due, Fraction(0)))
            late.append(Late(name, _plain(by), earlier))
    return PlanChanges(
        finished=tuple(finished),
        under_way=tuple(instance.started or ()),
        added=tuple(name for name in after if name not in before),
        cancelled=tuple(name for name in gone if name not in finished),
        moved=tuple(sorted(moved, key=lambda move: move.start)),
        late=tuple(sorted(late, key=lambda each: -each.late_by)),
        _clock=clock_of(instance),
    )


def _plain(time: Fraction) -> Time:
    return int(time) if time.denominator == 1 else float(time)


def _listing(entries: Sequence[str], between: str) -> str:
    more = [f"and {len(entries) - _LISTED:,} more"] * (len(entries) > _LISTED)
    return between.join([*entries[:_LISTED], *more]) or "none"
