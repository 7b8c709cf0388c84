"""What ties an instance's numbers to the calendar: its unit, and the moment of its time 0."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.calendar.date_texts import date_orders
from tending.model.calendar.moments import DAY, format_moment, read_moment, shifted, shown
from tending.model.errors import TendingError, notify
from tending.model.text import format_time, quoted, with_unit
from tending.model.units import MILLISECONDS, unit_of

_MICROSECOND = timedelta(microseconds=1)


@dataclass(frozen=True)
class Clock:
    """Converts between numbers and dates. Without an `origin`, times are only numbers.

    Attributes:
        unit: The instance's label. With an `origin`, it names a unit of time.
        origin: The moment of time 0.
        date_order: How to read a date such as 03/04/2026.
    """

    unit: str | None = None
    origin: datetime | None = None
    date_order: str | None = None

    def microseconds(self, place: str) -> int:
        """The length of the unit. If it is no unit of time, the error names this place."""
        if (unit := unit_of(self.unit)) is None:
            known = f"{quoted(self.unit)} is none" if self.unit else "there is none"
            raise TendingError(
                f'{place}: this needs a unit of time, and {known}. Give unit="min", or "s" or "h".'
            )
        return MILLISECONDS[unit] * 1000

    def duration(self, value: timedelta | np.timedelta64, place: str) -> Fraction:
        """A length of time in the unit, exactly."""
        unit = self.microseconds(place)
        plain: Any = value
        if isinstance(value, np.timedelta64):
            vague = np.datetime_data(value.dtype)[0] in ("Y", "M", "generic")
            plain = None if vague else value.astype("m8[us]").item()
        if not isinstance(plain, timedelta):
            raise TendingError(f"{place}: {value} is not a length of time. Give one.")
        return Fraction(plain // _MICROSECOND, unit)

    def with_date_order_of(self, values: Iterable[object], place: str) -> "Clock":
        """The clock with the `date_order` that a column shows, as by a value such as 13/03/2026."""
        if self.date_order or self.origin is None:
            return self
        if len(proofs := date_orders(values, self.origin.year)) > 1:
            raise TendingError(
                f"{place}: {quoted(proofs['dmy'])} has the day first, and {quoted(proofs['mdy'])} "
                "the month. Write all dates in one order."
            )
        return replace(self, date_order=next(iter(proofs), None))

    def read(self, value: Any, place: str, *, end_of_day: bool = False, after: Any = 0) -> Fraction:
        """The time of a moment. One with no date is the first such from the time `after` on."""
        if self.origin is None:
            raise TendingError(
                f"{place}: {shown(value)} is a date or a time of day. "
                "Give starts_at, the date and time of time 0, or else a plain number."
            )
        moment = read_moment(
            value,
            place,
            after=self.moment(after),
            end_of_day=end_of_day,
            date_order=self.date_order,
        )
        if moment.tzinfo and not self.origin.tzinfo:
            raise TendingError(
                f"{place}: {shown(value)} has a time zone, and starts_at has none. Give it one."
            )
        return self.time(
            existing(moment.replace(tzinfo=moment.tzinfo or self.origin.tzinfo), place)
        )

    def time(self, moment: datetime) -> Fraction:
        """The time of a moment. The moment and the origin must both have a zone, or neither."""
        assert self.origin is not None
        origin = self.origin.astimezone(UTC) if self.origin.tzinfo else self.origin
        # Within one zone Python subtracts the wall clocks, which would miss a change of the clocks.
        return self.duration((moment.astimezone(UTC) if moment.tzinfo else moment) - origin, "unit")

    def moment(self, time: Any) -> datetime:
        """The date and time of a time, in the origin's zone."""
        if self.origin is None:
            raise TendingError("starts_at: the instance has none, so its times have no dates.")
        try:
            exact = Fraction(time.item() if isinstance(time, np.generic) else time)
            return shifted(self.origin, round(exact * self.microseconds("unit")) * _MICROSECOND)
        except (OverflowError, ValueError, TypeError):
            raise TendingError(
                f"The time {quoted(time)} has no date between the years 1 and 9999. "
                "Check the unit and starts_at."
            ) from None

    def text(self, time: Any) -> str:
        """A point in time for a message: its date and time if it has one, else its number."""
        try:
            return format_moment(self.moment(time))
        except TendingError:
            return format_time(time)

    def end_text(self, time: Any) -> str:
        """A makespan with its unit, and with its date if it has one."""
        number = with_unit(format_time(time), self.unit)
        return f"{number} ({self.text(time)})" if self.origin else number


def read_clock(unit: Any, starts_at: Any, date_order: Any) -> Clock:
    """The clock that these arguments of `Instance` give."""
    if not isinstance(unit, str | None):
        raise TendingError(f'unit: {quoted(unit)} is not text. Give a label, such as "min".')
    if starts_at is None:
        return Clock(unit or None)
    origin = existing(read_moment(starts_at, "starts_at", date_order=date_order), "starts_at")
    clock = Clock(unit, origin, date_order)
    clock.microseconds("starts_at")
    if _changes_without_name(origin):
        notify(
            "starts_at: its time zone has no name, so a file will keep only its offset on that "
            'day. Give a zone such as ZoneInfo("Europe/Berlin").'
        )
    return clock


def _changes_without_name(origin: datetime) -> bool:
    """Whether the origin's zone has summer time, but no name under which a file could keep it."""
    if origin.tzinfo is None or getattr(origin.tzinfo, "key", None) or origin.year >= 9999:
        return False
    return len({(origin + 90 * season * DAY).utcoffset() for season in range(4)}) > 1


def existing(moment: datetime, place: str) -> datetime:
    """Refuse a moment that the clocks skip. A skipped midnight becomes the day's first moment."""
    try:
        if (real := shifted(moment, timedelta())).time() == moment.time():
            return moment
        if not (moment.hour or moment.minute):
            return real
        reason = "the clocks go forward then"
    except OverflowError:
        reason = "the calendar ends there"
    wall = format_moment(moment.replace(tzinfo=None))
    raise TendingError(f"{place}: there is no {wall}, as {reason}. Give another time.")
