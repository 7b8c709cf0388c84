"""Which format a file needs. Format 1 is written wherever it holds everything."""

from tending.model import Instance, Schedule, arguments_of, has_orders, solution_of

_FORMAT_1 = {
    *("processing", "machines", "load", "unload", "release", "servers", "breaks", "names"),
    *("resolution", "unit", "work_order"),
}
_FORMAT_3 = {
    *("memory", "skills", "absences"),
    *("machine_shifts", "machine_breaks", "pausable", "after", "lag"),
}


def instance_version(instance: Instance) -> int:
    """The oldest format that holds this instance.

    Format 1 has identical machines without names, one shared server or a loader and an unloader,
    and the arguments in `_FORMAT_1`. Format 3 adds a plan's memory, named people with their own
    hours or skills, machine hours and routes. Everything else is format 2.
    """
    arguments = arguments_of(instance)
    has_people = isinstance(arguments.get("servers"), tuple) or isinstance(instance.shifts, dict)
    if has_people or arguments.keys() & _FORMAT_3:
        return 3
    is_plain = arguments.keys() <= _FORMAT_1 and not isinstance(arguments["processing"], tuple)
    is_simple_cell = isinstance(arguments["machines"], int) and isinstance(instance.servers, str)
    return 1 if is_plain and is_simple_cell else 2


def schedule_version(schedule: Schedule) -> int:
    """The instance's format, but at least 2 if the starts and machines do not settle the plan."""
    if (version := instance_version(schedule.instance)) > 1:
        return version
    if solution_of(schedule).decisions.keys() <= {"start", "machine"}:
        return 1
    return 1 if schedule == Schedule(schedule.instance, schedule.start, schedule.machine) else 2


def is_shown_by_order(schedule: Schedule) -> bool:
    """Whether a plan's files have orders and runs. A plain list of jobs has no use for them."""
    return has_orders(schedule.instance) or schedule_version(schedule) > 1
