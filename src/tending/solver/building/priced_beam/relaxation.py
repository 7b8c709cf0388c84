"""The relaxation that prices come from: the time on offer, and the starts that jobs can take."""

from typing import Any, NamedTuple

import numpy as np

from tending.model import Array, Buckets
from tending.placement import CoarseCalendars
from tending.solver.building.priced_beam.prefix import FixedPrefix
from tending.solver.building.priced_beam.tuning import TUNING, Weights

_BARRED = 1e30
_MOST_DELAYS = 3


class Starts(NamedTuple):
    """Ways to run a job alone, by point of the grid, column and kind. Times are in buckets.

    Attributes:
        start: When it takes its machine.
        end: When it leaves it.
        served: By kind: a server's time for it. All of that is charged at the start, because the
            visit that loads it also unloads the job before.
        penalty: The cost of being late, and of ending after the target.
    """

    start: Array
    end: Array
    served: Array
    penalty: Array


class Relaxation:
    """The time from a prefix to a little beyond a target, cut into stretches.

    Attributes:
        grid: The first bucket of each stretch. The last one runs to the last bucket.
        width: The buckets in each.
        stretch: The stretch of each bucket.
        on_duty: By server and bucket: whether it works. Alike servers share one row.
        servers: By bucket: how many servers work; in a break, how many there are.
        hours: The machines' own calendars in buckets, if any has breaks.
    """

    def __init__(
        self, prefix: FixedPrefix, buckets: Buckets, target: int, weights: Weights
    ) -> None:
        self.prefix, self.shop, self.buckets = prefix, prefix.shop, buckets
        self.target, self.weights = target, weights
        self.grid = self._grid()
        self.width = np.diff(self.grid, append=buckets.count).astype(np.float64)
        self.stretch = np.maximum(self.grid.searchsorted(np.arange(buckets.count), "right") - 1, 0)
        shop, ticks = self.shop, self.shop.ticks
        self.on_duty, self.servers = buckets.on_duty[None], np.full(buckets.count, shop.servers)
        if shop.shifts:
            off = list(map(ticks.off_duty, range(shop.servers)))
            self.on_duty = (
                CoarseCalendars(off, buckets.size, buckets.count).on_duty & buckets.on_duty
            )
            self.servers = np.maximum(self.on_duty.sum(0), 1)
        stops = list(map(ticks.stops, range(shop.machines)))
        self.hours = CoarseCalendars(stops, buckets.size, buckets.count) if shop.hours else None

    def supply(self) -> Array:
        """The buckets on offer in each stretch: a row for each column, then the servers'."""
        shop, plans, size = self.shop, self.prefix.plans, self.buckets.size
        free = self.width - self._before((plans.done + shop.unload[plans.held]) / size)
        for machine, outages in shop.ticks.outages.items():
            down, up = np.array(outages).T[..., None] / size
            free[machine] -= (self._before(up) - self._before(down)).sum(0)
        machines = np.zeros((len(shop.example), len(self.grid)))
        np.add.at(machines, shop.column, np.maximum(free, 0))
        return np.vstack(
            [machines, np.add.reduceat(self.servers * self.buckets.on_duty, self.grid)]
        )

    def efficiency(self) -> float:
        """The share of the machines' time that can be put to use; 0 if no job is late.

        The cost of lateness depends on how fast the cell really works. That is read off the
        prefix's solution.
        """
        solution, buckets = self.prefix.solution, self.buckets
        if not solution.objective.tardiness:
            return 0
        ends = np.zeros(self.shop.machines, np.int64)
        np.maximum.at(ends, solution.machine, solution.completion)
        parts = solution.changeover, solution.ticks.load, solution.processing, solution.ticks.unload
        used = max(1, int(buckets.worked(buckets.of(ends)).sum())) * buckets.size
        return min(1, sum(int(part.sum()) for part in parts) / used + TUNING.efficiency_gain)

    def cost_of_delay(self) -> Array:
        """A first guess at a bucket's price: the cost of delaying the solution's late jobs."""
        shop, solution, jobs = self.shop, self.prefix.solution, self.prefix.jobs
        late = jobs[solution.lateness[jobs] > 0]
        until = self.stretch.take(self.buckets.of(solution.completion[late]), mode="clip")
        weight = np.bincount(until, shop.weight[shop.kinds.of_job[late]], len(self.grid))
        by_machine = weight[::-1].cumsum()[::-1] * (
            self.weights.lateness * self.buckets.size / shop.machines
        )
        return np.vstack([np.tile(by_machine, (len(shop.example), 1)), 0 * by_machine])

    def starts(self, kinds: Array) -> Starts:
        """These kinds' first starts from each point on, if only the calendars hinder."""
        shop, buckets = self.shop, self.buckets
        load, unload, wait = shop.load[kinds], shop.unload[kinds], shop.wait[kinds]
        barred = shop.never == shop.processing[kinds].T
        lead = load + shop.processing[kinds].T * ~barred
        points = self.grid[:, None, None].astype(shop.dtype) * buckets.size
        start = np.maximum(points, shop.release[kinds]) + np.zeros_like(lead)
        machine = shop.example[:, None]
        for _ in range(_MOST_DELAYS):
            start = shop.tended.first_fit(machine, start, load)
            clear, done = start + load, start + lead
            if shop.hours:
                clear, done = shop.hours.process(machine, clear, lead - load, shop.pausable[kinds])
            unloading = shop.tended.first_fit(machine, done, unload)
            later = clear - load + np.maximum(unloading - done - wait, 0)
            if shop.ticks.downtime:
                down, up = shop.next_outage(np.broadcast_to(machine, start.shape), start)
                later = np.where(unloading + unload > down, np.maximum(later, up), later)
            unsettled, start = later > start, later
            if not unsettled.any():
                break
        end = np.where(unsettled, start + lead + shop.kinds.length[0], unloading) + unload
        penalty = (
            self.weights.overshoot_penalty * np.maximum(end - self.target, 0) + barred * _BARRED
        )
        if shop.ticks.due is not None:
            penalty += (
                self.weights.lateness * shop.weight[kinds] * np.maximum(end - shop.due[kinds], 0)
            )
        served = load + unload + shop.usual.travel * (load + unload > 0)
        return Starts(buckets.of(start), buckets.of(end), served / buckets.size, penalty)

    def _before(self, bucket: Array) -> Array:
        """How much of each stretch lies before each of these buckets."""
        part: Array = np.clip(bucket - self.grid, 0, self.width)
        return part

    def _grid(self) -> Array:
        """Points spread evenly over the working time, and the edges of the calendars."""
        shop, buckets, points = self.shop, self.buckets, TUNING.grid_points
        end = max(
            1, min(buckets.count - 2, int(self.target * 1.05 + shop.usual.length) // buckets.size)
        )
        begin = min(int(self.prefix.plans.done.min()) // buckets.size, end - 1)
        first, last = buckets.worked(np.array([begin, end], np.int32)).tolist()
        even = buckets.resumed(first + np.arange(points, dtype=np.int32) * (last - first) // points)
        pause, resume = shop.calendar.begin, shop.calendar.end
        last_loads = pause - int(shop.load.max()) - 1
        outages = np.array([span[1:] for span in shop.ticks.downtime], np.int64).ravel()
        edges = -(-np.concatenate([last_loads, pause, resume, outages]) // buckets.size)
        own = {*(shop.ticks.absences or {}).values(), *(shop.ticks.machine_breaks or {}).values()}
        own_edges = np.array([edge for spans in own for span in spans for edge in span], np.int64)
        chosen: list[Any] = [[begin, end], np.clip(even, begin, end)]
        for some in edges, np.unique(-(-own_edges // buckets.size)):
            inside = some[(some > begin) & (some < end)]
            if len(inside) <= 2 * points:
                chosen.append(inside)
        return np.unique(np.concatenate(chosen)).astype(np.int32)
