"""JSON and JSON Lines as Python values, within the limits, and back."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np

from tending.files import limits
from tending.files.options import shown
from tending.files.source import Source
from tending.model import TendingError

FORMAT_VERSION = 1

# The closing quote is optional, so that an unclosed string is passed once, not once per quote.
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_NEXT = re.compile(r"\S")
_PIECE = 1 << 20
_dumps = json.JSONEncoder(ensure_ascii=False).encode


def read_documents(source: Source) -> list[tuple[int, Any]]:
    """Each value at the top of the text, with the line on which it starts."""
    text = source.text if "\n" in source.text else source.text.replace("\r", "\n")
    _check_shape(source.name, text.encode(errors="replace"))
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    documents, line, counted_to, end = [], 1, 0, 0
    while start := _NEXT.search(text, end):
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
    version = document.get("format_version", FORMAT_VERSION)
    if version not in (FORMAT_VERSION, str(FORMAT_VERSION)) or version is True:
        raise TendingError(
            f"{place}: format_version is {shown(version)}, and this version of tending reads "
            f"format_version {FORMAT_VERSION}. Upgrade tending if the file is newer."
        )


def json_bytes(objects: list[dict[str, Any]], format: str) -> bytes:
    """One line an object or, for a single object in .json, one line a key."""
    if format == "jsonl":
        text = "".join(f"{_dumps(item)}\n" for item in objects)
    elif len(objects) == 1:
        text = _by_key(objects[0], "") + "\n"
    else:
        text = "[\n" + ",\n".join(map(_dumps, objects)) + "\n]\n"
    return text.encode("utf-8", "backslashreplace")  # A lone surrogate becomes a JSON escape.


def _by_key(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = (f"{inner}{_dumps(key)}: {_by_key(item, inner)}" for key, item in value.items())
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _dumps(item) for item in value) + f"\n{indent}]"
    return _dumps(value)


def _check_shape(name: str, data: bytes) -> None:
    """Count and measure the brackets outside strings, before the parser builds anything."""
    # A string costs the scan a few bytes, so their number is limited first.
    limits.check_limit(name, data.count(b",") + data.count(b'"') // 4, limits.MAX_VALUES, "values")
    brackets = _STRING.sub(b"", data).translate(None, _NOT_BRACKETS)
    depth = 0
    for first in range(0, len(brackets), _PIECE):
        piece = np.frombuffer(brackets[first : first + _PIECE], np.uint8)
        depths = depth + np.where(np.isin(piece, list(b"[{")), 1, -1).cumsum()
        limits.check_limit(name, int(depths.max()), limits.MAX_DEPTH, "levels of nesting")
        depth = int(depths[-1])
    limits.check_limit(name, len(brackets) // 2, limits.MAX_CONTAINERS, "lists and objects")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """The parser would keep the last of two values in silence."""
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise TendingError(f"the key {shown(key)} occurs twice in one object. Remove one.")
    return members
