"""The tables of times off: breaks, absences, machine breaks and downtime."""

from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.argument_times import is_moment
from tending.files.meaning.fields.columns import content_of
from tending.files.meaning.fields.dates import checked_moment
from tending.files.meaning.fields.machines import read_machine_lists
from tending.files.meaning.fields.optional_times import read_points
from tending.files.meaning.sheets.people import read_people, server_names_in
from tending.files.raw.options import shown
from tending.files.raw.source import Unusable
from tending.files.tables.further import headed, with_header_as_row
from tending.files.tables.table import InputTable
from tending.files.tables.values import is_date, text_of
from tending.files.tables.vocabulary import INSTANCE_SHEET
from tending.model import (
    TIMES_OFF,
    Machines,
    TendingError,
    has_time_of_day,
    is_time_of_day,
    names_date,
    without_midnight,
)

_WITH_ARTICLE = {"operator": "an operator", "machine": "a machine"}
_IN_BREAKS = {"operator": "absences", "machine": "machine_breaks"}
"""The argument that a row of the sheet Breaks adds to, if it names an operator or a machine."""


def read_times_off(kind: str, table: InputTable, known: Arguments) -> dict[str, Any]:
    """A span in each row, added to those that are `known`.

    In Breaks, a row that names an operator is an absence, and one that names a machine is a
    machine break. A list of holidays needs no header.
    """
    owner = "operator" if TIMES_OFF[kind] == "server" else TIMES_OFF[kind]  # Breaks have none.
    present = headed(table, kind).columns.keys()
    if owner:
        needed = () if present & {"date", "from_time"} else ("from", "to")
        table = headed(table, kind, owner, *needed)
    elif present & {"date", "from", "from_time", "operator", "machine"}:
        table = headed(table, kind)
    else:
        table = _by_content(table)
    whose = _owners(table, kind, owner, known)
    daily = " For a break on every day, leave it out of the hours in Shifts."
    spans = _spans(table, known, " Give each its date." if kind == "downtime" else daily)
    found = {kind: list(known[kind])}
    for row, owners, span in zip(table.rows, whose, spans, strict=True):
        for argument, *who in owners:
            if argument not in found:
                found[argument] = list(known[argument])
            entries = found[argument]
            table.source.places[f"{argument}[{len(entries)}]"] = f"{table.place}, row {row}"
            entries.append((*who, *span))
    return found


def _owners(
    table: InputTable, kind: str, owner: str, known: Arguments
) -> list[list[tuple[Any, ...]]]:
    """For each row, the arguments that it adds to, each with its server or machine, if any."""
    rows: list[list[tuple[Any, ...]]] = [[] for _ in table.rows]
    for field in (field for field in ("operator", "machine") if field in table.columns):
        is_operator = field == "operator"
        lists: Any = (
            read_people(table, known) if is_operator else read_machine_lists(table, field, known)
        )
        argument = kind if owner else _IN_BREAKS[field]
        for index, (cell, named) in enumerate(zip(table.columns[field].cells, lists, strict=True)):
            is_empty = not content_of(cell)
            if owner and is_empty:
                raise table.error(field, index, f'is empty. Give {_WITH_ARTICLE[field]}, or "all".')
            if not named and not is_empty and field == "machine":
                named = range(Machines.read(known["machines"]).distinct)
            elif not named and owner:
                named = server_names_in(known)
            rows[index] += [(argument, each) for each in named or ()]
    return [row or [("breaks",)] for row in rows]


def _by_content(table: InputTable) -> InputTable:
    """One column of dates is a list of days, and two are their starts and ends."""
    if any(is_date(column.header) for column in table.columns.values()):
        table = with_header_as_row(table)
        table = replace(table, columns={f: replace(c, header="") for f, c in table.columns.items()})
    dated = [c for c in table.columns.values() if any(is_date(text_of(x)) for x in c.cells)]
    fields = {1: ["date"], 2: ["from", "to"]}.get(len(dated), [])
    return replace(table, columns=dict(zip(fields, dated, strict=False)))


def _spans(table: InputTable, known: Arguments, advice: str) -> list[tuple[Any, Any]]:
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
            raise type(error)(f"{error}{advice if 'from' in table.columns else ''}") from None
    spans = []
    for index, (day, start, end) in enumerate(zip(days, starts, ends, strict=True)):
        if day is not None and not isinstance(day, str):
            raise table.error("date", index, 'is not a date. Give one, as in "2026-03-03".')
        if day and (start is None or is_time_of_day(str(start))):
            start = f"{without_midnight(day)} {start or ''}".strip()
        if _is_day(start) and (end is None or (end == start and names_date(start))):
            start = end = without_midnight(str(start))
        if start is None or end is None:
            if start is not None and "to" in table.columns:
                raise table.error("to", index, "is empty. Give a start and an end.")
            field = "from" if "from" in table.columns else "date"
            complaint = "is empty" if start is None else "has no end"
            raise table.error(field, index, f"{complaint}. Give a start and an end.")
        if start == end and not _is_day(start):
            raise table.error("to", index, "is the start too, so no time passes. Give a later end.")
        spans.append((start, end))
    _note_doubtful(table, spans, known, advice)
    return spans


def _with_times_joined(table: InputTable) -> InputTable:
    """Join a column such as "start time" to the start's date. If there is none, it is the start."""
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


def _note_doubtful(
    table: InputTable, spans: list[tuple[Any, Any]], known: Arguments, advice: str
) -> None:
    """Mention spans that hold only once, that are all past, or that may lack their last day."""
    if table.source.options.sheet == INSTANCE_SHEET or not spans:
        return  # The spans in a saved plan got their notices when they were first read.
    if all(is_moment(end, False) and names_date(end) for _, end in spans):
        origin = checked_moment(known["starts_at"], "starts_at", known)
        ends = (checked_moment(end, table.place, known, origin) for _, end in spans)
        if all(end.date() < origin.date() for end in ends):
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
