"""The summary of a result as lines of text: its title, orders, figures and their reasons."""

import numpy as np

from tending.cli.console import Console
from tending.model import (
    Instance,
    Schedule,
    clock_of,
    counted,
    has_orders,
    headline,
    order_book,
    order_lines,
    utilisation,
)
from tending.solver import Result
from tending.solver.result import explanation, shown_gap
from tending.views.shared.wording import time_text

_MOST_SERVERS_NAMED = 4


def title(label: str, instance: Instance) -> str:
    """The first line: the file or the name, and the size of the instance."""
    return f"{label}: {headline(instance)}"


def orders(console: Console, schedule: Schedule, way_to_more: str, most: int = 12) -> list[str]:
    """For a list with lots or due dates: its orders, the late ones first, and an empty line.

    `way_to_more` says where to find the orders beyond the first `most`.
    """
    if not has_orders(schedule.instance):
        return []
    lines = order_lines(order_book(schedule), most, max(console.width - 1, 20), way_to_more)
    return [*lines, ""]


def figures(result: Result) -> list[str]:
    """Any tardiness, the makespan, its bound and the utilisations, as aligned lines."""
    instance, busy = result.schedule.instance, utilisation(result.schedule)
    rows = {}
    if instance.due is not None:
        rows["tardiness"] = _tardiness_text(result)
    if late := int(np.count_nonzero(result.schedule.late_by)):
        rows["late"] = counted(late, "job")
    end = f", until {clock_of(instance).text(result.makespan)}" if instance.starts_at else ""
    status = "optimal" if result.status == "optimal" else "not proven optimal"
    rows["makespan"] = f"{time_text(result.makespan, instance.unit)}{end} ({status})"
    gap = shown_gap(result, in_full=True)
    rows["lower bound"] = f"{time_text(result.lower_bound, instance.unit)} (gap {gap})"
    servers = busy.servers
    if len(servers) > _MOST_SERVERS_NAMED:
        servers = {f"{len(servers):,} servers": sum(servers.values()) / len(servers)}
    shares = {"machines": busy.machines, **servers}
    rows["utilisation"] = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    if instance.jobs:
        rows["utilisation"] += f" (bottleneck: {busy.bottleneck})"
    return [f"  {label:<11}  {text}" for label, text in rows.items()]


def _tardiness_text(result: Result) -> str:
    """The tardiness, and what it is the sum of. The sentences below the figures give its bound."""
    if not result.tardiness:
        return "0"
    instance = result.schedule.instance
    is_weighted = bool(np.any(np.not_equal(instance.weight, 1)))
    terms = "weight times lateness" if is_weighted else "lateness"
    return f"{time_text(result.tardiness, instance.unit)} ({terms}, summed over the late jobs)"


def reasons(result: Result, *, searched: bool = True) -> list[str]:
    """What is known of the tardiness, why the bound holds and, after a search, why that ended."""
    sentences = explanation(result)
    if result.status == "optimal":
        return sentences
    if result.schedule.instance.due is None:
        sentences = sentences[1:]  # The first only repeats the figures.
    return sentences if searched else sentences[:-1]
