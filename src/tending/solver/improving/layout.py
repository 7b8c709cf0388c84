"""All machines' sequences end to end in one array, and the moves that change them.

A *cut* is the place just after a position of that array, and has that position's number. A *move*
is four cuts a < b and c <= d. It exchanges the jobs between a and b with those between c and d,
which may be none. So one kind of move inserts or swaps jobs, runs and lots, within a machine or
between two, and exchanges the ends of two sequences. Many moves are an array with those four rows.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tending.engine import Sequences
from tending.model import IntArray
from tending.solver.improving.estimates import Estimator


class Layout:
    """Each machine's head and then its jobs, with their estimates. It never changes.

    Attributes:
        job: By position; a head has the number of jobs plus its machine's.
        item: By position, and then one blank.
        machine: By position.
        head: By machine: the position of its head.
        last: By machine: its last position.
        completion: By position: the estimate for the job, or for a head the machine's opening.
        estimate: By machine.
    """

    def __init__(self, estimator: Estimator, sequences: Sequences) -> None:
        self.estimator, self.sequences = estimator, sequences
        flat = []
        for head, jobs in enumerate(sequences, estimator.ticks.jobs):
            flat += [head, *jobs]
        self.job, self.size = np.array(flat), len(flat)
        sizes = np.array([len(jobs) + 1 for jobs in sequences])
        self.width = max(2, int(sizes.max()))
        machines = np.arange(len(sequences))
        self.item = np.append(estimator.item_of.take(self.job), estimator.blank)
        self.machine = machines.repeat(sizes)
        self.last = sizes.cumsum() - 1
        self.head = self.last - sizes + 1
        columns = np.arange(self.width)
        is_used = columns < sizes[:, None]
        rows = self.item.take(np.where(is_used, self.head[:, None] + columns, self.size))
        self.estimate = estimator.run(rows, machines)
        self.completion = np.column_stack([estimator.opening, self.estimate.completion])[is_used]

    @cached_property
    def edges(self) -> IntArray:
        """The cuts that do not part two equal jobs. Between two of them lies a run, or a head."""
        return np.flatnonzero(self.item[1:] != self.item[:-1])

    @cached_property
    def is_late(self) -> NDArray[np.bool_]:
        """By position: whether the job is expected to be late."""
        late: NDArray[np.bool_] = self.completion > self.estimator.due.take(self.item[:-1])
        return late

    def rows_after(self, moves: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        """The rows that these moves would make, their machines, and the move that makes each."""
        one, other = self.machine.take(moves[::2])
        within, between = one == other, np.flatnonzero(one != other)
        a, b, c, d = np.where(within & (moves[2] < moves[0]), moves[[2, 3, 0, 1]], moves)
        last = self.last.take(one)
        # A new row is five stretches of the old array. A move between two machines needs only
        # three for each of its rows, and leaves the last two empty.
        begins = np.array([self.head.take(one) - 1, c, b, a, d])
        ends = np.array([a, d, *np.where(within, [c, b, last], [last, a, d])])
        if len(between):
            (a, b, c, d), other = moves.take(between, 1), other.take(between)
            begins = np.hstack([begins, [self.head.take(other) - 1, a, d, d, d]])
            ends = np.hstack([ends, [c, b, self.last.take(other), d, d]])
            one = np.append(one, other)
        return _joined(self.item, begins, ends), one, np.append(np.arange(len(within)), between)

    def rows_with(self, jobs: list[int], cuts: IntArray) -> IntArray:
        """The rows that further jobs would make, inserted at each of these cuts."""
        items = np.concatenate([self.item[:-1], self.estimator.item_of[jobs], self.item[-1:]])
        machine, end = self.machine.take(cuts), np.full(len(cuts), self.size - 1)
        begins = np.array([self.head.take(machine) - 1, end, cuts])
        return _joined(items, begins, np.array([cuts, end + len(jobs), self.last.take(machine)]))

    def total_moved(self, moves: IntArray, amounts: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each move, the sum of `amounts` (by position) over the jobs that it moves.

        Within one machine, a move reorders three stretches: its two blocks and the jobs between
        them. The stretch with the largest sum counts as staying in place.
        """
        a, b, c, d = amounts.cumsum().take(moves)
        first, second, between = b - a, d - c, np.maximum(c - b, a - d)
        stays = np.maximum(np.maximum(first, second), between)
        within = self.machine.take(moves[0]) == self.machine.take(moves[2])
        total: NDArray[np.float64] = first + second + (between - stays) * within
        return total

    def after(self, moves: Iterable[Sequence[int]]) -> tuple[Sequences, int]:
        """Make these moves in turn, and return the new sequences and the number of moves made.

        A move is skipped if it shares a machine with a move already made, unless both stay within
        that machine and do not overlap.
        """
        sequences, made = self.sequences[:], 0
        touched: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for move in moves:
            one, other = self.machine.item(move[0]), self.machine.item(move[2])
            low, high = (min(move), max(move)) if one == other else (0, self.size)
            if not any(low <= y and x <= high for k in (one, other) for x, y in touched[k]):
                touched[one].append((low, high))
                touched[other].append((low, high))
                self.apply(move, sequences)
                made += 1
        return sequences, made

    def apply(self, move: Sequence[int], sequences: Sequences) -> None:
        """Make a move in a list of sequences, by replacing those of its machines."""
        one, other = self.machine.item(move[0]), self.machine.item(move[2])
        a, b = (cut - self.head.item(one) for cut in move[:2])
        c, d = (cut - self.head.item(other) for cut in move[2:])
        first, second = sequences[one], sequences[other]
        if one != other:
            sequences[one] = first[:a] + second[c:d] + first[b:]
            sequences[other] = second[:c] + first[a:b] + second[d:]
        else:
            a, b, c, d = sorted((a, b, c, d))
            sequences[one] = first[:a] + first[c:d] + first[b:c] + first[a:b] + first[d:]


def _joined(items: IntArray, begins: IntArray, ends: IntArray) -> IntArray:
    """A row for each column of cuts: the items of its stretches, filled up with the last item."""
    sizes = ends - begins
    used = sizes.sum(0)
    width = max(2, int(used.max()))
    sizes = np.vstack([sizes, width - used]).T.ravel()
    firsts = np.vstack([begins + 1, np.full(len(used), len(items))]).T.ravel()
    index = (firsts - (sizes.cumsum() - sizes)).repeat(sizes)
    index += np.arange(len(index))
    rows: IntArray = items.take(index, mode="clip").reshape(-1, width)
    return rows
