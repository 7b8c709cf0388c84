"""The search tree: a node is a set of started jobs and their zone, a move starts one more."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import accumulate
from math import inf
from operator import mul
from typing import NamedTuple

import numpy as np

from tending.model import Calendar, IntArray, Ticks
from tending.solver.kinds import Kinds
from tending.solver.proving.rigid_tree.branching import (
    Job,
    Vacancy,
    clear_ranges,
    constraints,
    vacancies,
)
from tending.solver.proving.rigid_tree.pruning import Pruning, Remaining, summarise
from tending.solver.proving.rigid_tree.zone import (
    EMPTY,
    LOADED,
    UNBOUNDED,
    ZERO,
    Placement,
    Zone,
    earliest_completion,
    extend,
    retract,
)

_MOST_SUMMARIES = 50_000
_LONGEST_STEP = 2000


class Node(NamedTuple):
    """A partial schedule.

    Attributes:
        counts: The number of jobs left of each kind.
        code: The same counts as the digits of one integer. It is 0 when no job is left.
        zone: The possible times of the jobs that hold machines.
        move: The move that led here, or None at the root.
    """

    counts: tuple[int, ...]
    code: int
    zone: Zone
    move: Move | None


class Move(NamedTuple):
    """One more job for a node, and how much `slack` that leaves."""

    slack: float
    node: Node
    kind: int
    placement: Placement


class Tree:
    """The tree of one instance. For any schedule, some leaf has it or one at least as short."""

    def __init__(self, ticks: Ticks, kinds: Kinds) -> None:
        columns = (kinds.length, kinds.load, kinds.unload, kinds.release)
        self._jobs = [Job(*row) for row in np.column_stack(columns).tolist()]
        self._kinds, self._machines = kinds, ticks.machines
        self._calendar = Calendar(ticks.breaks) if ticks.breaks else None
        self._shared, self._unloading = not ticks.separate, bool(kinds.unload.any())
        self._pruning = Pruning(ticks)
        self._digit = list(accumulate((kinds.count + 1).tolist(), mul, initial=1))
        self._remaining: dict[int, Remaining] = {}
        self.root = Node(tuple(kinds.count.tolist()), self._digit[-1] - 1, EMPTY, None)

    def moves(self, node: Node, target: int) -> Generator[int, None, list[Move]]:
        """Return the moves after which the target may still be met."""
        if len(self._remaining) > _MOST_SUMMARIES:
            self._remaining.clear()
        ways: dict[bool, list[Vacancy]] = {}
        moves: list[Move] = []
        for kind, job in enumerate(self._jobs):
            if not node.counts[kind]:
                continue
            work, code = 0, node.code - self._digit[kind]
            if code and code not in self._remaining:
                counts = _without_one(node.counts, kind)
                self._remaining[code] = summarise(self._jobs, counts, self._machines)
                work += 6 + sum(node.counts) // 4
            contends = self._shared and job.load > 0
            if contends not in ways:
                ways[contends] = vacancies(
                    node.zone, self._machines, contends=contends, unloading=self._unloading
                )
            for vacancy in ways[contends]:
                for move in self._placed(node, kind, vacancy, self._remaining.get(code), target):
                    if move:
                        moves.append(move)
                    work += 4 if move else 2
                    if work > _LONGEST_STEP:  # Each range between breaks can be a move.
                        yield work
                        work = 0
                work += 5 + 2 * vacancy.queued
            yield work
        return moves

    def child(self, move: Move) -> Node:
        """The node that a move leads to."""
        _, node, kind, placement = move
        job = self._jobs[kind]
        loaded = job.load - job.length if job.load else UNBOUNDED
        next_start = loaded if self._pruning.all_load else -job.length
        zone = extend(node.zone, placement, job.unload, loaded, next_start)
        return Node(_without_one(node.counts, kind), node.code - self._digit[kind], zone, move)

    def starts(self, leaf: Node) -> IntArray:
        """Time a complete schedule as early as possible, from its last job back to its first."""
        times, move, placed = list(leaf.zone.lags[ZERO][1:LOADED]), leaf.move, []
        while move is not None:
            completion, times = retract(move.node.zone, move.placement, times)
            placed.append((move.kind, completion - self._jobs[move.kind].length))
            move = move.node.move
        return self._kinds.job_starts(*np.array(placed, dtype=np.int64).T)

    def _placed(
        self, node: Node, kind: int, vacancy: Vacancy, rest: Remaining | None, target: int
    ) -> Iterator[Move | None]:
        """The moves for one kind of job and one vacancy.

        It yields None for each break before which the job does not fit, so that the caller can
        count that work.
        """
        job, zone = self._jobs[kind], node.zone
        for after, before, position in constraints(zone, job, vacancy, shared=self._shared):
            earliest = earliest_completion(zone.lags, after, before)
            if earliest is None:
                continue
            ranges = (
                clear_ranges(job, earliest, self._calendar) if self._calendar else [(earliest, inf)]
            )
            # Later ranges only delay the job. So once a range fails, all later ranges would fail
            # too.
            for first, last in ranges:
                if first > target:
                    break
                if first > last:
                    yield None
                    continue
                placement = Placement(after, before, vacancy.kept, position)
                if first > earliest:
                    placement = placement._replace(after=[*after, (ZERO, first)])
                    if earliest_completion(zone.lags, placement.after, before) is None:
                        break
                slack = self._pruning.slack(zone, job, placement, first, rest, target)
                if slack < 0:
                    break
                if last < target:  # Otherwise the target itself keeps the job in its range.
                    placement = placement._replace(before=[*before, (ZERO, -last)])
                yield Move(slack, node, kind, placement)
                if not self._unloading:  # Nothing will push this job, so later is no better.
                    break


def _without_one(counts: tuple[int, ...], kind: int) -> tuple[int, ...]:
    return (*counts[:kind], counts[kind] - 1, *counts[kind + 1 :])
