"""The typical times of a cell, by which the estimates are scaled."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from tending.model import Calendar, Changeovers, Ticks


class Usual(NamedTuple):
    """Times in ticks.

    Attributes:
        length: The mean length of a job.
        operation: The mean load or unload, divided by the number of servers. It is never 0.
        load: A rather short load, as a search can choose one where time is tight.
        travel: A trip to one of the nearer machines.
        changeover: By family, with a last entry for none: one of the shorter changeovers to it.
        stretch: The factor by which one changeover for each family lengthens all the work.
    """

    length: float
    operation: float
    load: int
    travel: float
    changeover: NDArray[np.float64]
    stretch: float

    @classmethod
    def of(cls, ticks: Ticks, crew: int) -> Self:
        """The usual times of a cell in which this many servers share the visits."""
        length, travel = float(ticks.length.mean()), 0.0
        operation = max(float((ticks.load + ticks.unload).mean()) / 2 / crew, length / 100)
        if isinstance(ticks.travel, int):
            travel = ticks.travel if crew < ticks.machines else 0
        else:
            travel = float(np.sort(ticks.travel, 1)[:, 1 : 2 + ticks.machines // 2 // crew].mean())
        changeover = _short_changeovers(ticks.changeovers) if ticks.changeovers else np.zeros(1)
        stretch = 1 + float(changeover.sum()) / length / ticks.jobs
        return cls(
            length,
            operation,
            int(np.sort(ticks.load)[ticks.jobs // 3]),
            travel,
            changeover,
            stretch,
        )


def _short_changeovers(change: Changeovers) -> NDArray[np.float64]:
    ways = change.dearest.astype(np.float64)
    if change.matrix is not None:
        within = np.eye(*change.matrix.shape) > 0
        ways = np.sort(np.where(within, change.dearest, change.matrix), 0)[:3].mean(0)
    only_mounted = max(change.mounted.values(), default=0) + 1 - len(ways)
    return np.append(ways, np.zeros(max(only_mounted, 0) + 1))


def usual_crew(ticks: Ticks) -> int:
    """About how many servers are on duty while any is, from time 0 until the work could be done."""
    calendars = [Calendar(ticks.off_duty(server)) for server in range(ticks.crew)]
    work = int(ticks.length.sum()) // ticks.machines + 1
    end = Calendar(ticks.breaks).reached_one(work)
    return max(1, round(sum(calendar.worked_one(end) for calendar in calendars) / work))
