"""Users' names and units, made safe to show."""

import unicodedata

from tending.model import Time, format_time, with_unit

# Controls, lone surrogates and line separators: they move a cursor or make XML invalid.
_UNSHOWABLE = {"Cc", "Cs", "Zl", "Zp"}
# Direction overrides would reorder the chart around them; XML forbids the last two.
_ALSO_UNSHOWABLE = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069\ufffe\uffff")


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


def shortened(text: str, columns: int) -> str:
    """Return the text, or if it is too wide its start and its end, which often has a number.

    >>> shortened("Vertical machining centre 12", 12)
    'Vertic..e 12'
    """
    if display_width(text) <= columns:
        return text
    head, tail = text[: columns // 2], text[-((columns - 3) // 2) :]
    while display_width(head + tail) + 2 > columns:
        head, tail = (head[:-1], tail) if len(head) > len(tail) else (head, tail[1:])
    return f"{head}..{tail}"


def time_text(value: Time, unit: str | None) -> str:
    """Return a length of time, such as "12.5 min"."""
    return printable(with_unit(format_time(value), unit))


def axis_title(quantity: str, unit: str | None) -> str:
    """Return a title such as "Time (min)"."""
    return f"{quantity} ({printable(unit)})" if unit else quantity
