"""Events in the cell: times off, and changed settings. Each holds until it ends or is lifted."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    CELL_SETTINGS,
    TIMES_OFF,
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
from tending.solver.replanning.settings import (
    for_instance,
    people,
    people_of,
    servers_of,
    settings_in_force,
    settings_now,
)

_KINDS: dict[str, Any] = {name: name.removesuffix("s").replace("_", " ") for name in TIMES_OFF}
"""What the memory calls each of the `TIMES_OFF`."""
_ARGUMENTS = {kind: name for name, kind in _KINDS.items()}
_WORDS = {"downtime": "{} down", "breaks": "a break", "absences": "{} absent"}
_WORDS |= {"machine_breaks": "{} stopped"}


class Span(NamedTuple):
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


class Events(NamedTuple):
    """The cell with the events in it.

    Attributes:
        settings: The `CELL_SETTINGS`, with people by name.
        facts: What the new plan is to remember.
        spans: All times off.
        unforeseen: Those parts of them that the old plan did not know.
    """

    settings: dict[str, Any]
    facts: list[Fact]
    spans: list[Span]
    unforeseen: list[Span]

    def arguments(self, changed: Instance) -> dict[str, Any]:
        """The settings and the times off, for `Instance`."""
        servers = self.settings["servers"]
        return for_instance(self.settings, servers) | span_arguments(self.spans, changed, servers)


def events_until(
    now: Fraction, old: Instance, memory: Memory, changed: Instance, is_own: bool, lift: set[str]
) -> Events:
    """Add the events in the old plan's memory to the new ones, and end those in `lift`.

    If the changed instance `is_own`, it was made from the plan's own. It then has every event that
    is to hold.
    """
    words = {name.replace("_", gap): name for name in TIMES_OFF | CELL_SETTINGS for gap in "- "}
    lift = {words.get(name, name) for name in lift}
    settings, facts = settings_now(old, changed, is_own, lift)
    flags, crew = news_of(changed).events, people(settings["servers"])
    before, held = spans_of(old, changed), _spans_in(memory, *_ARGUMENTS)
    lifted = _spans_in(memory, "lifted")
    listed, was_listed = _cut(spans_of(changed, changed), lifted), _minus(before, held)
    foreseen = was_listed + [span for span in held if not span.is_changeover]
    changeovers = [span for span in held if span.is_changeover]
    held = [x for x in held if not x.is_changeover or x.end > converted(old.now, old, changed)]
    if flags is None:  # In Python, the new events are what the instance has gained.
        listed = _minus(listed, changeovers) if is_own else listed
        flagged, gained = [], _minus(listed, was_listed)
        if is_own:
            unseen = {x.owner for x in held if x.argument == "absences"} - {*people_of(old)}
            held = [span for span in held if span.is_changeover or span.owner in unseen]
    else:
        flagged, gained = [span for name in TIMES_OFF for span in flags.get(name, ())], []
        dropped = (x for x in _minus(was_listed, listed + flagged) if x.argument not in lift)
        _mention_dropped([span for span in dropped if span.end > now], changed)
    corrected = {span[:3] for span in gained + flagged}
    events = [x for x in held if x.is_changeover or x[:3] not in corrected] + gained
    # The absences of someone who has left are kept for their return.
    away = {*people_of(old)} - {*crew}
    events += [
        x for x in was_listed if x.argument == "absences" and x.owner in away and x.end > now
    ]
    ended = _to_lift(lift, now, listed, events, changed, crew)
    lifted += [span for span in ended if span.end in {x.end for x in listed}]
    listed, events = _cut(listed, ended), _cut(events, ended) + flagged
    spans = sorted({*listed, *events})
    facts = [*map(fact_of, events), *(fact_of(span, "lifted") for span in lifted), *facts]
    unforeseen = _minus([span for span in spans if not span.is_changeover], foreseen)
    return Events(settings, facts, spans, unforeseen)


def without_events(old: Instance) -> Instance:
    """A plan's instance with the cell that its job list has."""
    memory = memory_of(old, old)
    spans = _minus(spans_of(old, old), _spans_in(memory, *_ARGUMENTS))
    usual = {name: fact.value for name, fact in facts_of(memory, "usual").items()}
    servers = usual.get("servers", servers_of(old))
    arguments = for_instance(usual, servers) | span_arguments(spans, old, servers)
    return old.replace(started=None, **arguments)


def in_force(instance: Instance) -> Iterator[str]:
    """Each event that is not over yet, in words."""
    for span in _spans_in(instance.memory, *_ARGUMENTS):
        has_left = span.argument == "absences" and span.owner not in people_of(instance)
        if span.end > instance.now and not (span.is_changeover or has_left):
            yield _span_text(span, instance)
    yield from settings_in_force(instance)


def span_arguments(spans: Iterable[Span], instance: Instance, servers: Any) -> dict[str, Any]:
    """The spans as `TIMES_OFF`, but for what is before time 0 or whose owner is gone."""
    number = {name: server for server, name in enumerate(people(servers))}
    called: dict[str, Any] = {"machine": machines_of(instance).called, "server": number.get}
    arguments = {name: list[Any]() for name in TIMES_OFF}
    for argument, owner, start, end, _ in spans:
        owners = [called[kind](owner)] if (kind := TIMES_OFF[argument]) else []
        if None not in owners:
            times = (plain_time(max(time, Fraction(0))) for time in (start, end))
            arguments[argument].append((*owners, *times))
    return {name: rows or () for name, rows in arguments.items()}


def spans_of(instance: Instance, changed: Instance) -> list[Span]:
    """An instance's times off, on the changed instance's clock."""
    name: dict[str, Any] = {
        "machine": machines_of(instance).name,
        "server": people_of(instance).__getitem__,
    }
    return [
        Span(
            argument,
            name[kind](*owner) if kind else "",
            converted(start, instance, changed),
            converted(end, instance, changed),
        )
        for argument, kind in TIMES_OFF.items()
        for *owner, start, end in getattr(instance, argument)
    ]


def fact_of(span: Span, kind: Any = None) -> Fact:
    """A span as the memory has it: as an event, or as a fact of another `kind`."""
    is_of_server = TIMES_OFF[span.argument] == "server"
    name, machine = (span.owner, "") if is_of_server else ("", span.owner)
    said = "changeover" if span.is_changeover else None
    said = span.argument if kind and span.argument not in ("downtime", "breaks") else said
    times = plain_time(span.start), plain_time(span.end)
    return Fact(kind or _KINDS[span.argument], name, machine, *times, details_of(said) * bool(said))


def _spans_in(memory: Memory, *kinds: str) -> list[Span]:
    return [
        Span(
            _ARGUMENTS.get(fact.kind) or fact.value or ("downtime" if fact.machine else "breaks"),
            fact.machine or fact.name,
            exact(fact.start),
            exact(fact.end),
            fact.value == "changeover",
        )
        for fact in memory
        if fact.kind in kinds
    ]


def _minus(spans: Collection[Span], others: Collection[Span]) -> list[Span]:
    """What no other span of the same argument and owner covers."""
    left = defaultdict[tuple[str, str], list[Span]](list)
    for span in sorted(set(spans) - set(others)):
        left[span[:2]].append(span)
    for argument, owner, start, end, _ in others if left else ():
        parts = []
        for span in left[argument, owner]:
            if span.end <= start or span.start >= end:
                parts.append(span)
            else:
                parts += [span._replace(end=start), span._replace(start=end)]
        left[argument, owner] = [part for part in parts if part.start < part.end]
    return [span for own in left.values() for span in own]


def _cut(spans: list[Span], ended: list[Span]) -> list[Span]:
    """The spans, shortened by the `ended` ones. Each of those is the tail of a lifted span."""
    lifted_at = {(*tail[:2], tail.end): tail.start for tail in ended}
    cuts = ((span, lifted_at.get((*span[:2], span.end), span.end)) for span in spans)
    return [x._replace(end=at) if x.start < at else x for x, at in cuts if x.start != at]


def _to_lift(
    lift: set[str],
    now: Fraction,
    listed: list[Span],
    events: list[Span],
    changed: Instance,
    crew: Sequence[str],
) -> list[Span]:
    """The parts from `now` on of the spans that `lift` names.

    The name of a machine or a person means its times off that are in force or, if there are none,
    its events ahead. If an event is in force, the list's times off of another kind stay.
    """
    ended, events = list[Span](), [span for span in events if not span.is_changeover]
    for name in sorted(lift.difference(CELL_SETTINGS)):
        is_kind, is_machine = name in TIMES_OFF, machines_of(changed).called(name) is not None
        if not (is_kind or is_machine or name in crew):
            raise TendingError(
                f"lift: {quoted(name)} is no machine and no server. Give a name, such as "
                f"{quoted(machines_of(changed).name(0))} or {quoted(crew[0])}, "
                f"or one of {', '.join(TIMES_OFF | CELL_SETTINGS)}."
            )
        told = [span for span in events if name in span[:2] and span.end > now]
        current = [span for span in told if span.start <= now]
        kinds = {span.argument for span in current} or TIMES_OFF
        current += [
            x for x in listed if name in x[:2] and x.start <= now < x.end and x.argument in kinds
        ]
        chosen = current + told if is_kind else current or told
        ended += dict.fromkeys(span._replace(start=max(span.start, now)) for span in chosen)
        if not chosen and not is_kind:
            notify(
                f"lift: {name} is not {'down' if is_machine else 'absent'}, so nothing was lifted."
            )
    return ended


def _mention_dropped(spans: list[Span], changed: Instance) -> None:
    owners = {"", *changed.machine_names, *people_of(changed)} if spans else ()
    if spans := [span for span in spans if span.owner in owners]:
        more = f" and {len(spans) - 1:,} more" * (len(spans) > 1)
        notify(
            f"The old plan has {_span_text(spans[0], changed)}{more}, and the job list does not. "
            "If that still holds, give it again: from then on it is remembered."
        )


def _span_text(span: Span, instance: Instance) -> str:
    start, end = (clock_of(instance).text(plain_time(time)) for time in (span.start, span.end))
    return f"{_WORDS[span.argument].format(span.owner)} from {start} to {end}"
