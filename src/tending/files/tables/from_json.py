"""JSON and JSON Lines as Python values; an object per row, or a data frame, as a table."""

import json
import re
from collections import Counter
from collections.abc import Iterable
from datetime import timedelta
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np

from tending.files.raw import limits
from tending.files.raw.options import shown
from tending.files.raw.source import Source
from tending.files.tables.gathering import gather
from tending.files.tables.header import Row, find_header, no_header
from tending.files.tables.table import InputTable
from tending.files.tables.units import convert
from tending.files.tables.values import CellValue, Reading
from tending.files.tables.vocabulary import Vocabulary
from tending.model import TendingError

_FORMAT_VERSION = 3

# The closing quote is optional, or an unclosed string would take quadratic time.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # 1 opens a level, and -1 closes one.
_NOT_SPACE = re.compile(r"\S")


def read_documents(source: Source) -> list[tuple[int, Any]]:
    """Each value at the top of the text, with the line on which it starts."""
    text = source.text if "\n" in source.text else source.text.replace("\r", "\n")
    _check_shape(source.name, text.encode(errors="replace"))
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    documents = []
    line, counted_to = 1, 0  # The line on which the character at `counted_to` stands.
    end = 0
    while start := _NOT_SPACE.search(text, end):
        line += text.count("\n", counted_to, start.start())
        counted_to = start.start()
        try:
            document, end = decoder.raw_decode(text, start.start())
        except json.JSONDecodeError as error:
            near = text[max(0, error.pos - 15) : error.pos + 15]
            raise TendingError(
                f"{source.name}, line {error.lineno}, column {error.colno}: this is not valid JSON "
                f"near {shown(near)} ({error.msg}). JSON needs double quotes, and allows no "
                "comments and no comma after the last item."
            ) from None
        except ValueError as error:  # A repeated key, or a number with thousands of digits.
            problem = error if isinstance(error, TendingError) else "a number is far too long."
            raise TendingError(f"{source.name}, from line {line}: {problem}") from None
        documents.append((line, document))
        limits.check_limit(source.name, len(documents), limits.MAX_ROWS, "rows")
    return documents


def check_version(document: dict[str, Any], place: str) -> None:
    """Refuse a format that is newer than this library. A missing version means 1."""
    version = document.get("format_version", 1)
    known = range(1, _FORMAT_VERSION + 1)
    if version not in (*known, *map(str, known)) or version is True:
        raise TendingError(
            f"{place}: format_version is {shown(version)}, and this version of tending reads "
            f"format_version 1 to {_FORMAT_VERSION}. Upgrade tending if the file is newer."
        )


def are_records(documents: list[Any]) -> bool:
    """Whether these objects are one job each, as a data frame exports its rows."""
    if not all(isinstance(document, dict) for document in documents):
        return False
    first = documents[0]
    lists = (key for key, value in first.items() if isinstance(value, list | dict))
    nested = any(key not in ("eligible", "after") for key in lists)
    return bool(first) and not nested and not first.keys() & {"format_version", "machines"}


def records_table(
    source: Source, records: list[dict[str, Any]], vocabulary: Vocabulary
) -> InputTable:
    """One object a job, as a table whose rows count the objects from 1."""
    keys: list[Any] = list({key: None for record in records for key in record})
    limits.check_limit(source.name, len(keys) * len(records), limits.MAX_VALUES, "cells")
    for number, record in enumerate(records, start=1):
        if all(value is None for value in record.values()):
            raise TendingError(f"{source.name}, row {number}: the object is empty. Remove it.")
    if "max_wait" in keys:  # Here null is no limit, while an empty cell is no wait.
        unlimited = {"max_wait": "unlimited"}
        records = [row | unlimited if row.get("max_wait", 0) is None else row for row in records]
    return _table(source, keys, (map(record.get, keys) for record in records), vocabulary)


def frame_table(source: Source, vocabulary: Vocabulary) -> InputTable:
    """A frame of pandas or polars. Its rows count from 1, and an index of labels is a column."""
    frame: Any = source.frame
    if hasattr(frame, "get_columns"):
        titles, columns = list(frame.columns), frame.get_columns()
    elif hasattr(frame, "reset_index"):
        if any(frame.index.names) or frame.index.dtype.kind not in "iu":
            labels = [name or "label" for name in frame.index.names]
            frame = frame.reset_index(names=labels, allow_duplicates=True)
        titles = [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
        columns = [column for _, column in frame.items()]
    else:
        raise TendingError("This is no DataFrame of pandas or polars. Convert or collect it first.")
    return _table(source, titles, zip(*map(_values, columns), strict=True), vocabulary)


def _values(column: Any) -> list[Any]:
    """A column's values. Floats of 32 bits stay so, since 64 bits would show spurious digits."""
    values: list[Any] = column.to_list()
    if str(column.dtype).lower() in ("float32", "float[pyarrow]"):
        return [np.float32(value) if isinstance(value, float) else value for value in values]
    return values


def _table(
    source: Source, titles: list[Any], rows: Iterable[Iterable[Any]], vocabulary: Vocabulary
) -> InputTable:
    head: list[Row] = [(0, titles)]
    header = find_header(head, vocabulary, source.options)
    if header is None:
        raise no_header(head, source.name, vocabulary, source.options)
    body = ((number, list(map(_cell, row))) for number, row in enumerate(rows, start=1))
    return gather(source, source.name, header, chain(head, body), vocabulary)


def _cell(value: Any) -> CellValue:
    if type(value) in (str, int, float) and value == value:  # NaN does not equal itself.
        cell: CellValue = value
        return cell
    if value is None or str(value) in ("nan", "NaT", "<NA>"):
        return ""
    if isinstance(value, timedelta):
        return Reading(convert(value / timedelta(milliseconds=1), "ms", "s"), "s")
    if isinstance(value, np.number | Decimal):
        return int(value) if isinstance(value, np.integer) else float(str(value))
    if isinstance(value, list | tuple | dict | bool | np.ndarray):
        return json.dumps(value.tolist() if isinstance(value, np.ndarray) else value, default=str)
    return str(value)


def _check_shape(name: str, data: bytes) -> None:
    """Count and measure the brackets outside strings, before the parser builds anything."""
    # Removing the strings takes memory for each, so their number is checked first.
    limits.check_limit(name, data.count(b",") + data.count(b'"') // 4, limits.MAX_VALUES, "values")
    steps = np.frombuffer(_STRING.sub(b"", data).translate(_DEPTH_STEPS, _NOT_BRACKETS), np.int8)
    limits.check_limit(name, len(steps) // 2, limits.MAX_CONTAINERS, "lists and objects")
    depth = int(steps.cumsum(dtype=np.int32).max(initial=0))
    limits.check_limit(name, depth, limits.MAX_DEPTH, "levels of nesting")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a repeated key. The parser would silently keep its last value."""
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise TendingError(f"the key {shown(key)} occurs twice in one object. Remove one.")
    return members
