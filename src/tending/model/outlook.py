"""A cell whose calendar never ends, as the finite one that rules and search methods can take."""

from dataclasses import replace

from tending.model.calendar.shifts import TOO_LONG
from tending.model.errors import TendingError
from tending.model.solution import Solution
from tending.model.ticks import Ticks


class Outlook:
    """A cell with its shifts written out as breaks up to `until`, and no shifts after that.

    Every real schedule is one of `cell`, so its bounds are true. One of its schedules is real if
    it ends by `until`.
    """

    def __init__(self, ticks: Ticks, until: int) -> None:
        self.ticks, self.until = ticks, min(until, ticks.rota.reach) if ticks.rota else until
        self.cell = replace(ticks, breaks=ticks.breaks_before(until), rota=None)

    def further(self) -> "Outlook":
        """One that reaches twice as far."""
        if self.ticks.rota and self.until >= self.ticks.rota.reach:
            raise TendingError(TOO_LONG)
        return Outlook(self.ticks, 2 * self.until)

    def covers(self, solution: Solution) -> bool:
        """Whether a solution of `cell` keeps to the real calendar."""
        return self.ticks.rota is None or solution.makespan <= self.until

    def real(self, solution: Solution) -> Solution:
        """A solution of `cell` as one of the real cell."""
        return solution.on(self.ticks)

    def seen(self, solution: Solution) -> Solution:
        """A solution of the real cell as one of `cell`."""
        return solution.on(self.cell)
