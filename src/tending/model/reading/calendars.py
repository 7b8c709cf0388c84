"""Reading the shifts, and writing them out as breaks for as long as a plan is likely to last."""

import math
from collections.abc import Mapping
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import islice
from typing import Any

from tending.model.arrays import IntArray, exact_sum
from tending.model.calendar.moments import DAY
from tending.model.calendar.shifts import Shifts
from tending.model.calendar.spans import times_off
from tending.model.calendar.weekly import WeeklyCalendars
from tending.model.errors import TendingError, notify
from tending.model.limits import MAX_SERVERS
from tending.model.reading.arguments import is_blank, is_whole
from tending.model.reading.conversion import FieldsAndGiven, Reading, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.decimals import MILLION
from tending.model.reading.machines import Machines
from tending.model.reading.roster import Roster
from tending.model.reading.staff import Staff
from tending.model.ticks import Ticks

_Hours = Shifts | dict[int, Shifts | None] | None
"""Weekly hours that hold for all, or a dict by server or machine. None means day and night."""


def read_shifts(
    shifts: Any, machine_shifts: Any, staff: Staff, machines: Machines, scale: Scale
) -> Reading:
    """The weekly hours. The reading's times only make the tick fine enough for every shift."""
    of_servers = _read_hours(shifts, "shifts", staff, scale)
    of_machines = _read_hours(machine_shifts, "machine_shifts", machines, scale)
    if isinstance(of_servers, dict):
        of_servers = _for_everyone(of_servers, staff)
    texts = {"shifts": _as_text(of_servers), "machine_shifts": _as_text(of_machines)}
    if isinstance(of_machines, Shifts):
        if machines.count > MAX_SERVERS:
            raise TendingError(
                f"machine_shifts: more than {MAX_SERVERS:,} machines would have hours. "
                "Give fewer machines."
            )
        of_machines = dict.fromkeys(range(machines.count), of_machines)
    common = of_servers if isinstance(of_servers, Shifts) else None
    own = of_servers if isinstance(of_servers, dict) else {}
    patterns = {x for x in (common, *own.values(), *(of_machines or {}).values()) if x}
    limited = {pattern for pattern in patterns if pattern.working_share < 1}

    def finish(_: IntArray, tick: Fraction) -> FieldsAndGiven:
        by_server, by_machine = (
            {owner: hours for owner, hours in some.items() if hours in limited}
            for some in (own, of_machines or {})
        )
        for_all = common if common in limited else None
        weekly = WeeklyCalendars(scale.clock, tick, staff.count, for_all, by_server, by_machine)
        return {"weekly": weekly if limited else None}, texts

    return Reading(read_times(_edges(patterns, scale), lambda _: "shifts", scale), finish)


def with_calendars(ticks: Ticks) -> Ticks:
    """The cell with its times off in normal form. `ticks` has them as they were read.

    Weekly shifts are written out for twice the time that the work is likely to take, plus a week.
    A bound sees only the times off that are written out, so fewer would weaken it.
    """
    if ticks.weekly is None:
        if ticks.absences is None:
            return ticks
        return replace(ticks, **times_off(ticks.breaks, ticks.absences, len(ticks.server_names)))
    serving = (exact_sum(ticks.load) + exact_sum(ticks.unload)) // ticks.crew
    work = max(exact_sum(ticks.length) // ticks.machines, serving, int(ticks.length.max(initial=0)))
    begin = int(ticks.release.max(initial=ticks.now))
    weekly = replace(
        ticks.weekly,
        breaks=ticks.breaks,
        absences=ticks.absences or {},
        machine_breaks=ticks.machine_breaks or {},
        until=begin + math.ceil(2 * work / ticks.weekly.working_share) + ticks.weekly.week,
    )
    return replace(ticks, weekly=weekly, **weekly.written_out(weekly.until))


def _read_hours(given: Any, argument: str, owners: Roster, scale: Scale) -> _Hours:
    """A dict is by server or machine, unless it reads as `{days: hours}`."""
    if given is None:
        return None
    hours: _Hours
    if isinstance(given, Mapping) and _is_by_owner(given, owners):
        hours = {
            owner: None if is_blank(text) else _read(text, f"{argument} of {owners.name(owner)}")
            for owner, text in owners.entries(given, argument)
        }
    else:
        hours = _read(given, argument)
    if scale.clock.origin is None and hours:
        raise TendingError(
            f"{argument}: the weekday of time 0 is not known. "
            'Give starts_at, as in "2026-03-02 06:00".'
        )
    return hours or None


def _is_by_owner(given: Mapping[Any, Any], owners: Roster) -> bool:
    """Whether the keys of a dict are servers or machines, and not days."""
    if not given:  # Machines may all be left out. For servers, it is refused as having no hours.
        return isinstance(owners, Machines)
    if any(is_whole(key) or owners.called(str(key)) is not None for key in given):
        return True
    try:  # Keys that are not days count as names, so that a misspelt name is reported as one.
        Shifts.read(dict.fromkeys(given, "06:00-14:00"))
    except TendingError:
        return True
    return False


def _read(text: Any, place: str) -> Shifts:
    try:
        return Shifts.read(text)
    except TendingError as error:
        raise TendingError(place + str(error).removeprefix("shifts")) from None


def _for_everyone(hours: dict[int, Shifts | None], staff: Staff) -> _Hours:
    """The hours with an entry for each server."""
    if left_out := [staff.name(server) for server in range(staff.count) if server not in hours]:
        notify(
            f"shifts: {left_out[0]} has no hours, and is planned as working day and night. "
            "Give hours to every server, or None to one that never stops."
        )
    return {server: hours.get(server) for server in range(staff.count)}


def _as_text(hours: _Hours) -> Any:
    if isinstance(hours, dict):
        return {owner: own and str(own) for owner, own in hours.items()}
    return hours and str(hours)


def _edges(patterns: set[Shifts], scale: Scale) -> list[Fraction]:
    """Times that the tick must divide, so that every shift begins and ends on a tick.

    They are a week, the change to summer time, and the edges of two weeks' shifts. If one of them
    has no exact decimal, the rounding step stands for them all.
    """
    if not patterns:
        return []
    clock = scale.clock
    months = (clock.moment(clock.duration(30 * k * DAY, "shifts")) for k in range(13))
    offsets = {moment.utcoffset() or timedelta() for moment in months}
    edges = [clock.duration(step, "shifts") for step in (7 * DAY, max(offsets) - min(offsets))]
    for shifts in patterns:
        spans = islice(shifts.hours(clock), 2 * sum(map(len, shifts.days)))
        edges += [abs(edge) for span in spans for edge in span]
    if any((edge / scale.resolution if scale.resolution else edge * MILLION) % 1 for edge in edges):
        return [scale.rounding_step]
    return edges
