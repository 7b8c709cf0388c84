"""How breaks and downtime delay a job that has the cell to itself.

Each step passes only starts that cannot work. So stopping after a few, to keep the cost fixed
however many breaks there are, leaves a lower bound.
"""

from tending.solver.proving.general_tree.cell import Cell

_STEPS = range(4)


def earliest_end(cell: Cell, number: int, machine: int, processing: int, start: float) -> float:
    """A bound on the completion of a job whose load is ready at `start`."""
    job, first_fit = cell.jobs[number], cell.calendar.first_fit_one
    lead = job.load + processing
    for _ in _STEPS:
        start = first_fit(start, job.load)
        unloading = first_fit(start + lead, job.unload)
        closes, opens = cell.uptime[machine].next_break(start)
        if unloading + job.unload > closes:
            start = opens
        elif unloading - job.wait > start + lead:
            start = unloading - job.wait - lead
        else:
            break
    return max(start + lead, unloading) + job.unload
