"""Relaxed cells, for bounds that do not model travel, pauses or times by machine.

Every schedule of the real cell is a schedule of the relaxed cell, with the same completion times.
"""

from dataclasses import replace

import numpy as np

from tending.model import SHOP, UNLIMITED, Feature, IntArray, Spans, Ticks, without_empty


def relaxed(ticks: Ticks, models: Feature) -> Ticks:
    """The cell with only these features.

    Travel that is left out becomes longer operations. Pauses and slow machines that are left out
    become waiting, if waiting is among the features. All other features are simply dropped.
    """
    hidden = ticks.features & ~models
    if hidden and ticks.features in SHOP:
        if Feature.PAUSES in hidden and Feature.WAITING in models:
            ticks = _pauses_as_waiting(ticks)
        if Feature.MACHINE_TIMES in hidden and Feature.WAITING in models:
            ticks = _slowness_as_waiting(ticks)
        if Feature.TRAVEL in hidden:
            ticks = _travel_as_operations(ticks)
    return ticks.keeping(models)


def longest_stay(ticks: Ticks) -> IntArray:
    """The most time from the end of each job's load to the start of its unload."""
    return ticks.processing if ticks.max_wait is None else ticks.processing + ticks.max_wait


def _pauses_as_waiting(ticks: Ticks) -> Ticks:
    """Treat a job that may pause as one that never pauses, but may then wait for any time."""
    assert ticks.pausable is not None
    wait = 0 if ticks.max_wait is None else ticks.max_wait
    return replace(ticks, max_wait=np.where(ticks.pausable, UNLIMITED, wait))


def _slowness_as_waiting(ticks: Ticks) -> Ticks:
    """Treat a job on a slow machine as one that takes its least time and then waits."""
    extra = ticks.choices.longest if ticks.choices else 0
    wait = 0 if ticks.max_wait is None else ticks.max_wait
    return replace(ticks, max_wait=np.minimum(wait + extra, UNLIMITED))


def _travel_as_operations(ticks: Ticks) -> Ticks:
    """Lengthen each load by min(p, the shortest walk), and shorten its processing by as much.

    After a load, its server either travels, or works next at the same machine once the job is
    processed. Either way it does nothing else for that long. The same holds before an unload. But
    the two gaps may be one and the same, so unloads are lengthened only if their server does no
    loads.

    A server may travel while it is off duty, so a lengthened operation may reach into a time off.
    Each time off therefore begins later by the most that a load grows, and ends earlier by the most
    that an unload grows.
    """
    walk = ticks.shortest_walk
    after_load = np.where(ticks.load > 0, np.minimum(ticks.processing, walk), 0)
    before_unload = np.where(ticks.unload > 0, np.minimum(ticks.processing - after_load, walk), 0)
    if ticks.load.any() and not ticks.separate:
        before_unload[:] = 0
    later, earlier = int(after_load.max()), int(before_unload.max())

    def shortened(off: Spans) -> Spans:
        return tuple((a + later, b - earlier) for a, b in off if a + later < b - earlier)

    absences = {server: shortened(off) for server, off in (ticks.absences or {}).items()}
    return replace(
        ticks,
        load=ticks.load + after_load,
        processing=ticks.processing - after_load - before_unload,
        unload=ticks.unload + before_unload,
        breaks=shortened(ticks.breaks),
        absences=without_empty(absences),
    )
