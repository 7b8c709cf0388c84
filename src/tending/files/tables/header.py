"""Where a table's header is, and which of its columns holds which field."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from tending.files.raw.options import ReadOptions, column_option, position_in, shown, some
from tending.files.tables.units import states_time
from tending.files.tables.values import CellValue, is_figure, is_number, text_of
from tending.files.tables.vocabulary import (
    ON,
    OPTIONAL,
    ROUTED_ORDERS,
    WORK_ORDERS,
    Vocabulary,
    is_setup,
    key_of,
    remark_in,
    split_header,
)
from tending.model import MissingFieldError, TendingError

Row: TypeAlias = tuple[int, list[CellValue]]
"""A row's number as a spreadsheet shows it, and its cells."""

HEAD_ROWS = 100
"""How many rows that are not empty may come before the header."""


class Match(NamedTuple):
    """A column that may hold a field. `rank` and `remark` are as in `Meaning`."""

    rank: tuple[bool, bool, int]
    position: int
    remark: str


@dataclass(frozen=True)
class Header:
    """A header: its index among the first rows (-1 if there is none), and what it names."""

    index: int
    titles: list[str]
    matches: dict[str, list[Match]]
    has_data: bool


def find_header(head: Sequence[Row], vocabulary: Vocabulary, options: ReadOptions) -> Header | None:
    """The first row that names the required field and has a number under it.

    A title or an export's details may hold such a word too, but no number follows there. If no row
    has a number under it, the one that names most fields is taken, so that errors point at cells.
    Only if no row names that field may the times on each machine stand for it.
    """
    position = position_in((options.columns or {}).get(vocabulary.required))
    best = by_machine = None
    for index, (_, cells) in enumerate(head):
        if position is not None and any(map(is_number, cells[position : position + 1])):
            titles = list(map(text_of, head[index - 1][1])) if index else [""] * len(cells)
            return Header(index - 1, titles, _matches(titles, vocabulary, options), True)
        titles = _titles(head[max(index - 1, 0) : index + 1], vocabulary)
        matches = _matches(titles, vocabulary, options) if position is None else {}
        if key := vocabulary.key_among(matches):
            columns = [m[0].position for f, m in matches.items() if f == key or f.startswith(ON)]
            # The times of some machines may follow only after a row of units.
            rows = (row for _, row in head[index + 1 : index + 2 + (key != vocabulary.required)])
            below = [row[column] for row in rows for column in columns if column < len(row)]
            header = Header(index, titles, matches, any(map(is_figure, below)))
            if not header.has_data and any(map(is_figure, titles)):
                continue  # A row of jobs, in which a code such as P looks like a header.
            if key != vocabulary.required:  # A row of a plan names a machine too.
                if header.has_data and not any(map(is_figure, titles)):
                    by_machine = by_machine or header
                continue
            if best is None or len(matches) > len(best.matches):
                best = header
            if header.has_data:
                return header if len(matches) >= len(best.matches) else best
    return best or by_machine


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
    problem = f"{place}: no column {f'{shown(wanted)} ' if wanted else ''}for {field} was found"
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
    titles, upper = list(map(text_of, rows[-1][1])), list(map(text_of, rows[0][1]))
    if len(rows) < 2 or sum(map(bool, upper)) < 2 or any(map(is_number, upper + titles)):
        return titles
    if any(states_time(title.strip("()[]")) and title != "s" for title in titles):
        return titles  # A row of units is no header; `units_around` reads it.
    titles += [""] * (len(upper) - len(titles))
    for position, (above, title) in enumerate(zip(upper, titles, strict=False)):
        own, joined = vocabulary.meaning(title), vocabulary.meaning(f"{above} {title}")
        if not title or (
            joined and (not own or joined.rank < own.rank or joined.field != own.field)
        ):
            titles[position] = f"{above} {title}".strip()
    return titles


def _matches(
    titles: list[str], vocabulary: Vocabulary, options: ReadOptions
) -> dict[str, list[Match]]:
    chosen = options.columns or {}
    matches: dict[str, list[Match]] = {}
    for field, wanted in chosen.items():
        if wanted and (found := _chosen(titles, wanted)):
            matches[field] = found
    taken = {match.position for found in matches.values() for match in found}
    for position, title in enumerate(titles):
        meaning = vocabulary.meaning(title) if title and position not in taken else None
        if meaning and meaning.field not in chosen:
            match = Match(meaning.rank, position, meaning.remark)
            matches.setdefault(meaning.field, []).append(match)
    setups = [match for match in matches.get("load", ()) if is_setup(titles[match.position])]
    is_open = not chosen.keys() & {"load", "changeover"} and "changeover" not in matches
    if is_open and setups and (len(setups) < len(matches["load"]) or _is_of_lots(titles, matches)):
        matches["load"] = [match for match in matches["load"] if match not in setups]
        matches = {field: found for field, found in matches.items() if found}
        matches["changeover"] = [match._replace(rank=(False, True, 0)) for match in setups]
    if "work_order" in vocabulary.fields and "work_order" not in chosen:
        taken |= {min(found).position for found in matches.values()}
        orders = ROUTED_ORDERS if "step" in matches else WORK_ORDERS
        for position, title in enumerate(titles):
            if position not in taken and (meaning := orders.meaning(title)):
                matches.setdefault("work_order", []).append(Match(meaning.rank, position, ""))
    if len(matches.get("unit", ())) > 1 and min(matches["unit"]).rank[1:] != (False, 0):
        del matches["unit"]  # Each is the unit of the column on its left, not of the table.
    return {field: sorted(found) for field, found in matches.items()}


def _is_of_lots(titles: list[str], matches: dict[str, list[Match]]) -> bool:
    """Whether this is a list of orders as an ERP system exports it, whose setups are for a lot.

    In the literature a setup is each job's load, but its lists have an unload, or no such columns.
    """
    is_erp = matches.keys() & {"step", "due", "done", "open"} or any(
        map(WORK_ORDERS.meaning, titles)
    )
    has_lots = matches.keys() & {"quantity", "open"}
    return bool(is_erp and has_lots) and ("step" in matches or "unload" not in matches)


def _chosen(titles: list[str], wanted: str | int) -> list[Match]:
    """The columns that `wanted` may mean, ranked: exactly, in any case, or without the unit."""
    found, place, key = [], position_in(wanted), key_of(str(wanted))
    for position, title in enumerate(titles):
        likeness = [position == place]
        if place is None and title:
            likeness = [title == wanted, key_of(title) == key, split_header(title)[-1][0] == key]
        if any(likeness):
            found.append(Match((False, False, likeness.index(True)), position, remark_in(title)))
    return found
