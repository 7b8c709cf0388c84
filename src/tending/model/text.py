"""Times, counts and summaries as text."""

import reprlib
import unicodedata
from collections.abc import Container, Mapping, Sequence
from operator import add

import numpy as np

from tending.model.arrays import Time

# Controls, lone surrogates and line separators: they move a cursor or make XML invalid.
_UNSHOWABLE = {"Cc", "Cs", "Zl", "Zp"}
# Direction overrides would reorder the chart around them; XML forbids the last two.
_ALSO_UNSHOWABLE = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


def format_time(value: Time) -> str:
    """A time in full, with no exponent and no needless zeros.

    >>> format_time(12.0), format_time(0.00005), format_time(10**16)
    ('12', '0.00005', '10000000000000000')
    """
    if isinstance(value, int | np.integer):
        return str(value)
    return np.format_float_positional(float(value), trim="-")


def with_unit(text: str, unit: str | None) -> str:
    """`text` followed by the unit's label, if there is one."""
    return f"{text} {unit}" if unit else text


def counted(count: int, noun: str) -> str:
    """A count and its noun, such as "1 job" or "2,000 jobs"."""
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def quoted(value: object) -> str:
    """A value as an error message shows it: short, and without NumPy's wrapping."""
    if isinstance(value, np.number | np.bool_):
        return str(value)
    try:
        return reprlib.repr(value)
    except ValueError:  # Python refuses to print an int with thousands of digits.
        return "a very long number"


def aligned(rows: Sequence[Sequence[str]], right: Container[int] = ()) -> list[str]:
    """Rows of users' text as the lines of a table, flush left but for the columns in `right`."""
    columns = []
    for index, column in enumerate(zip(*rows, strict=True)):
        texts = list(map(printable, column))
        width = max(map(display_width, texts))
        gaps = (" " * (width - display_width(text)) for text in texts)
        columns.append(list(map(add, gaps, texts) if index in right else map(add, texts, gaps)))
    return ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]


def summary(title: str, rows: Mapping[str, str]) -> str:
    """A title over aligned rows of label and value."""
    width = max(map(len, rows), default=0)
    return "\n".join([title, *(f"  {label:<{width}}  {text}" for label, text in rows.items())])


def printable(text: str) -> str:
    r"""Return the text as typed, but with control characters spelled out.

    >>> print(printable("a & b\n"))
    a & b\n
    """
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in _UNSHOWABLE or character in _ALSO_UNSHOWABLE
        else character
        for character in text
    )


def display_width(text: str) -> int:
    """Return the number of terminal columns that the text takes.

    >>> display_width("gear"), display_width("歯車")
    (4, 4)
    """
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in unicodedata.normalize("NFC", text)
        if unicodedata.category(character) not in {"Mn", "Me", "Cf"}
    )
