"""The family that each machine is set up for at `now`.

A job list says what was mounted before the first plan, and the plan knows what has been mounted
since. So an entry of the list counts only when the planner has edited it.
"""

from collections.abc import Mapping

from tending.model import Fact, Instance, Job, details_of, facts_of, machines_of


def mounted_in(instance: Instance) -> dict[str, str | None]:
    """An instance's `mounted`, by the machine's name. It is empty if the instance has none."""
    return (
        dict(zip(instance.machine_names, instance.mounted, strict=True)) if instance.mounted else {}
    )


def edited_mounts(
    old: Instance, changed: Instance, is_from_plan: bool
) -> tuple[dict[str, str], list[Fact]]:
    """By machine, the entries that the planner has edited; and facts that record all entries.

    An entry is compared with the one in the last job list. If there is no such record, because this
    is the first replanning or the instance `is_from_plan`, it is compared with the old plan's.
    """
    if not changed.family:
        return {}, []
    planned, listed = mounted_in(old), mounted_in(changed)
    remembered = facts_of(old.memory, "mounted")
    if (is_from_plan and old.memory) or not (old.now or old.memory):
        before = {machine: planned.get(machine) for machine in listed}
    else:
        before = {machine: fact.value for machine, fact in remembered.items()}
    edited = {
        machine: family
        for machine, family in listed.items()
        if family and machine in before and family not in (before[machine], planned.get(machine))
    }
    if is_from_plan and (old.now or old.memory):
        return edited, list(remembered.values())
    names = changed.machine_names
    return edited, [Fact("mounted", name, details=details_of(listed.get(name))) for name in names]


def mounted_now(
    old: Instance, changed: Instance, since: Mapping[str, str | None], left: dict[str, Job]
) -> dict[str, str] | None:
    """The argument `mounted` for the jobs that are `left`.

    `since` has the families that were mounted after the old plan began.
    """
    families = {job.get("family") for job in left.values()}
    if None in families:
        return None
    mounted = mounted_in(changed)
    if (old.now and (old.family or old.mounted)) or changed.mounted is None:
        mounted |= mounted_in(old) or dict.fromkeys(mounted.keys() & set(old.machine_names))
    table = changed.changeover if isinstance(changed.changeover, dict) else {}
    # A table with a row for each family cannot price the change from a family that it lacks.
    rows = {family for family, row in table.items() if isinstance(row, dict)}
    return {
        machine: family
        for machine, family in {**mounted, **since}.items()
        if family and machines_of(changed).called(machine) is not None
        if not rows or family in families or family in rows
    } or None
