"""What a replanning means for each work order."""

from collections import defaultdict
from collections.abc import Collection
from datetime import timedelta
from fractions import Fraction
from typing import Literal, NamedTuple, get_args

from tending.model import (
    Clock,
    Schedule,
    Time,
    clock_of,
    duration_text,
    moment_text,
    plain_time,
    units_per_hour,
)
from tending.solver.replanning.planned import PlannedJob, converted_duration, exact

Change = Literal["newly late", "later", "sooner", "other machine", "added", "cancelled"]
"""The kinds of change, the most important first."""

_NOTICEABLE, _NOTICEABLE_SHARE = timedelta(minutes=15), Fraction(1, 10)
"""An order's end has changed if it moves this long, or by this share of the time that is left."""


class OrderChange(NamedTuple):
    """How a work order has changed. Times are the new plan's, or None if a plan lacks it.

    Attributes:
        change: The most important thing that has happened to it.
        end: When its last piece is completed.
        late_by: How late its latest piece is.
        machines: The machines of its unfinished pieces. `was_on` has those of the old plan.
    """

    name: str
    change: Change
    end: Time | None
    was_end: Time | None
    late_by: Time | None
    was_late_by: Time | None
    machines: tuple[str, ...]
    was_on: tuple[str, ...]

    @property
    def later_by(self) -> Time | None:
        """How much later it ends; negative if sooner."""
        if self.end is None or self.was_end is None:
            return None
        return plain_time(exact(self.end) - exact(self.was_end))

    def text(self, clock: Clock, *, with_end: bool = True) -> str:
        """What follows the order's name, after a label with its `change`."""

        def length(time: Time | None) -> str:
            return duration_text(abs(time or 0), clock.unit)

        parts = [f"done at {moment_text(clock, self.end)}"] if self.end and with_end else []
        if self.change == "newly late":
            parts.insert(
                0, f"by {length(self.late_by)}" + (" (new)" if self.was_end is None else "")
            )
        elif self.change in ("later", "sooner"):
            parts.insert(0, f"{length(self.later_by)} {self.change} than planned")
        if self.late_by and self.change != "newly late":
            parts.append(f"late by {length(self.late_by)}")
        elif self.was_late_by and self.end is not None:
            parts.append("now on time")
        if self.machines and self.was_on:
            now, before = set(self.machines), set(self.was_on)
            for words, names in ("now on", now - before), ("no longer on", before - now):
                if names:
                    parts.append(f"{words} {' and '.join(sorted(names))}")
        return ", ".join(parts)


def order_changes(
    old: Schedule,
    new: Schedule,
    before: dict[str, PlannedJob],
    after: dict[str, PlannedJob],
    finished: Collection[str],
) -> list[OrderChange]:
    """The orders that have changed, sorted by the kind of change and then by its size."""
    instance = new.instance
    was_late = [
        plain_time(converted_duration(x, old.instance, instance)) for x in old.late_by.tolist()
    ]
    then, now = _orders(old, before, was_late), _orders(new, after, new.late_by.tolist())
    threshold = (exact(max(new.makespan, instance.now)) - exact(instance.now)) * _NOTICEABLE_SHARE
    if units_per_hour(instance.unit):
        threshold = min(threshold, clock_of(instance).duration(_NOTICEABLE, "unit"))
    else:
        threshold /= 5  # With no clock to go by, a fiftieth of the plan.
    changes = []
    for name in now | then:
        was, pieces = then.get(name, {}), now.get(name, {})
        still_open = {job: each for job, each in was.items() if job not in finished}
        if pieces or still_open:
            end, late_by, machines = _sum_up(pieces)
            was_end, was_late_by, _ = _sum_up(was)
            _, _, was_on = _sum_up(still_open)
            order = OrderChange(name, "added", end, was_end, late_by, was_late_by, machines, was_on)
            if change := _kind_of_change(order, threshold):
                changes.append(order._replace(change=change))

    def size(order: OrderChange) -> Time:
        return (order.late_by if order.change == "newly late" else abs(order.later_by or 0)) or 0

    return sorted(changes, key=lambda order: (get_args(Change).index(order.change), -size(order)))


_Pieces = dict[str, tuple[PlannedJob, Time]]
"""The pieces of an order by name, each with how late it is."""


def _orders(plan: Schedule, jobs: dict[str, PlannedJob], late_by: list[Time]) -> dict[str, _Pieces]:
    orders = defaultdict[str, _Pieces](dict)
    for order, (name, job), late in zip(
        plan.instance.work_order, jobs.items(), late_by, strict=True
    ):
        orders[order][name] = job, late
    return dict(orders)


def _sum_up(pieces: _Pieces) -> tuple[Time | None, Time | None, tuple[str, ...]]:
    """The end of these pieces, how late the latest is, and their machines."""
    if not pieces:
        return None, None, ()
    jobs, late_by = zip(*pieces.values(), strict=True)
    machines = tuple(sorted({job.machine_name for job in jobs}))
    return plain_time(max(job.completion for job in jobs)), max(late_by), machines


def _kind_of_change(order: OrderChange, threshold: Fraction) -> Change | None:
    """The most important change of an order, or None if none is worth reporting.

    An end that moves by less than `threshold` counts only if it makes a late order punctual.
    """
    if order.end is None:
        return "cancelled"
    if order.late_by and not order.was_late_by:
        return "newly late"
    if (later_by := order.later_by) is None:
        return "added"
    if later_by and (abs(later_by) >= threshold or (order.was_late_by and not order.late_by)):
        return "later" if later_by > 0 else "sooner"
    return "other machine" if order.was_on and order.machines != order.was_on else None
