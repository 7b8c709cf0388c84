"""An instance in a few lines of text."""

from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.features import Feature
from tending.model.reading.machines import Machines
from tending.model.text import counted, format_time, with_unit
from tending.model.ticks import UNLIMITED, Ticks, scale

_LISTED = 3


def headline_of(ticks: Ticks, machines: Machines) -> str:
    """How many jobs, machines and servers there are."""
    servers = "two servers" if ticks.separate else "one server"
    servers = counted(ticks.crew, "server") if ticks.crew > 1 else servers
    return f"{counted(ticks.jobs, 'job')} on {counted(machines.count, 'machine')}, {servers}"


def outline(ticks: Ticks, machines: Machines, given: dict[str, Any]) -> dict[str, str]:
    """A row for each time and each feature that the instance has."""

    def time(count: int) -> str:
        return format_time(ticks.to_user(count))

    def span(*columns: IntArray) -> str:
        low, high = time(min(x.min() for x in columns)), time(max(x.max() for x in columns))
        return with_unit(low if low == high else f"{low} to {high}", given.get("unit"))

    def listing(shown: list[str], count: int, unit: str | None = given.get("unit")) -> str:
        return with_unit(", ".join(shown), unit) + f" and {count - len(shown):,} more" * (
            count > len(shown)
        )

    def limits(column: IntArray, none: str) -> str:
        finite = column[column < UNLIMITED]
        rest = f", {none} for {counted(ticks.jobs - finite.size, 'job')}"
        return span(finite) + rest * (finite.size < ticks.jobs) if finite.size else none

    rows = {}
    if machines.names:
        rows["machines"] = listing(list(machines.names[: 2 * _LISTED]), machines.count, None)
    if ticks.jobs:
        slowest = ticks.processing + (ticks.choices.longest if ticks.choices else 0)
        by_machine = ", by machine" * (Feature.MACHINE_TIMES in ticks.features)
        rows["processing"] = span(ticks.processing, slowest) + by_machine
        rows |= {"load": span(ticks.load), "unload": span(ticks.unload)}
    if ticks.release.any():
        rows["release"] = span(ticks.release)
    if ticks.max_wait is not None:
        rows["max wait"] = limits(ticks.max_wait, "unlimited")
    if ticks.choices and Feature.ELIGIBILITY in ticks.features:
        sizes = np.array([len(row) or machines.count for row in ticks.choices.rows], dtype=object)
        restricted = int((sizes < machines.count)[ticks.choices.row].sum())
        rows["eligible"] = f"only some machines for {counted(restricted, 'job')}"
    if changeovers := ticks.changeovers:
        count = len(changeovers.dearest)
        families = "1 family" if count == 1 else f"{count:,} families"
        longest = span(changeovers.dearest.max(keepdims=True))
        rows["changeover"] = f"up to {longest}, {families}" + ", unattended" * (
            not changeovers.attended
        )
    if ticks.travel:
        rows["travel"] = "up to " * isinstance(ticks.travel, tuple) + span(
            np.array([np.max(ticks.travel)])
        )
    if ticks.breaks:
        shown = [f"{time(start)} to {time(end)}" for start, end in ticks.breaks[:_LISTED]]
        rows["breaks"] = listing(shown, len(ticks.breaks))
    if ticks.downtime:
        shown = [
            f"{machines.name(k)} {time(a)} to {time(b)}" for k, a, b in ticks.downtime[:_LISTED]
        ]
        rows["downtime"] = listing(shown, len(ticks.downtime))
    if ticks.due is not None:
        rows["due"] = limits(ticks.due, "none")
    if step := given.get("resolution"):
        rows["resolution"] = with_unit(format_time(scale(1, step)), given.get("unit"))
    return rows
