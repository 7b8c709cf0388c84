"""List scheduling in ticks. Of the methods that cover a cell, this picks the fastest."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from tending.engine.ahead import insert_ahead
from tending.engine.general import insert_general
from tending.engine.real import Fits, choose_and_load
from tending.engine.slots import WaitBudgetError, probe_slots, slide_window
from tending.engine.unit import insert_unit
from tending.model import RIGID, UNLIMITED, Feature, IntArray, Solution, Ticks

# Jobs become Python objects only this many at a time, which bounds the memory that they take.
CHUNK = 4096

# Costs, in units of one probe of a slot. They affect speed only.
_WINDOW_BITS_PER_PROBE = 300
_WINDOW_OVERHEAD = 3
_GAPS_OVERHEAD = 40


class AbandonedError(Exception):
    """The caller no longer wants the schedule."""


def insert(
    ticks: Ticks,
    order: IntArray | None = None,
    wanted: Callable[[], bool] = lambda: True,
    machine: IntArray | None = None,
    fits: Fits | None = None,
) -> Solution:
    """The list schedule for a permutation of the jobs; None is the input order.

    Jobs under way come first. `machine` may settle each job's machine, with -1 for a free choice.
    A job takes no machine on which, by `fits`, it would fit no shift.

    Raises:
        AbandonedError: Once `wanted`, which is asked before each chunk of jobs, says no.
        MisfitError: If there is no room for some job.
    """
    if not ticks.is_finite:
        return insert_ahead(ticks, lambda cell, fits: insert(cell, order, wanted, machine, fits))
    chunks = partial(_chunks, ticks, order, wanted)
    if ticks.features not in RIGID | Feature.DUE_DATES or machine is not None:
        return choose_and_load(ticks, order, chunks(), machine, fits)
    if not ticks.is_unit or not ticks.jobs:
        return insert_general(ticks, chunks())
    machines, longest = ticks.machines, int(ticks.processing.max())
    window_cost = _WINDOW_OVERHEAD + (longest + 2 * machines) // _WINDOW_BITS_PER_PROBE
    # Each kind of job visits each useless gap once, and there are fewer such gaps than machines.
    gaps_cost = _GAPS_OVERHEAD + min(longest, machines) // 4
    # Waits are short when few slots are busy. They depend on the order too, so probing is tried
    # and given up once it has cost as much as the alternative will.
    if machines < ticks.processing.mean() / 3:
        wait_budget = ticks.jobs * min(window_cost, _GAPS_OVERHEAD)
        with suppress(WaitBudgetError):
            return insert_unit(ticks, chunks(), partial(probe_slots, wait_budget=wait_budget))
    if window_cost <= gaps_cost:
        return insert_unit(ticks, chunks(), slide_window)
    return insert_general(ticks, chunks())


def lpt_order(ticks: Ticks) -> IntArray:
    """The jobs by non-increasing length, with what follows on their routes. Ties keep the order."""
    length = ticks.length + ticks.routes.tails(ticks.length) if ticks.routes else ticks.length
    longest = int(length.max(initial=0))
    shortfall = longest - length
    # NumPy sorts 16-bit keys by radix, several times faster.
    keys = shortfall.astype(np.uint16) if longest < 2**16 else shortfall
    return keys.argsort(kind="stable").astype(np.int64, copy=False)


def edd_order(ticks: Ticks) -> IntArray:
    """The jobs by when they or their successors need them done. Ties keep the input order."""
    if ticks.due is None:
        return np.arange(ticks.jobs)
    due = ticks.routes.deadlines(ticks.due, ticks.length) if ticks.routes else ticks.due
    # A job that leads to no due date has none, however long its successors take.
    return np.minimum(due, UNLIMITED // 2).argsort(kind="stable")


def _chunks(ticks: Ticks, order: IntArray | None, wanted: Callable[[], bool]) -> Iterator[IntArray]:
    # Each chunk has some work per machine, which must not outweigh its work per job.
    size = min(max(CHUNK, 4 * ticks.machines), 64 * CHUNK)
    for first in range(0, ticks.jobs, size):
        if not wanted():
            raise AbandonedError
        last = min(first + size, ticks.jobs)
        yield np.arange(first, last, dtype=np.int64) if order is None else order[first:last]
