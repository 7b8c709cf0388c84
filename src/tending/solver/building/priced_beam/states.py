"""What a sweep passes from step to step. The last axis of every array runs over the entries."""

from typing import NamedTuple

from tending.model import Array
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.queue import Queue
from tending.solver.building.priced_beam.shop import Shop


def visit_work(shop: Shop) -> float:
    """The work of placing one visit exactly and forecasting what follows."""
    for_bookings = (2 + shop.crew) / 6 if shop.limits_waits else 0
    for_breaks = 1 / 3 if shop.ticks.breaks else 0
    return (shop.machines + 8) / 70 * (1 + for_bookings + for_breaks)


class States(NamedTuple):
    """Partial plans with equally many jobs, the best first.

    Attributes:
        idle_until: By machine: the bucket of working time until which it asks for no visit.
        signature: A hash of the kinds of job that are loaded.
        score: Lower is better.
    """

    plans: Plans
    idle_until: Array
    queue: Queue
    signature: Array
    score: Array


class Visits(NamedTuple):
    """Ways to extend states.

    Attributes:
        parent: The number of the state.
        turn: The row of its queue whose machine is unloaded, and loaded with a job of `kind`.
        cleared: How many machines from the head of the queue are first unloaded and left empty.
    """

    parent: Array
    turn: Array
    cleared: Array
    kind: Array
