"""The bars of a Gantt chart in layers, each of which has one colour and one key in the legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from tending.model import IntArray, Schedule, given_work_orders, order_book, printable, solution_of
from tending.views.shared import palette
from tending.views.shared.bars import NO_BARS, Bars, FloatArray, joined, sorted_bars
from tending.views.shared.calendars import MACHINE_BREAK, TimeOff, split_at, times_off
from tending.views.shared.wording import shortened

PHASES = ("changeover", "load", "processing", "wait", "unload")
"""What a job goes through on its machine. Pauses in processing form a layer "paused"."""

_LONGEST_FAMILY = 24  # characters in a legend


@dataclass(frozen=True, eq=False)
class Layers:
    """A schedule's bars, given which machines and servers have a lane and which time is shown."""

    schedule: Schedule
    machines: IntArray
    servers: IntArray
    window: tuple[float, float]
    by_order: bool

    @cached_property
    def machine_lane(self) -> IntArray:
        """The lane of each job's machine."""
        return self.machines.searchsorted(self.schedule.machine).astype(np.int64)

    def server_lane(self, phase: str) -> IntArray:
        """The lane of the server that does this phase of each job."""
        server = self.schedule.unload_server if phase == "unload" else self.schedule.load_server
        return len(self.machines) + self.servers.searchsorted(server).astype(np.int64)

    def span(self, phase: str) -> tuple[FloatArray, FloatArray]:
        """When one of the `PHASES` of each job, or the whole "job", starts and ends."""
        if phase == "job":
            return self._edges[0], self._edges[-1]
        return self._edges[PHASES.index(phase)], self._edges[PHASES.index(phase) + 1]

    def on_machines(self, phase: str) -> Bars:
        """The bars of one phase, or of the whole "job", in the machines' lanes."""
        return sorted_bars(self.machine_lane, *self.span(phase), self._jobs)

    @cached_property
    def calendars(self) -> list[TimeOff]:
        """The times off of all lanes."""
        return times_off(solution_of(self.schedule), self.machines, self.servers, self.window)

    @property
    def common_breaks(self) -> list[TimeOff]:
        """The breaks that run through the lanes of all machines."""
        lanes = len(self.machines)
        return [x for x in self.calendars if x.lanes[:lanes] == range(lanes) and not x.is_on_top]

    @cached_property
    def phases(self) -> dict[str, Bars]:
        """The machines' bars by phase. The pauses are cut out of the processing, as "paused"."""
        phases = {phase: self.on_machines(phase) for phase in PHASES}
        work, pausable = phases["processing"], solution_of(self.schedule).ticks.pausable
        if pausable is None:
            return phases | {"paused": NO_BARS}
        stops = [off for off in self.calendars if off.kind == MACHINE_BREAK]
        running, paused = split_at(work.where(pausable[work.job]), stops)
        running = joined(running, work.where(~pausable[work.job]))
        return phases | {"processing": running, "paused": paused}

    @cached_property
    def work(self) -> Bars:
        """When the machines are busy. As in the utilisation, pauses and waits do not count."""
        return joined(*(self.phases[phase] for phase in PHASES if phase != "wait"))

    @cached_property
    def machine_bars(self) -> dict[str, Bars]:
        """The machines' layers: the `phases`, with processing split into one for each tint."""
        layers: dict[str, Bars] = {}
        for phase, bars in self.phases.items():
            if phase == "processing":
                layer = self.processing_layer[bars.job]
                layers |= {name: bars.where(layer == k) for k, name in enumerate(self.tints)}
            else:
                layers[phase] = bars
        return layers

    @cached_property
    def operations(self) -> dict[str, Bars]:
        """What the servers do at the machines."""
        attended = ("changeover",) if self.schedule.instance.attended_changeover else ()
        return {
            phase: sorted_bars(self.server_lane(phase), *self.server_span(phase), self._jobs)
            for phase in (*attended, "load", "unload")
        }

    def server_span(self, phase: str) -> tuple[FloatArray, FloatArray]:
        """When a server does this phase of each job. It takes no time if it was over by `now`."""
        start, end = self.span(phase)
        ticks = solution_of(self.schedule).ticks
        started = np.isin(self._jobs, [each.job for each in ticks.started])
        return start, np.where(started & (end <= self.schedule.instance.now), start, end)

    @cached_property
    def server_bars(self) -> dict[str, Bars]:
        """The servers' layers: their `operations`, and their travel if the cell has any."""
        if not solution_of(self.schedule).ticks.travel:
            return self.operations
        trips = map(self._trips, range(len(self.servers)))
        return self.operations | {"travel": joined(*trips)}

    def _trips(self, index: int) -> Bars:
        """The travel of one of the `servers`. Each trip is shown as late as it can be made."""
        solution, server = solution_of(self.schedule), int(self.servers[index])
        start, end = solution.spans(server)
        job, _ = solution.owners(server)
        order = start.argsort(kind="stable")
        route = solution.machine[job[order]].tolist()
        walk = np.array(list(map(solution.ticks.walk, route, route[1:])), np.int64)
        arrival = start[order[1:]]
        departure = np.maximum(arrival - solution.steps(walk), end[order[:-1]])
        leaves, arrives = (solution.times(each).astype(np.float64) for each in (departure, arrival))
        return Bars(np.full(len(walk), len(self.machines) + index), leaves, arrives, job[order[1:]])

    @cached_property
    def late(self) -> Bars:
        """The late jobs on their machines."""
        jobs = self.on_machines("job")
        return jobs.where(self.schedule.late_by[jobs.job] > 0)

    @cached_property
    def order_tints(self) -> list[str] | None:
        """Each job's tint if jobs are tinted by order, or None if they are tinted by family.

        A route that passes through several orders takes the tint of its last order. That does not
        apply if the user has named the orders, or if all routes end in the same order.
        """
        instance, steps = self.schedule.instance, order_book(self.schedule).steps
        names: Sequence[str] = instance.work_order if self.by_order else ()
        if steps and not given_work_orders(instance) and len(set(steps.final_order)) > 1:
            names = steps.final_order if self.by_order or not instance.family else ()
        return list(map(cache(palette.order_tint), names)) or None

    @cached_property
    def tints(self) -> dict[str, str]:
        """The layers of processing with their tints: of the orders, or else of the families.

        Orders or families share a tint if there are many.
        """
        if self.order_tints:
            return {f"orders in {tint}": tint for tint in sorted(set(self.order_tints))}
        names, tints = list(self._family_numbers), len(palette.TINTS)
        layers: dict[str, str] = {}
        for first, tint in enumerate(palette.TINTS[: len(names)]):
            sharing = names[first::tints]
            listed = printable(", ".join(sharing[:2])) + (", ..." if len(sharing) > 2 else "")
            noun = "families" if len(sharing) > 1 else "family"
            label = f"{noun} {shortened(listed, _LONGEST_FAMILY)}"
            layers[f"{label} ({first + 1})" if label in layers else label] = tint
        return layers or {"processing": palette.PALE}

    @cached_property
    def processing_layer(self) -> IntArray:
        """Which of `tints` each job is in."""
        if self.order_tints:
            number = {tint: number for number, tint in enumerate(self.tints.values())}
            return np.array([number[tint] for tint in self.order_tints], np.int64)
        if (family := self.schedule.instance.family) is None:
            return np.zeros_like(self._jobs)
        numbers, tints = self._family_numbers, len(palette.TINTS)
        return np.array([numbers[name] % tints for name in family], np.int64)

    def colour(self, layer: str) -> str:
        """A layer's fill."""
        return self.tints.get(layer) or palette.FILLS[layer]

    def in_legend(self) -> list[str]:
        """The layers that a legend lists: all that have a bar, except the orders' tints."""
        layers = self.server_bars | self.machine_bars | {"late": self.late}
        order = dict.fromkeys([*self.machine_bars, *layers])
        unlisted = self.tints if self.order_tints else ()
        return [layer for layer in order if len(layers[layer].job) and layer not in unlisted]

    @cached_property
    def share_layers(self) -> dict[str, Bars]:
        """The layers that a crowded machine lane shows as shares: by family, but not by order."""
        return self.phases if self.order_tints else self.machine_bars

    @cached_property
    def _family_numbers(self) -> dict[str, int]:
        names = dict.fromkeys(self.schedule.instance.family or ())
        return {name: number for number, name in enumerate(names)}

    @cached_property
    def _jobs(self) -> IntArray:
        return np.arange(self.schedule.instance.jobs, dtype=np.int64)

    @cached_property
    def _edges(self) -> list[FloatArray]:
        """The times at which the phases meet. They come from ticks, as sums of floats drift."""
        plan = solution_of(self.schedule)
        done = np.minimum(plan.processing_end, plan.unload_start)  # an unload may come too early
        edges = plan.changeover_start, plan.start, plan.load_end, done, plan.unload_start
        return [plan.times(edge).astype(np.float64) for edge in (*edges, plan.completion)]
