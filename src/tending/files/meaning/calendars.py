"""The tables of shifts, breaks and downtime."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tending.files.meaning.dates import checked_moment
from tending.files.meaning.given_times import is_moment
from tending.files.meaning.loose_times import read_points
from tending.files.meaning.machines import read_machine_lists
from tending.files.raw.options import option, shown
from tending.files.raw.source import Unusable
from tending.files.tables.further import headed, with_header_as_row
from tending.files.tables.table import InputTable
from tending.files.tables.values import DASHES, is_date, text_of
from tending.files.tables.vocabulary import INSTANCE_SHEET
from tending.model import (
    Machines,
    TendingError,
    has_time_of_day,
    is_time_of_day,
    names_date,
    without_midnight,
)

_Known = Mapping[str, Any]


def read_shifts(table: InputTable, known: _Known) -> dict[str, Any]:
    """Days, and either their hours as text or one start and end."""
    present = headed(table, "shifts").columns
    fields = ["hours"] if "hours" in present and "to" not in present else ["from", "to"]
    if not present.keys() >= set(fields):
        raise Unusable(f'{table.place}: give it the columns "days" and "hours", or "from", "to".')
    table = replace(table, columns=present)
    if "starts_at" not in known:
        raise Unusable(f"shifts need a start, as in {option('starts_at', '2026-03-02 06:00')}.")
    texts = {f: list(map(text_of, table.take(f).cells)) for f in ("days", *fields) if f in present}
    shifts, days = [], ""
    for index in range(len(table.rows)):
        days = texts["days"][index] or days if "days" in texts else ""  # Empty means as above.
        if hours := "-".join(texts[field][index] for field in fields).strip(DASHES):
            shifts.append(text := f"{days} {hours}".strip())
            table.source.places[f'shifts: "{text:.80}"'] = f"{table.place}, row {table.rows[index]}"
    return {"shifts": shifts} if shifts else {}


def read_breaks(table: InputTable, known: _Known) -> dict[str, Any]:
    """A span in each row. A list of holidays needs no header."""
    has_header = headed(table, "breaks").columns.keys() & {"date", "from", "from_time"}
    table = headed(table, "breaks") if has_header else _by_content(table)
    advice = " For a break on every day, leave it out of the hours in Shifts."
    return _added(table, "breaks", known, [[span] for span in _spans(table, known, advice)])


def _by_content(table: InputTable) -> InputTable:
    """One column of dates is a list of days, and two are their starts and ends."""
    if any(is_date(column.header) for column in table.columns.values()):
        table = with_header_as_row(table)
        table = replace(table, columns={f: replace(c, header="") for f, c in table.columns.items()})
    dated = [c for c in table.columns.values() if any(is_date(text_of(x)) for x in c.cells)]
    fields = {1: ["date"], 2: ["from", "to"]}.get(len(dated), [])
    return replace(table, columns=dict(zip(fields, dated, strict=False)))


def read_downtime(table: InputTable, known: _Known) -> dict[str, Any]:
    """Some machines and a span in each row."""
    dated = headed(table, "downtime").columns.keys() & {"date", "from_time"}
    table = headed(table, "downtime", "machine", *(() if dated else ("from", "to")))
    machines = Machines.read(known["machines"])
    for index, cell in enumerate(table.columns["machine"].cells):
        if not text_of(cell):
            raise table.error("machine", index, 'is empty. Give a machine, or "all".')
    lists, every = read_machine_lists(table, "machine", machines), range(machines.distinct)
    spans = _spans(table, known, " Give each its date.")
    rows = [[(x, *span) for x in some or every] for some, span in zip(lists, spans, strict=True)]
    return _added(table, "downtime", known, rows)


def _added(table: InputTable, kind: str, known: _Known, rows: list[list[Any]]) -> dict[str, Any]:
    """The entries of earlier tables of this kind, and then those of each row."""
    entries = list(known[kind])
    for number, row in zip(table.rows, rows, strict=True):
        for entry in row:
            table.source.places[f"{kind}[{len(entries)}]"] = f"{table.place}, row {number}"
            entries.append(entry)
    return {kind: entries}


def _spans(table: InputTable, known: _Known, advice: str) -> list[tuple[Any, Any]]:
    """Each row's start and end. A day alone, under "date" or "from", is all of that day."""
    table = _with_times_joined(table)
    if not table.columns.keys() & {"date", "from"}:
        raise Unusable(f'{table.place}: give it the columns "from", "to", or a column "date".')
    nothing = [None] * len(table.rows)
    starts, ends = (
        read_points(table, field, known) if field in table.columns else nothing
        for field in ("from", "to")
    )
    days = nothing
    if "date" in table.columns and any(x is None or is_time_of_day(str(x)) for x in starts):
        try:
            days = read_points(table, "date", known)
        except TendingError as error:
            raise type(error)(f"{error}{advice * ('from' in table.columns)}") from None
    spans = []
    for index, (day, start, end) in enumerate(zip(days, starts, ends, strict=True)):
        if day is not None and not isinstance(day, str):
            raise table.error("date", index, 'is not a date. Give one, as in "2026-03-03".')
        if day and (start is None or is_time_of_day(str(start))):
            start = f"{without_midnight(day)} {start or ''}".strip()
        if _is_day(start) and (end is None or (end == start and names_date(start))):
            start = end = without_midnight(str(start))
        if start is None or end is None:
            field = "to" if start is not None and "to" in table.columns else None
            field = field or ("from" if "from" in table.columns else "date")
            complaint = "is empty" if start is None or field == "to" else "has no end"
            raise table.error(field, index, f"{complaint}. Give a start and an end.")
        if start == end and not _is_day(start):
            raise table.error("to", index, "is the start too, so no time passes. Give a later end.")
        spans.append((start, end))
    _question(table, spans, known, advice)
    return spans


def _with_times_joined(table: InputTable) -> InputTable:
    """The table with a column such as "start time" as part of the start, or as all of it."""
    columns = dict(table.columns)
    for end in (end for end in ("from", "to") if f"{end}_time" in columns):
        times = table.take(f"{end}_time")
        if end in columns:
            pairs = zip(map(text_of, columns[end].cells), map(text_of, times.cells), strict=True)
            joined = [f"{without_midnight(day)} {time}".strip() for day, time in pairs]
            times = replace(columns[end], cells=[*joined])
        columns[end] = times
    return replace(table, columns=columns)


def _is_day(point: Any) -> bool:
    return is_moment(point, False) and not has_time_of_day(without_midnight(point))


def _question(table: InputTable, spans: list[tuple[Any, Any]], known: _Known, advice: str) -> None:
    """Mention spans that hold only once, that are all past, or that may lack their last day."""
    if table.source.options.sheet == INSTANCE_SHEET or not spans:  # A plan's were typed elsewhere.
        return
    if all(is_moment(end, False) and names_date(end) for _, end in spans):
        origin = checked_moment(known["starts_at"], "starts_at", known)
        if all(
            checked_moment(x, table.place, known, origin).date() < origin.date() for _, x in spans
        ):
            table.note("every row ends before the plan starts, and so has no effect.")
            return
    rows = list(zip(table.rows, spans, strict=True))
    undated = (row for row, (x, _) in rows if is_moment(x, True) and not names_date(x))
    if row := next(undated, None):
        table.note(f"row {row} has no date, so it holds only once, at the first such time.{advice}")
    for row, (start, end) in rows:
        if _is_day(start) and _is_day(end) and (day := without_midnight(end)) != end:
            table.note(
                f"row {row} ends at 00:00, so {shown(day)} is not part of it. "
                "If that day is meant too, end it on the next."
            )
            break
