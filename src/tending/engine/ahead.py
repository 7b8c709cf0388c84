"""List scheduling from `now` on, with the shifts written out until the schedule ends in time."""

from collections.abc import Callable
from dataclasses import replace

from tending.engine.partial_plan import PartialPlan
from tending.engine.real import DEPENDS_ON_MACHINE, Fits
from tending.model import MisfitError, Outlook, Solution, Ticks


def insert_ahead(ticks: Ticks, rule: Callable[[Ticks, Fits | None], Solution]) -> Solution:
    """The schedule of a list rule, as if it saw the shifts of all weeks to come.

    The rule is run with ever more weeks written out. If its schedule ends within those weeks, no
    later break could have changed any job's earliest place.

    Raises:
        MisfitError: If a job would never find its servers on duty and its machine running.
    """
    outlook, fits = Outlook(ticks), None
    if ticks.weekly and ticks.jobs:
        weeks = _UsualWeeks(ticks)
        weeks.refuse_misfits()
        fits = weeks.fits
    while not outlook.covers(solution := rule(outlook.cell, fits)):
        outlook = outlook.further()
    return outlook.to_real(solution)


class _UsualWeeks:
    """An empty cell with shifts and no other times off, which shows what can ever fit.

    Of three weeks in a row, one has no change of the clocks, and nearly all others are like it.
    """

    def __init__(self, ticks: Ticks) -> None:
        assert ticks.weekly is not None
        self._ticks, self._weeks = ticks, 3 * ticks.weekly.week
        weekly, longest = ticks.weekly.without_holidays(), int(ticks.greatest_length.max())
        duty = min((each.working_share for each in set(weekly.machine_shifts.values())), default=1)
        calendars = weekly.written_out(2 * self._weeks + int(longest / duty))
        cell = replace(ticks, **calendars, downtime=(), routes=None, positions=None, pinned=None)
        self._plan, self._known = PartialPlan(cell), dict[tuple[int, ...], bool]()
        self._machine_matters = bool(cell.skills or cell.machine_breaks)

    def refuse_misfits(self) -> None:
        """Check the started jobs, and the others unless it depends on the machine that they get."""
        ticks, started = self._ticks, {each.job: each for each in self._ticks.started}
        for job, state in started.items():
            if state.unload_start is None and not self._can_unload(job, state.machine):
                raise MisfitError(job)
        for job in () if ticks.features & DEPENDS_ON_MACHINE else range(ticks.jobs):
            if job not in started and not self.fits(job, 0, 0):
                raise MisfitError(job)

    def fits(self, job: int, machine: int, changeover: int) -> bool:
        """Whether a job fits some shift on a machine, after a changeover that takes so long."""
        plan, pausable = self._plan, self._ticks.pausable
        load, processing, unload, _, max_wait, _, extra = plan.jobs[job]
        shape = load, processing + extra.get(machine, 0), unload, max_wait, changeover
        key = *shape, machine * self._machine_matters, pausable is not None and pausable.item(job)
        if key not in self._known:
            start, *_ = plan.fit(
                job, machine, changeover, changeover, until=self._weeks + changeover
            )
            self._known[key] = start <= self._weeks + changeover and self._can_unload(job, machine)
        return self._known[key]

    def _can_unload(self, job: int, machine: int) -> bool:
        servers, unload = self._plan.servers, self._plan.jobs[job].unload
        servers.go_to(machine)
        return not unload or servers.unloader.first_fit(0, unload) <= self._weeks
