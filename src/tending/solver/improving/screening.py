"""The rough cost of each of many moves, in constant time for each.

A move takes work from one machine and gives it to another, and shifts four stretches of jobs in
time. Prefix sums give the work, and a table of prefix sums by shift gives the change in tardiness.
That is exact for the machines' ends unless calendars or releases make a machine wait.
"""

from typing import NamedTuple

import numpy as np

from tending.model import IntArray
from tending.solver.improving.costs import Costs, FloatArray
from tending.solver.improving.estimates import FAR
from tending.solver.improving.layout import Layout

_STEPS = 30
_SHIFTS = np.arange(-_STEPS, _STEPS + 2) * np.abs(np.arange(-_STEPS, _STEPS + 2)) / _STEPS**2
"""The tabulated shifts, as shares of twice the makespan. They are squares, so densest near 0."""
_DENSITY = 1 / np.diff(_SHIFTS)


class Screened(NamedTuple):
    """By move: the rise in cost and in changeover time. A barred machine makes `rise` infinite."""

    rise: FloatArray
    changeover_time: IntArray


def screen(layout: Layout, moves: IntArray, costs: Costs) -> Screened:
    """What each move would roughly cost.

    In an array with two rows, row 0 is for the machine that gives the block (a, b], and row 1 for
    the machine that gives (c, d]. So `[::-1]` turns the block that leaves into the one arriving.
    """
    estimator, begins, ends = layout.estimator, moves[::2], moves[1::2]
    machine = layout.machine.take(begins)
    within = machine[0] == machine[1]
    # `lead` is how much longer the block that arrives takes there, with the changeover before it.
    added, lead = _added_work(layout, moves, machine)
    is_barred = added[0] + added[1] > FAR // 2
    changeover_time = np.zeros_like(added[0])
    if estimator.change:
        changeovers, first = _added_changeovers(layout, moves)
        added, lead = added + changeovers, lead + first
        changeover_time = changeovers[0] + changeovers[1]
    time = estimator.worked(layout.completion)
    if estimator.has_releases:
        release = estimator.worked(estimator.release.take(layout.item[1:])).take(begins)
        at = time.take(begins)
        # A block that arrives before its release waits, beyond any wait that it has now.
        wait = np.maximum(release[::-1] - at, 0) - np.maximum(release - at, 0)[::-1]
        wait = np.maximum(wait, 0) * (begins < ends)[::-1]
        added, lead = added + wait, lead + wait
    both = added[0] + added[1]
    end = layout.estimate.end + costs.end_error
    later = np.where(within, [both, 0 * both], added)
    rise = costs.of_ends(end.take(machine) + later) - costs.of_ends(end).take(machine)
    rise = rise[0] + rise[1] + costs.changeover * changeover_time
    if estimator.has_due_dates:
        # Within one machine, the jobs between the blocks shift by what the earlier cut gains.
        is_earlier = within & (begins < begins[::-1])
        at = time.take(begins)
        arriving = at - at[::-1] + lead + (added * is_earlier)[::-1]
        behind = np.where(is_earlier[::-1], both, added)
        until = np.where(is_earlier, begins[::-1], layout.last.take(machine))
        stretches = np.vstack([begins[::-1], ends]), np.vstack([ends[::-1], until])
        rise += costs.lateness * _added_tardiness(
            layout, time, *stretches, np.vstack([arriving, behind])
        )
    return Screened(np.where(is_barred, np.inf, rise), changeover_time)


def _added_work(layout: Layout, moves: IntArray, machine: IntArray) -> tuple[IntArray, IntArray]:
    """The work that each machine gains, and how much longer the arriving block takes there."""
    total = layout.estimator.length.take(layout.item[:-1], 0).cumsum(0)
    if total.shape[1] == 1:
        a, b, c, d = total.take(moves)
        added = np.array([gain := d - c - b + a, -gain])
        return added, np.zeros_like(added)
    begins, ends = moves[::2] * total.shape[1], moves[1::2] * total.shape[1]
    gets = total.take(ends[::-1] + machine) - total.take(begins[::-1] + machine)
    gives = total.take(ends + machine) - total.take(begins + machine)
    return gets - gives, gets - gives[::-1]


def _added_changeovers(layout: Layout, moves: IntArray) -> tuple[IntArray, IntArray]:
    """The changeover time that each machine gains, and the rise just before the arriving block."""
    estimator, begins, ends = layout.estimator, moves[::2], moves[1::2]
    leaves = estimator.leaves.take(layout.item[:-1])
    enters = estimator.enters.take(layout.item[1:])
    across = estimator.changeover(leaves, enters)
    total, is_block = across.cumsum(), begins < ends
    inside = ((total - across).take(ends) - total.take(begins)) * is_block
    into, out_of = across.take(begins), across.take(ends) * is_block
    arrives, follower = is_block[::-1], enters.take(ends)
    first = np.where(arrives, enters.take(begins[::-1]), follower)
    new_into = estimator.changeover(leaves.take(begins), first)
    new_out_of = estimator.changeover(leaves.take(ends[::-1]), follower) * arrives
    return new_into + inside[::-1] + new_out_of - into - inside - out_of, new_into - into[::-1]


def _added_tardiness(
    layout: Layout, time: IntArray, begins: IntArray, ends: IntArray, shift: IntArray
) -> FloatArray:
    """By column: the rise in tardiness if the jobs of each stretch end `shift` later."""
    estimator, item, reach = layout.estimator, layout.item[:-1], 2 * max(1, int(time.max()))
    due = estimator.due.take(item)
    slack = estimator.worked(due) + np.minimum(due, 0) * estimator.has_calendar - time
    table = np.maximum(_SHIFTS * reach - slack[:, None], 0) - np.maximum(-slack, 0)[:, None]
    table = (table * estimator.weight.take(item)[:, None]).cumsum(0).ravel()
    share = np.minimum(np.maximum(shift * (1 / reach), -1), 1)
    step = (np.copysign(np.sqrt(np.abs(share)), share) * _STEPS + _STEPS).astype(np.int64)
    begins, ends = begins * len(_SHIFTS) + step, ends * len(_SHIFTS) + step
    below = table.take(ends) - table.take(begins)
    above = table[1:].take(ends) - table[1:].take(begins)
    rise: FloatArray = below + (above - below) * (share - _SHIFTS.take(step)) * _DENSITY.take(step)
    total: FloatArray = rise.sum(0)
    return total
