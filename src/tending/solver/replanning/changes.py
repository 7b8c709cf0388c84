"""What a replanning has changed, as plain values and as text."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    Clock,
    Schedule,
    Time,
    clock_of,
    counted,
    facts_of,
    part_name,
    plain_time,
    solution_of,
    summary,
    ticks_of,
)
from tending.solver.replanning.moves import count_moves, kinds_of, queues_of
from tending.solver.replanning.order_changes import OrderChange, order_changes
from tending.solver.replanning.planned import PlannedJob, exact, planned_jobs
from tending.solver.replanning.state.events import ended_events, in_force
from tending.solver.replanning.state.settings import new_numbers

_LISTED = 5
"""The most entries that are printed under one label."""


class Move(NamedTuple):
    """A job that starts at another time or on another machine. Times are the new plan's."""

    name: str
    old_machine: str
    old_start: Time
    machine: str
    start: Time


class Handover(NamedTuple):
    """A job's load or unload that another person is to do."""

    name: str
    operation: str
    was_by: str
    by: str


class Late(NamedTuple):
    """A job that is late in the new plan. `was_late_by` is None if the old one lacked it."""

    name: str
    late_by: Time
    was_late_by: Time | None


@dataclass(frozen=True)
class PlanChanges:
    """How a plan differs from the one before it. Jobs go by name. `str()` gives a short account.

    Attributes:
        finished: The jobs of the old plan that are finished.
        under_way: The jobs that stay on their machines.
        added: The jobs that the old plan lacked.
        cancelled: The jobs that are gone, though not finished.
        moved: The jobs with another start or machine, in order of their new starts.
        late: The jobs that are late, the latest first.
        work_orders: The orders that have changed, the most important change first.
        out_of_turn: How many jobs have changed their machine, or their place on it. Equal jobs are
            interchangeable, and a mere delay does not count.
        in_force: The events that the new plan remembers and that are not over, in words.
        handed_over: The operations that another server is to do, in order of time. Servers that are
            alike and have no names are interchangeable.
        ended: The events that have run out or were lifted since the old plan, in words.
    """

    finished: tuple[str, ...]
    under_way: tuple[str, ...]
    added: tuple[str, ...]
    cancelled: tuple[str, ...]
    moved: tuple[Move, ...]
    late: tuple[Late, ...]
    work_orders: tuple[OrderChange, ...] = ()
    out_of_turn: int = 0
    in_force: tuple[str, ...] = ()
    handed_over: tuple[Handover, ...] = ()
    ended: tuple[str, ...] = ()
    _jobs_of_new_orders: frozenset[str] = field(default=frozenset(), repr=False, compare=False)
    _clock: Clock = field(default=Clock(), repr=False, compare=False)
    _now: Time = field(default=0, repr=False, compare=False)

    def __str__(self) -> str:
        groups = news_by_label(self)
        below = "\n" + " " * (4 + max(map(len, groups)))
        return summary(
            "Changes to the plan", {x: _listing(news, below) for x, news in groups.items()}
        )


def news_by_label(changes: PlanChanges) -> dict[str, list[str]]:
    """The lines of an account for people, under their labels, with the most important first."""
    groups = defaultdict[str, list[str]](list)
    for order in changes.work_orders:
        if order.change != "cancelled":  # The general news lists its pieces.
            gap = " " if order.change == "newly late" else ": "
            groups[order.change].append(order.name + gap + order.text(changes._clock))
    return groups | general_news(changes)


def general_news(changes: PlanChanges) -> dict[str, list[str]]:
    """Those lines of the account that are not about one work order."""
    moved = f"{counted(changes.out_of_turn, 'job')}, to another machine or place in the queue"
    groups = {
        "restarted": _restarted(changes),
        "moved": [moved if changes.out_of_turn else "none"],
        "handed over": _handovers_by_pair(changes.handed_over),
        "events": list(changes.in_force),
        "ended": list(changes.ended),
    }
    # A new order has a line of its own, so only the jobs that join an old order are listed here.
    joined = tuple(name for name in changes.added if name not in changes._jobs_of_new_orders)
    lists = {"new jobs": joined, "cancelled": changes.cancelled}
    lists |= {"finished": changes.finished, "under way": changes.under_way}
    groups |= {label: [_listing(_by_lot(jobs), ", ")] for label, jobs in lists.items() if jobs}
    return {label: lines for label, lines in groups.items() if lines}


def changes_object(changes: PlanChanges) -> dict[str, Any]:
    """The changes as plain values, for JSON."""
    plain = {key: x for key, x in vars(changes).items() if not key.startswith("_")}
    plain |= {
        key: [each._asdict() for each in plain[key]] for key in ("moved", "late", "handed_over")
    }
    plain["work_orders"] = [x._asdict() | {"later_by": x.later_by} for x in changes.work_orders]
    return plain


def plan_changes(old: Schedule, new: Schedule) -> PlanChanges:
    """What has changed from one plan to the next, by job and by work order.

    >>> from tending import Instance, list_schedule, replan
    >>> old = list_schedule(Instance({"hub": 8, "pin": 2}, machines=1, due=15))
    >>> new = replan(old, 5, old.instance.replace(processing={"hub": 11, "pin": 2})).schedule
    >>> print(plan_changes(old, new))
    Changes to the plan
      newly late  pin by 2, done at 17
      later       hub: 3 later than planned, done at 13
      moved       none
      under way   hub
    """
    instance = new.instance
    before, after = planned_jobs(old, instance), planned_jobs(new, instance)
    gone = [name for name in before if name not in after]
    if remembered := facts_of(instance.memory, "finished"):
        finished = dict.fromkeys(name for name in gone if name in remembered)
    else:
        finished = dict.fromkeys(x for x in gone if before[x].completion <= exact(instance.now))
    moved = [
        Move(
            name, was.machine_name, plain_time(was.start), each.machine_name, plain_time(each.start)
        )
        for name, each in after.items()
        if (was := before.get(name)) and (was.machine, was.start) != (each.machine, each.start)
    ]
    orders = order_changes(old, new, before, after, finished)
    new_orders = {order.name for order in orders if order.was_end is None}
    order_of = zip(after, instance.work_order, strict=True)
    return PlanChanges(
        finished=tuple(finished),
        under_way=tuple(instance.started or ()),
        added=tuple(name for name in after if name not in before),
        cancelled=tuple(name for name in gone if name not in finished),
        moved=tuple(sorted(moved, key=lambda move: move.start)),
        late=tuple(sorted(_late(before, after, new), key=lambda each: -each.late_by)),
        work_orders=tuple(orders),
        out_of_turn=_out_of_turn(before, new),
        in_force=tuple(in_force(instance)),
        handed_over=tuple(_handed_over(old, new, before, after)),
        ended=tuple(ended_events(old.instance, instance)),
        _jobs_of_new_orders=frozenset(name for name, order in order_of if order in new_orders),
        _clock=clock_of(instance),
        _now=instance.now,
    )


def _late(
    before: dict[str, PlannedJob], after: dict[str, PlannedJob], new: Schedule
) -> Iterator[Late]:
    """Each late job, with how late its old completion would be for its new due date."""
    ticks = ticks_of(new.instance)
    for name, count in zip(after, solution_of(new).on(ticks).lateness.tolist(), strict=True):
        if late_by := count * ticks.tick:
            was = before.get(name)
            due = after[name].completion - late_by
            earlier = None if was is None else plain_time(max(was.completion - due, Fraction(0)))
            yield Late(name, plain_time(late_by), earlier)


def _out_of_turn(before: dict[str, PlannedJob], new: Schedule) -> int:
    ticks = ticks_of(new.instance)
    old_queues = defaultdict(list)
    started = {each.job for each in ticks.started}
    known = [(x, job) for job, name in enumerate(new.instance.names) if (x := before.get(name))]
    for each, job in sorted(known, key=lambda pair: pair[0].start):
        if job not in started:
            old_queues[-1 if each.machine is None else each.machine].append(job)
    return count_moves(kinds_of(ticks), old_queues, queues_of(solution_of(new)))


def _handed_over(
    old: Schedule, new: Schedule, before: dict[str, PlannedJob], after: dict[str, PlannedJob]
) -> Iterator[Handover]:
    if all(
        not x.people and x.has_alike_servers
        for x in (ticks_of(old.instance), ticks_of(new.instance))
    ):
        return
    solution = solution_of(new)
    number = new_numbers(old.instance, new.instance)
    start, _ = solution.spans()
    job, is_load = solution.owners()
    was, staff = old.instance.server_names, new.instance.server_names
    for index in start.argsort(kind="stable").tolist():
        name = new.instance.names[job[index]]
        operation = "load" if is_load[index] else "unload"
        if name in before:
            first, second = (getattr(x[name], f"{operation}_server") for x in (before, after))
            if number.get(first) != second and first < len(was) and second < len(staff):
                yield Handover(name, operation, was[first], staff[second])


def _restarted(changes: PlanChanges) -> list[str]:
    """The first job that was to have begun and is planned again, and how many others there are."""
    again = [x for x in changes.moved if x.old_start < changes._now <= x.start]
    if not again:
        return []
    name, was_on, was_at, machine, start = again[0]
    text = changes._clock.text
    lines = [f"{name} starts again on {machine} at {text(start)}"]
    lines.append(f"(the old plan started it on {was_on} at {text(was_at)})")
    if len(again) > 1:
        lines.append(f"and {counted(len(again) - 1, 'other job')}")
    return lines


def _handovers_by_pair(handovers: Iterable[Handover]) -> list[str]:
    pairs = defaultdict[str, list[Handover]](list)
    for each in handovers:
        pairs[f"{each.was_by} to {each.by}"].append(each)
    lines = []
    for pair, own in pairs.items():
        counts = sorted(Counter(each.operation for each in own).items())
        work = " and ".join(counted(count, operation) for operation, count in counts)
        lines.append(
            f"{pair}: {work} of {_listing(_by_lot(dict.fromkeys(x.name for x in own)), ', ')}"
        )
    return lines


def _by_lot(names: Collection[str]) -> list[str]:
    """The names, with the pieces of a lot counted."""
    counts = Counter(map(part_name, names))
    lone = {part_name(name): name for name in names}
    return [
        lone[part] if count == 1 else f"{part} ({count:,} pieces)" for part, count in counts.items()
    ]


def _listing(entries: list[str], between: str) -> str:
    if len(entries) > _LISTED:
        entries = [*entries[:_LISTED], f"and {len(entries) - _LISTED:,} more"]
    return between.join(entries)
