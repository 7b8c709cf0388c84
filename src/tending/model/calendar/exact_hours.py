"""The working time of a server or a machine, for times that need not be whole ticks."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from tending.model.calendar.spans import Spans
from tending.model.calendar.working_time import Calendar
from tending.model.ticks import Ticks


class ExactHours:
    """A `Calendar` in the user's unit, with the shifts written out as far as it is asked about."""

    def __init__(self, tick: Fraction, off_before: Callable[[int], Spans]) -> None:
        """`off_before(time)` gives at least the times off that begin before that time, in ticks."""
        self._tick, self._off_before = tick, off_before
        self._until = 1
        self._calendar = Calendar(off_before(self._until))

    @classmethod
    def of_machine(cls, ticks: Ticks, machine: int, since: Fraction) -> "ExactHours":
        """When a machine processes, from a time on that may lie before time 0."""
        if (weekly := ticks.weekly) is None:
            return cls(ticks.tick, lambda _: ticks.stops(machine))
        first = since // ticks.tick
        return cls(ticks.tick, lambda until: weekly.machine_breaks_between(machine, first, until))

    def worked(self, start: Fraction, end: Fraction) -> Fraction:
        """The working time between two times."""
        first, last = start / self._tick, end / self._tick
        return self._ask(Calendar.worked_one, last) - self._ask(Calendar.worked_one, first)

    def end_of_work(self, start: Fraction, work: Fraction) -> Fraction:
        """When so much work is done, which pauses in every time off."""
        return self._ask(Calendar.end_of_work, start / self._tick, work / self._tick)

    def resumed(self, time: Fraction) -> Fraction:
        """The first working moment from a time on."""

        def resumed(calendar: Calendar, time: float) -> float:
            begin, end = calendar.next_break(time)
            return end if begin <= time else time

        return self._ask(resumed, time / self._tick)

    def _ask(self, query: Callable[..., Any], time: Fraction, *others: Fraction) -> Fraction:
        """Answer a query in ticks, and write out more shifts until the answer lies within them."""
        while True:
            answer = query(self._calendar, time, *others)
            if (reach := max(time, answer)) < self._until:
                return Fraction(answer) * self._tick
            self._until = 2 * int(reach) + 1
            self._calendar = Calendar(self._off_before(self._until))
