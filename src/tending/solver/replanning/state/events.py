"""Events in the cell: times off, and changed settings. Each holds until it ends or is lifted."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    CELL_SETTINGS,
    TIMES_OFF,
    Fact,
    Instance,
    Memory,
    TendingError,
    facts_of,
    machines_of,
    news_of,
    notify,
    quoted,
)
from tending.solver.replanning.planned import converted, memory_of
from tending.solver.replanning.state.settings import (
    for_instance,
    people,
    people_of,
    servers_of,
    settings_in_force,
    settings_now,
)
from tending.solver.replanning.state.times_off import (
    TimeOff,
    event_fact,
    lifted_fact,
    remembered_times_off,
    subtract,
    time_off_text,
    times_off_arguments,
    times_off_of,
)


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
    times_off: list[TimeOff]
    unforeseen: list[TimeOff]

    def arguments(self, changed: Instance) -> dict[str, Any]:
        """The settings and the times off, for `Instance`."""
        servers = self.settings["servers"]
        return for_instance(self.settings, servers) | times_off_arguments(
            self.times_off, changed, servers
        )


def events_until(
    now: Fraction,
    old: Instance,
    memory: Memory,
    changed: Instance,
    is_from_plan: bool,
    lift: set[str],
) -> Events:
    """Add the new events to those in the old plan's memory, and end those in `lift`.

    If the changed instance `is_from_plan`, it already has every event that is to hold.
    """
    words = {name.replace("_", gap): name for name in TIMES_OFF | CELL_SETTINGS for gap in "- "}
    lift = {words.get(name, name) for name in lift}
    settings, facts = settings_now(old, changed, is_from_plan, lift)
    flags, crew = news_of(changed).events, people(settings["servers"])
    before, held = times_off_of(old, changed), remembered_times_off(memory)
    lifted = remembered_times_off(memory, lifted=True)
    listed, was_listed = _cut(times_off_of(changed, changed), lifted), subtract(before, held)
    foreseen = was_listed + [span for span in held if not span.is_changeover]
    changeovers = [span for span in held if span.is_changeover]
    held = [x for x in held if not x.is_changeover or x.end > converted(old.now, old, changed)]
    if flags is None:  # In Python, the new events are what the instance has gained.
        listed = subtract(listed, changeovers) if is_from_plan else listed
        flagged, gained = [], subtract(listed, was_listed)
        if is_from_plan:
            unseen = {x.owner for x in held if x.argument == "absences"} - {*people_of(old)}
            held = [span for span in held if span.is_changeover or span.owner in unseen]
    else:
        flagged, gained = [span for name in TIMES_OFF for span in flags.get(name, ())], []
        dropped = (x for x in subtract(was_listed, listed + flagged) if x.argument not in lift)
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
    facts = [*map(event_fact, events), *map(lifted_fact, lifted), *facts]
    unforeseen = subtract([span for span in spans if not span.is_changeover], foreseen)
    return Events(settings, facts, spans, unforeseen)


def without_events(old: Instance) -> Instance:
    """A plan's instance with the cell that its job list has."""
    memory = memory_of(old, old)
    spans = subtract(times_off_of(old, old), remembered_times_off(memory))
    usual = {name: fact.value for name, fact in facts_of(memory, "usual").items()}
    servers = usual.get("servers", servers_of(old))
    arguments = for_instance(usual, servers) | times_off_arguments(spans, old, servers)
    return old.replace(started=None, **arguments)


def in_force(instance: Instance) -> Iterator[str]:
    """Each event that is not over yet, in words."""
    for span in remembered_times_off(instance.memory):
        has_left = span.argument == "absences" and span.owner not in people_of(instance)
        if span.end > instance.now and not (span.is_changeover or has_left):
            yield time_off_text(span, instance)
    yield from settings_in_force(instance)


def _cut(spans: list[TimeOff], ended: list[TimeOff]) -> list[TimeOff]:
    """The spans, shortened by the `ended` ones. Each of those is the tail of a lifted span."""
    lifted_at = {(*tail[:2], tail.end): tail.start for tail in ended}
    cuts = ((span, lifted_at.get((*span[:2], span.end), span.end)) for span in spans)
    return [x._replace(end=at) if x.start < at else x for x, at in cuts if x.start != at]


def _to_lift(
    lift: set[str],
    now: Fraction,
    listed: list[TimeOff],
    events: list[TimeOff],
    changed: Instance,
    crew: Sequence[str],
) -> list[TimeOff]:
    """The parts from `now` on of the spans that `lift` names.

    The name of a machine or a person means its times off that are in force or, if there are none,
    its events ahead. If an event is in force, the list's times off of another kind stay.
    """
    ended, events = list[TimeOff](), [span for span in events if not span.is_changeover]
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


def _mention_dropped(spans: list[TimeOff], changed: Instance) -> None:
    owners = {"", *changed.machine_names, *people_of(changed)} if spans else ()
    if spans := [span for span in spans if span.owner in owners]:
        more = f" and {len(spans) - 1:,} more" * (len(spans) > 1)
        notify(
            f"The old plan has {time_off_text(spans[0], changed)}{more}, and the job list does "
            "not. If that still holds, give it again: from then on it is remembered."
        )
