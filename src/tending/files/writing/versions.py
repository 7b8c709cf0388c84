"""Which format a file needs. Format 1 is written wherever it holds everything."""

from tending.model import Instance, Schedule, arguments_of, solution_of

_FORMAT_1 = {
    *("processing", "machines", "load", "unload", "release", "servers", "breaks", "names"),
    *("resolution", "unit", "work_order"),
}
_FORMAT_3 = {
    *("memory", "skills", "absences"),
    *("machine_shifts", "machine_breaks", "pausable", "after", "lag"),
}


def instance_version(instance: Instance) -> int:
    """1 for alike machines without names, a shared or separate server, and no later argument.

    3 for a memory, people with names, hours or skills, machine hours or routes. Otherwise 2.
    """
    arguments = arguments_of(instance)
    has_people = isinstance(arguments.get("servers"), tuple) or isinstance(instance.shifts, dict)
    if has_people or arguments.keys() & _FORMAT_3:
        return 3
    is_plain = arguments.keys() <= _FORMAT_1 and not isinstance(arguments["processing"], tuple)
    is_rigid = isinstance(arguments["machines"], int) and isinstance(instance.servers, str)
    return 1 if is_plain and is_rigid else 2


def schedule_version(schedule: Schedule) -> int:
    """1 if the instance's is, and the starts and machines settle the rest."""
    if (version := instance_version(schedule.instance)) > 1:
        return version
    if solution_of(schedule).decisions.keys() <= {"start", "machine"}:
        return 1
    return 1 if schedule == Schedule(schedule.instance, schedule.start, schedule.machine) else 2
