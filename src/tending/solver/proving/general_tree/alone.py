"""How the calendars delay a job that has the cell to itself.

Each step skips only starts that cannot work, since a job that starts later is never done sooner. So
the result is a lower bound even if the steps stop early. They do stop after a few, which keeps the
cost fixed however many breaks there are.

It keeps the same rules as `Shop.earliest` of the machine paths, but for one time rather than an
array. It also tells the loader's hours from the unloader's, and keeps `max_wait` for a job that
pauses.
"""

from tending.solver.proving.general_tree.cell import Cell

_STEPS = range(4)


def earliest_end(cell: Cell, number: int, machine: int, processing: int, start: float) -> float:
    """A bound on the completion of a job whose load is ready at `start`."""
    job, hours = cell.jobs[number], cell.hours[machine]
    for _ in _STEPS:
        start = cell.loading[machine].first_fit_one(start, job.load)
        if not job.pausable:
            start = hours.first_fit_one(start + job.load, processing) - job.load
        done = hours.end_of_work(start + job.load, processing)
        unloading = cell.unloading[machine].first_fit_one(done, job.unload)
        closes, opens = cell.uptime[machine].next_break(start)
        if unloading + job.unload > closes:
            start = opens
        elif unloading - job.wait > done:
            start = hours.start_to_last_until(int(unloading - job.wait), processing) - job.load
        else:
            break
    return max(start + job.load + processing, unloading) + job.unload
