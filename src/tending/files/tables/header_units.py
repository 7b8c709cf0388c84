"""Units that stand outside the header: in a row above or below it, or in a column of their own."""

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
    indices = [k for k in reversed(range(start)) if not any(map(is_number, head[k][1]))]
    if start < len(head) and _is_unit_row(head[start][1], timed):
        indices.insert(0, start)
        start += 1
    for index in indices:
        cells = head[index][1]
        texts = {field: _text_at(cells, match.position) for field, match in timed.items()}
        if index == header.index and not all(map(states_time, texts.values())):
            continue  # Its remarks are known, and its "s" may be the paper's letter for the load.
        for field, remark in _remarks_in_row(texts).items():
            remarks[field] = remarks[field] or remark
        is_short = all(0 < len(text) < 5 for text in texts.values())
        if is_short and len(set(texts.values())) > 1 and not any(remarks.values()):
            source.note(
                f"{some([*texts.values()])} above the times are no known units, and were left out."
            )
        if index >= header.index:  # Only a row above the header can be a title.
            continue
        for field, match in timed.items():
            # A merged cell, or a title, keeps its text in the first of the columns that it covers.
            text = next(filter(None, map(text_of, reversed(cells[: match.position + 1]))), "")
            if not remarks[field] and (unit := _unit_in_title(text)):
                remarks[field] = unit
                source.note(f"took the unit in {shown(text)} for the columns below it.")
    return remarks, start


def is_unit_column(header: Header, first: Row, position: int, vocabulary: Vocabulary) -> bool:
    """Whether the column at `position` gives the unit of each time on its left, as ERPs do."""
    title = _text_at(header.titles, position)
    text = _text_at(first[1], position)
    meanings = filter(None, map(vocabulary.meaning, words_in(title)))
    says_unit = any(meaning.field == "unit" for meaning in meanings)
    return bool(unit_named(text)) and (says_unit or (not title and len(text) > 1))


def with_unit_from(cell: CellValue, unit: CellValue) -> CellValue:
    """A cell joined with the cell that has its unit. An unknown unit makes it unreadable."""
    if isinstance(cell, int | float) and (known := unit_named(text_of(unit))):
        return Reading(cell, known)
    return f"{text_of(cell)} {text_of(unit)}" if text_of(cell) and text_of(unit) else cell


def _text_at(cells: Sequence[CellValue], position: int) -> str:
    return "".join(map(text_of, cells[position : position + 1]))


def _is_unit_row(cells: Sequence[CellValue], timed: Mapping[str, Match]) -> bool:
    """Whether a row has no number, and has a unit in some column of times."""
    texts = (_text_at(cells, match.position) for match in timed.values())
    remarks = (remark for text in texts for remark in (text.strip("()[]"), _in_brackets(text)))
    return any(map(states_time, remarks)) and not any(map(is_number, cells))


def _in_brackets(text: str) -> str:
    return split_header(text)[0][1]


def _remarks_in_row(texts: dict[str, str]) -> dict[str, str]:
    """The unit in each of a row's texts. An unknown unit is kept too, so that it is refused."""
    bare = {field: text.strip("()[]-") for field, text in texts.items()}
    has_units = any(map(states_time, bare.values()))
    remarks = {}
    for field, text in texts.items():
        remark = _unit_in_title(text) or _in_brackets(text)
        is_bare_unit = states_time(bare[field]) or (has_units and not remark)
        remarks[field] = bare[field] if is_bare_unit else remark
    # A single remark such as "(week 12)" belongs to a title, but several that differ may be units.
    differ = len(set(filter(None, remarks.values()))) > 1
    return {field: remark for field, remark in remarks.items() if differ or states_time(remark)}


def _unit_in_title(text: str) -> str:
    """The unit that a text clearly states, with any clause such as "per 100" after it."""
    ending = _TITLE_UNIT.search(folded(text[:200]))
    units = _in_brackets(text), text, ending[1] if ending else ""
    return next(filter(states_time, units), "")
