"""Lower bounds on the tardiness and on the makespan of every way to finish a node.

They use the zone's earliest times and none of its upper limits. So they also hold if the node's
last operation is put off to a later window.
"""

from functools import lru_cache, partial
from itertools import accumulate
from math import inf
from typing import NamedTuple

from tending.solver.proving.general_tree.alone import earliest_end
from tending.solver.proving.general_tree.cell import ANYWHERE, Cell, Job
from tending.solver.proving.general_tree.node import NOBODY, Node
from tending.solver.proving.general_tree.zone import CLOCK, SERVERS, ZERO


class _Left(NamedTuple):
    """What depends only on the set of jobs that are not yet loaded.

    Attributes:
        jobs: Each after its predecessors.
        work: The sum of their least lengths.
        lost: The sum of `_lost_before_unload`.
        lightest: The least weight of a job that has a due date.
        dated: The positions in `jobs` of those that have a due date.
        ranks: For i = 1, 2, ..., over the dated jobs: the i-th due date, and the sums of the i
            least lengths, operations, and operations with the time lost before them.
    """

    jobs: list[int]
    families: set[int]
    work: int
    loads: list[int]
    unloads: list[int]
    lost: int
    dated: list[int]
    lightest: int
    ranks: list[tuple[float, int, int, int]]


class Bounds:
    """The bounds for the nodes of one cell."""

    def __init__(self, cell: Cell) -> None:
        self._cell = cell
        self._left = lru_cache(5000)(partial(_summary, cell))
        self._end = lru_cache(50_000)(partial(earliest_end, cell))
        self._skilled = {
            servers: [cell.skilled(servers, machine) or servers for machine in cell.machines]
            for servers in (cell.loaders, cell.unloaders)
        }
        families = range(len(cell.changeover[0]))
        origins = {*families, *cell.mounted}
        # The quickest changeover into each family from any other.
        self._entry = [
            min((cell.changeover[origin][to] for origin in origins - {to}), default=0)
            for to in families
        ]
        # A machine changes over directly, or does another job first and then pays some entry.
        detour = min(map(_length, cell.jobs))
        self._change = [
            [min(time, detour + entry) for time, entry in zip(row, self._entry, strict=True)]
            for row in cell.changeover
        ]

    def of(self, node: Node) -> tuple[float, float]:
        """The least weighted tardiness, and the least makespan."""
        cell, times = self._cell, node.zone[ZERO]
        left = self._left(node.left)
        free = times[cell.machine_column : cell.machine_column + len(node.stations)]
        tardiness = node.cost
        for column, number in enumerate(node.unsettled, -len(node.unsettled)):
            tardiness += cell.jobs[number].weight * (times[column] - cell.jobs[number].due)
        # A job on a machine is unloaded once it is finished and a server can be there.
        unloader = self._arrivals(node, cell.unloaders)
        unloads = walks = 0
        for machine, (number, _, _) in enumerate(node.stations):
            if number != NOBODY:
                job, start = cell.jobs[number], max(free[machine], unloader[machine])
                start = cell.unloading[machine].first_fit_one(start, job.unload)
                free[machine] = end = start + job.unload
                unloads += job.unload
                walks += node.places[0] not in (machine, ANYWHERE)
                if end > job.due:
                    tardiness += job.weight * (end - job.due)
        # A family that is on no machine needs a changeover into it.
        absent = left.families.difference([station.family for station in node.stations])
        changes = sum([self._entry[family] for family in absent])
        attended = changes if cell.attended else 0
        makespan = max(*free, self._server_bound(times, left, unloads, attended, walks))
        if not left.jobs:
            return tardiness, makespan

        loader = self._arrivals(node, cell.loaders) if cell.ticks.separate else unloader
        ends = self._ends(node, left.jobs, free, loader)
        ready = sorted(map(max, free, loader if left.loads[0] else [times[CLOCK]] * len(free)))
        after_ready = 0 if cell.early else attended  # An early changeover may begin sooner.
        makespan = max(makespan, *ends, self._machine_bound(ready, left, after_ready))
        if changes > after_ready:
            makespan = max(makespan, _split_end(sorted(free), left.work + changes))
        if left.dated:
            tardiness += self._tardiness_left(times, left, ends, ready)
        return tardiness, makespan

    def _arrivals(self, node: Node, servers: range) -> list[float]:
        """For each machine, the first time at which one of these servers can start work there."""
        cell, times = self._cell, node.zone[ZERO]
        if not (cell.longest_walk or cell.ticks.skills):
            first = min(times[SERVERS + servers.start : SERVERS + servers.stop])
            return [first] * len(cell.machines)
        walks = [cell.walk[place] for place in node.places]
        return [
            max(times[CLOCK], min([times[SERVERS + each] + walks[each][machine] for each in able]))
            for machine, able in enumerate(self._skilled[servers])
        ]

    def _ends(
        self, node: Node, jobs: list[int], free: list[float], loader: list[float]
    ) -> list[float]:
        """The completion of each job if it had the cell to itself, on its best machine.

        It starts no earlier than its lag after its predecessors' completions, or their bounds.
        """
        cell = self._cell
        clock = node.zone[ZERO][CLOCK]
        ends = []
        batch_ends = node.zone[ZERO][cell.batch_column :]
        if cell.batches:
            for (number, _, _), end in zip(node.stations, free, strict=True):
                if number != NOBODY:
                    for batch in cell.jobs[number].part_of:
                        batch_ends[batch] = max(batch_ends[batch], end)
        changes = [self._change[station.family] for station in node.stations]
        since = [max(time, clock - cell.early) for time in free] if cell.attended else free
        ticks = cell.ticks
        has_calendars = ticks.breaks or ticks.downtime or ticks.absences or ticks.machine_breaks
        for number in jobs:
            load, processing, release, family, unload = (job := cell.jobs[number])[:5]
            best, earliest = inf, max(release, clock)
            if job.after:
                earliest = max(earliest, batch_ends[job.awaits] + job.lag)
            for machine, time in processing:
                start = since[machine] + changes[machine][family]
                if start < earliest:
                    start = earliest
                if load and start < loader[machine]:
                    start = loader[machine]
                if (end := start + load + time + unload) < best:
                    best = (
                        min(best, self._end(number, machine, time, start)) if has_calendars else end
                    )
            ends.append(best)
            for batch in job.part_of:
                batch_ends[batch] = max(batch_ends[batch], best)
        return ends

    def _server_bound(
        self, times: list[float], left: _Left, unloads: int, changes: int, walks: int
    ) -> float:
        """The servers must do all the operations that are left, outside the breaks.

        A lone server also loses time, in a break or not. It must walk to each job that is on
        another machine, and each job that is left costs it `_lost_before_unload`. These times do
        not overlap, because each comes just before a different unload.
        """
        cell = self._cell
        loads, unloads = sum(left.loads) + changes, sum(left.unloads) + unloads
        if cell.ticks.separate:
            return max(
                self._served(times, cell.loaders, loads),
                self._served(times, cell.unloaders, unloads),
            )
        end = self._served(times, cell.servers, loads + unloads)
        if len(cell.servers) == 1 and cell.shortest_walk:
            away = left.lost + walks * cell.shortest_walk
            return max(end, times[SERVERS] + loads + unloads + away)
        return end

    def _served(self, times: list[float], servers: range, work: int) -> float:
        """When these servers could have done this work, if it could be split freely."""
        if not work:
            return 0
        outset = times[CLOCK] - self._cell.early
        free = sorted([max(times[SERVERS + each], outset) for each in servers])
        if not self._cell.ticks.breaks:
            return _split_end(free, work)
        calendar = self._cell.calendar
        return calendar.reached_one(_split_end([*map(calendar.worked_one, free)], work))

    def _machine_bound(self, ready: list[float], left: _Left, changes: int) -> float:
        """The machines that take any of the jobs left must share their lengths.

        With c loaders, two of any c + 1 loads have the same server. So if every load needs a
        server, the i-th machine starts at least one load and one walk after the (i - c)-th. The
        same argument holds at the end: with c unloaders, the i-th machine from last ends at least
        one unload and one walk before the (i - c)-th from last.
        """
        cell = self._cell
        loaders, unloaders = len(cell.loaders), len(cell.unloaders)
        load = left.loads[0] + cell.shortest_walk if left.loads[0] else 0
        unload = left.unloads[0] + cell.shortest_walk if left.unloads[0] else 0
        starts = ready[: len(left.jobs)]
        for index in range(loaders, len(starts)):
            starts[index] = max(starts[index], starts[index - loaders] + load)
        lost = [start + index // unloaders * unload for index, start in enumerate(starts)]
        return _split_end(lost, left.work + changes)

    def _tardiness_left(
        self, times: list[float], left: _Left, ends: list[float], ready: list[float]
    ) -> float:
        """A bound on the weighted tardiness of the jobs left.

        Split each weight into the least weight and the rest. The rest is charged job by job, at the
        job's own earliest end. The least weight is the same for all jobs, so the cheapest way to
        pair completions with due dates is in order. The i-th completion is no earlier than the i-th
        of the jobs' earliest ends. Nor is it before the machines, or the servers, have done the i
        jobs that ask least of them.
        """
        cell = self._cell
        cost: float = 0
        for index in left.dated:
            job = cell.jobs[left.jobs[index]]
            if ends[index] > job.due:
                cost += (job.weight - left.lightest) * (ends[index] - job.due)
        own = sorted([ends[index] for index in left.dated])
        for index, (due, work, operations, occupied) in enumerate(left.ranks):
            end = max(own[index], _split_end(ready[: index + 1], work))
            if len(cell.servers) == 1 and operations:
                end = max(
                    end, self._served(times, cell.servers, operations), times[SERVERS] + occupied
                )
            if end > due:
                cost += left.lightest * (end - due)
        return cost


def _summary(cell: Cell, bits: int) -> _Left:
    numbers = [number for number in cell.order if bits >> number & 1]
    jobs = [cell.jobs[number] for number in numbers]
    dated = [job for job in jobs if job.weight]
    needs = (
        [_length(job) for job in dated],
        [job.load + job.unload for job in dated],
        [job.load + job.unload + _lost_before_unload(cell, job) for job in dated],
    )
    work, operations, occupied = (accumulate(sorted(need)) for need in needs)
    return _Left(
        jobs=numbers,
        families={job.family for job in jobs},
        work=sum(map(_length, jobs)),
        loads=sorted(job.load for job in jobs),
        unloads=sorted(job.unload for job in jobs),
        lost=sum(_lost_before_unload(cell, job) for job in jobs),
        dated=[index for index, job in enumerate(jobs) if job.weight],
        lightest=min((job.weight for job in dated), default=0),
        ranks=list(zip(sorted(job.due for job in dated), work, operations, occupied, strict=True)),
    )


def _split_end(free: list[float], work: float) -> float:
    """When work would end if it could be split freely among resources free at these sorted times.

    If k of them take part, it ends no earlier than if the first k all ended together.
    """
    level = inf
    for count, time in enumerate(free, 1):
        work += time
        if (mean := -(-work // count)) < level:
            level = mean
    return level


def _length(job: Job) -> int:
    return job.load + min(time for _, time in job.processing) + job.unload


def _lost_before_unload(cell: Cell, job: Job) -> int:
    """The time that a lone server loses before a job's unload.

    Either it has stayed at the machine since the load, or it must walk back to it.
    """
    processing = min(time for _, time in job.processing)
    return min(cell.shortest_walk, processing) if job.load and job.unload else 0
