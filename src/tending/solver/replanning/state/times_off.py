"""Times off: downtime, breaks, absences and machine breaks, as one kind of interval."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    TIMES_OFF,
    Fact,
    Instance,
    Memory,
    clock_of,
    details_of,
    machines_of,
    plain_time,
)
from tending.solver.replanning.planned import converted, exact
from tending.solver.replanning.state.settings import (
    people,
    people_of,
)

_KINDS: dict[str, Any] = {name: name.removesuffix("s").replace("_", " ") for name in TIMES_OFF}
"""What the memory calls each of the `TIMES_OFF`."""
_ARGUMENTS = {kind: name for name, kind in _KINDS.items()}
_WORDS = {
    "downtime": "{} down",
    "breaks": "a break",
    "absences": "{} absent",
    "machine_breaks": "{} stopped",
}


class TimeOff(NamedTuple):
    """A time off.

    Attributes:
        argument: One of the `TIMES_OFF`.
        owner: The name of its machine or its server; empty for a break.
        is_changeover: Whether it only stands for the rest of a changeover that is under way.
    """

    argument: str
    owner: str
    start: Fraction
    end: Fraction
    is_changeover: bool = False

    @property
    def subject(self) -> tuple[str, str]:
        """The argument and the owner, such as ("downtime", "Mill")."""
        return self.argument, self.owner

    def overlaps(self, start: Fraction, end: Fraction) -> bool:
        """Whether it shares any time with [start, end)."""
        return self.start < end and start < self.end


BySubject = defaultdict[tuple[str, str], list[TimeOff]]


def by_subject(spans: Iterable[TimeOff]) -> BySubject:
    """Times off in order of time, grouped by their `subject`."""
    groups = BySubject(list)
    for span in sorted(spans):
        groups[span.subject].append(span)
    return groups


def times_off_of(instance: Instance, changed: Instance) -> list[TimeOff]:
    """An instance's times off, on the changed instance's clock."""
    name: dict[str, Any] = {
        "machine": machines_of(instance).name,
        "server": people_of(instance).__getitem__,
    }
    return [
        TimeOff(
            argument,
            name[kind](*owner) if kind else "",
            converted(start, instance, changed),
            converted(end, instance, changed),
        )
        for argument, kind in TIMES_OFF.items()
        for *owner, start, end in getattr(instance, argument)
    ]


def times_off_arguments(
    spans: Iterable[TimeOff], instance: Instance, servers: Any
) -> dict[str, Any]:
    """Times off as arguments of `Instance`.

    What lies before time 0 is cut off. Those of a machine or a server that is gone are left out.
    """
    number = {name: server for server, name in enumerate(people(servers))}
    called: dict[str, Any] = {"machine": machines_of(instance).called, "server": number.get}
    arguments = {name: list[Any]() for name in TIMES_OFF}
    for argument, owner, start, end, _ in spans:
        kind = TIMES_OFF[argument]
        owners = [called[kind](owner)] if kind else []
        if None not in owners:
            times = (plain_time(max(time, Fraction(0))) for time in (start, end))
            arguments[argument].append((*owners, *times))
    return {name: rows or () for name, rows in arguments.items()}


def event_fact(span: TimeOff) -> Fact:
    """How the memory records that a time off is an event."""
    return _fact(_KINDS[span.argument], span, "changeover" if span.is_changeover else None)


def lifted_fact(span: TimeOff) -> Fact:
    """How the memory records that this last part of a time off of the job list was lifted."""
    is_implied = span.argument in ("downtime", "breaks")  # See `_argument_of`.
    return _fact("lifted", span, None if is_implied else span.argument)


def remembered_times_off(memory: Memory, *, lifted: bool = False) -> list[TimeOff]:
    """The times off that the memory has as events or, with `lifted`, as ended early."""
    return [
        TimeOff(
            _argument_of(fact),
            fact.machine or fact.name,
            exact(fact.start),
            exact(fact.end),
            is_changeover=fact.value == "changeover",
        )
        for fact in memory
        if (fact.kind == "lifted" if lifted else fact.kind in _ARGUMENTS)
    ]


def subtract(spans: Collection[TimeOff], others: Collection[TimeOff]) -> list[TimeOff]:
    """The parts of the `spans` that none of the `others` with the same subject covers."""
    left = by_subject(set(spans) - set(others))
    if not left:
        return []
    for argument, owner, start, end, _ in others:
        parts = []
        for span in left[argument, owner]:
            if span.overlaps(start, end):
                parts += [span._replace(end=start), span._replace(start=end)]
            else:
                parts.append(span)
        left[argument, owner] = [part for part in parts if part.start < part.end]
    return [span for own in left.values() for span in own]


def time_off_text(span: TimeOff, instance: Instance) -> str:
    """A time off in words, such as "Mill down from 10:00 to 14:00"."""
    start, end = (clock_of(instance).text(plain_time(time)) for time in (span.start, span.end))
    return f"{_WORDS[span.argument].format(span.owner)} from {start} to {end}"


def ended_text(span: TimeOff, instance: Instance) -> str:
    """A time off that no longer holds, such as "the downtime of Mill (was to last until 14:00)"."""
    start, end = (clock_of(instance).text(plain_time(time)) for time in (span.start, span.end))
    whose = f" of {span.owner}" if span.owner else ""
    plan = f"begin at {start}" if span.start > exact(instance.now) else f"last until {end}"
    return f"the {_KINDS[span.argument]}{whose} (was to {plan})"


def _fact(kind: Any, span: TimeOff, details: str | None) -> Fact:
    is_of_server = TIMES_OFF[span.argument] == "server"
    name, machine = (span.owner, "") if is_of_server else ("", span.owner)
    times = plain_time(span.start), plain_time(span.end)
    return Fact(kind, name, machine, *times, details_of(details) if details else "")


def _argument_of(fact: Fact) -> str:
    """Which of the `TIMES_OFF` a fact is about."""
    if fact.kind != "lifted":
        return _ARGUMENTS[fact.kind]
    return fact.value or ("downtime" if fact.machine else "breaks")
