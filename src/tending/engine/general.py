"""LS for any load and unload times, releases, servers and breaks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from heapq import heapreplace

import numpy as np

from tending.engine.gaps import FOREVER, Gaps
from tending.model import IntArray, Ticks

# A search that is turned away this often starts to use, and to add to, what is known of its kind.
PERSISTENCE = 3

# The most kinds of job whose failed searches are remembered at once.
_REMEMBERED_KINDS = 200_000


def insert_general(ticks: Ticks, chunks: Iterable[IntArray]) -> tuple[IntArray, IntArray]:
    """The start and machine of each job, given the list order in chunks."""
    loader, unloader = _servers(ticks)
    start, machine = np.empty(ticks.jobs, np.int64), np.empty(ticks.jobs, np.int64)
    # An entry is free_time * machines + machine, which orders as the pair does but is faster.
    heap = list(range(ticks.machines))
    ruled_out: dict[tuple[int, int, int], list[int]] = {}
    for jobs in chunks:
        columns = ticks.load, ticks.processing, ticks.unload, ticks.release
        rows = zip(*(column[jobs].tolist() for column in columns), strict=True)
        start[jobs], machine[jobs] = _place(rows, heap, loader, unloader, ruled_out)
        now = heap[0] // ticks.machines
        loader.forget(now)
        unloader.forget(now)
        ruled_out = {kind: spans for kind, spans in ruled_out.items() if spans[-1] > now}
        if len(ruled_out) > _REMEMBERED_KINDS:
            ruled_out.clear()
    return start, machine


def _servers(ticks: Ticks) -> tuple[Gaps, Gaps]:
    """The free time of the server that loads and of the one that unloads: often the same."""
    load, unload = (
        int(times.min(initial=FOREVER // 4, where=times > 0))
        for times in (ticks.load, ticks.unload)
    )
    if ticks.separate:
        return Gaps(ticks.breaks, load), Gaps(ticks.breaks, unload)
    shared = Gaps(ticks.breaks, min(load, unload))
    return shared, shared


def _place(
    rows: Iterable[tuple[int, ...]],
    heap: list[int],
    loader: Gaps,
    unloader: Gaps,
    ruled_out: dict[tuple[int, int, int], list[int]],
) -> tuple[list[int], list[int]]:
    """Insert jobs one by one.

    The load and the unload take turns to push `time` to the first start that suits them. Neither
    passes a start that suits both, so the time on which they agree is the earliest.
    """
    starts, machines, count = [], [], len(heap)
    fit_load, fit_unload = loader.first_fit, unloader.first_fit
    for load, processing, unload, release in rows:
        time, machine = divmod(heap[0], count)
        if time < release:
            time = release
        offset = load + processing
        if load:
            time = fit_load(time, load)
        if unload:
            tries = PERSISTENCE
            while (pushed := fit_unload(time + offset, unload) - offset) > time:
                time = fit_load(pushed, load) if load else pushed
                if time == pushed:
                    break
                tries -= 1
                if not tries:
                    spans = ruled_out.setdefault((load, offset, unload), [])
                    time = _search_on(time, load, offset, unload, loader, unloader, spans)
                    break
            unloader.take(time + offset, time + offset + unload)
        if load:
            loader.take(time, time + load)
        heapreplace(heap, (time + offset + unload) * count + machine)
        starts.append(time)
        machines.append(machine)
    return starts, machines


def _search_on(
    time: int, load: int, offset: int, unload: int, loader: Gaps, unloader: Gaps, spans: list[int]
) -> int:
    """Finish a long search, leaping over the spans in which an equal job found no start.

    Servers only get busier, so a start that failed once fails for ever. Without this memory, many
    machines would mean that each job visits every gap that the earlier ones could not use.
    `spans` holds begin, end, begin, end, ... in rising order.
    """
    begin = time
    while True:
        edge = bisect_right(spans, time)
        if edge % 2:
            time = spans[edge]
        time = loader.first_fit(time, load)
        pushed = unloader.first_fit(time + offset, unload) - offset
        if pushed == time:
            break
        time = pushed
    # The job is about to take `time` itself. An edge that falls inside a span merges into it.
    low, high = bisect_left(spans, begin), bisect_right(spans, time + 1)
    spans[low:high] = [begin, time + 1][low % 2 : 2 - high % 2]
    return time
