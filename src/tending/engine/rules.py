"""The classic rules: list scheduling (LS), longest first (LPT) and earliest due date (EDD)."""

from collections.abc import Iterable
from typing import SupportsIndex

from tending.engine.insertion import edd_order, insert, lpt_order
from tending.model import (
    Instance,
    IntArray,
    Schedule,
    naming_misfits,
    read_order,
    schedule_of,
    ticks_of,
)


def list_schedule(
    instance: Instance, order: Iterable[SupportsIndex] | Iterable[str] | None = None
) -> Schedule:
    """Schedule the jobs one by one, each as early as it can go.

    A job takes the machine that is free first, the lowest on a tie. It starts at the earliest time,
    not before that machine is free or the job is released, at which both its load and its unload
    find the server free. So a later job may start before an earlier one.

    Where machines differ, a job takes the one that would complete it first if a server were always
    at hand, and of equal ones the one that is free first. A job that may wait is unloaded as soon
    as a server is free. Each operation goes to the lowest server that can do it then.

    With routes, the next job is the one that could begin first: it is released, its predecessors
    and its lag are over, and one of its machines is free. The list decides between equal ones.

    `guarantee("ls", ...)` gives the worst case in the unit model (Hasani and Werner, 2026). For
    given machines, the cost is linear in the jobs and does not grow with the size of the times.

    Args:
        instance: The problem.
        order: Every job once, by index from 0 or by name. The default is the input order.

    >>> instance = Instance([2, 2, 2], machines=2)
    >>> list_schedule(instance).start.tolist()
    [0, 1, 5]
    >>> list_schedule(instance, order=[2, 1, 0]).start.tolist()
    [5, 1, 0]
    """
    ticks_of(instance)  # Refuses anything but an Instance.
    jobs = None if order is None else read_order(instance, order)
    return _listed(instance, jobs)


def lpt_schedule(instance: Instance) -> Schedule:
    """`list_schedule` with the longest jobs first, and equal ones in input order.

    A job's length is its load, least processing time and unload together. With routes, the longest
    way through its successors counts too. `guarantee("lpt", ...)` gives the worst case in the unit
    model. It costs one sort more than `list_schedule`.

    >>> schedule = lpt_schedule(Instance([12, 7, 30, 9], machines=3))
    >>> schedule.makespan, schedule.start.tolist()
    (32, [1, 13, 0, 2])
    """
    return _listed(instance, lpt_order(ticks_of(instance)))


def edd_schedule(instance: Instance) -> Schedule:
    """`list_schedule` with the earliest due dates first, equal ones in input order.

    With routes, a job is due early enough to leave time for its successors. Jobs with no due date
    come last. The rule has no guarantee, and costs what `lpt_schedule` does.

    >>> schedule = edd_schedule(Instance([5, 2], machines=1, due=[12, 4]))
    >>> schedule.start.tolist(), schedule.tardiness
    ([4, 0], 0)
    """
    return _listed(instance, edd_order(ticks_of(instance)))


def _listed(instance: Instance, order: IntArray | None) -> Schedule:
    with naming_misfits(instance):
        return schedule_of(instance, insert(ticks_of(instance), order))
