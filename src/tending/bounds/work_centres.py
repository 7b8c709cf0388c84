"""The load on each set of machines and on each team of servers, against the hours that they have.

A *work centre* here is any set of machines that some job may use. Its jobs are all those that can
go nowhere else. The catalogue has put off each release to the job's head, so the releases serve as
heads. `routes` has the tails.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from heapq import heappop, heappush, heapreplace

import numpy as np

from tending.bounds.routes import machines_of_jobs, tails
from tending.bounds.sums import ceil_div, total
from tending.model import SHOP_OBSTACLES, Calendar, IntArray, Spans, Ticks, end_of_shared_work

_BUDGET = 400_000
"""The most jobs times work centres, or times teams, that are looked at."""


def work_centres(ticks: Ticks) -> int:
    """C >= a head, plus the time that a work centre needs for its jobs, plus a tail."""
    if not ticks.features & SHOP_OBSTACLES:
        return 0
    tail = tails(ticks)
    best = 0
    for machines, jobs in _confined(*machines_of_jobs(ticks)):
        head, own_tail, length = ticks.release[jobs], tail[jobs], ticks.length[jobs]
        if ticks.routes:
            best = max(best, _preemptive(head, length, own_tail, len(machines)))
            best = max(best, _staggered(head, length, own_tail, len(machines)))
        best = max(best, _within_hours(ticks, machines, jobs) + int(own_tail.min()))
    return best


def teams(ticks: Ticks) -> int:
    """C >= a head, plus the time that some servers need for what only they may do, plus a tail.

    The team of a job is all servers who may tend any of its machines. They do its load and its
    unload, each within its own hours.
    """
    if not ticks.features & SHOP_OBSTACLES:
        return 0
    sets, set_of = machines_of_jobs(ticks)
    tail = tails(ticks)
    best = 0
    team_of_set = [frozenset(ticks.servers_for(own)) for own in sets]
    for team, jobs in _confined(team_of_set, set_of):
        if ticks.separate:
            duties = [(frozenset([0]), ticks.load[jobs]), (frozenset([1]), ticks.unload[jobs])]
        else:
            duties = [(team, ticks.load[jobs] + ticks.unload[jobs])]
        for servers, work in duties:
            if work.any():
                since = int(ticks.release[jobs].min())
                done = _time_for(map(ticks.off_duty, servers), since, total(work))
                best = max(best, done + int(tail[jobs].min()))
    return best


def _confined(
    sets: list[frozenset[int]], set_of: IntArray
) -> Iterator[tuple[frozenset[int], IntArray]]:
    """Each set worth trying, with the jobs whose own sets lie within it.

    The sets tried are the union of all, and then those that most jobs have.
    """
    used = [sets[number] for number in np.argsort(-np.bincount(set_of), kind="stable").tolist()]
    chosen = list(dict.fromkeys([frozenset[int]().union(*used), *used]))
    for members in chosen[: max(2, _BUDGET // (len(set_of) + len(sets)))]:
        if len(jobs := np.flatnonzero(np.array([own <= members for own in sets])[set_of])):
            yield members, jobs


def _preemptive(head: IntArray, length: IntArray, tail: IntArray, machines: int) -> int:
    """Jackson's preemptive schedule on one machine that is as fast as all of them together.

    For any subset of the jobs, C >= its least head + its work / machines + its least tail. Always
    working on the longest tail among the released jobs ends at the largest of these values.
    """
    arrivals = sorted(zip(head.tolist(), tail.tolist(), length.tolist(), strict=True), reverse=True)
    waiting: list[tuple[int, int]] = []  # A heap of minus the tail, and the work that is left.
    time = best = 0  # To keep them whole, all times are multiplied by the number of machines.
    while arrivals or waiting:
        if not waiting:
            time = max(time, arrivals[-1][0] * machines)
        while arrivals and arrivals[-1][0] * machines <= time:
            _, own_tail, work = arrivals.pop()
            heappush(waiting, (-own_tail * machines, work))
        minus_tail, work = waiting[0]
        done = min(work, arrivals[-1][0] * machines - time) if arrivals else work
        time += done
        if done < work:
            heapreplace(waiting, (minus_tail, work - done))
        else:
            best = max(best, time - heappop(waiting)[0])
    return ceil_div(best, machines)


def _staggered(head: IntArray, length: IntArray, tail: IntArray, machines: int) -> int:
    """If k machines are used, they begin with k different jobs and end with k different jobs.

    So k C >= the k least heads + all the work + the k least tails, for some k.
    """
    heads, ends = (np.sort(x)[:machines].astype(object).cumsum() for x in (head, tail))
    work = total(length)
    idle: list[int] = (heads + ends).tolist()
    return min(ceil_div(work + time, k) for k, time in enumerate(idle, 1))


def _within_hours(ticks: Ticks, machines: frozenset[int], jobs: IntArray) -> int:
    """The first time by which these machines could have done these jobs.

    First, all processing must fit into the machines' own hours. Second, all the work must fit
    outside the `_forced_idle` times. That work includes one attended changeover into each family
    that is not mounted. The second argument holds only if every job has a load, or every job an
    unload.
    """
    since = int(ticks.release[jobs].min())
    processed = _time_for(map(ticks.stops, machines), since, total(ticks.processing[jobs]))
    if not (ticks.load[jobs].all() or ticks.unload[jobs].all()):
        return processed
    work = total(ticks.length[jobs])
    longest = int(ticks.processing[jobs].max())
    # A changeover may come before the first release, so it counts only if that release is at 0.
    change = ticks.changeovers
    if change and change.attended and since == 0:
        mounted = {change.mounted.get(machine) for machine in machines}
        for family in set(change.family[jobs].tolist()) - mounted:
            work += change.cheapest_into(family)
    kinds = Counter((ticks.untended[machine], ticks.stops(machine)) for machine in machines)
    idle: list[Spans] = []
    for (untended, stops), count in kinds.items():
        idle += [_forced_idle(untended, stops, since, longest)] * count
    return max(processed, _time_for(idle, since, work))


def _forced_idle(untended: Spans, stops: Spans, since: int, longest: int) -> Spans:
    """The times from `since` on in which a machine can make no progress on the jobs.

    While nobody may tend it, a machine can only process, and only one job: a second would need an
    unload and a load in between. So it works for at most the `longest` processing time in each
    untended span. That work is put at the start of the span, and the rest of the span is idle.
    """
    running = Calendar(stops)
    idle = []
    for begin, end in untended:
        begin = max(begin, since)
        processed = min(int(running.worked_one(end) - running.worked_one(begin)), longest)
        if begin < end and begin + processed < end:
            idle.append((begin + processed, end))
    return tuple(idle)


def _time_for(times_off: Iterable[Spans], since: int, work: int) -> int:
    """A time before which servers or machines with these times off cannot finish some work.

    None of the work begins before `since`, and each of them does at most one tick of it in each
    tick that it is not off. So their working times from `since` on must add up to the work.
    """
    calendars = {Calendar(spans): count for spans, count in Counter(times_off).items()}
    return end_of_shared_work(calendars, since, work)
