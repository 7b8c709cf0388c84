"""Simulated annealing over the machines' lines: lots move, split, merge and trade places."""

import random
from collections.abc import Iterator

import numpy as np

from tending.solver.guided.lines import Line, LineModel


class Annealer:
    """A line for each machine, and the moves that lower their cost in a `LineModel`."""

    def __init__(self, model: LineModel, rng: random.Random) -> None:
        self._shop, self._cost, self._draw = model.shop, model.cost, rng.random
        can_run = (model.shop.processing < model.shop.never)[:, model.shop.column]
        self._machines = [np.flatnonzero(row).tolist() for row in can_run]
        self._can_run, self._family = can_run.tolist(), model.shop.family.tolist()
        self.lines: list[Line] = []

    def cost(self) -> float:
        """That of all lines."""
        return sum(map(self._cost, range(len(self.lines)), self.lines))

    def build(self) -> Iterator[int]:
        """Append the kinds by due date and family where each costs least, in lots that fit."""
        shop = self._shop
        self.lines, costs = [[] for _ in range(shop.machines)], [0.0] * shop.machines
        most = max(1, int(shop.ticks.length.sum() / shop.machines))
        for kind in np.lexsort((shop.family[:-1], shop.due[:-1])).tolist():
            left = 0 if shop.pinned[shop.kinds.example[kind]] else int(shop.kinds.count[kind])
            while left:
                lot = kind, min(left, max(1, most // int(shop.kinds.length[kind])))
                added = [
                    (self._cost(machine, [*self.lines[machine], lot]) - costs[machine], machine)
                    for machine in self._machines[kind]
                ]
                rise, machine = min(added)
                self.lines[machine].append(lot)
                costs[machine] += rise
                left -= lot[1]
                yield len(added) * (2 + len(self.lines[machine]) // 2)

    def anneal(self, moves: int, hot: float, cold: float) -> Iterator[int]:
        """Try so many moves as the temperature falls, and keep the best lines that were seen."""
        lines, draw, cost = self.lines, self._draw, self._cost
        costs = [cost(machine, line) for machine, line in enumerate(lines)]
        total = least = sum(costs)
        best, work = list(lines), 0
        for move in range(moves):
            if not move or work > 1500:
                yield work // 2
                cooled = 1 - move / moves
                temperature, work = cold + (hot - cold) * cooled * cooled * cooled, 0
            if (changed := self._move()) is None:
                work += 3
                continue
            one, first, other, second = changed
            costs_now = cost(one, first), cost(other, second) if other != one else 0.0
            rise = sum(costs_now) - costs[one] - costs[other] * (other != one)
            work += 16 + len(first) + len(second)
            # (1 - u) / u is near enough to -log(u), whose last digit would depend on the processor.
            if rise <= 0 or rise * (chance := draw() + 0.15) < temperature * (1.15 - chance):
                lines[other], costs[other] = second, costs_now[1]
                lines[one], costs[one] = first, costs_now[0]
                total += rise
                if total < least:
                    best, least = list(lines), total
        self.lines = best

    def _move(self) -> tuple[int, Line, int, Line] | None:
        """Two machines, perhaps the same, with new lines: some jobs move, or trade places."""
        lines, draw = self.lines, self._draw
        one = int(draw() * len(lines))
        if not (line := lines[one]):
            return None
        before, moved, after = self._cut(line, int(draw() * len(line)))
        machines = self._machines[moved[0][0]]
        other = machines[int(draw() * len(machines))]
        target = _joined(before, after) if other == one else lines[other]
        if len(moved) > 1 and not all(self._can_run[kind][other] for kind, _ in moved):
            return None
        place = int(draw() * (len(target) + 1))
        if (choice := draw()) < 0.5:  # At about the same place in the line.
            place = min(
                len(target),
                int((len(before) + 3 * draw() - 1) * (len(target) + 1) / (len(line) + 1)),
            )
        elif choice < 0.75:  # Beside a lot of the same family.
            family = self._family[moved[0][0]]
            place = next(
                (at for at, lot in enumerate(target) if self._family[lot[0]] == family), place
            )
        place = max(place, 0)
        if place == len(target) or draw() < 0.5:
            second = _joined(_joined(target[:place], moved), target[place:])
            return one, second if other == one else _joined(before, after), other, second
        if other == one:
            at = len(before)
            if place >= len(line) or place == at or at >= len(line):
                return None
            first = list(line)
            first[at], first[place] = first[place], first[at]
            return one, first, one, first
        head, back, tail = self._cut(target, place)
        if not all(self._can_run[kind][one] for kind, _ in back):
            return None
        return (
            one,
            _joined(_joined(before, back), after),
            other,
            _joined(_joined(head, moved), tail),
        )

    def _cut(self, line: Line, at: int) -> tuple[Line, Line, Line]:
        """A line in three parts, whose middle is a lot, the end of one, or a few in a row."""
        (kind, count), choice = line[at], self._draw()
        if count > 1 and choice < 0.45:
            some = 1 if choice < 0.2 else 1 + int(self._draw() * (count - 1))
            return [*line[:at], (kind, count - some)], [(kind, some)], line[at + 1 :]
        end = at + 1 if choice < 0.85 else at + 2 + int(self._draw() * (len(line) - at))
        return line[:at], line[at:end], line[end:]


def _joined(first: Line, second: Line) -> Line:
    """One line after another, with two lots of one kind merged where they meet."""
    if first and second and first[-1][0] == second[0][0]:
        return [*first[:-1], (first[-1][0], first[-1][1] + second[0][1]), *second[1:]]
    return first + second
