"""How breaks and downtime delay a job that has the cell to itself.

Each step passes only starts that cannot work. So stopping after a few, to keep the cost fixed
however many breaks there are, leaves a lower bound.
"""

from collections.abc import Sequence

from tending.solver.proving.general_tree.cell import Cell, next_gap

_STEPS = range(4)


def first_fit(breaks: Sequence[tuple[int, int]], start: float, size: int) -> float:
    """A bound on the start of an operation that is ready at `start`."""
    for _ in _STEPS if size and breaks else ():
        pause, resume = next_gap(breaks, start)
        if start + size <= pause:
            break
        start = resume
    return start


def earliest_end(cell: Cell, number: int, machine: int, processing: int, start: float) -> float:
    """A bound on the completion of a job whose load is ready at `start`."""
    job, breaks, outages = cell.jobs[number], cell.ticks.breaks, cell.ticks.outages.get(machine, ())
    lead = job.load + processing
    for _ in _STEPS:
        start = first_fit(breaks, start, job.load)
        unloading = first_fit(breaks, start + lead, job.unload)
        closes, opens = next_gap(outages, start)
        if unloading + job.unload > closes:
            start = opens
        elif unloading - job.wait > start + lead:
            start = unloading - job.wait - lead
        else:
            break
    return max(start + lead, unloading) + job.unload
