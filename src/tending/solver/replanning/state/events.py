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
from tending.solver.replanning.planned import converted, exact, memory_of
from tending.solver.replanning.state.settings import (
    for_instance,
    people,
    people_of,
    servers_of,
    settings_ended,
    settings_in_force,
    settings_now,
)
from tending.solver.replanning.state.times_off import (
    TimeOff,
    by_subject,
    ended_text,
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
        facts: What the new plan is to remember of the events.
        times_off: All times off, both the job list's and the events.
        unforeseen: The parts of those times off that the old plan did not know.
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
    spellings = {name.replace("_", gap): name for name in TIMES_OFF | CELL_SETTINGS for gap in "- "}
    lift = {spellings.get(name, name) for name in lift}
    settings, setting_facts = settings_now(old, changed, is_from_plan, lift)
    crew = people(settings["servers"])

    # The old plan's times off are the `remembered` events, and those that its job list had.
    remembered = remembered_times_off(memory)
    was_listed = subtract(times_off_of(old, changed), remembered)
    foreseen = was_listed + [x for x in remembered if not x.is_changeover]
    changeovers = [x for x in remembered if x.is_changeover]
    old_now = converted(old.now, old, changed)
    remembered = [x for x in remembered if not x.is_changeover or x.end > old_now]
    lifted = remembered_times_off(memory, lifted=True)
    listed = _shortened(times_off_of(changed, changed), lifted)

    # The command gives new events as flags. In Python, they are what the instance has gained.
    flags = news_of(changed).events
    flagged: list[TimeOff] = []
    gained: list[TimeOff] = []
    if flags is not None:
        flagged = [span for name in TIMES_OFF for span in flags.get(name, ())]
        dropped = subtract(was_listed, listed + flagged)
        _mention_dropped([x for x in dropped if x.argument not in lift and x.end > now], changed)
    else:
        if is_from_plan:
            # Such an instance has all earlier events but the absences of those who had left.
            listed = subtract(listed, changeovers)
            gone = {x.owner for x in remembered if x.argument == "absences"} - {*people_of(old)}
            remembered = [x for x in remembered if x.is_changeover or x.owner in gone]
        gained = subtract(listed, was_listed)

    # A new event corrects the end of an earlier one that has the same subject and start.
    corrected = {(x.subject, x.start) for x in gained + flagged}
    events = [x for x in remembered if x.is_changeover or (x.subject, x.start) not in corrected]
    events += gained
    # The absences of someone who leaves are kept for their return.
    leaving = {("absences", name) for name in people_of(old) if name not in crew}
    events += [x for x in was_listed if x.subject in leaving and x.end > now]

    tails = _tails_to_lift(lift, now, listed, events, changed, crew)
    lifted += [tail for tail in tails if tail.end in {x.end for x in listed}]
    events = _shortened(events, tails) + flagged
    times_off = sorted({*_shortened(listed, tails), *events})
    facts = [*map(event_fact, events), *map(lifted_fact, lifted), *setting_facts]
    unforeseen = subtract([x for x in times_off if not x.is_changeover], foreseen)
    return Events(settings, facts, times_off, unforeseen)


def without_events(old: Instance) -> Instance:
    """A plan's instance with the events taken out, so that its cell is that of the job list."""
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


def ended_events(old: Instance, new: Instance) -> list[str]:
    """In words, what has run out or was lifted between an old plan and a new one."""
    memory = memory_of(old, new)
    old_now, now = converted(old.now, old, new), exact(new.now)
    spans = [x for x in remembered_times_off(memory) if x.end > old_now and not x.is_changeover]
    # A time off of the job list is no event, and is news only when it is lifted.
    lifted_before = remembered_times_off(memory, lifted=True)
    spans += [x for x in remembered_times_off(new.memory, lifted=True) if x not in lifted_before]
    times_off = by_subject(times_off_of(new, new) if spans else ())

    def goes_on(span: TimeOff) -> bool:
        """Whether the new plan still has this time off, or one that prolongs it."""
        first = max(span.start, now)
        return any(
            x.start <= min(first, span.end) and first < x.end for x in times_off[span.subject]
        )

    def is_in_the_cell(owner: str) -> bool:
        return not owner or owner in people_of(new) or machines_of(new).called(owner) is not None

    texts = [ended_text(x, new) for x in spans if is_in_the_cell(x.owner) and not goes_on(x)]
    return [*dict.fromkeys(texts), *settings_ended(old, new)]


def _shortened(spans: list[TimeOff], tails: list[TimeOff]) -> list[TimeOff]:
    """The spans without their lifted tails. A tail has the subject and the end of its span."""
    lifted_at = {(tail.subject, tail.end): tail.start for tail in tails}
    kept = []
    for span in spans:
        end = lifted_at.get((span.subject, span.end), span.end)
        if span.start < end:
            kept.append(span._replace(end=end))
        elif span.start > end:  # The tail is that of another span, which began earlier.
            kept.append(span)
    return kept


def _tails_to_lift(
    lift: set[str],
    now: Fraction,
    listed: list[TimeOff],
    events: list[TimeOff],
    changed: Instance,
    crew: Sequence[str],
) -> list[TimeOff]:
    """The parts from `now` on of the times off that `lift` names.

    The name of a machine or a person means its times off that are in force. If there are none, it
    means its future events. If an event is in force, the job list's times off of other kinds stay:
    lifting a breakdown does not end the machine's night break.
    """
    tails: list[TimeOff] = []
    events = [span for span in events if not span.is_changeover]
    for name in sorted(lift.difference(CELL_SETTINGS)):
        is_kind = name in TIMES_OFF
        is_machine = machines_of(changed).called(name) is not None
        if not (is_kind or is_machine or name in crew):
            raise TendingError(
                f"lift: {quoted(name)} is no machine and no server. Give a name, such as "
                f"{quoted(machines_of(changed).name(0))} or {quoted(crew[0])}, "
                f"or one of {', '.join(TIMES_OFF | CELL_SETTINGS)}."
            )
        not_over = [span for span in events if name in span.subject and span.end > now]
        current = [span for span in not_over if span.start <= now]
        kinds = {span.argument for span in current} or TIMES_OFF
        current += [
            x
            for x in listed
            if name in x.subject and x.start <= now < x.end and x.argument in kinds
        ]
        chosen = (current + not_over) if is_kind else (current or not_over)
        tails += dict.fromkeys(span._replace(start=max(span.start, now)) for span in chosen)
        if not chosen and not is_kind:
            notify(
                f"lift: {name} is not {'down' if is_machine else 'absent'}, so nothing was lifted."
            )
    return tails


def _mention_dropped(spans: list[TimeOff], changed: Instance) -> None:
    """Give a notice of times off that the old plan's list had, and that the new one lacks."""
    owners = {"", *changed.machine_names, *people_of(changed)} if spans else ()
    if spans := [span for span in spans if span.owner in owners]:
        more = f" and {len(spans) - 1:,} more" if len(spans) > 1 else ""
        notify(
            f"The old plan has {time_off_text(spans[0], changed)}{more}, and the job list does "
            "not. If that still holds, give it again: from then on it is remembered."
        )
