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
    told, held = news_of(changed).events, _spans_in(memory, "downtime", "break")
    before, lifted = _spans(old, changed), _spans_in(memory, "lifted")
    listed, usual = _cut(_spans(changed, changed), lifted), _minus(before, held)
    flagged = _spans(changed, changed, told or {})
    new = _minus(listed, usual) if told is None else []
    if told is not None and lift.isdisjoint(SPANS):
        _mention_dropped([x for x in _minus(usual, listed + flagged) if x.end > now], changed)
    corrected = {span[:2] for span in new + flagged}
    held = [] if is_own and told is None else held
    events = [span for span in held if span[:2] not in corrected] + new
    ended = _to_lift(lift, now, listed, events, changed)
    lifted += [span for span in ended if span.end in {x.end for x in listed}]
    listed, events = _cut(listed, ended), _cut(events, ended) + flagged
    spans = sorted({*listed, *events})
    facts = [_fact("downtime" if span.machine else "break", span) for span in events]
    facts += [_fact("lifted", span) for span in lifted]
    arguments, bases = {}, facts_of(memory, "usual")
    for name in SETTINGS:
        current, value = getattr(old, name), getattr(changed, name)
        base = bases[name].value if name in bases else current
        if value == base and (told is not None or not is_own):
            value = current
        if told is not None:
            base, value = getattr(changed, name), told.get(name, value)
        arguments[name] = base if name in lift else value
        facts += [Fact("usual", name, details=details_of(base))] * (arguments[name] != base)
    return Events(arguments, facts, spans, _minus(spans, before))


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
        value, usual = (1 if x == "shared" else x for x in (getattr(instance, name), fact.value))
        yield f"{name}: {value or 'none'}, and not {usual or 'none'}"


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
    """The spans without those last parts of them that have been `ended`."""
    stop = {(each.machine, each.end): each.start for each in ended}
    cuts = ((span, stop.get((span.machine, span.end), span.end)) for span in spans)
    return [x._replace(end=at) if x.start < at else x for x, at in cuts if x.start != at]


def _to_lift(
    lift: set[str], now: Fraction, listed: list[Span], events: list[Span], changed: Instance
) -> list[Span]:
    """What is left of the lifted spans: a machine's downtime in force, or else that ahead."""
    ended = []
    for name in sorted(lift.difference(SETTINGS)):
        if name not in SPANS and machines_of(changed).called(name) is None:
            raise TendingError(
                f"lift: {quoted(name)} is no machine. "
                f"Give a machine's name, or one of {', '.join(SPANS + SETTINGS)}."
            )
        own = [x for x in (*listed, *events) if name in (x.machine, SPANS[not x.machine])]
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


def _span_text(span: Span, instance: Instance) -> str:
    start, end = (clock_of(instance).text(plain_time(time)) for time in span[1:])
    return f"{f'{span.machine} down' if span.machine else 'a break'} from {start} to {end}"
