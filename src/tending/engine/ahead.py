"""List scheduling from `now` on, with the shifts written out until the schedule ends in time."""

from collections.abc import Callable

import numpy as np

from tending.model import IntArray, MisfitError, Outlook, Solution, Ticks


def insert_ahead(
    ticks: Ticks, order: IntArray | None, rule: Callable[[Ticks], Solution]
) -> Solution:
    """What a rule that inserts the jobs in this order would do if it saw all weeks to come.

    A job's earliest place among fewer breaks is also its earliest among all, if it meets none.
    """
    outlook = Outlook(ticks)
    while not outlook.covers(solution := rule(outlook.cell)):
        _check_room(
            outlook, outlook.real(solution), np.arange(ticks.jobs) if order is None else order
        )
        outlook = outlook.further()
    return outlook.real(solution)


def _check_room(outlook: Outlook, solution: Solution, order: IntArray) -> None:
    """Refuse the first job that ends too late, if it has let whole weeks of an empty cell go by.

    Of three weeks, one is free of a change of the clocks, and all later ones are like it.
    """
    if (pinned := outlook.cell.pinned) is not None:
        order = order[np.argsort(~pinned[order], kind="stable")]
    ticks, end = outlook.ticks, solution.completion[order]
    assert ticks.rota is not None
    first = int(np.argmax(end > outlook.until))
    job = int(order[first])
    obstacles = [span[-1] for span in (*ticks.rota.breaks[-1:], *ticks.downtime)]
    empty = max(int(end[:first].max(initial=ticks.now)), int(ticks.release[job]), *obstacles)
    stay = int(ticks.length[job] + (ticks.choices.longest[job] if ticks.choices else 0))
    stay += ticks.longest_walk + (int(ticks.changeovers.dearest.max()) if ticks.changeovers else 0)
    if empty + 4 * ticks.rota.week + stay < outlook.until:
        raise MisfitError(job)
