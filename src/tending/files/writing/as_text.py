"""Instances and schedules as JSON, and instances in the benchmark layout."""

import json
from collections.abc import Sequence
from typing import Any

from tending.files.tables.from_json import FORMAT_VERSION
from tending.files.tables.vocabulary import JOBS
from tending.model import Instance, Schedule, TendingError, format_time, given_names, operations

_dumps = json.JSONEncoder(ensure_ascii=False).encode


def instance_object(instance: Instance) -> dict[str, Any]:
    """An instance as plain values under the names of its arguments."""
    names = given_names(instance)
    optional = {
        "unit": instance.unit,
        "resolution": instance.resolution,
        "names": names and list(names),
    }
    return {
        "format_version": FORMAT_VERSION,
        "machines": instance.machines,
        "servers": instance.servers,
        "breaks": list(map(list, instance.breaks)),
        **{key: value for key, value in optional.items() if value is not None},
        **{field: getattr(instance, field).tolist() for field in JOBS.times},
    }


def schedule_object(schedule: Schedule) -> dict[str, Any]:
    """A schedule as plain values: per job, the servers' operations, and the instance."""
    names, machine = schedule.instance.names, schedule.machine.tolist()
    steps = zip(*(column.tolist() for column in operations(schedule)), strict=True)
    return {
        "format_version": FORMAT_VERSION,
        "makespan": schedule.makespan,
        "names": list(names),
        "start": schedule.start.tolist(),
        "machine": machine,
        "unload_start": schedule.unload_start.tolist(),
        "completion": schedule.completion.tolist(),
        "operations": [
            {
                "start": start,
                "end": end,
                "action": "load" if is_load else "unload",
                "job": job,
                "name": names[job],
                "machine": machine[job],
            }
            for start, end, job, is_load in steps
        ],
        "instance": instance_object(schedule.instance),
    }


def json_bytes(objects: list[dict[str, Any]], format: str) -> bytes:
    """A line for each object or, for a single object in .json, for each key."""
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


def benchmark_bytes(instances: Sequence[Instance]) -> bytes:
    """The instances in the benchmark layout."""
    lines = [str(len(instances))]
    for instance in instances:
        if instance.release.any() or instance.breaks or instance.servers != "shared":
            raise TendingError(
                "the benchmark layout has no place for releases, breaks or two servers. "
                "Choose JSON."
            )
        if not instance.jobs:
            raise TendingError("the benchmark layout needs at least one job. Choose JSON.")
        lines.append(f"{instance.jobs} {instance.machines}")
        for column in instance.processing, instance.load, instance.unload:
            lines.append(" ".join(map(format_time, column.tolist())))
    return "".join(f"{line}\n" for line in lines).encode()
