"""How soon some jobs could be done if the cell had nothing else to do. All times are in ticks."""

import heapq
from bisect import bisect_right
from collections.abc import Iterator
from itertools import islice
from operator import itemgetter

import numpy as np

from tending.model.calendar.rotas import Spans
from tending.model.calendar.working_time import Calendar
from tending.model.features import REAL, Feature, Scope
from tending.model.ticks import Ticks

_SCOPE = Scope(REAL | Feature.STARTED)


def earliest_end(ticks: Ticks, breaks: Spans, jobs: list[int]) -> int:
    """A time before which no schedule completes all of these jobs, with or without the others.

    It is the largest of several bounds. A started job needs what is left of it. The other jobs
    need the machines and the servers. Both of those bounds hold for any subset of the jobs, and
    are tried for all jobs together and for each group of alike pieces. Every bound only drops
    rules, travel and the limits on waiting among them, so `breaks` may leave out some breaks.
    """
    if not _SCOPE.may_bound(ticks.features):
        return 0
    wanted, freed = set(jobs), dict[int, int]()
    for each in ticks.started:
        if each.job in wanted:
            wanted.remove(each.job)
            unloading = each.unload_start
            unloading = max(each.done, ticks.now) if unloading is None else unloading
            freed[each.machine] = unloading + int(ticks.unload[each.job])
    kinds: dict[tuple[int, ...], list[int]] = {}
    for job in sorted(wanted):
        kind = ticks.length[job], ticks.release[job], ticks.choices.row[job] if ticks.choices else 0
        kinds.setdefault(kind, []).append(job)
    groups = list(kinds.values())
    if len(groups) > 1:
        groups.append(sorted(wanted))
    calendar = Calendar(breaks)
    ends = [_on_machines(ticks, calendar, group, freed) for group in groups]
    ends += [_at_servers(ticks, calendar, group) for group in groups]
    return max([*freed.values(), *ends], default=0)


def _on_machines(ticks: Ticks, calendar: Calendar, jobs: list[int], freed: dict[int, int]) -> int:
    """Shorten every job to the least times among them, and give each machine its own server.

    The jobs are then alike, and a machine completes its k-th soonest if it does everything at the
    first moment that breaks and downtime allow. The last of n jobs cannot end before the n-th
    smallest of all those completions.
    """
    columns = ticks.load, ticks.processing, ticks.unload, ticks.release
    load, processing, unload, release = (int(column[jobs].min()) for column in columns)
    rows = [ticks.choices.rows[x] for x in set(ticks.choices.row[jobs])] if ticks.choices else [{}]

    set_up, changed_over = _changeover(ticks, calendar, jobs)

    def completions(machine: int, extra: int) -> Iterator[int]:
        time = max(release, ticks.now if machine in set_up else changed_over, freed.get(machine, 0))
        outages = ticks.outages.get(machine, ())
        while True:
            start = int(calendar.first_fit_one(time, load))
            time = int(calendar.first_fit_one(start + load + processing + extra, unload)) + unload
            following = bisect_right(outages, start, key=itemgetter(1))
            if following < len(outages) and outages[following][0] < time:
                time = outages[following][1]
            else:
                yield time

    machines = []
    for machine in range(ticks.machines):
        if extras := [row.get(machine, 0) for row in rows if machine in row or not row]:
            machines.append(completions(machine, min(extras)))
    return next(islice(heapq.merge(*machines), len(jobs) - 1, None))


def _changeover(ticks: Ticks, calendar: Calendar, jobs: list[int]) -> tuple[set[int], int]:
    """The machines that are set up for one of the jobs, and how soon any other could be.

    Whatever another machine runs first, its last changeover before one of the jobs comes from a
    different family. So the least such time holds without a triangle inequality.
    """
    if not (change := ticks.changeovers):
        return set(), ticks.now
    families, matrix = set(change.family[jobs].tolist()), change.matrix
    held = [(each.machine, change.family[each.job]) for each in ticks.started]
    set_up = {machine for machine, family in (*held, *change.mounted.items()) if family in families}
    into = (change.dearest[x] if matrix is None else np.delete(matrix[:, x], x) for x in families)
    least = min(int(times.min()) for times in into)
    return set_up, int(calendar.first_fit_one(ticks.now, least * change.attended)) + least


def _at_servers(ticks: Ticks, calendar: Calendar, jobs: list[int]) -> int:
    """Some server does at least its share of the loads and unloads, outside the breaks."""
    loads, unloads = int(ticks.load[jobs].sum()), int(ticks.unload[jobs].sum())
    work = max(loads, unloads) if ticks.separate else -(-(loads + unloads) // ticks.crew)
    return int(calendar.end_of_work(max(int(ticks.release[jobs].min()), ticks.now), work))
