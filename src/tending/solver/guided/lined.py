"""The guide that keeps each machine to a given line of jobs, and chooses the servers' order.

A plan's score is its lateness so far, and for each machine the cost of doing the rest of its line
from when it is next empty. That cost is tabulated beforehand, from the end of each line back.
"""

import random
from collections.abc import Iterator

import numpy as np

from tending.solver import tuning
from tending.solver.beam.selection import Noise
from tending.solver.guided.lines import Line, end_cost
from tending.solver.guided.plans import Plans
from tending.solver.guided.queue import NEVER, Forecast, Queue
from tending.solver.guided.shop import Array
from tending.solver.guided.sweep import States, Visits

_POINTS = 256


class LinedGuide:
    """See `Guide`. The lines lie end to end in one list of places, each closed by `shop.none`."""

    def __init__(
        self, forecast: Forecast, lines: list[Line], steering: tuning.Steering, rng: random.Random
    ) -> None:
        shop = forecast.shop
        self._forecast, self._shop, self._steering = forecast, shop, steering
        kinds = [np.repeat(*np.array([*line, (shop.none, 1)]).T) for line in lines]
        sizes = np.array([len(line) for line in kinds])
        self._kind, self._machine = (
            np.concatenate(kinds),
            np.repeat(np.arange(shop.machines), sizes),
        )
        self._place = (sizes.cumsum() - sizes)[:, None]
        self._changeover = np.zeros(len(self._kind), shop.dtype)
        if shop.changeovers:
            mounted = np.roll(shop.family[self._kind], 1)
            mounted[self._place[:, 0]] = shop.changeovers.at_outset(np.arange(shop.machines))
            is_job = self._kind != shop.none
            self._changeover[is_job] = shop.changeover(mounted[is_job], self._kind[is_job])
        self._spacing = forecast.clock.cells / (_POINTS - 1)
        self._rest = np.empty((len(self._kind), _POINTS))
        self._noise = Noise(rng, np.float64(shop.usual.operation * steering.noise))
        self.grain = shop.usual.operation / 4096
        turns = [
            (turn, cleared)
            for turn in range(min(4, shop.machines))
            for cleared in sorted({0, min(turn, 1), turn})
        ]
        self._turns = np.array(turns[: tuning.LINED_TURNS]).T

    def tabulate(self, aim: int, delay: float) -> Iterator[int]:
        """Work out the cost of a line's rest from each place and time, with this wait a job."""
        shop, steering = self._shop, self._steering
        times = np.arange(_POINTS) * (self._spacing * self._forecast.clock.size)
        ending = (end_cost(times / aim) * aim + times * tuning.LEAST_PRICE) / shop.machines
        for place in range(len(self._kind) - 1, -1, -1):
            if (kind := self._kind[place]) == shop.none:
                self._rest[place] = ending
                continue
            machine, changeover = int(self._machine[place]), int(self._changeover[place])
            early = changeover * shop.attended
            lead = int(shop.load[kind] + shop.processing[kind, shop.column[machine]])
            start = np.maximum(times + changeover, shop.release[kind])
            for down, up in shop.ticks.outages.get(machine, ()):
                start[(start - changeover < up) & (start + lead + shop.unload[kind] > down)] = (
                    up + changeover
                )
            start = shop.past_breaks(start - early, shop.load[kind] + early) + early
            end = shop.past_breaks(start + lead + delay, shop.unload[kind]) + shop.unload[kind]
            after = self._rest[place + 1]
            slope = (after[-1] - after[-2]) / times[1]
            self._rest[place] = (
                np.interp(end, times, after) + np.maximum(end - times[-1], 0) * slope
            )
            self._rest[place] += np.maximum(end - shop.due[kind], 0) * (
                steering.lateness * shop.weight[kind]
            )
            yield 40 + 20 * bool(shop.ticks.breaks)

    def noise(self, count: int) -> Array:
        """Random additions to so many scores."""
        return self._noise(count)

    def nap(self, states: States, parent: Array, turn: int) -> Array:
        """Until its next load can begin, or else for a while; for ever after its last job."""
        shop, clock, queue = self._shop, self._forecast.clock, states.queue
        place = self._place[queue.machine[turn].take(parent), parent]
        kind, now = (
            self._kind.take(place),
            queue.begin[turn].take(parent) + queue.unload[turn].take(parent),
        )
        pause = clock.cell(self._changeover.take(place) * (not shop.attended)) + 1
        until = np.maximum(
            now + pause,
            clock.worked(
                clock.cell(shop.release.take(kind) - self._changeover.take(place) * shop.attended)
            ),
        )
        return np.where(kind == shop.none, NEVER, until)

    def propose(self, states: States, width: int) -> tuple[Visits, int]:
        """A visit to each of the first few machines of the queue, with its next job."""
        kinds = self._kind.take(states.queue.of(self._place))
        turn, cleared = self._turns
        visit, parent = np.nonzero(kinds[turn] != self._shop.none)
        if not len(visit):
            turn = cleared = np.arange(self._shop.machines)
            visit, parent = np.nonzero(kinds != self._shop.none)
        return Visits(parent, turn[visit], cleared[visit], kinds[turn[visit], parent]), 60

    def score(self, visits: Visits, machine: Array, plans: Plans, queue: Queue) -> Array:
        """The score of the plan that each visit leads to."""
        forecast, steering = self._forecast, self._steering
        self._place = self._place.take(visits.parent, 1)
        self._place[machine, plans.each] += 1
        place, done = queue.of(self._place), forecast.clock.cell(queue.of(plans.done))
        earliest, likely = forecast.emptied(queue)
        emptied = earliest + (likely - earliest) * steering.foresight
        is_empty = queue.of(plans.held) == self._shop.none
        # An empty machine may be changed over while it waits, and one with no job left is done.
        idle = forecast.clock.cell(self._changeover.take(place)) * (not self._shop.attended)
        emptied = np.where(is_empty, np.maximum(done, emptied - idle), emptied)
        emptied = np.where(is_empty & (self._kind.take(place) == self._shop.none), done, emptied)
        position = emptied / self._spacing
        below = np.minimum(position.astype(np.intp), _POINTS - 2)
        near, far = (self._rest.take(place * _POINTS + below + step) for step in (0, 1))
        rest = (near + (far - near) * (position - below)).sum(0)
        score: Array = rest + forecast.tardiness(plans, queue, emptied) * steering.lateness
        return score

    def keep(self, index: Array) -> None:
        """Go on with these of the plans that were scored last."""
        self._place = self._place.take(index, 1)
