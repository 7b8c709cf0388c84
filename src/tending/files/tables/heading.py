"""What the rows around the header add to it: the units above and below, and columns of units."""

import re
from collections.abc import Mapping, Sequence

from tending.files.raw.options import shown, some
from tending.files.raw.source import Source
from tending.files.tables.header import Header, Match, Row
from tending.files.tables.units import IN_WORDS, folded, states_time, unit_named, words_in
from tending.files.tables.values import CellValue, Reading, is_number, text_of
from tending.files.tables.vocabulary import Vocabulary, split_header

# A title such as "All times in minutes" or "Unit: s", unlike "Plan for 2 days".
_TITLE_UNIT = re.compile(rf"^(?:.*(?::|\b(?:{'|'.join(sorted(IN_WORDS))}) ))? ?(.+)")


def units_around(
    source: Source, head: list[Row], header: Header, timed: Mapping[str, Match]
) -> tuple[dict[str, str], int]:
    """The remark of each column of times, and the index in `head` of the first row of jobs.

    A column's own remark counts first, then a row of units below, then the nearest row above.
    """
    remarks = {field: match.remark for field, match in timed.items()}
    start = header.index + 1
    rows = [cells for _, cells in reversed(head[:start]) if not any(map(is_number, cells))]
    for _, cells in head[start : start + 1]:
        has_unit = any(_states_unit(_text_at(cells, match.position)) for match in timed.values())
        if has_unit and not any(map(is_number, cells)):
            rows.insert(0, cells)
            start += 1
    for cells in rows:
        is_header = header.index >= 0 and cells is head[header.index][1]
        texts = {field: _text_at(cells, match.position) for field, match in timed.items()}
        if is_header and not all(map(states_time, texts.values())):
            continue  # Its remarks are known, and its "s" may be the paper's letter for the load.
        below = start > header.index + 1 and cells is rows[0]
        for field, remark in _remarks_in_row(texts).items():
            remarks[field] = remarks[field] or remark
        is_short = all(0 < len(text) < 5 for text in texts.values())
        if is_short and len(set(texts.values())) > 1 and not any(remarks.values()):
            source.note(
                f"{some([*texts.values()])} above the times are no known units, and were left out."
            )
        for field, match in timed.items() if not (below or is_header) else ():
            # A merged cell, or a title, keeps its text in the first of the columns that it covers.
            text = next(filter(None, map(text_of, reversed(cells[: match.position + 1]))), "")
            if not remarks[field] and (unit := _unit_in_title(text)):
                remarks[field] = unit
                source.note(f"took the unit in {shown(text)} for the columns below it.")
    return remarks, start


def is_unit_column(header: Header, first: Row, position: int, vocabulary: Vocabulary) -> bool:
    """Whether the column at `position` gives the unit of each time on its left, as ERPs do."""
    title, text = _text_at(header.titles, position), _text_at(first[1], position)
    meanings = filter(None, map(vocabulary.meaning, words_in(title)))
    headed = any(meaning.field == "unit" for meaning in meanings)
    return bool(unit_named(text)) and (headed or (not title and len(text) > 1))


def with_unit_from(cell: CellValue, unit: CellValue) -> CellValue:
    """A cell with the unit from another. One that is unknown makes it unreadable."""
    if isinstance(cell, int | float) and (known := unit_named(text_of(unit))):
        return Reading(cell, known)
    return f"{text_of(cell)} {text_of(unit)}" if text_of(cell) and text_of(unit) else cell


def _text_at(cells: Sequence[CellValue], position: int) -> str:
    return "".join(map(text_of, cells[position : position + 1]))


def _states_unit(text: str) -> bool:
    return states_time(text.strip("()[]")) or states_time(split_header(text)[0][1])


def _remarks_in_row(texts: dict[str, str]) -> dict[str, str]:
    """The unit in each of a row's texts. One that is unknown is kept too, so as to be refused."""
    bare = {field: text.strip("()[]-") for field, text in texts.items()}
    of_units = any(map(states_time, bare.values()))
    remarks = {}
    for field, text in texts.items():
        remark = _unit_in_title(text) or split_header(text)[0][1]
        remarks[field] = (
            bare[field] if states_time(bare[field]) else remark or bare[field] * of_units
        )
    # A single remark such as "(week 12)" is a title's, but several that differ may be units.
    differ = len(set(filter(None, remarks.values()))) > 1
    return {field: remark for field, remark in remarks.items() if differ or states_time(remark)}


def _unit_in_title(text: str) -> str:
    """The unit that a text clearly states, with any clause such as "per 100" after it."""
    ending = _TITLE_UNIT.search(folded(text[:200]))
    units = split_header(text)[0][1], text, ending[1] if ending else ""
    return next(filter(states_time, units), "")
