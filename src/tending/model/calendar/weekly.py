"""The calendar of every server and every machine: weekly shifts, less the times off."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from typing import Any

from tending.model.calendar.clock import Clock
from tending.model.calendar.moments import DAY
from tending.model.calendar.shifts import MOST_WEEKS, Shifts
from tending.model.calendar.spans import Spans, merged, times_off, without_empty


@dataclass(frozen=True)
class WeeklyCalendars:
    """The weekly shifts and the one-off times off, in ticks. Dicts are by server or by machine.

    Attributes:
        servers: How many servers there are.
        shifts: The weekly hours that all servers have in common, if any.
        breaks: The servers' common times off that do not repeat.
        absences: Each server's own times off that do not repeat.
        machine_breaks: Each machine's stops that do not repeat.
        until: The time up to which the cell's own fields have the shifts written out.
    """

    clock: Clock
    tick: Fraction
    servers: int = 1
    shifts: Shifts | None = None
    server_shifts: dict[int, Shifts] = field(default_factory=dict)
    machine_shifts: dict[int, Shifts] = field(default_factory=dict)
    breaks: Spans = ()
    absences: dict[int, Spans] = field(default_factory=dict)
    machine_breaks: dict[int, Spans] = field(default_factory=dict)
    until: int = 0

    @property
    def week(self) -> int:
        """The ticks of a week, rounded up."""
        return math.ceil(self.clock.duration(7 * DAY, "shifts") / self.tick)

    @property
    def reach(self) -> int:
        """The furthest time to which the shifts are ever written out."""
        return MOST_WEEKS * self.week

    @property
    def working_share(self) -> Fraction:
        """An estimate of the share of the week in which work goes on."""

        def longest(hours: Iterable[Shifts]) -> Fraction:
            return max((shifts.working_share for shifts in set(hours)), default=Fraction(1))

        of_servers = [self.shifts] if self.shifts else self.server_shifts.values()
        return min(longest(of_servers), longest(self.machine_shifts.values()))

    def without_holidays(self) -> "WeeklyCalendars":
        """The shifts alone, which is what holds once the last holiday is over."""
        return replace(self, breaks=(), absences={}, machine_breaks={})

    def written_out(self, until: int) -> dict[str, Any]:
        """The calendars as fields of `Ticks`, with every time off that begins before a time."""

        @cache  # Equal calendars share one tuple.
        def off(shifts: Shifts | None, others: Spans) -> Spans:
            if shifts is None:
                return others
            return merged([*others, *self._between(shifts, self.clock, until)])

        def by_owner(shifts: dict[int, Shifts], others: dict[int, Spans]) -> dict[int, Spans]:
            return {k: off(shifts.get(k), others.get(k, ())) for k in sorted({*shifts, *others})}

        absences = by_owner(self.server_shifts, self.absences)
        fields = times_off(off(self.shifts, self.breaks), absences, self.servers)
        machines = by_owner(self.machine_shifts, self.machine_breaks)
        return fields | {"machine_breaks": without_empty(machines)}

    def machine_breaks_between(self, machine: int, since: int, until: int) -> Spans:
        """One machine's breaks between two times, of which the first may be before time 0."""
        others = self.machine_breaks.get(machine, ())
        if machine not in self.machine_shifts:
            return others
        since = min(since, 0)
        earlier = replace(self.clock, origin=self.clock.moment(since * self.tick))
        off = self._between(self.machine_shifts[machine], earlier, until - since)
        return merged([*others, *((begin + since, end + since) for begin, end in off)])

    def _between(self, shifts: Shifts, clock: Clock, until: int) -> list[tuple[int, int]]:
        """The gaps between shifts that begin by `until`, or by `reach` if that is sooner."""
        gaps, busy_until = [], Fraction(0)
        limit = min(until, self.reach) * self.tick
        for begin, end in shifts.hours(clock):
            if busy_until > limit:
                break
            if begin > busy_until:
                gaps.append((math.floor(busy_until / self.tick), math.ceil(begin / self.tick)))
            busy_until = max(busy_until, end)
        return gaps
