"""The calendar that a plan is made with, printed so that the user sees if it was misread."""

import heapq
import textwrap
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from operator import itemgetter
from typing import Any

from tending.model import (
    Clock,
    Instance,
    Time,
    clock_of,
    due_text,
    format_time,
    machines_of,
    moment_text,
    with_unit,
)

_MOST_SHOWN = 6
_INDENT = 15  # The texts line up with those of `report.figures`.


def calendar_lines(instance: Instance, width: int) -> list[str]:
    """The weekly hours, and the next times off. A cell with no calendar has no lines."""
    rows = []
    machine = machines_of(instance).name
    if instance.starts_at:
        rows += [("starts at", f"{clock_of(instance).text(0)} {instance.starts_at.tzinfo or ''}")]
        rows += _weekly_hours("shifts", instance.shifts or "none, so the servers work at all hours")
        rows += _weekly_hours("machines run", instance.machine_shifts)
    for label, key, name in (
        ("breaks", "breaks", str),
        ("absences", "absences", lambda server: instance.server_names[server]),
        ("downtime", "downtime", machine),
        ("machines off", "machine_breaks", machine),
    ):
        rows.append((label, _next_times_off(instance, getattr(instance, key), name)))
    wrapper = textwrap.TextWrapper(
        max(width - 1, 2 * _INDENT), subsequent_indent=" " * _INDENT, break_on_hyphens=False
    )
    filled = (f"  {label}".ljust(_INDENT) + text for label, text in rows if text)
    return [line for row in filled for line in wrapper.wrap(row)]


def _weekly_hours(
    label: str, hours: str | Mapping[str, str | None] | None
) -> list[tuple[str, str]]:
    """A row for each set of weekly hours, with all those who have it."""
    if not isinstance(hours, Mapping):
        return [(label, hours or "")]
    owners: dict[str, list[str]] = {}
    for name, week in hours.items():
        owners.setdefault(week or "at all hours", []).append(name)
    texts = [
        f"{', '.join(_first_few(names, len(names)))}: {week}" for week, names in owners.items()
    ]
    return list(zip_longest([label], _first_few(texts, len(texts)), fillvalue=""))


def _next_times_off(instance: Instance, spans: Sequence[Any], name: Callable[[Any], str]) -> str:
    """The first few spans that are not over. Each is (start, end) or (owner, start, end)."""
    now, clock = instance.now, clock_of(instance)
    ahead = [span for span in spans if span[-1] > now]
    texts = [
        " ".join([*map(name, owner), _span_text(clock, start, end)])
        for *owner, start, end in heapq.nsmallest(_MOST_SHOWN, ahead, key=itemgetter(-2))
    ]
    return "; ".join(_first_few(texts, len(ahead)))


def _first_few(texts: list[str], count: int) -> list[str]:
    """The first texts, and a note on how many more of `count` there are."""
    if count <= _MOST_SHOWN:
        return texts
    return [*texts[:_MOST_SHOWN], f"and {count - _MOST_SHOWN:,} more"]


def _span_text(clock: Clock, start: Time, end: Time) -> str:
    """Such as "Tue 3 Mar 10:00 to 12:00", or "all of Thu 14 May"."""
    if clock.origin is None:
        return with_unit(f"{format_time(start)} to {format_time(end)}", clock.unit)
    first, last = moment_text(clock, start), moment_text(clock, end, since=start)
    if first.endswith(" 00:00") and last.endswith(" 00:00"):
        first, last = first.removesuffix(" 00:00"), due_text(clock, end)
        return f"all of {first}" if first == last else f"all of {first} to {last}"
    return f"{first} to {last}"
