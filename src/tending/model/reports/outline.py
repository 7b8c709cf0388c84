"""An instance in a few lines of text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import format_moment
from tending.model.features import Feature
from tending.model.reading.machines import Machines
from tending.model.scaling import scaled
from tending.model.text import counted, format_time, with_unit
from tending.model.ticks import UNLIMITED, Ticks

_LISTED = 3

_Rows = Iterator[tuple[str, str]]


def headline_of(ticks: Ticks, machines: Machines) -> str:
    """How many jobs, machines and servers there are."""
    servers = "two servers" if ticks.separate else "one server"
    servers = counted(ticks.crew, "server") if ticks.crew > 1 else servers
    return f"{counted(ticks.jobs, 'job')} on {counted(machines.count, 'machine')}, {servers}"


def outline(ticks: Ticks, machines: Machines, given: dict[str, Any]) -> dict[str, str]:
    """A row for each time and each feature that the instance has."""
    writer = _Writer(ticks, machines, Clock(given.get("unit"), given.get("starts_at")))
    rows = {}
    if origin := given.get("starts_at"):
        rows["starts at"] = f"{format_moment(origin)} {origin.tzinfo or ''}".strip()
    if ticks.people:
        rows["servers"] = _some(ticks.people)
    for key, name in ("shifts", ticks.server_names.__getitem__), ("machine_shifts", machines.name):
        if isinstance(hours := given.get(key), dict):
            for owner, text in hours.items():
                rows[f"shifts of {name(owner)}"] = text or "day and night"
        elif hours:
            rows[key.replace("_", " ")] = hours
    for server, own in given.get("skills", {}).items():
        listed = _some([machines.name(machine) for machine in own])
        rows[f"skills of {ticks.server_names[server]}"] = listed or "none"
    if ticks.now:
        rows["now"] = writer.clock.end_text(ticks.to_user(ticks.now))
    if ticks.started:
        rows["under way"] = counted(len(ticks.started), "job")
    if machines.names:
        rows["machines"] = _some(machines.names)
    rows.update([*writer.about_jobs(), *writer.about_the_cell(), *writer.times_off(given)])
    if step := given.get("resolution"):
        rows["resolution"] = with_unit(format_time(scaled(1, step)), writer.clock.unit)
    return rows


@dataclass(frozen=True)
class _Writer:
    ticks: Ticks
    machines: Machines
    clock: Clock

    def about_jobs(self) -> _Rows:
        ticks, choices = self.ticks, self.ticks.choices
        if not ticks.jobs:
            return
        if choices and Feature.MACHINE_TIMES in ticks.features:
            times = np.concatenate([ticks.processing, ticks.processing + choices.longest])
            yield "processing", f"{self._range(times)}, by machine"
        else:
            yield "processing", self._range(ticks.processing)
        yield "load", self._range(ticks.load)
        yield "unload", self._range(ticks.unload)
        if ticks.release.any():
            yield "release", self._range(ticks.release, points=True)
        if ticks.due is not None:
            yield "due", self._limits(ticks.due, "none", points=True)
        if ticks.max_wait is not None:
            yield "max wait", self._limits(ticks.max_wait, "unlimited")
        if choices and Feature.ELIGIBILITY in ticks.features:
            narrow = np.array([0 < len(row) < self.machines.count for row in choices.rows])
            restricted = counted(int(narrow[choices.row].sum()), "job")
            yield "eligible", f"only some machines for {restricted}"
        if ticks.pausable is not None:
            yield "pausable", counted(int(ticks.pausable.sum()), "job")
        if routes := ticks.routes:
            lag = f", lag up to {self._time(int(routes.lag.max()))}" if routes.lag.any() else ""
            yield "routes", f"{counted(int((routes.awaits > 0).sum()), 'job')} after others{lag}"

    def about_the_cell(self) -> _Rows:
        ticks = self.ticks
        if change := ticks.changeovers:
            count = len(change.dearest)
            longest = self._time(int(change.dearest.max()))
            families = "1 family" if count == 1 else f"{count:,} families"
            unattended = "" if change.attended else ", unattended"
            yield "changeover", f"up to {longest}, {families}{unattended}"
        if ticks.travel:
            longest = self._time(ticks.longest_walk)
            yield "travel", longest if isinstance(ticks.travel, int) else f"up to {longest}"

    def times_off(self, given: dict[str, Any]) -> _Rows:
        for key in filter(given.get, ("breaks", "absences", "downtime", "machine_breaks")):
            name = self.ticks.server_names.__getitem__ if key == "absences" else self.machines.name
            shown = [
                " ".join([*map(name, owner), f"{self.clock.text(start)} to {self.clock.text(end)}"])
                for *owner, start, end in given[key][:_LISTED]
            ]
            yield key.replace("_", " "), self._listing(shown, len(given[key]))

    def _time(self, count: int) -> str:
        return with_unit(format_time(self.ticks.to_user(count)), self.clock.unit)

    def _range(self, column: IntArray, points: bool = False) -> str:
        ends = sorted({int(column.min()), int(column.max())})
        if points and self.clock.origin:
            return " to ".join(self.clock.text(self.ticks.to_user(end)) for end in ends)
        times = (format_time(self.ticks.to_user(end)) for end in ends)
        return with_unit(" to ".join(times), self.clock.unit)

    def _limits(self, column: IntArray, none: str, points: bool = False) -> str:
        finite = column[column < UNLIMITED]
        if not finite.size:
            return none
        text = self._range(finite, points)
        if rest := len(column) - finite.size:
            text += f", {none} for {counted(rest, 'job')}"
        return text

    def _listing(self, shown: list[str], count: int) -> str:
        unit = None if self.clock.origin else self.clock.unit
        return with_unit(", ".join(shown), unit) + _and_more(count - len(shown))


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[: 2 * _LISTED]) + _and_more(len(names) - 2 * _LISTED)


def _and_more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""
