"""The calendar that a plan is made with, in a few lines in which a misreading shows."""

import heapq
import textwrap
from collections.abc import Sequence

from tending.model import (
    Clock,
    Instance,
    Time,
    clock_of,
    due_text,
    format_time,
    machines_of,
    moment_text,
    ticks_of,
    with_unit,
)

_MOST_SPANS = 4
_INDENT = 15  # As under the figures.


def calendar_lines(instance: Instance, width: int) -> list[str]:
    """The weekly hours, and the next breaks and downtime. A cell with no calendar has no lines."""
    ticks, name, rows = ticks_of(instance), machines_of(instance).name, {}
    if instance.starts_at:
        rows["starts at"] = f"{clock_of(instance).text(0)} {instance.starts_at.tzinfo or ''}"
        rows["shifts"] = instance.shifts or "none, so the servers work at all hours"
    rows["breaks"] = _listed(instance, [(*span, "") for span in (ticks.rota or ticks).breaks])
    rows["downtime"] = _listed(instance, [(a, b, name(each)) for each, a, b in ticks.downtime])
    wrapper = textwrap.TextWrapper(
        max(width - 1, 2 * _INDENT), subsequent_indent=" " * _INDENT, break_on_hyphens=False
    )
    filled = (f"  {label}".ljust(_INDENT) + text for label, text in rows.items() if text)
    return [line for row in filled for line in wrapper.wrap(row)]


def _listed(instance: Instance, spans: Sequence[tuple[int, int, str]]) -> str:
    """The first few that are not over. Each is a start and an end in ticks, and whose it is."""
    ticks, clock = ticks_of(instance), clock_of(instance)
    ahead = [span for span in spans if span[1] > ticks.now]
    texts = [
        f"{whose} {_span_text(clock, ticks.to_user(start), ticks.to_user(end))}".strip()
        for start, end, whose in heapq.nsmallest(_MOST_SPANS, ahead)
    ]
    return "; ".join(texts + [f"and {len(ahead) - len(texts):,} more"] * (len(ahead) > len(texts)))


def _span_text(clock: Clock, start: Time, end: Time) -> str:
    """Such as "Tue 3 Mar 10:00 to 12:00", or "all of Thu 14 May"."""
    if clock.origin is None:
        return with_unit(f"{format_time(start)} to {format_time(end)}", clock.unit)
    first, last = moment_text(clock, start), moment_text(clock, end, since=start)
    if first.endswith(" 00:00") and last.endswith(" 00:00"):
        return "all of " + " to ".join(
            dict.fromkeys([first[: -len(" 00:00")], due_text(clock, end)])
        )
    return f"{first} to {last}"
