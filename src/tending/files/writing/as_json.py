"""Instances and schedules as JSON."""

import json
from fractions import Fraction
from typing import Any

import numpy as np

from tending.files.meaning.merging import named_arguments
from tending.files.tables.vocabulary import TIMES
from tending.files.writing.predecessors import predecessors
from tending.files.writing.versions import instance_version, is_shown_by_order, schedule_version
from tending.model import (
    Instance,
    Schedule,
    arguments_of,
    format_moment,
    given_names,
    machines_of,
    news_of,
    order_book,
    order_records,
    run_records,
    to_do,
)

_dumps = json.JSONEncoder(ensure_ascii=False).encode
_LONGEST_ROW = 100  # With more machines than this, values by machine are a dict and not a list.


def instance_object(instance: Instance) -> dict[str, Any]:
    """An instance as plain values under the names of its arguments."""
    names = given_names(instance)
    version = instance_version(instance)
    optional = {
        "unit": instance.unit,
        "resolution": instance.resolution,
        "names": names and list(names),
        "work_order": _plain(arguments_of(instance).get("work_order")),
    }
    document = {
        "format_version": version,
        "machines": list(machines_of(instance).names or ()) or instance.machines,
        "servers": _plain(arguments_of(instance).get("servers", "shared")),
        "breaks": list(map(list, instance.breaks)),
        **{key: value for key, value in optional.items() if value is not None},
        **{field: getattr(instance, field).tolist() for field in TIMES},
    }
    return document | _later_arguments(instance, document) if version > 1 else document


def _later_arguments(instance: Instance, written: dict[str, Any]) -> dict[str, Any]:
    """What formats 2 and 3 add: whichever other arguments are not at their defaults."""
    arguments, machines = named_arguments(instance), machines_of(instance)

    def by_machine(row: Any) -> Any:
        if not isinstance(row, dict):
            return row
        if machines.count > _LONGEST_ROW:
            return {machines.name(machine): value for machine, value in row.items()}
        return list(map(row.get, range(machines.count)))

    later = {key: value for key, value in arguments.items() if key not in written}
    if isinstance(arguments["processing"], tuple):
        later["processing"] = list(map(by_machine, arguments["processing"]))
    if "mounted" in later:
        later["mounted"] = by_machine(later["mounted"])
    if "after" in later:
        later["after"] = [{"same_as": x} if type(x) is int else x for x in predecessors(instance)]
    if instance.memory:
        facts = (fact._asdict().items() for fact in instance.memory)
        later["memory"] = [{key: x for key, x in fact if x not in ("", None)} for fact in facts]
    later |= news_of(instance).settings
    if instance.starts_at:
        later["starts_at"] = format_moment(instance.starts_at, exact=True)
    return {key: _plain(value) for key, value in later.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return list(map(_plain, value.tolist() if isinstance(value, np.ndarray) else value))
    return float(value) if isinstance(value, Fraction) else value


def schedule_object(schedule: Schedule) -> dict[str, Any]:
    """A schedule as plain values: per job, the servers' operations, and the instance."""
    instance, version = schedule.instance, schedule_version(schedule)
    names, machine = instance.names, schedule.machine.tolist()
    lists = ["start", "machine", "unload_start", "completion", "load_server", "unload_server"]
    if version > 1:
        lists += ["changeover_start", "processing_end", "late_by"]
    by_order = {}
    if is_shown_by_order(schedule):
        book = order_book(schedule)
        by_order = {"work_orders": order_records(book), "runs": run_records(book)}
    return {
        "format_version": version,
        "makespan": schedule.makespan,
        "tardiness": schedule.tardiness,
        **by_order,
        "names": list(names),
        **{key: getattr(schedule, key).tolist() for key in lists},
        "operations": [
            {
                "start": step.start,
                "end": step.end,
                "action": step.action,
                "job": step.job,
                "name": names[step.job],
                "machine": machine[step.job],
                **({"server": step.server} if version > 1 else {}),
            }
            for step in to_do(schedule)
        ],
        "instance": instance_object(instance),
    }


def json_bytes(objects: list[dict[str, Any]], format: str) -> bytes:
    """JSON with one line for each object. A single object in .json gets a line for each key."""
    if format == "jsonl":
        text = "".join(f"{_dumps(item)}\n" for item in objects)
    elif len(objects) == 1:
        text = _by_key(objects[0], "") + "\n"
    else:
        text = "[\n" + ",\n".join(map(_dumps, objects)) + "\n]\n"
    return text.encode("utf-8", "backslashreplace")  # A lone surrogate becomes a JSON escape.


def _by_key(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_dumps(key)}: {_by_key(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _dumps(item) for item in value) + f"\n{indent}]"
    return _dumps(value)
