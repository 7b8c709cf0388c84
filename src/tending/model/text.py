"""Times, counts and summaries as text."""

import reprlib
from collections.abc import Mapping

import numpy as np

from tending.model.arrays import Time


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


def summary(title: str, rows: Mapping[str, str]) -> str:
    """A title over aligned rows of label and value."""
    width = max(map(len, rows), default=0)
    return "\n".join([title, *(f"  {label:<{width}}  {text}" for label, text in rows.items())])
