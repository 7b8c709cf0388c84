"""How early each job could start and end if only the breaks were in its way."""

import numpy as np

from tending.bounds.relaxations import relaxed
from tending.model import RIGID, UNLIMITED, Calendar, Feature, IntArray, Ticks
from tending.placement import Servers


def earliest_starts(ticks: Ticks) -> IntArray:
    """The first start of each job if it were alone in the cell, with only the breaks in its way.

    Unlike the heads in `routes`, this keeps `max_wait`, but it knows no hours other than the
    breaks.
    """
    ticks = relaxed(ticks, RIGID | Feature.WAITING)
    calendar = Calendar(ticks.breaks)
    start = calendar.first_fit(ticks.release, ticks.load).copy()
    lead = ticks.load + ticks.processing
    unloads_at_once = calendar.first_fit(start + lead, ticks.unload) == start + lead
    wait = np.broadcast_to(0, ticks.jobs) if ticks.max_wait is None else ticks.max_wait
    # Only a job whose unload meets a break, and whose wait is limited, may have to start later.
    blocked = np.flatnonzero(~unloads_at_once & (wait != UNLIMITED))
    columns = (column[blocked].tolist() for column in (start, ticks.load, lead, ticks.unload, wait))
    start[blocked] = list(map(Servers(ticks).earliest, *columns))
    return start


def earliest_ends(ticks: Ticks) -> IntArray:
    """Each job's end if it starts at its release and is unloaded as soon as the breaks allow."""
    if not ticks.breaks:
        return ticks.release + ticks.length
    processed = ticks.release + ticks.load + ticks.processing
    return Calendar(ticks.breaks).first_fit(processed, ticks.unload) + ticks.unload
