"""Reading the shifts, and writing them out as breaks for as long as a plan is likely to last."""

import math
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import islice
from typing import Any

from tending.model.arrays import IntArray, exact_sum
from tending.model.calendar.moments import DAY
from tending.model.calendar.shifts import Rota, Shifts
from tending.model.errors import TendingError
from tending.model.reading.conversion import Reading, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.decimals import MILLION
from tending.model.ticks import Ticks


def read_shifts(given: Any, scale: Scale) -> Reading:
    """The shifts. Their times are there only to make the tick fine enough for every week."""
    shifts, clock = Shifts.read(given), scale.clock
    if clock.origin is None:
        raise TendingError(
            'shifts: the weekday of time 0 is not known. Give starts_at, as in "2026-03-02 06:00".'
        )
    spans = islice(shifts.hours(clock), 2 * sum(map(len, shifts.days)))
    months = (clock.moment(clock.duration(30 * k * DAY, "shifts")) for k in range(13))
    offsets = {moment.utcoffset() or timedelta() for moment in months}
    steps = [clock.duration(step, "shifts") for step in (7 * DAY, max(offsets) - min(offsets))]
    edges = [*steps, *(abs(edge) for span in spans for edge in span)]
    if any((edge / scale.resolution if scale.resolution else edge * MILLION) % 1 for edge in edges):
        edges = [scale.grain]

    def finish(_: IntArray, tick: Fraction) -> tuple[dict[str, Any], dict[str, Any]]:
        rota = Rota(shifts, clock, tick, ()) if shifts.duty < 1 else None
        return {"rota": rota}, {"shifts": str(shifts)}

    return Reading(read_times(edges, lambda _: "shifts", scale), finish)


def with_first_weeks(ticks: Ticks) -> Ticks:
    """The cell with the shifts among its breaks, far enough to give the bounds their strength."""
    if ticks.rota is None:
        return ticks
    rota = replace(ticks.rota, breaks=ticks.breaks)
    serving = (exact_sum(ticks.load) + exact_sum(ticks.unload)) // ticks.crew
    work = max(exact_sum(ticks.length) // ticks.machines, serving, int(ticks.length.max(initial=0)))
    begin = int(ticks.release.max(initial=ticks.now))
    until = begin + math.ceil(2 * work / rota.shifts.duty) + rota.week
    return replace(ticks, rota=rota, breaks=rota.breaks_before(until))
