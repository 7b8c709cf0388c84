"""CSV, TSV and their relatives as a table. A line such as [Travel] begins a further one."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

from tending.files.raw import limits
from tending.files.raw.source import Source
from tending.files.tables.further import FurtherTables, whole_table
from tending.files.tables.gathering import gather
from tending.files.tables.header import Row, find_header, no_header, take_head
from tending.files.tables.sheet_words import SHEETS
from tending.files.tables.table import InputTable
from tending.files.tables.values import CellValue, filled_in, is_number
from tending.files.tables.vocabulary import Vocabulary, sheet_kind
from tending.model import TendingError

# A header of one column splits the same under all of these, and then ";" comes first: the commas
# below such a header can only be decimal marks.
_SEPARATORS = ";\t,| "
_DECLARED = re.compile(r'\s*+"?sep=([^\r\n"])"?[;,\t ]*+(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE = 200_000
_SECTION = re.compile(r"\[([^][\r\n]{1,40})\]")


def read_csv(source: Source, vocabulary: Vocabulary) -> InputTable | TendingError:
    """The table in the text.

    If there is no header, the error is returned and not raised: the text may be bare numbers.
    """
    text, separators = _text_and_separators(source)
    samples = {separator: _sample(text, separator) for separator in separators}
    found = {
        separator: header
        for separator, sample in samples.items()
        if (header := find_header(sample, vocabulary, source.options))
    }
    # Names and headers hold spaces too, so a space separates only if every word is understood.
    if (spaced := found.pop(" ", None)) and not found:
        words = len(filled_in(spaced.titles))
        if spaced.index < 0 or 1 < words == len(spaced.matches):
            found[" "] = spaced
    if not found:
        heads = (samples[separator] for separator in separators.rstrip(" ") or " ")
        head = max(heads, key=lambda rows: sum(len(cells) > 1 for _, cells in rows))
        return no_header(head, source.name, vocabulary, source.options)
    # Counting cells instead of fields would choose the commas in 1,5;2,5.
    merit = {
        separator: (header.has_data, len(header.matches), len(header.titles) > 1)
        for separator, header in found.items()
    }
    best = max(found, key=merit.__getitem__)
    rows = _rows(source.name, text, best)
    if _first_section(text):
        rows = _before_sections(rows)
    if any(sheet_kind(title) for title in set(_SECTION.findall(text))):
        rows = (_without_stray_title(source.name, row) for row in rows)
    return gather(source, source.name, found[best], rows, vocabulary, best)


def csv_sections(source: Source) -> dict[str, FurtherTables]:
    """The further tables in the text, by the argument that each gives."""
    text, separators = _text_and_separators(source)
    if not (first := _first_section(text)):
        return {}
    separator = _separator(text[first.end() :].removeprefix('"'), separators)
    sections: dict[str, list[list[Row]]] = {}
    rows: list[Row] = []  # Of the section that is being read. Those of the jobs are dropped.
    for number, cells in _rows(source.name, text, separator):
        if not (kind := _section_kind(cells)):
            rows.append((number, cells))
        elif kind in sections and not SHEETS[kind].adds_up:
            raise TendingError(f"{source.name}, row {number}: {cells[0]} comes twice. Join them.")
        else:
            rows = []
            sections.setdefault(kind, []).append(rows)
    return {
        kind: FurtherTables(whole_table(source, source.name, part, separator) for part in parts)
        for kind, parts in sections.items()
    }


def whole_csv(source: Source) -> InputTable:
    """A file that is one further table."""
    text, separators = _text_and_separators(source)
    separator = _separator(text, separators)
    return whole_table(source, source.name, _rows(source.name, text, separator), separator)


def _text_and_separators(source: Source) -> tuple[str, str]:
    if match := _DECLARED.match(source.text):  # Excel does not count a "sep=;" line as a row.
        return source.text[match.end() :], match[1]
    return source.text, "\t" if source.options.format == "tsv" else _SEPARATORS


def _separator(text: str, separators: str) -> str:
    """The separator that splits most of the first rows. A tie goes to the earlier one."""

    def rows_split(separator: str) -> int:
        rows = take_head(enumerate(_reader(text[:20_000], separator, strict=False)))
        return sum(len(cells) > 1 for _, cells in rows)

    return max(separators.rstrip(" ") or " ", key=rows_split)


def _first_section(text: str) -> re.Match[str] | None:
    def begins_line(match: re.Match[str]) -> bool:
        before = text[max(match.start() - 2, 0) : match.start()]
        return before.removesuffix('"').endswith(("\r", "\n"))

    return next((m for m in _SECTION.finditer(text) if begins_line(m) and sheet_kind(m[1])), None)


def _title_kind(cell: CellValue) -> str | None:
    """The kind of further table that a cell such as [Travel] names."""
    title = _SECTION.fullmatch(str(cell))
    return sheet_kind(title[1]) if title else None


def _section_kind(cells: list[CellValue]) -> str | None:
    """The kind of further table that this row begins, by having its title and nothing else."""
    kind = _title_kind(cells[0]) if cells else None
    return kind if kind and not any(cells[1:]) else None


def _before_sections(rows: Iterator[Row]) -> Iterator[Row]:
    return takewhile(lambda row: not _section_kind(row[1]), rows)


def _without_stray_title(name: str, row: Row) -> Row:
    """Refuse the title of a further table where it would be read as a cell of a job."""
    title = next(filter(_title_kind, row[1]), None)
    if title and not any(map(is_number, row[1])):
        raise TendingError(
            f"{name}, row {row[0]}: {title} begins a further table only if it stands alone in the "
            "first column. Move it there, with its table below it."
        )
    return row


def _check_size(name: str, text: str, separator: str) -> None:
    limits.check_lines(name, text)
    limits.check_limit(name, text.count(separator), limits.MAX_VALUES, "cells")
    # The csv module builds a row of any width, so very long lines are measured beforehand.
    for first in range(0, len(text), _SAMPLE):
        piece = text[first : first + _SAMPLE]
        if "\n" not in piece and "\r" not in piece:
            limits.check_limit(name, piece.count(separator), limits.MAX_COLUMNS, "columns")


def _reader(text: str, separator: str, strict: bool) -> Iterator[Any]:
    # Without newline="", line ends inside quotes would be changed and a lone "\r" not seen.
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _sample(text: str, separator: str) -> list[Row]:
    try:
        rows = enumerate(_reader(text[:_SAMPLE], separator, strict=False), start=1)
        return take_head(_before_sections(rows))
    except csv.Error:  # A cell longer than the csv module allows, which a shorter sample avoids.
        return _sample(text[: min(len(text), _SAMPLE) // 2], separator)


def _rows(name: str, text: str, separator: str) -> Iterator[Row]:
    """All rows. Parsing is strict, since an unclosed quote would swallow the rows after it."""
    _check_size(name, text, separator)
    number = 0
    try:
        for number, cells in enumerate(_reader(text, separator, strict=True), start=1):
            yield number, cells
    except csv.Error as error:
        problem = "a cell is too long" if "limit" in str(error) else "the quotes do not pair up"
        raise TendingError(
            f"{name}, row {number + 1}: {problem}. Close each quote at the end of its cell, "
            'and write a quote inside it as "".'
        ) from None
