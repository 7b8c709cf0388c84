"""Users' names and units, made safe to show."""

from tending.model import Time, display_width, format_time, printable, with_unit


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
