"""Where a table's header is, and which of its columns holds which field."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from tending.files.raw.options import ReadOptions, column_option, position_in, shown, some
from tending.files.tables.units import states_time
from tending.files.tables.values import CellValue, is_figure, is_number, text_of
from tending.files.tables.vocabulary import (
    FORMAT_MARKS,
    OPTIONAL,
    ROUTED_ORDERS,
    TIME_ON,
    WORK_ORDERS,
    Rank,
    Vocabulary,
    is_setup,
    key_of,
    remark_in,
    split_header,
)
from tending.model import MissingFieldError, TendingError

Row: TypeAlias = tuple[int, list[CellValue]]
"""A row's number as a spreadsheet shows it, and its cells."""

_HEAD_ROWS = 100
"""How many rows that are not empty may come before the header."""


class Match(NamedTuple):
    """A column that may hold a field. `rank` and `remark` are as in `Meaning`."""

    rank: Rank
    position: int
    remark: str


@dataclass(frozen=True)
class Header:
    """The row that names a table's columns.

    Attributes:
        index: Its index among the first rows that are not empty; -1 if the table has no header.
        matches: For each field, the columns that may hold it, the best first.
        has_data: Whether a number or a date stands under the required field.
    """

    index: int
    titles: list[str]
    matches: dict[str, list[Match]]
    has_data: bool


def take_head(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not empty, among which the header is sought."""
    filled = (row for row in rows if any(map(text_of, row[1])) and not has_format_mark(row[1]))
    return list(islice(filled, _HEAD_ROWS))


def has_format_mark(cells: Sequence[object]) -> bool:
    """Whether this is the row that has one of the `FORMAT_MARKS`."""
    return any(mark in cells for mark in FORMAT_MARKS)


def find_header(head: Sequence[Row], vocabulary: Vocabulary, options: ReadOptions) -> Header | None:
    """The first row that names the required field and has a number under it.

    A title or an export's details may hold such a word too, but no number follows there. If no row
    has a number under it, the one that names most fields is taken, so that errors point at cells.
    If no row names the required field, columns of times on single machines may stand for it.
    """
    position = position_in((options.columns or {}).get(vocabulary.required))
    if position is not None:
        return _header_by_position(head, position, vocabulary, options)
    best = by_machine = None
    for index in range(len(head)):
        titles = _titles(head[max(index - 1, 0) : index + 1], vocabulary)
        matches = _matches(titles, vocabulary, options)
        if not (required := vocabulary.required_among(matches)):
            continue
        is_by_machine = required != vocabulary.required
        columns = [
            matches[f][0].position for f in matches if f == required or f.startswith(TIME_ON)
        ]
        # The times of some machines may follow only after a row of units.
        rows = head[index + 1 : index + (3 if is_by_machine else 2)]
        below = [cells[column] for _, cells in rows for column in columns if column < len(cells)]
        header = Header(index, titles, matches, any(map(is_figure, below)))
        # In a row of data, a code such as P or a machine's name can look like a header.
        may_be_data = any(map(is_figure, titles))
        if is_by_machine:
            if header.has_data and not may_be_data:
                by_machine = by_machine or header
        elif header.has_data or not may_be_data:
            if best is None or len(matches) > len(best.matches):
                best = header
            if header.has_data:
                return header if len(matches) >= len(best.matches) else best
    return best or by_machine


def _header_by_position(
    head: Sequence[Row], position: int, vocabulary: Vocabulary, options: ReadOptions
) -> Header | None:
    """The row above the first one that has a number in the column which the user gave."""
    for index, (_, cells) in enumerate(head):
        if any(map(is_number, cells[position : position + 1])):
            titles = list(map(text_of, head[index - 1][1])) if index else [""] * len(cells)
            return Header(index - 1, titles, _matches(titles, vocabulary, options), has_data=True)
    return None


def choose_columns(header: Header, place: str, options: ReadOptions) -> dict[str, Match]:
    """One column for each field that the header names."""
    for field, wanted in (options.columns or {}).items():
        if wanted and field not in header.matches:
            raise TendingError(
                f"{place}: there is no column {shown(wanted)} for {field}. "
                f"Choose among {some([title for title in header.titles if title])}."
            )
    for field, (first, *others) in header.matches.items():
        # Where the plan can do without the field, the first is taken, and a notice says so.
        if others and others[0].rank == first.rank and field not in ("name", *OPTIONAL):
            titles = [shown(header.titles[match.position]) for match in (first, others[0])]
            raise TendingError(
                f"{place}: both {' and '.join(titles)} could be the column for {field}. "
                f"Choose one, as in {column_option(field, first.position + 1)}."
            )
    return {field: matches[0] for field, matches in header.matches.items()}


def no_header(
    head: Sequence[Row], place: str, vocabulary: Vocabulary, options: ReadOptions
) -> TendingError:
    """The error for a table in which `find_header` found nothing."""
    field = vocabulary.required
    rows = [[text for text in map(text_of, cells) if text] for _, cells in head]
    wanted = (options.columns or {}).get(field)
    column = f"column {shown(wanted)}" if wanted else "column"
    problem = f"{place}: no {column} for {field} was found"
    titles = max((row for row in rows if not any(map(is_number, row))), key=len, default=None)
    if titles:
        # Users paste the advice, so it names a column only if no other could be meant.
        below = rows[rows.index(titles) + 1 :]
        numeric = {p for row in below for p, text in enumerate(row) if is_number(text)}
        sure = len(numeric) == 1 and all(len(row) == len(titles) for row in below)
        example = titles[min(numeric)][:60] if sure else "HEADER"
        return MissingFieldError(
            f'{problem} among {some(titles)}. Head one "{field}", '
            f"or name it, as in {column_option(field, example)}.",
            field,
        )
    return MissingFieldError(
        f"{problem}, as there is no header. Add one, or give each column's position, "
        f"as in {column_option(field, 2)}.",
        field,
    )


def _titles(rows: Sequence[Row], vocabulary: Vocabulary) -> list[str]:
    """The texts of the last row, joined to those above where a header takes two rows.

    >>> from tending.files.tables.vocabulary import JOBS
    >>> _titles([(1, ["Part", "Load", "Robot"]), (2, ["", "time (s)", "Unload"])], JOBS)
    ['Part', 'Load time (s)', 'Unload']
    """
    upper = list(map(text_of, rows[0][1]))
    titles = list(map(text_of, rows[-1][1]))
    if len(rows) < 2 or sum(map(bool, upper)) < 2 or any(map(is_number, upper + titles)):
        return titles
    if any(states_time(title.strip("()[]")) and title != "s" for title in titles):
        return titles  # A row of units is no header; `units_around` reads it.
    titles += [""] * (len(upper) - len(titles))
    for position, (above, title) in enumerate(zip(upper, titles, strict=False)):
        own, joined = vocabulary.meaning(title), vocabulary.meaning(f"{above} {title}")
        says_more = joined and (not own or joined.rank < own.rank or joined.field != own.field)
        if not title or says_more:
            titles[position] = f"{above} {title}".strip()
    return titles


def _matches(
    titles: list[str], vocabulary: Vocabulary, options: ReadOptions
) -> dict[str, list[Match]]:
    """For each field, the columns that may hold it. The user's choices come before any guess."""
    chosen = options.columns or {}
    matches: dict[str, list[Match]] = {}
    for field, wanted in chosen.items():
        if wanted and (found := _columns_called(titles, wanted)):
            matches[field] = found
    taken = {match.position for found in matches.values() for match in found}
    for position, title in enumerate(titles):
        meaning = vocabulary.meaning(title) if title and position not in taken else None
        if meaning and meaning.field not in chosen:
            match = Match(meaning.rank, position, meaning.remark)
            matches.setdefault(meaning.field, []).append(match)
    if not chosen.keys() & {"load", "changeover"} and "changeover" not in matches:
        _move_setups_to_changeover(titles, matches)
    if "work_order" in vocabulary.fields and "work_order" not in chosen:
        taken |= {min(found).position for found in matches.values()}
        orders = ROUTED_ORDERS if "step" in matches else WORK_ORDERS
        for position, title in enumerate(titles):
            if position not in taken and (meaning := orders.meaning(title)):
                matches.setdefault("work_order", []).append(Match(meaning.rank, position, ""))
    # Of several columns of units, each is for the column on its left, unless one says "time unit".
    if len(matches.get("unit", ())) > 1 and min(matches["unit"]).rank != Rank():
        del matches["unit"]
    return {field: sorted(found) for field, found in matches.items()}


def _move_setups_to_changeover(titles: list[str], matches: dict[str, list[Match]]) -> None:
    """A "setup" is the changeover if another column is the load, or if the list is of ERP lots."""
    setups = [match for match in matches.get("load", ()) if is_setup(titles[match.position])]
    loads = [match for match in matches.get("load", ()) if match not in setups]
    if setups and (loads or _is_erp_export(titles, matches)):
        matches["changeover"] = [match._replace(rank=Rank(is_loose=True)) for match in setups]
        matches["load"] = loads
        if not loads:
            del matches["load"]


def _is_erp_export(titles: list[str], matches: dict[str, list[Match]]) -> bool:
    """Whether this is a list of orders as an ERP system exports it, whose setups are for a lot.

    In the literature a setup is each job's load. But those lists have an unload, or lack the
    columns of orders and quantities.
    """
    has_orders = any(map(WORK_ORDERS.meaning, titles))
    is_erp = has_orders or matches.keys() & {"step", "due", "done", "open"}
    has_lots = matches.keys() & {"quantity", "open"}
    return bool(is_erp and has_lots) and ("step" in matches or "unload" not in matches)


def _columns_called(titles: list[str], wanted: str | int) -> list[Match]:
    """The columns that `wanted` may mean, ranked: exactly, in any case, or without the unit."""
    wanted_position = position_in(wanted)
    key = key_of(str(wanted))
    found = []
    for position, title in enumerate(titles):
        likeness = [position == wanted_position]
        if wanted_position is None and title:
            likeness = [title == wanted, key_of(title) == key, split_header(title)[-1][0] == key]
        if any(likeness):
            found.append(Match(Rank(group=likeness.index(True)), position, remark_in(title)))
    return found
