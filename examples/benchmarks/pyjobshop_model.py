"""A real cell or shop in whole numbers, as a model for PyJobShop.

Each job has a task for its stay on a machine, with a task for its load tied to the start and a task
for its unload tied to the end. Machines that nothing tells apart are one resource, and so are
servers, which spares the solver their symmetry.
"""

import math
from itertools import product
from typing import Any, NamedTuple

import pyjobshop
from harness import Line, instance_of, merged

import tending


class Job(NamedTuple):
    """One job's values, under the names and with the defaults of `Instance`'s arguments."""

    processing: int | list[int | None]
    load: int = 1
    unload: int = 1
    release: int = 0
    max_wait: int | None = 0
    due: int | None = None
    weight: int = 1
    eligible: list[int] | None = None
    family: str | None = None
    pausable: bool = False
    after: list[int] | None = None
    lag: int = 0

    def time_on(self, machine: int) -> int | None:
        """The processing time on a machine, or None if the job may not run there."""
        if self.eligible is not None and machine not in self.eligible:
            return None
        return self.processing[machine] if isinstance(self.processing, list) else self.processing


class Pool(NamedTuple):
    """Machines that nothing tells apart.

    `clock` is a resource that only processing uses, and that has the machines' breaks.
    """

    machines: list[int]
    resource: Any
    clock: Any


def can_state(line: Line) -> bool:
    """Whether this model covers all features of a cell.

    PyJobShop's setup times need no second resource, and depend on a pair of tasks and not on the
    machines that the tasks get. So we found no way to state attended changeovers or travel. A
    limited wait is stated only where the processing ends a fixed time after the load.
    """
    attended = line.get("changeover") and line.get("attended_changeover", True)
    if line.get("changeover") and line.get("downtime"):
        return False
    if attended or line.get("travel") or line.get("mounted"):
        return False
    jobs = jobs_of(line)
    if line.get("machine_breaks"):
        return all(job.max_wait is None for job in jobs)
    return not any(job.max_wait and isinstance(job.processing, list) for job in jobs)


def jobs_of(line: Line) -> list[Job]:
    """The jobs of a line, whose arguments each hold one value for all jobs or a list of values."""
    given = {key: line[key] for key in Job._fields if key in line}
    return [
        Job(**{key: x[number] if isinstance(x, list) else x for key, x in given.items()})
        for number in range(len(line["processing"]))
    ]


def intervals_of(owner: int, triples: list[list[int]]) -> list[tuple[int, int]]:
    """One machine's or server's intervals, from triples of owner, start and end."""
    return merged([interval for whose, *interval in triples if whose == owner])


class Shop:
    """The model of one line."""

    def __init__(self, line: Line) -> None:
        self.line = line
        self.jobs = jobs_of(line)
        self.model = pyjobshop.Model()
        self.named = bool(line.get("absences") or line.get("skills"))
        self.pools = self._add_pools()
        self.loaders, self.unloaders = self._add_servers()
        self.operations: dict[str, list[int | None]] = {"load": [], "unload": []}
        self.stay_numbers: list[int] = []
        self.stays = [self._add_job(job) for job in self.jobs]
        for stay, job in zip(self.stays, self.jobs, strict=True):
            for earlier in job.after or ():
                self.model.add_end_before_start(self.stays[earlier], stay, job.lag)
        if line.get("changeover"):
            self._add_changeovers()

    def _may_tend(self, server: int, machine: int) -> bool:
        skills = self.line.get("skills")
        return not skills or skills[server] is None or machine in skills[server]

    def _add_pools(self) -> list[Pool]:
        line, model = self.line, self.model
        alike: dict[tuple, list[int]] = {}
        for machine in range(line["machines"]):
            traits = (
                tuple(intervals_of(machine, line.get("downtime", []))),
                tuple(intervals_of(machine, line.get("machine_breaks", []))),
                tuple(job.time_on(machine) for job in self.jobs),
                tuple(self._may_tend(s, machine) for s in range(len(line.get("skills") or ()))),
                machine if line.get("changeover") else None,  # Setup times need single machines.
            )
            alike.setdefault(traits, []).append(machine)
        pools = []
        for (downtime, breaks, *_), machines in alike.items():
            resource = self._add_resource(len(machines), [])
            # A waiting job could stay through a break, so downtime is a task that fills the pool.
            for begin, end in downtime:
                outage = model.add_task(earliest_start=begin, latest_start=begin)
                self._add_mode(outage, resource, end - begin, len(machines))
            clock = None
            if line.get("machine_breaks"):
                clock = self._add_resource(len(machines), list(breaks))
            pools.append(Pool(machines, resource, clock))
        return pools

    def _add_servers(self) -> tuple[list[Any], list[Any]]:
        """The resources that load, and those that unload."""
        servers, breaks = self.line.get("servers"), merged(self.line.get("breaks", []))
        separate = servers == "separate"
        count = servers if isinstance(servers, int) else 1 + separate
        if self.named or separate:
            absences = self.line.get("absences", [])
            off = [merged(breaks + intervals_of(server, absences)) for server in range(count)]
            crew = [self._add_resource(1, intervals) for intervals in off]
        else:
            crew = [self._add_resource(count, breaks)]
        return (crew[:1], crew[1:]) if separate else (crew, crew)

    def _add_resource(self, capacity: int, breaks: list[tuple[int, int]]) -> Any:
        if capacity == 1:
            return self.model.add_machine(breaks)
        return self.model.add_renewable(capacity, breaks)

    def _add_mode(self, task: Any, resource: Any, duration: int, units: int = 1) -> Any:
        demand = units if isinstance(resource, pyjobshop.Renewable) else 0
        return self.model.add_mode(task, resource, duration, demand)

    def _add_job(self, job: Job) -> Any:
        """Add all tasks of a job, and return its stay."""
        model = self.model
        order = model.add_job(0 if job.due is None else job.weight, due_date=job.due or 0)
        waits = job.max_wait != 0 and job.unload > 0
        self.stay_numbers.append(len(model.tasks))
        stay = model.add_task(order, earliest_start=job.release, allow_idle=waits)
        modes = [
            (pool, self._add_mode(stay, pool.resource, job.load + time + job.unload))
            for pool in self.pools
            if (time := job.time_on(pool.machines[0])) is not None
        ]
        if waits and job.max_wait:
            latest = model.add_task()
            model.add_mode(latest, model.add_machine(), 0)
            longest = job.load + job.processing + job.max_wait + job.unload
            model.add_start_before_start(latest, stay, -longest)
            model.add_end_before_start(stay, latest)
        if self.line.get("machine_breaks"):
            self._add_processing(job, stay, modes)
        if load := self._add_operation("load", job.load, self.loaders, modes):
            model.add_start_at_start(stay, load)
        if unload := self._add_operation("unload", job.unload, self.unloaders, modes):
            model.add_end_at_end(stay, unload)
        return stay

    def _add_processing(self, job: Job, stay: Any, modes: list[tuple[Pool, Any]]) -> None:
        """Add a task for the processing, which the breaks of the stay's machine affect."""
        model = self.model
        processing = model.add_task(allow_breaks=job.pausable)
        for pool, mode in modes:
            on_clock = self._add_mode(processing, pool.clock, job.time_on(pool.machines[0]))
            model.add_mode_dependency(mode, [on_clock])
        tie = model.add_start_before_start if job.pausable else model.add_start_at_start
        tie(stay, processing, job.load)
        model.add_end_before_end(processing, stay, job.unload)

    def _add_operation(
        self, kind: str, duration: int, servers: list[Any], modes: list[tuple[Pool, Any]]
    ) -> Any:
        """Add a load or an unload, unless it takes no time."""
        self.operations[kind].append(len(self.model.tasks) if duration else None)
        if not duration:
            return None
        operation = self.model.add_task()
        choices = [self._add_mode(operation, server, duration) for server in servers]
        for pool, mode in modes:
            skilled = [x for s, x in enumerate(choices) if self._may_tend(s, pool.machines[0])]
            if len(skilled) < len(choices):
                self.model.add_mode_dependency(mode, skilled)
        return operation

    def _changeover(self, before: str | None, after: str) -> int:
        """The time to change between families. A machine's first job takes the longest into its."""
        times = self.line["changeover"]
        if before == after:
            return 0
        if not isinstance(times, dict):
            return times
        if not any(isinstance(row, dict) for row in times.values()):
            return times[after]
        if before is None:
            return max(row.get(after, 0) for row in times.values())
        return times[before][after]

    def _add_changeovers(self) -> None:
        """Add setup times. On each machine, an empty task at time 0 comes before the first job."""
        model = self.model
        stays = [(stay, job.family) for stay, job in zip(self.stays, self.jobs, strict=True)]
        for pool in self.pools:
            opening = model.add_task(latest_end=0)
            self._add_mode(opening, pool.resource, 0)
            for (first, before), (second, after) in product([(opening, None), *stays], stays):
                if time := self._changeover(before, after):
                    model.add_setup_time(pool.resource, first, second, time)

    def schedule(self, tasks: list[Any]) -> tending.Schedule:
        """The schedule that the solver's tasks stand for."""
        stays = [tasks[number] for number in self.stay_numbers]
        unload_start = [stay.end - job.unload for stay, job in zip(stays, self.jobs, strict=True)]
        servers = {}
        if len(self.loaders) > 1:
            first = self._number_of(self.loaders[0])
            for kind, numbers in self.operations.items():
                # An operation that takes no time has no task, and any server will do for it.
                chosen = [0 if x is None else tasks[x].resources[0] - first for x in numbers]
                servers[f"{kind}_server"] = chosen
        start = [stay.start for stay in stays]
        instance = instance_of(self.line)
        return tending.Schedule(
            instance, start, self._machines(stays), unload_start=unload_start, **servers
        )

    def _number_of(self, resource: Any) -> int:
        return next(number for number, x in enumerate(self.model.resources) if x is resource)

    def _machines(self, stays: list[Any]) -> list[int]:
        """For each stay, a machine of its pool that is free at its start."""
        pools = {self._number_of(pool.resource): pool.machines for pool in self.pools}
        free = [0] * self.line["machines"]
        machines = [0] * len(stays)
        for job, stay in sorted(enumerate(stays), key=lambda each: (each[1].start, each[1].end)):
            machines[job] = min(pools[stay.resources[0]], key=free.__getitem__)
            free[machines[job]] = stay.end
        return machines


def solve_pyjobshop(line: Line, limit: float, workers: int) -> tending.Schedule | None:
    """The best schedule that PyJobShop finds, if any. It is told our quick bound."""
    first = tending.solve(instance_of(line), time_limit=0)
    shop = Shop(line)
    model = shop.model
    # There is no argument for a known bound, so an empty task of its own ends at that time.
    bound = int(first.lower_bound)
    model.add_mode(model.add_task(earliest_end=bound, latest_end=bound), model.add_machine(), 0)
    tardiness_weight = 2 * int(first.makespan) if line.get("due") else 0
    model.set_objective(weight_makespan=1, weight_total_tardiness=tardiness_weight)
    result = model.solve(
        time_limit=limit, display=False, num_workers=workers, catch_sigint_signal=False
    )
    if result.status == pyjobshop.SolveStatus.INFEASIBLE:
        raise RuntimeError("PyJobShop calls the model infeasible.")
    return None if math.isinf(result.objective) else shop.schedule(result.best.tasks)
