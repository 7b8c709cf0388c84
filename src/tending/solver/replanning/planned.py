"""The old plan and its memory, converted to the changed instance's clock and machine numbers."""

from collections import defaultdict
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    Fact,
    Instance,
    Memory,
    Schedule,
    TendingError,
    clock_of,
    details_of,
    jobs_of,
    machines_of,
    part_name,
    plain_time,
    solution_of,
    ticks_of,
    units_per_hour,
)

_MOST_INFERRED = 100_000
"""A higher number after a name is more likely an order's number than a piece's."""


class PlannedJob(NamedTuple):
    """A job of the old plan, with exact times on the changed instance's clock.

    Attributes:
        machine: Its number in the changed instance; None if the machine is gone.
    """

    machine_name: str
    machine: int | None
    family: str | None
    load_server: int
    unload_server: int
    changeover_start: Fraction
    start: Fraction
    load_end: Fraction
    processing_end: Fraction
    unload_start: Fraction
    completion: Fraction


def planned_jobs(schedule: Schedule, changed: Instance) -> dict[str, PlannedJob]:
    """Each job of a schedule by its name."""
    ticks_of(changed)  # Refuses anything but an Instance.
    old = schedule.instance
    solution = solution_of(schedule).on(ticks_of(old))
    zero, ratio = _conversion(old, changed)
    # Ints are as exact as Fractions, and much faster.
    offset, step = (int(x) if x == int(x) else x for x in (zero, solution.ticks.tick * ratio))
    names = list(map(machines_of(old).name, solution.machine.tolist()))
    number = {name: machines_of(changed).called(name) for name in set(names)}
    times = [solution.changeover_start, solution.start, solution.load_end, solution.processing_end]
    times += [solution.unload_start, solution.completion]
    columns: list[Any] = [names, map(number.get, names), old.family or [None] * old.jobs]
    columns += [servers.tolist() for servers in solution.server]
    columns += [[offset + step * count for count in column.tolist()] for column in times]
    return dict(zip(old.names, map(PlannedJob._make, zip(*columns, strict=True)), strict=True))


def exact(time: Any) -> Fraction:
    """An int, a float of a few decimals or a Fraction, as the number that it stands for."""
    return Fraction(str(time)) if isinstance(time, float) else Fraction(time)


def converted(time: Any, old: Instance, changed: Instance) -> Fraction:
    """A time of the old instance on the changed one's clock."""
    if (old.unit, old.starts_at) == (changed.unit, changed.starts_at):
        return exact(time)
    offset, ratio = _conversion(old, changed)
    return offset + ratio * exact(time)


def converted_duration(length: Any, old: Instance, changed: Instance) -> Fraction:
    """A length of time in the old instance's unit, in that of the changed one."""
    return (
        exact(length) if old.unit == changed.unit else exact(length) * _conversion(old, changed)[1]
    )


def memory_of(old: Instance, changed: Instance) -> Memory:
    """What the old plan remembers, on the changed instance's clock."""

    def moved(time: Any) -> Any:
        return None if time is None else plain_time(converted(time, old, changed))

    memory = old.memory or (_inferred_memory(old) if old.now and not ticks_of(old).routes else ())
    return tuple(fact._replace(start=moved(fact.start), end=moved(fact.end)) for fact in memory)


def history_of(
    memory: Memory, planned: dict[str, PlannedJob], changed: Instance
) -> dict[str, PlannedJob]:
    """The planned jobs, and the earlier finished jobs whose machine and times are remembered."""
    history = {}
    called = machines_of(changed).called
    for kind, name, machine, start, end, _ in memory:
        if kind == "finished" and machine:
            # The memory has no family, no servers and no times between the start and the end.
            times = [exact(start)] * 3 + [exact(end)] * 3
            history[name] = PlannedJob(machine, called(machine), None, 0, 0, *times)
    return history | planned


def piece_number(name: str) -> int:
    """The number of a piece of a lot, such as 3 for "Hub #3". A lone piece is the first."""
    digits = name[len(part_name(name)) + 2 :]
    return int(digits) if 0 < len(digits) < 10 else 1


def _inferred_memory(old: Instance) -> Memory:
    """A guess at the memory of a plan that an earlier release replanned, and saved without one.

    The gaps in the numbers of a lot are finished pieces, and downtime in force is a breakdown.
    Those releases had no routes, so this is not for a plan that has any.
    """
    jobs = jobs_of(old)
    lots = defaultdict[str, dict[int, str]](dict)
    for name in jobs:
        lots[part_name(name)][piece_number(name)] = name
    facts = []
    for part, pieces in lots.items():
        if (last := max(pieces)) <= _MOST_INFERRED:
            details = details_of(jobs[pieces[last]])
            gaps = sorted({*range(1, last)} - {*pieces})
            facts += [Fact("finished", f"{part} #{number}", details=details) for number in gaps]
    name_of = machines_of(old).name
    facts += [
        Fact("downtime", "", name_of(k), a, b) for k, a, b in old.downtime if a <= old.now < b
    ]
    return tuple(facts)


def _conversion(old: Instance, new: Instance) -> tuple[Fraction, Fraction]:
    """The old time 0 on the new clock, and the old unit in the new."""
    ratio, offset = Fraction(1), Fraction(0)
    if units_per_hour(old.unit) and units_per_hour(new.unit):
        ratio = Fraction(*(clock_of(each).microseconds("unit") for each in (old, new)))
    elif old.unit and new.unit and old.unit != new.unit:
        raise TendingError(
            f'unit: the plan is in "{old.unit}" and the jobs are in "{new.unit}". Give one unit.'
        )
    if old.starts_at and new.starts_at:
        offset = clock_of(new).read(old.starts_at, "the plan's starts_at")
    return offset, ratio
