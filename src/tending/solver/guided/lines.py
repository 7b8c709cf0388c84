"""A coarse model of a cell, in which each machine works through a line of lots by itself.

A machine's cost then depends on its own line alone, and takes a step for each lot, not for each
job. The servers appear only as usual waits, and as a clock that all but stands still in breaks.
"""

from itertools import groupby
from typing import Any

import numpy as np

from tending.model import UNMOUNTED, Solution
from tending.solver import tuning
from tending.solver.guided.shop import Array, Shop

Lot = tuple[int, int]
"""A kind, and how many jobs of it."""
Line = list[Lot]


def end_cost(share: Any) -> Any:
    """The cost of ending at this share of the aim, in aims. It stands in for the latest end.

    It is share^16 / 16 up to the aim, so that only the last machines count, and goes on smoothly.
    """
    beyond = (share > 1) * (share - 1)
    power = share - beyond
    for _ in range(4):
        power = power * power
    return power / 16 + beyond * (1 + 7.5 * beyond)


class LineModel:
    """The costs of lines, in ticks of makespan. Tables are lists, for the sake of scalar code.

    Attributes:
        delay: How long each job is expected to wait for servers.
    """

    def __init__(self, shop: Shop, lower_bound: int) -> None:
        self.shop = shop
        carried = tuning.BREAK_CARRY * float(shop.ticks.processing.mean())
        lost = np.maximum(shop.resume - shop.pause - carried, 0)[:-1]
        edges = np.column_stack([shop.pause, shop.resume])[:-1].ravel()
        self._wall = np.array([-2.0 * shop.ticks.horizon, *edges, 4.0 * shop.ticks.horizon])
        self._own = self._wall - np.repeat(np.append(0, lost.cumsum()), 2)
        outages = (shop.ticks.outages.get(machine, []) for machine in range(shop.machines))
        self._outages = [self._clock(spans).tolist() for spans in outages]
        self._mounted = [UNMOUNTED] * shop.machines
        if shop.changeovers:
            self._mounted = shop.changeovers.at_outset(np.arange(shop.machines)).tolist()
        self._weigh(lower_bound, tuning.Steering())
        heads = np.zeros(shop.machines)
        for job in np.flatnonzero(shop.pinned):
            can_run = shop.processing[shop.kinds.of_job[job], shop.column] < shop.never
            heads[can_run] = self._clock(shop.ticks.release[job] + shop.ticks.length[job])
        self._expect(shop.usual.operation * shop.machines / 5, 1 + shop.attended, heads)
        self._toll = shop.attended / shop.crew

    def cost(self, machine: int, line: Line) -> float:
        """A line's lateness, its share of the makespan, and the toll on its changeovers."""
        end, lateness, changing = self._run(machine, line)
        ending: float = end_cost(end / self._aim) * self._aim / len(self._mounted)
        return lateness + ending + changing * self._toll

    def makespan(self, lines: list[Line]) -> int:
        """When the last line ends, on the wall clock."""
        end = max(self._run(machine, line)[0] for machine, line in enumerate(lines))
        return 1 + int(np.interp(end, self._own, self._wall))

    def learn(self, solution: Solution, steering: tuning.Steering) -> list[Line]:
        """Expect the waits that a solution has, and aim at its makespan. Returns its lines."""
        shop, lines = self.shop, _lines_of(self.shop, solution)
        # At the outset the machines queue for their first changeovers and loads.
        first_visit = shop.usual.load + shop.attended * shop.usual.changeover.max()
        heads, ends = (
            np.full(shop.machines, first_visit * shop.machines / shop.crew),
            np.zeros(shop.machines),
        )
        np.minimum.at(heads, solution.machine, self._clock(solution.changeover_start))
        heads[solution.machine[shop.pinned]] = self._clock(solution.completion[shop.pinned])
        np.maximum.at(ends, solution.machine, self._clock(solution.completion))
        self._weigh(solution.makespan, steering)
        self._expect(0, 1, heads)
        lost = max(0, sum(ends[k] - self._run(k, line)[0] for k, line in enumerate(lines) if line))
        changing = int(solution.changeover.sum()) * shop.attended
        blamed = lost * min(1, steering.blame) * bool(changing)
        self._expect(float(lost - blamed) / shop.ticks.jobs, 1 + blamed / max(changing, 1), heads)
        self._toll = steering.toll * shop.attended * self._harm(solution, float(lost), steering)
        return lines

    def _harm(self, solution: Solution, lost: float, steering: tuning.Steering) -> float:
        """What one more tick of a server's work would cost a solution whose machines lose so much.

        Queues grow as 1 / (1 - u) at a utilisation of u, and half the late jobs are still to come.
        """
        shop, (start, end) = self.shop, solution.spans()
        work = max(1, int((end - start).sum())) + shop.usual.travel * shop.ticks.jobs
        busy = min(tuning.MOST_BUSY, work / shop.servers / self._aim)
        late = float(shop.weight[shop.kinds.of_job[solution.lateness > 0]].sum())
        return lost / work / (1 - busy) * (1 + steering.lateness * late / 2) / shop.machines

    def _clock(self, times: Any) -> Array:
        """From the wall clock to the model's."""
        return np.asarray(np.interp(times, self._wall, self._own))

    def _weigh(self, aim: int, steering: tuning.Steering) -> None:
        shop = self.shop
        columns = (
            shop.family,
            self._clock(shop.release),
            self._clock(shop.due),
            shop.weight * steering.lateness,
        )
        self._kinds = list(zip(*(column.tolist() for column in columns), strict=True))
        self._aim = max(1.0, float(self._clock(aim)))

    def _expect(self, delay: float, stretch: float, heads: Array) -> None:
        """Set each job's wait, the factor on changeovers, and when each machine can begin."""
        shop, self.delay, self._heads = self.shop, delay, heads.tolist()
        lengths = (shop.processing + (shop.load + shop.unload + delay)[:-1, None]).T.tolist()
        self._length = [lengths[column] for column in shop.column]
        self._change = [[0.0]]
        if (change := shop.changeovers) and change.matrix is not None:
            self._change = (change.matrix * stretch).tolist()
        elif change:
            self._change = [(change.dearest * stretch).tolist()] * len(shop.usual.changeover)

    def _run(self, machine: int, line: Line) -> tuple[float, float, float]:
        """When a line ends, the cost of its lateness, and the time that its changeovers take."""
        time, lateness, changing = self._heads[machine], 0.0, 0.0
        mounted, lengths, outages = (
            self._mounted[machine],
            self._length[machine],
            self._outages[machine],
        )
        for kind, count in line:
            family, release, due, weight = self._kinds[kind]
            if family != mounted:
                changing += (changeover := self._change[mounted][family])
                time, mounted = time + changeover, family
            length = lengths[kind]
            start = time if time > release else release
            time = start + count * length
            for down, up in outages:
                if start < up and time > down:
                    time = up + (count - max(0, (down - start) // length)) * length
            if time > due:
                late = min(count, (time - due) // length + 1)
                lateness += weight * late * (time - due - (late - 1) * length / 2)
        return time, lateness, changing


def _lines_of(shop: Shop, solution: Solution) -> list[Line]:
    order = np.argsort(solution.start, kind="stable")
    order = order[~shop.pinned[order]]
    kinds: list[list[int]] = [[] for _ in range(shop.machines)]
    for machine, kind in np.column_stack([solution.machine, shop.kinds.of_job])[order].tolist():
        kinds[machine].append(kind)
    return [[(kind, len(list(jobs))) for kind, jobs in groupby(line)] for line in kinds]
