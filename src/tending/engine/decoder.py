"""The decoder: from each machine's sequence of jobs to a timed plan.

The machines take turns. In its turn a machine gets its next load or unload, in the first gap of
the servers that fits. So the sequences alone settle a plan, and any sequences give a feasible one,
unless routes make their machines wait for each other in a circle.
"""

from bisect import bisect_right
from collections.abc import Generator
from heapq import heappop, heappush, heapreplace
from itertools import compress, count
from operator import ne
from typing import NamedTuple

import numpy as np

from tending.engine.ahead import insert_ahead
from tending.engine.partial_plan import EMPTY, PartialPlan
from tending.engine.steps import finished
from tending.model import IntArray, Solution, Ticks
from tending.placement import FOREVER

Sequences = list[list[int]]
"""For each machine, its jobs in order. Pinned jobs are left out: they come before all others."""

UNPLANNED = -1

_CHECKPOINTS, _FEWEST_TURNS, _MOST_TURNS = 8, 24, 400
"""A decoding saves its state about so many times, with this range of turns in between."""


class DeadlockError(Exception):
    """Each machine that has work left waits for a job that stands further back in a sequence."""


class Turns(NamedTuple):
    """By job: what decides, beside the sequences, in which order the machines take their turns.

    An operation with a planned time takes its turn then, and begins no sooner. If its machine is
    late, it takes its turn when the machine is ready, and so holds up no other machine.

    Attributes:
        start: When its load was planned to start, or `UNPLANNED`.
        unload_start: When its unload was planned to start, or `UNPLANNED`.
        head_start: If they are unplanned: how much sooner than usual the visit that loads it takes
            its turn. The head start of a machine's last job holds for its unload too.
    """

    start: list[int]
    unload_start: list[int]
    head_start: list[int]

    @classmethod
    def of(cls, jobs: int, planned: IntArray | None = None) -> "Turns":
        """Turns with no head starts. `planned` has a row for the loads and one for the unloads."""
        start, unload_start = [[UNPLANNED] * jobs] * 2 if planned is None else planned.tolist()
        return cls(start, unload_start, [0] * jobs)


class _Checkpoint(NamedTuple):
    """The state between two turns.

    Attributes:
        loaded: By machine: how many jobs of its sequence are loaded.
        queue: A heap with the time of each machine's next turn, and the machine.
        asleep: By batch of the routes: the machines that have no turn until it is unloaded.
    """

    plan: PartialPlan
    loaded: list[int]
    queue: list[tuple[int, int]]
    asleep: dict[int, tuple[int, ...]]

    def fork(self) -> "_Checkpoint":
        """A state that goes on from here by itself."""
        return _Checkpoint(self.plan.fork(), self.loaded[:], self.queue[:], self.asleep.copy())


class Decoded(NamedTuple):
    """A timed plan, with what is needed to decode a similar one from the first change on."""

    sequences: Sequences
    turns: Turns
    plan: PartialPlan
    checkpoints: list[_Checkpoint]


def sequences_of(solution: Solution) -> Sequences:
    """Each machine's jobs in a solution, but for those that are pinned or under way."""
    ticks, order = solution.ticks, np.lexsort((solution.start, solution.machine))
    if ticks.pinned is not None:
        order = order[~ticks.pinned[order]]
    if ticks.started:
        order = order[~np.isin(order, [each.job for each in ticks.started])]
    cuts = solution.machine[order].searchsorted(np.arange(1, ticks.machines))
    return [jobs.tolist() for jobs in np.split(order, cuts)]


def untangled(ticks: Ticks, sequences: Sequences) -> Sequences:
    """These sequences with no circle: where all machines wait, a predecessor is brought forward.

    Every job keeps its machine. Fronts of the sequences stay as they are if they form no circle
    and hold all their jobs' predecessors. A job that is in no sequence counts as done.
    """
    if (routes := ticks.routes) is None:
        return sequences
    machine_of = {job: machine for machine, jobs in enumerate(sequences) for job in jobs}
    missing = [{job for job in batch if job in machine_of} for batch in routes.batches]
    awaits, left = routes.awaits.tolist(), [jobs[::-1] for jobs in sequences]
    done: Sequences = [[] for _ in sequences]
    while any(left):
        waiting = [jobs[-1] for jobs in left if jobs]
        ready = [job for job in waiting if not missing[awaits[job]]]
        if not ready:
            job = min(waiting, key=lambda job: len(done[machine_of[job]]))
            while missing[awaits[job]]:
                job = min(missing[awaits[job]])
            left[machine_of[job]].remove(job)
            left[machine_of[job]].append(job)
        for job in ready:
            done[machine_of[job]].append(left[machine_of[job]].pop())
            for batch in routes.part_of[job]:
                missing[batch].remove(job)
    return done


def decode(ticks: Ticks, sequences: Sequences, planned: IntArray | None = None) -> Solution:
    """The plan for these sequences in any cell. `planned` is as for `Turns.of`."""
    if not ticks.is_finite:
        if planned is not None:
            planned = np.where(planned < 0, UNPLANNED, np.maximum(planned - ticks.now, 0))
        return insert_ahead(ticks, lambda cell, _: decode(cell, sequences, planned))
    turns = Turns.of(ticks.jobs, planned)
    return finished(Decoder(ticks).steps(sequences, turns)).plan.solution()


class Decoder:
    """Decodes any number of sequences for one finite cell."""

    def __init__(self, ticks: Ticks) -> None:
        self._empty = PartialPlan(ticks)
        self._unplanned = Turns.of(ticks.jobs)
        self._pauses = [begin for begin, _ in ticks.breaks]
        self._resumes = [0, *(end for _, end in ticks.breaks)]
        self._stride = min(max(_FEWEST_TURNS, ticks.jobs // _CHECKPOINTS), _MOST_TURNS)

    def steps(
        self, sequences: Sequences, turns: Turns | None = None, similar: Decoded | None = None
    ) -> Generator[int, None, Decoded]:
        """Decode in steps, yielding the number of jobs that each has loaded.

        Given a `similar` plan, only what comes after the first difference is decoded. The result
        is the same. No list that is passed in may be changed afterwards.

        Raises:
            DeadlockError: If the sequences and the routes form a circle.
        """
        turns = turns or self._unplanned
        checkpoints = [] if similar is None else _still_valid(similar, sequences, turns)
        if similar is not None and checkpoints:
            source, state = similar.plan, checkpoints[-1].fork()
        else:
            source, state = self._empty, self._outset(sequences, turns)
        plan = state.plan
        plan.loads, plan.unloads = source.loads[:], source.unloads[:]
        # A large cell keeps no more checkpoints than a small one, but yields as often.
        spacing = max(1, plan.ticks.jobs // (_CHECKPOINTS * self._stride))
        strides = 0
        while state.queue:
            yield self._take_turns(state, sequences, turns)
            strides += 1
            if state.queue and not strides % spacing:
                checkpoints.append(state.fork())
        if state.asleep:
            raise DeadlockError
        return Decoded(sequences, turns, plan, checkpoints)

    def _outset(self, sequences: Sequences, turns: Turns) -> _Checkpoint:
        plan, _, queue, asleep = state = _Checkpoint(
            self._empty.fork(), [0] * len(sequences), [], {}
        )
        for machine, jobs in enumerate(sequences):
            if jobs or plan.held[machine] != EMPTY:
                turn = self._turn(plan, machine, job := jobs[0] if jobs else EMPTY, turns)
                if turn < FOREVER:
                    heappush(queue, (turn, machine))
                else:
                    asleep[plan.awaits[job]] = (*asleep.get(plan.awaits[job], ()), machine)
        return state

    def _take_turns(self, state: _Checkpoint, sequences: Sequences, turns: Turns) -> int:
        """Take the next few turns, and return how many jobs were loaded.

        A machine that has been unloaded is loaded in the same turn, unless its next job has a
        planned start, is not yet released, or is of another family.
        """
        plan, loaded, queue, asleep = state
        held, free, jobs, loads = plan.held, plan.free, plan.jobs, 0
        (starts, unload_starts, _), unfinished = turns, plan.unfinished.__getitem__
        for _ in range(self._stride):
            if not queue:
                break
            machine = queue[0][1]
            sequence, position = sequences[machine], loaded[machine]
            job = sequence[position] if position < len(sequence) else EMPTY
            loads_now = held[machine] == EMPTY
            if not loads_now:
                plan.unload(machine, unload_starts[held[machine]])
                loads_now = (
                    job != EMPTY
                    and starts[job] < 0
                    and jobs[job].release <= free[machine]
                    and jobs[job].family == plan.family[machine]
                    and not (plan.awaits and plan.ready(job) > free[machine])
                )
            if loads_now:
                plan.load(job, machine, starts[job], unload_starts[job])
                loaded[machine] = position = position + 1
                job, loads = sequence[position] if position < len(sequence) else EMPTY, loads + 1
            if job == held[machine] == EMPTY:
                heappop(queue)
            elif (turn := self._turn(plan, machine, job, turns)) < FOREVER:
                heapreplace(queue, (turn, machine))
            else:
                heappop(queue)
                asleep[plan.awaits[job]] = (*asleep.get(plan.awaits[job], ()), machine)
            if asleep and not all(map(unfinished, asleep)):
                self._wake(state, sequences, turns)
        return loads

    def _wake(self, state: _Checkpoint, sequences: Sequences, turns: Turns) -> None:
        """Give a turn to each machine that waited for a batch which now has all its unloads."""
        plan, loaded, queue, asleep = state
        for batch in [batch for batch in asleep if not plan.unfinished[batch]]:
            for machine in asleep.pop(batch):
                job = sequences[machine][loaded[machine]]
                heappush(queue, (self._turn(plan, machine, job, turns), machine))

    def _turn(self, plan: PartialPlan, machine: int, job: int, turns: Turns) -> int:
        """When a machine whose next job is this one, or `EMPTY`, has its next turn.

        With no planned time, it is the middle of the server's visit if that began as soon as the
        machine is ready and the break is over. Of two visits, to serve first the one with the
        earlier middle gives the lesser wait. It is `FOREVER` while a predecessor has no unload.
        """
        ready, held, visit = plan.free[machine], plan.held[machine], 0
        if job != EMPTY:
            visit, _, _, release, _, family, _ = plan.jobs[job]
            before = plan.family[machine]
            changeover = 0 if before == family else plan.changeover(before, family)
            early = changeover if plan.attended else 0
            if held == EMPTY:
                if plan.awaits and (release := plan.ready(job)) == FOREVER:
                    return FOREVER
                ready = max(ready + changeover, release, turns.start[job]) - early
                if turns.start[job] >= 0:
                    return ready
                visit += early
        if held != EMPTY:
            if turns.unload_start[held] >= 0:
                return max(ready, turns.unload_start[held])
            visit += plan.jobs[held].unload
        if self._pauses:
            resume = self._resumes[bisect_right(self._pauses, ready)]
            if resume > ready:
                ready = resume
        return ready + visit // 2 - turns.head_start[held if job == EMPTY else job]


def _still_valid(similar: Decoded, sequences: Sequences, turns: Turns) -> list[_Checkpoint]:
    """The checkpoints at which no machine had yet looked at a job that differs.

    A machine's next turn depends on its next job, so that one must be the same too.
    """
    replanned: set[int] = set()
    for before, after in zip(similar.turns, turns, strict=True):
        if before is not after:
            replanned.update(compress(count(), map(ne, before, after)))
    pinned = similar.plan.ticks.pinned
    if replanned and pinned is not None and pinned[list(replanned)].any():
        return []
    valid = similar.checkpoints[:]
    for machine, (old, new) in enumerate(zip(similar.sequences, sequences, strict=True)):
        has_replanned = replanned and not replanned.isdisjoint(new)
        if old is new and not has_replanned:
            continue
        same = common_prefix(old, new)
        if has_replanned:
            same = next(compress(range(same), map(replanned.__contains__, new)), same)
        if same < len(old) or same < len(new):
            while valid and valid[-1].loaded[machine] >= same:
                valid.pop()
    return valid


def common_prefix(old: list[int], new: list[int]) -> int:
    """The number of jobs at the front of two sequences that are the same in both."""
    return next(compress(count(), map(ne, old, new)), min(len(old), len(new)))
