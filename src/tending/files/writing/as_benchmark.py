"""Instances in the benchmark layout, which has only the machines and three times for each job."""

from collections.abc import Sequence

from tending.files.writing.versions import instance_version
from tending.model import Instance, TendingError, format_time


def benchmark_bytes(instances: Sequence[Instance]) -> bytes:
    """The number of instances, and then four lines for each."""
    lines = [str(len(instances))]
    for instance in instances:
        is_plain = instance.servers == "shared" and instance_version(instance) == 1
        if instance.release.any() or instance.breaks or not is_plain:
            raise TendingError(
                "the benchmark layout has no place for releases, breaks, several servers or "
                "anything else of a real cell. Choose JSON."
            )
        if not instance.jobs:
            raise TendingError("the benchmark layout needs at least one job. Choose JSON.")
        lines.append(f"{instance.jobs} {instance.machines}")
        for column in instance.processing, instance.load, instance.unload:
            lines.append(" ".join(map(format_time, column.tolist())))
    return "".join(f"{line}\n" for line in lines).encode()
