"""List scheduling from `now` on, with the shifts written out until the schedule ends in time."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from tending.engine.real import Fits
from tending.model import RIGID, UNLIMITED, MisfitError, Outlook, Solution, Ticks
from tending.placement import Servers


def insert_ahead(ticks: Ticks, rule: Callable[[Ticks, Fits | None], Solution]) -> Solution:
    """What a list rule would do if it saw all weeks to come.

    A job's earliest place among fewer breaks is also its earliest among all, if it meets none.
    """
    outlook, fits = Outlook(ticks), _fitting(ticks)
    if fits:
        cell = outlook.cell
        waits = np.broadcast_to(0, cell.jobs) if cell.max_wait is None else cell.max_wait
        shapes = np.column_stack([cell.load, cell.length - cell.unload, cell.unload, waits])
        for job, (load, lead, unload, wait) in enumerate(shapes.tolist()):
            if cell.pinned is not None and cell.pinned[job]:
                load = lead = 0
            elif cell.choices or cell.changeovers:
                continue  # It depends on the machine, so the rule asks.
            if not fits(load, lead, unload, wait if load else UNLIMITED):
                raise MisfitError(job)
    while not outlook.covers(solution := rule(outlook.cell, fits)):
        outlook = outlook.further()
    return outlook.real(solution)


def _fitting(ticks: Ticks) -> Fits | None:
    """Whether a job would ever find its servers on duty, if they had nothing else to do.

    Of three weeks in a row, one has no change of the clocks, and nearly all others are like it.
    """
    if ticks.rota is None:
        return None
    stay = ticks.length + ticks.choices.longest if ticks.choices else ticks.length
    weeks = 3 * ticks.rota.week
    breaks = replace(ticks.rota, breaks=()).breaks_before(2 * weeks + int(stay.max(initial=0)))
    # Operations of one tick keep every gap in the calendar, however narrow.
    cell = replace(ticks.keeping(RIGID), breaks=breaks, load=np.ones(1, np.int64), separate=False)
    servers = Servers(cell)

    @cache
    def fits(load: int, lead: int, unload: int, wait: int) -> bool:
        start = servers.earliest(0, load, lead, unload, min(wait, weeks))
        return start <= weeks and servers.unloader.first_fit(0, unload) <= weeks

    return fits
