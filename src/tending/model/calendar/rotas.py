"""The calendar of every server and every machine: weekly shifts, less the times off."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from itertools import accumulate, pairwise
from typing import Any, TypeAlias

from tending.model.calendar.clock import Clock
from tending.model.calendar.shifts import Rota, Shifts, merged

Spans: TypeAlias = tuple[tuple[int, int], ...]
"""Pairs of start and end: sorted, and neither empty nor touching."""


@dataclass(frozen=True)
class Rotas:
    """Calendars of which some repeat every week, in ticks. Dicts are by server or by machine.

    Attributes:
        servers: How many servers there are.
        shifts: The weekly hours that all servers have in common, if any.
        breaks: The times off that do not repeat, like `absences` and `machine_breaks`.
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
        return self._rota(Shifts(())).week

    @property
    def reach(self) -> int:
        """The furthest time to which the shifts are ever written out."""
        return self._rota(Shifts(())).reach

    @property
    def duty(self) -> Fraction:
        """About the share of the week in which work goes on."""
        kinds = [self.shifts] if self.shifts else self.server_shifts.values()
        longest = (
            max((shifts.duty for shifts in set(some)), default=Fraction(1))
            for some in (kinds, self.machine_shifts.values())
        )
        return min(longest)

    def weekly(self) -> "Rotas":
        """The shifts alone, which is what holds once the last holiday is over."""
        return replace(self, breaks=(), absences={}, machine_breaks={})

    def written_out(self, until: int) -> dict[str, Any]:
        """The calendars as fields of `Ticks`, with every time off that begins before a time."""

        @cache  # Equal calendars share one tuple.
        def off(shifts: Shifts | None, others: Spans) -> Spans:
            return self._rota(shifts, others).breaks_before(until) if shifts else others

        def by_owner(shifts: dict[int, Shifts], others: dict[int, Spans]) -> dict[int, Spans]:
            return {k: off(shifts.get(k), others.get(k, ())) for k in sorted({*shifts, *others})}

        absences = by_owner(self.server_shifts, self.absences)
        fields = times_off(off(self.shifts, self.breaks), absences, self.servers)
        machines = by_owner(self.machine_shifts, self.machine_breaks)
        return fields | {"machine_breaks": without_empty(machines)}

    def machine_breaks_between(self, machine: int, since: int, until: int) -> Spans:
        """One machine's breaks between two times, of which the first may be before time 0."""
        others, since = self.machine_breaks.get(machine, ()), min(since, 0)
        if machine not in self.machine_shifts:
            return others
        earlier = replace(self.clock, origin=self.clock.moment(since * self.tick))
        off = Rota(self.machine_shifts[machine], earlier, self.tick, ()).breaks_before(
            until - since
        )
        return merged([*others, *((begin + since, end + since) for begin, end in off)])

    def _rota(self, shifts: Shifts, others: Spans = ()) -> Rota:
        return Rota(shifts, self.clock, self.tick, others)


def times_off(breaks: Spans, absences: dict[int, Spans], servers: int) -> dict[str, Any]:
    """The fields `breaks` and `absences` of `Ticks`.

    A time at which every server is absent becomes a break. So whatever knows only breaks sees the
    nights, and the absences of a single server are nothing but breaks.
    """
    off = {server: merged([*breaks, *own]) for server, own in absences.items()}
    if len(off) == servers:
        breaks = in_all(off.values())
    own_times = {server: spans for server, spans in off.items() if spans != breaks}
    return {"breaks": breaks, "absences": own_times or None}


def without_empty(calendars: dict[int, Spans]) -> dict[int, Spans] | None:
    """The calendars that have any time off; None if none has."""
    return {owner: spans for owner, spans in calendars.items() if spans} or None


def in_all(calendars: Iterable[Spans]) -> Spans:
    """The spans that every one of these calendars has off."""
    distinct = set(calendars)
    steps = sorted(step for spans in distinct for a, b in spans for step in ((a, 1), (b, -1)))
    away = accumulate(change for _, change in steps)
    stretches = zip(pairwise(time for time, _ in steps), away, strict=False)
    return tuple(span for span, count in stretches if count == len(distinct))
