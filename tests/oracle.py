"""Slow, plain answers to test against. Nothing here imports `tending` or uses its ideas.

A case is a dict of `Instance`'s arguments with whole times. `load`, `unload` and `release` are
lists, or single values, or left out. Time is handled one slot at a time, so keep it small.
"""

import json
from functools import cache
from itertools import combinations
from pathlib import Path

ARGUMENTS = ("processing", "machines", "load", "unload", "release", "servers", "breaks")


def tiny_optima():
    """600 generated cases, each with a `name`, its `optimum`, `ls_start` and `lpt_start`."""
    lines = (Path(__file__).parent / "data" / "tiny-optima.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]


def arguments(case):
    """Only those keys of a case that `Instance` takes."""
    return {key: case[key] for key in ARGUMENTS if key in case}


def jobs_of(case):
    """The load, processing, unload and release of each job."""
    count = len(case["processing"])

    def column(key, default):
        values = case.get(key, default)
        return [values] * count if isinstance(values, int) else values

    columns = column("load", 1), case["processing"], column("unload", 1), column("release", 0)
    return [tuple(map(int, job)) for job in zip(*columns, strict=True)]


def makespan(case, start):
    """When the last job ends."""
    return max((s + sum(job[:3]) for s, job in zip(start, jobs_of(case), strict=True)), default=0)


def naive_lpt_order(case):
    """Longest first, ties in input order."""
    jobs = jobs_of(case)
    return sorted(range(len(jobs)), key=lambda job: -sum(jobs[job][:3]))


def naive_list_schedule(case, order=None):
    """The starts that LS gives, in job order, found by trying one slot after another."""
    return naive_placements(case, order)[0]


def naive_placements(case, order=None):
    """The starts and the machines that LS gives, as two lists in job order."""
    jobs = jobs_of(case)
    free = [0] * min(case["machines"], len(jobs))
    busy = _break_slots(case)
    start, machine = [None] * len(jobs), [None] * len(jobs)
    for job in range(len(jobs)) if order is None else order:
        machine[job] = free.index(min(free))
        time = max(min(free), jobs[job][3])
        while busy & _server_slots(case, jobs[job], time):
            time += 1
        busy |= _server_slots(case, jobs[job], time)
        start[job] = time
        free[machine[job]] = time + sum(jobs[job][:3])
    return start, machine


def is_feasible(case, start, machine=None):
    """Whether these whole starts, and machines if given, keep every rule."""
    jobs = jobs_of(case)
    busy, held = _break_slots(case), []
    for job, time in zip(jobs, map(int, start), strict=True):
        slots = _server_slots(case, job, time)
        if time < job[3] or busy & slots:
            return False
        busy |= slots
        held.append(range(time, time + sum(job[:3])))
    if machine is None:
        return all(sum(span[0] in other for other in held) <= case["machines"] for span in held)
    return all(0 <= index < case["machines"] for index in machine) and not any(
        machine[a] == machine[b] and (held[a][0] in held[b] or held[b][0] in held[a])
        for a, b in combinations(range(len(jobs)), 2)
    )


def optimum(case):
    """The least makespan of any schedule, including those that wait on purpose.

    A breadth-first walk through time. A state is the jobs not yet started and the age of each
    running job. In every slot, any set of released jobs may start, the empty set too. So the first
    time at which a state has nothing left is the optimum. There are no bounds and no priorities.
    """
    jobs = jobs_of(case)
    separate = case.get("servers", "shared") == "separate"
    resting = {slot for begin, end in case.get("breaks", ()) for slot in range(begin, end)}
    # A running job is the text of what it still has to do: L(oad), p(rocess), U(nload).
    unload = "U" if separate else "L"
    todo = tuple(sorted((r, "L" * s + "p" * p + unload * t) for s, p, t, r in jobs))
    states, seen, time = {(todo, ())}, set(), 0
    settled = max([*resting, *(release for release, _ in todo), 0]) + 1
    while ((), ()) not in states:
        following = set()
        for waiting, running in states:
            for left, active in _ways_to_start(waiting, running, time, case["machines"]):
                if time not in resting or all(work[0] == "p" for work in active):
                    following.add((left, tuple(sorted(work[1:] for work in active if work[1:]))))
        time += 1
        if time >= settled:
            # With no release or break ahead, reaching a state again later cannot help.
            following -= seen
            seen |= following
        states = following
    return time


def _ways_to_start(waiting, running, time, machines, first=0):
    """Every (still waiting, now running) that starting some jobs in this slot can give."""
    yield waiting, running
    if len(running) < machines:
        for index in range(first, len(waiting)):
            release, work = waiting[index]
            if release <= time and not any(_collide(work, other) for other in running):
                left = waiting[:index] + waiting[index + 1 :]
                yield from _ways_to_start(left, (*running, work), time, machines, index)


@cache
def _collide(work, other):
    return any(mine == theirs != "p" for mine, theirs in zip(work, other, strict=False))


def _server_slots(case, job, start):
    load, processing, unload, _ = job
    unloader = "unloader" if case.get("servers", "shared") == "separate" else "loader"
    done = start + load + processing
    return {("loader", slot) for slot in range(start, start + load)} | {
        (unloader, slot) for slot in range(done, done + unload)
    }


def _break_slots(case):
    return {
        (server, slot)
        for server in ("loader", "unloader")
        for begin, end in case.get("breaks", ())
        for slot in range(begin, end)
    }
