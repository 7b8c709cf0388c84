"""The machines and the servers of a cell in ticks: their calendars, skills and travel."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import groupby
from operator import itemgetter
from typing import Self

from tending.model.calendar.spans import Spans, intersection
from tending.model.calendar.weekly import WeeklyCalendars
from tending.model.calendar.working_time import Calendar


@dataclass(frozen=True, eq=False, kw_only=True)
class Resources:
    """The part of `Ticks` that does not mention jobs.

    Attributes:
        machines: At least 1. Machines that nothing tells apart are kept only up to the number of
            jobs.
        separate: Whether server 0 does all loads, and server 1 all unloads.
        crew: The number of servers; 1 if they are `separate`.
        people: The servers' names, if they were given any.
        skills: For each server of a crew that may not tend all machines: those that it may. Every
            machine at which a job could need a server has one.
        breaks: The times at which no server works.
        absences: For each server that is off for longer than the `breaks`: all its times off,
            the breaks among them. `off_duty` gives them for any server.
        machine_breaks: For each machine that has any: the times at which it does not process.
        downtime: Machine, start and end: sorted, and on one machine neither empty nor touching.
        weekly: The weekly shifts, if there are any. They never end, so `breaks`, `absences` and
            `machine_breaks` hold only their first weeks. `written_out` and `Outlook` give more.
        travel: One time, or a row for each machine that a server leaves. No detour is quicker.
        positions: By server: the machine at which it last worked, and until when, if the way from
            there can still delay it. Any other server may begin anywhere.
    """

    machines: int
    separate: bool = False
    crew: int = 1
    people: tuple[str, ...] | None = None
    skills: dict[int, frozenset[int]] | None = None
    breaks: Spans = ()
    absences: dict[int, Spans] | None = None
    machine_breaks: dict[int, Spans] | None = None
    downtime: tuple[tuple[int, int, int], ...] = ()
    weekly: WeeklyCalendars | None = None
    travel: int | tuple[tuple[int, ...], ...] = 0
    positions: dict[int, tuple[int, int]] | None = None

    @property
    def server_names(self) -> tuple[str, ...]:
        """What messages call each server."""
        if self.people:
            return self.people[: self.crew]
        return default_server_names(self.crew, self.separate)

    def server_in_words(self, server: int) -> str:
        """A server's name for use in a sentence: "Ann", "server 2" or "the loader"."""
        return ("" if self.people or self.crew > 1 else "the ") + self.server_names[server]

    @property
    def has_alike_servers(self) -> bool:
        """Whether all servers have the same hours and the same skills."""
        return not (self.absences or self.skills)

    def off_duty(self, server: int) -> Spans:
        """The times at which a server does not work."""
        return self.absences.get(server, self.breaks) if self.absences else self.breaks

    def may_tend(self, server: int, machine: int) -> bool:
        """Whether a server has the skill for a machine."""
        return not self.skills or server not in self.skills or machine in self.skills[server]

    def stops(self, machine: int) -> Spans:
        """The times at which a machine does not process."""
        return self.machine_breaks.get(machine, ()) if self.machine_breaks else ()

    def servers_for(self, machines: Collection[int], is_unload: bool = False) -> list[int]:
        """The servers who may load, or unload, at least one of these machines."""
        servers = [int(is_unload)] if self.separate else range(self.crew)
        return [x for x in servers if any(self.may_tend(x, machine) for machine in machines)]

    @cached_property
    def untended(self) -> list[Spans]:
        """By machine: the times at which no server who may tend it is on duty."""
        if self.separate or not (self.skills and self.absences):
            return [self.breaks] * self.machines
        off = cache(lambda servers: intersection(map(self.off_duty, servers)) or self.breaks)
        return [off(tuple(self.servers_for([machine]))) for machine in range(self.machines)]

    @cached_property
    def machine_calendars(self) -> dict[int, Calendar]:
        """The calendar of each machine that has breaks. Machines with equal breaks share one."""
        calendar_of = cache(Calendar)
        return {k: calendar_of(spans) for k, spans in (self.machine_breaks or {}).items()}

    @cached_property
    def outages(self) -> dict[int, Spans]:
        """The downtime of each machine that has any, as pairs of start and end."""
        by_machine = groupby(self.downtime, itemgetter(0))
        return {machine: tuple(map(itemgetter(1, 2), rows)) for machine, rows in by_machine}

    @property
    def all_times_off(self) -> list[Spans]:
        """The breaks, and the times off of each server and each machine that has its own."""
        own = self.absences, self.machine_breaks, self.outages
        return [
            self.breaks,
            *(spans for by_owner in own if by_owner for spans in by_owner.values()),
        ]

    def written_out(self, until: int) -> Self:
        """This cell with its shifts written out as times off, at least up to a time."""
        return replace(self, **self.weekly.written_out(until)) if self.weekly else self

    def breaks_before(self, until: int) -> Spans:
        """All breaks that begin before a time, and perhaps some later ones."""
        return self.written_out(until).breaks

    def walk(self, origin: int, target: int) -> int:
        """A server's travel from one machine to another."""
        if isinstance(self.travel, int):
            return self.travel if origin != target else 0
        known = max(origin, target) < len(self.travel)  # A user's schedule may invent machines.
        return self.travel[origin][target] if known else 0

    def arrival(self, server: int, machine: int) -> int:
        """When a server can reach a machine from its position; 0 if it may begin anywhere."""
        if not self.positions or server not in self.positions:
            return 0
        origin, since = self.positions[server]
        return since + self.walk(origin, machine)

    @cached_property
    def shortest_walk(self) -> int:
        """The shortest travel between two different machines."""
        if isinstance(self.travel, int):
            return self.travel
        return min(min(row[:k] + row[k + 1 :], default=0) for k, row in enumerate(self.travel))

    @cached_property
    def longest_walk(self) -> int:
        """The longest travel between any two machines."""
        return self.travel if isinstance(self.travel, int) else max(map(max, self.travel))


def default_server_names(crew: int, separate: bool) -> tuple[str, ...]:
    """What messages call servers that were given no names."""
    if crew > 1:
        return tuple(f"server {number + 1}" for number in range(crew))
    return ("loader", "unloader") if separate else ("server",)
