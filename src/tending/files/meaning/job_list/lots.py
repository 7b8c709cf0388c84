"""Times that are for many pieces, or for a whole lot."""

from dataclasses import replace

from tending.files.meaning.fields.times import Numbers
from tending.files.raw.options import column_option, option, shown
from tending.files.tables.table import InputTable
from tending.files.tables.units import basis_of, scaled
from tending.files.tables.vocabulary import is_setup, keys_of, split_header
from tending.files.tables.words import SETUP, TEARDOWN
from tending.model import TendingError

_LOT_HEADERS = frozenset(keys_of(f"{SETUP},{TEARDOWN}", as_time=True))


def per_piece(table: InputTable, field: str, numbers: Numbers, counts: list[int] | None) -> Numbers:
    """A column of times for one piece each. `counts` are the rows' quantities."""
    column = table.columns[field]
    has_lots = max(counts or [0]) > 1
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
        advice = f"one piece's, as in {option(field, 2)}"
        if is_setup(column.header):
            advice = f"{column_option('changeover', column.header)}, or {advice}"
        table.source.note(
            f"took {column.title} as the {field} of every piece, not once for a lot. "
            f"If that is wrong, give {advice}."
        )
    return numbers
