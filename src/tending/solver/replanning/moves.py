"""Which jobs have moved from one plan to the next.

A job has moved if it changes its machine, or its turn among that machine's jobs. A mere delay is no
move, and equal jobs are interchangeable. So on each machine, the jobs that have stayed are a
longest common subsequence of the old and the new kinds of job.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from tending.model import Solution, Ticks
from tending.solver.kinds import group_jobs

Queues = Mapping[int, Sequence[int]]
"""By machine: its jobs in order, except the one that is under way."""


def kinds_of(ticks: Ticks) -> list[int]:
    """A number for each job, which equal jobs share."""
    return group_jobs(ticks).of_job.tolist() if ticks.jobs else []


def queues_of(solution: Solution) -> dict[int, list[int]]:
    """The `Queues` of a solution."""
    started = {each.job for each in solution.ticks.started}
    machine = solution.machine.tolist()
    queues = defaultdict(list)
    for job in np.argsort(solution.start, kind="stable").tolist():
        if job not in started:
            queues[machine[job]].append(job)
    return dict(queues)


def count_moves(kind: Sequence[int], old: Queues, new: Queues) -> int:
    """The fewest jobs of `old` that must have moved. A job that only `new` has is no move.

    >>> count_moves([0, 0, 1], {0: [0, 1, 2]}, {0: [2, 1, 0]})
    1
    """
    return sum(map(len, old.values())) - sum(1 for _ in _stayed(kind, old, new))


def unmoved_jobs(kind: Sequence[int], old: Queues, new: Queues) -> list[int]:
    """The jobs of `new` that have not moved, or have taken the turn of an equal job."""
    return [job for _, job in _stayed(kind, old, new)]


def with_old_turns(solution: Solution, kind: Sequence[int], old: Queues) -> Solution:
    """The solution with equal jobs exchanged, so that as many as possible keep their old turns.

    The remaining jobs of each kind take its remaining turns: the lowest job number takes the
    earliest.
    """
    new = queues_of(solution)
    # By job: the equal job of the solution whose machine and times it gets.
    source = dict(_stayed(kind, old, new))
    free = {job for queue in new.values() for job in queue}
    turns = defaultdict[int, deque[int]](deque)
    for job in sorted(free - set(source.values()), key=lambda job: (solution.start[job], job)):
        turns[kind[job]].append(job)
    source |= {job: turns[kind[job]].popleft() for job in sorted(free - source.keys())}
    order = np.array([source.get(job, job) for job in range(len(kind))], np.int64)
    decisions = {"machine": solution.machine, "unload_start": solution.unload_start}
    decisions["load_server"], decisions["unload_server"] = solution.server
    exchanged = {key: column[order] for key, column in decisions.items()}
    return Solution(solution.ticks, solution.start[order], division=1, **exchanged)


def _stayed(kind: Sequence[int], old: Queues, new: Queues) -> Iterator[tuple[int, int]]:
    """Each old job that has kept its turn, with the equal job that has this turn in `new`."""
    for machine, before in old.items():
        after = new.get(machine, ())
        for i, j in _common_subsequence([kind[x] for x in before], [kind[x] for x in after]):
            yield before[i], after[j]


def _common_subsequence(old: list[int], new: list[int]) -> Iterator[tuple[int, int]]:
    """The positions of a longest common subsequence, which matches as early as it can.

    Beyond the common prefix this is the bit-parallel form of the usual table, filled from the end.
    Bit b of `rows[n]` is 0 if, against the last n of `new`, the last b + 1 of `old` have a longer
    common subsequence than the last b.
    """
    i = 0
    while i < min(len(old), len(new)) and old[i] == new[i]:
        yield i, i
        i += 1
    places = defaultdict[int, int](int)
    ones = (1 << (len(old) - i)) - 1
    for bit, kind in enumerate(reversed(old[i:])):
        places[kind] |= 1 << bit
    rows = [ones]
    for kind in reversed(new[i:]):
        matched = rows[-1] & places[kind]
        rows.append(((rows[-1] + matched) | (rows[-1] - matched)) & ones)
    j = i
    while i < len(old) and j < len(new):
        if old[i] == new[j]:
            yield i, j
            i, j = i + 1, j + 1
        elif rows[len(new) - j] >> (len(old) - 1 - i) & 1:
            i += 1
        else:
            j += 1
