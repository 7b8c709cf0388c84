"""CSV, TSV and their relatives as a table."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from tending.files import limits
from tending.files.headers import Vocabulary
from tending.files.layout import Header, Row, find_header, no_header
from tending.files.source import Source
from tending.files.table import Table, gather, take_head
from tending.model import TendingError

# A header of one column splits the same under all of these, and then ";" comes first: the commas
# below such a header can only be decimal marks.
_SEPARATORS = ";\t,|"
_DECLARED = re.compile(r'\s*+"?sep=([^\r\n"])"?[;,\t ]*+(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE = 200_000


def read_delimited(source: Source, vocabulary: Vocabulary) -> Table | None:
    """The table in the text, or None if no separator gives a header."""
    text, separators = _declared(source)
    best: tuple[Header, str] | None = None
    for separator in separators:
        header = find_header(_sample(text, separator), vocabulary, source.options)
        if header and _is_better(header, separator, best[0] if best else None):
            best = header, separator
    if best is None:
        return None
    header, separator = best
    _check_size(source.name, text, separator)
    rows = _rows(source.name, text, separator)
    return gather(source, source.name, header, (take_head(rows), rows), vocabulary, separator)


def header_error(source: Source, vocabulary: Vocabulary) -> TendingError:
    """The error for a text in which `read_delimited` found no table."""
    text, separators = _declared(source)
    samples = [_sample(text, separator) for separator in separators.rstrip(" ") or " "]
    head = max(samples, key=lambda rows: sum(len(cells) > 1 for _, cells in rows))
    return no_header(head, source.name, vocabulary, source.options)


def _declared(source: Source) -> tuple[str, str]:
    """The text and the separators to try. Excel does not count a "sep=;" line as a row."""
    if match := _DECLARED.match(source.text):
        return source.text[match.end() :], match[1]
    return source.text, "\t" if source.options.format == "tsv" else _SEPARATORS + " "


def _check_size(name: str, text: str, separator: str) -> None:
    limits.check_lines(name, text)
    limits.check_limit(name, text.count(separator), limits.MAX_VALUES, "cells")
    # The csv module would build a row of any width before it could be measured.
    for first in range(0, len(text), _SAMPLE):
        piece = text[first : first + _SAMPLE]
        if "\n" not in piece and "\r" not in piece:
            limits.check_limit(name, piece.count(separator), limits.MAX_COLUMNS, "columns")


def _is_better(header: Header, separator: str, rival: Header | None) -> bool:
    if separator == " ":  # Names and headers hold spaces too, so every word must be understood.
        words = sum(map(bool, header.titles))
        return rival is None and (header.index < 0 or 1 < words == len(header.matches))
    if rival is None:
        return True
    # Not the separator that gives most cells: the commas in 1,5;2,5 would win.
    return (*header.merit, len(header.titles) > 1) > (*rival.merit, len(rival.titles) > 1)


def _reader(text: str, separator: str, strict: bool) -> Iterator[Any]:
    # Without newline="", line ends inside quotes would be changed and a lone "\r" not seen.
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _sample(text: str, separator: str) -> list[Row]:
    try:
        return take_head(enumerate(_reader(text[:_SAMPLE], separator, strict=False), start=1))
    except csv.Error:  # A cell longer than the csv module allows, which a shorter sample avoids.
        return _sample(text[: min(len(text), _SAMPLE) // 2], separator)


def _rows(name: str, text: str, separator: str) -> Iterator[Row]:
    """Strict, or a quote that is never closed would swallow the rows after it."""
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
