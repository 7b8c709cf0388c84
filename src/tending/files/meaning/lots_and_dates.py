"""Times that do not mean what they seem to: those for many pieces, and dates as numbers."""

import re
from dataclasses import replace

from tending.files.meaning.times import Numbers
from tending.files.raw.options import column_option, option, shown
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import basis_of, scaled, stated_unit
from tending.files.tables.values import CLOCK, NEEDS_START, CellValue, text_of
from tending.files.tables.vocabulary import keys_of, split_header
from tending.files.tables.words import SETUP, TEARDOWN
from tending.model import TendingError

_LOT_HEADERS = frozenset(keys_of(f"{SETUP},{TEARDOWN}", as_time=True))
_PACKED_DATE = re.compile(r"((?:199|20\d)\d)(0[1-9]|1[0-2])([0-2]\d|3[01])(?:(\d\d)(\d\d)(\d\d)?)?")
_HOUR = 3600
_SERIAL_2000 = 36_526  # The number that a spreadsheet keeps for 1 January 2000.


def per_piece(table: InputTable, field: str, numbers: Numbers, counts: list[int] | None) -> Numbers:
    """A column of times for one piece each. `counts` are the rows' quantities."""
    column, has_lots = table.columns[field], max(counts or [0]) > 1
    basis = basis_of(f"{column.header} ({column.remark})")
    if isinstance(basis, int) and basis > 1:
        table.source.note(f"divided {column.title} by {basis:,}, to get the time of one piece.")
        return replace(numbers, values=[scaled(value, 1, basis) for value in numbers.values])
    if basis == "lot" and has_lots:
        raise TendingError(
            f"{table.place}, column {column.title}: these times are for a lot, but each piece is "
            "a job. Give the time per piece; or, to plan each row as one job, give "
            f"{column_option('quantity', '')}."
        )
    if basis not in (1, "lot"):
        raise TendingError(
            f"{table.place}, column {column.title}: a time {shown(basis)} is not understood. "
            "Give the time of one piece, as in (min), or of several, as in (min/100)."
        )
    if has_lots and any(key in _LOT_HEADERS for key, _ in split_header(column.header)):
        table.source.note(
            f"took {column.title} as the {field} of every piece, not once for a lot. "
            f"If that is wrong, give one piece's, as in {option(field, 2)}."
        )
    return numbers


def unpacked_date(cell: CellValue) -> str:
    """A cell's text, with separators if it is a date such as 20260302."""
    match = _PACKED_DATE.fullmatch(text_of(cell))
    if not match:
        return text_of(cell)
    return f"{'-'.join(match.groups()[:3])} {':'.join(filter(None, match.groups()[3:]))}".strip()


def check_points(table: InputTable, field: str, points: Numbers) -> None:
    """Refuse dates such as 20260302, and say how times of day are counted."""
    column, values = table.columns[field], points.values
    unit, earliest = stated_unit(column.remark), min(filter(None, values), default=0)
    if CLOCK in (points.units or ()) and max(values) >= _HOUR:
        table.source.note(
            f"the times in {column.title} count from 00:00 of one day. Add 24 hours for the next "
            "day, as in 25:30:00, or give starts_at (--starts-at)."
        )
    elif earliest >= _SERIAL_2000 and unit not in ("s", "ms") and not points.units:
        if all(_PACKED_DATE.fullmatch(text_of(value)) for value in values if value):
            raise Unusable(str(table.error(field, values.index(earliest), NEEDS_START)))
        if not column.header.islower():  # As it is in the tables that `write_instance` makes.
            table.source.note(
                f"took {column.title} as times from the start of the plan. If they are dates, "
                "format them as dates, and give starts_at (--starts-at)."
            )
