"""What carries over to a copy of an instance whose jobs, machines or servers are changed."""

from collections.abc import Callable, Sized
from functools import cache
from typing import Any

from tending.model.reading.arguments import Names, is_single, names_in
from tending.model.reading.memory import JOB_DEFAULTS
from tending.model.reading.work_orders import part_name
from tending.model.ticks import PER_JOB

Arguments = dict[str, Any]
"""The arguments of `Instance`, in the form that `arguments_of` gives."""


def follow_jobs(kept: Arguments, old_names: Callable[[], Names], processing: Any) -> None:
    """Make the values per job fit a new `processing`, by name if it names only known jobs."""
    if len(set(kept.get("family", ()))) == 1:
        kept["family"] = kept["family"][0]
    orders = kept.pop("work_order", None)
    if (names := names_in(processing)) is None:
        if orders and (not isinstance(processing, Sized) or len(processing) == len(orders)):
            kept["work_order"] = orders
        return
    kept.pop("names", None)
    kept["started"] = {name: at for name, at in kept.get("started", {}).items() if name in names}
    position = {name: job for job, name in enumerate(old_names())}
    if orders:  # A new job gets the default.
        kept["work_order"] = [orders[position[x]] if x in position else None for x in names]
    # A known job keeps its route. A new piece has the route of its lot's last piece, and any
    # other new job has no predecessors.
    last_piece = {part_name(name): job for name, job in position.items()}
    templates = [position.get(name, last_piece.get(part_name(name))) for name in names]
    if after := kept.pop("after", None):
        known = {*names, *map(part_name, names)}
        staying = cache(lambda labels: tuple(filter(known.__contains__, labels or ())))
        kept["after"] = [() if job is None else staying(after[job]) for job in templates]
    for key in kept.keys() & {"lag", "pausable"}:
        if not is_single(values := kept[key]):
            default = JOB_DEFAULTS[key]
            kept[key] = [default if job is None else values[job] for job in templates]
    if position.keys() >= set(names):
        for key in kept.keys() & {*PER_JOB, "eligible", "family"} - {"processing"}:
            if not is_single(kept[key]):
                kept[key] = [kept[key][position[name]] for name in names]


def follow_servers(kept: Arguments, old_names: Names, new_names: Names) -> None:
    """Make what refers to servers by number follow them to their places among the new names."""
    _follow(kept, ["skills", "shifts", "absences"], _new_numbers(old_names, new_names))


def follow_machines(kept: Arguments, old_names: Names, new_names: Names) -> None:
    """Make what refers to machines by number follow them to their places among the new names."""
    moved = _new_numbers(old_names, new_names)

    def by_machine(row: dict[int, Any]) -> dict[int, Any]:
        return {moved[machine]: value for machine, value in row.items() if machine in moved}

    _follow(kept, ["mounted", "machine_shifts", "downtime", "machine_breaks"], moved)
    if kept.get("skills"):
        kept["skills"] = {
            server: [moved[each] for each in own if each in moved]
            for server, own in kept["skills"].items()
        }
    if isinstance(rows := kept["processing"], tuple):
        kept["processing"] = [by_machine(row) if isinstance(row, dict) else row for row in rows]
    if "eligible" in kept:
        kept["eligible"] = [
            own and [moved[each] for each in own if each in moved] for own in kept["eligible"]
        ]
    if "started" in kept:
        kept["started"] = {
            name: (moved[at[0]], *at[1:]) for name, at in kept["started"].items() if at[0] in moved
        }
    if isinstance(kept.get("travel"), tuple):
        trips = [by_machine(dict(enumerate(row))) for row in kept["travel"]]
        kept["travel"] = by_machine(dict(enumerate(trips)))


def _new_numbers(old_names: Names, new_names: Names) -> dict[int, int]:
    """The new number of each machine or server that stays, by its old number.

    If an old name is gone and a new name stands in its place, it counts as renamed. Otherwise that
    machine or server is removed, together with its entries in the other arguments.
    """
    place, known = {name: number for number, name in enumerate(new_names)}, set(old_names)
    moved = {}
    for old, name in enumerate(old_names):
        if name in place:
            moved[old] = place[name]
        elif old < len(new_names) and new_names[old] not in known:
            moved[old] = old
    return moved


def _follow(kept: Arguments, keys: list[str], moved: dict[int, int]) -> None:
    """Renumber the arguments that are dicts by number, or rows that begin with a number."""
    for key in keys:
        if isinstance(value := kept.get(key), dict):
            kept[key] = {moved[old]: each for old, each in value.items() if old in moved} or None
        elif isinstance(value, tuple):
            kept[key] = [(moved[old], *span) for old, *span in value if old in moved]
