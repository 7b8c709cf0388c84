"""Events in the cell: downtime, breaks, other servers or shifts. Each holds until it is lifted."""

from collections.abc import Collection, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    Fact,
    Instance,
    Memory,
    TendingError,
    clock_of,
    details_of,
    facts_of,
    machines_of,
    news_of,
    notify,
    plain_time,
    quoted,
)
from tending.solver.replanning.planned import converted, exact, memory_of

SETTINGS = ("servers", "shifts")
SPANS = ("downtime", "breaks")


class Span(NamedTuple):
    """Downtime of the machine with this name or, with no name, a break of all servers."""

    machine: str
    start: Fraction
    end: Fraction


class Events(NamedTuple):
    """The cell with the events in it.

    Attributes:
        arguments: The `SETTINGS`, for `Instance`.
        facts: What the new plan is to remember.
        spans: All downtime and breaks.
        unforeseen: Those parts of them that the old plan did not know.
    """

    arguments: dict[str, Any]
    facts: list[Fact]
    spans: list[Span]
    unforeseen: list[Span]


def events_until(
    now: Fraction, old: Instance, memory: Memory, changed: Instance, is_own: bool, lift: set[str]
) -> Events:
    """Add the events in the old plan's memory to the new ones, and end those in `lift`.

    If the changed instance `is_own`, it was made from the plan's own. It then has every event that
    is to hold.
    """
    flags = news_of(changed).events
    before, held = _spans(old, changed), _spans_in(memory, "downtime", "break")
    lifted = _spans_in(memory, "lifted")
    listed, was_listed = _cut(_spans(changed, changed), lifted), _minus(before, held)
    if flags is None:  # In Python, the new events are what the instance has gained.
        flagged, gained = [], _minus(listed, was_listed)
        held = [] if is_own else held
    else:
        flagged, gained = _spans(changed, changed, flags), []
        if lift.isdisjoint(SPANS):
            dropped = _minus(was_listed, listed + flagged)
            _mention_dropped([span for span in dropped if span.end > now], changed)
    corrected = {(span.machine, span.start) for span in gained + flagged}
    events = [span for span in held if (span.machine, span.start) not in corrected] + gained
    ended = _to_lift(lift, now, listed, events, changed)
    lifted += [span for span in ended if span.end in {x.end for x in listed}]
    listed, events = _cut(listed, ended), _cut(events, ended) + flagged
    spans = sorted({*listed, *events})
    facts = [_fact("downtime" if span.machine else "break", span) for span in events]
    facts += [_fact("lifted", span) for span in lifted]
    arguments = {}
    for name in SETTINGS:
        usual_value, value = _setting(name, old, memory, changed, is_own)
        arguments[name] = usual_value if name in lift else value
        if arguments[name] != usual_value:
            facts.append(Fact("usual", name, details=details_of(usual_value)))
    return Events(arguments, facts, spans, _minus(spans, before))


def _setting(
    name: str, old: Instance, memory: Memory, changed: Instance, is_own: bool
) -> tuple[Any, Any]:
    """One of the `SETTINGS`: its value with no event, and its value from now on."""
    flags, planned, listed = news_of(changed).events, getattr(old, name), getattr(changed, name)
    event = facts_of(memory, "usual").get(name)
    usual = event.value if event else planned
    if flags is None:
        return usual, planned if listed == usual and not is_own else listed
    if name in flags:
        return listed, flags[name]
    if listed == usual:
        return listed, planned
    if listed != planned:
        notify(
            f"The old plan has {name}: {_setting_text(planned)}, and the job list has "
            f"{_setting_text(listed)}, which holds from now on. To keep the plan's, give --{name}: "
            "from then on it is remembered."
        )
    return listed, listed


def without_events(old: Instance) -> Instance:
    """A plan's instance with the cell that its job list has."""
    memory = memory_of(old, old)
    spans = _minus(_spans(old, old), _spans_in(memory, "downtime", "break"))
    usual = {name: fact.value for name, fact in facts_of(memory, "usual").items()}
    return old.replace(started=None, **span_arguments(spans, old), **usual)


def in_force(instance: Instance) -> Iterator[str]:
    """Each event that is not over yet, in words."""
    for span in _spans_in(instance.memory, "downtime", "break"):
        if span.end > instance.now:
            yield _span_text(span, instance)
    for name, fact in facts_of(instance.memory, "usual").items():
        value = getattr(instance, name)
        yield f"{name}: {_setting_text(value)}, and not {_setting_text(fact.value)}"


def span_arguments(spans: Iterable[Span], instance: Instance) -> dict[str, Any]:
    """The spans as `downtime` and `breaks`, but for what is before time 0 or on no machine."""
    called, arguments = machines_of(instance).called, {name: list[Any]() for name in SPANS}
    for machine, *ends in spans:
        times = [plain_time(max(time, Fraction(0))) for time in ends]
        if not machine:
            arguments["breaks"].append(times)
        elif called(machine) is not None:
            arguments["downtime"].append((machine, *times))
    return arguments


def _spans(instance: Instance, changed: Instance, given: Any = None) -> list[Span]:
    """An instance's own spans, or those `given` for it, on the changed instance's clock."""
    given = {name: getattr(instance, name) for name in SPANS} if given is None else given
    rows = [(machines_of(instance).name(k), *ends) for k, *ends in given.get("downtime", ())]
    rows += [("", *ends) for ends in given.get("breaks", ())]
    return [Span(name, *(converted(x, instance, changed) for x in ends)) for name, *ends in rows]


def _spans_in(memory: Memory, *kinds: str) -> list[Span]:
    return [Span(x.machine, exact(x.start), exact(x.end)) for x in memory if x.kind in kinds]


def _fact(kind: Any, span: Span) -> Fact:
    return Fact(kind, "", span.machine, plain_time(span.start), plain_time(span.end))


def _minus(spans: Collection[Span], others: Collection[Span]) -> list[Span]:
    """What no other span of the same machine covers."""
    left = sorted(set(spans) - set(others))
    for machine, start, end in others if left else ():
        parts = []
        for span in left:
            if span.machine != machine or span.end <= start or span.start >= end:
                parts.append(span)
            else:
                parts += [span._replace(end=start), span._replace(start=end)]
        left = [part for part in parts if part.start < part.end]
    return left


def _cut(spans: list[Span], ended: list[Span]) -> list[Span]:
    """The spans, shortened by the `ended` ones. Each of those is the tail of a lifted span."""
    lifted_at = {(tail.machine, tail.end): tail.start for tail in ended}
    cuts = ((span, lifted_at.get((span.machine, span.end), span.end)) for span in spans)
    return [x._replace(end=at) if x.start < at else x for x, at in cuts if x.start != at]


def _to_lift(
    lift: set[str], now: Fraction, listed: list[Span], events: list[Span], changed: Instance
) -> list[Span]:
    """The parts from `now` on of the spans that `lift` names.

    A machine's name means its downtime that is in force or, if there is none, its events ahead.
    """
    ended = []
    for name in sorted(lift.difference(SETTINGS)):
        if name not in SPANS and machines_of(changed).called(name) is None:
            raise TendingError(
                f"lift: {quoted(name)} is no machine. "
                f"Give a machine's name, such as {quoted(machines_of(changed).name(0))}, "
                f"or one of {', '.join(SPANS + SETTINGS)}."
            )
        own = [
            span
            for span in (*listed, *events)
            if name in (span.machine, "downtime" if span.machine else "breaks")
        ]
        current = [span for span in own if span.start <= now < span.end]
        ahead = [span for span in events if span in own and span.start > now]
        chosen = current + ahead if name in SPANS else current or ahead
        ended += [span._replace(start=max(span.start, now)) for span in chosen]
        if not chosen and name not in SPANS:
            notify(f"lift: {name} is not down, so nothing was lifted.")
    return ended


def _mention_dropped(spans: list[Span], changed: Instance) -> None:
    if spans := [x for x in spans if not x.machine or x.machine in changed.machine_names]:
        more = f" and {len(spans) - 1:,} more" * (len(spans) > 1)
        notify(
            f"The old plan has {_span_text(spans[0], changed)}{more}, and the job list does not. "
            "If that still holds, give it again: from then on it is remembered."
        )


def _setting_text(value: Any) -> str:
    return "1" if value == "shared" else str(value or "none")


def _span_text(span: Span, instance: Instance) -> str:
    start, end = (clock_of(instance).text(plain_time(time)) for time in span[1:])
    return f"{f'{span.machine} down' if span.machine else 'a break'} from {start} to {end}"
