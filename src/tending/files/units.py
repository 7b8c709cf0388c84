"""The units of time that files may state, and exact conversion between them."""

import unicodedata
from decimal import Context, Decimal

from tending.model import Time

MILLISECONDS = {"ms": 1, "s": 1_000, "min": 60_000, "h": 3_600_000, "d": 86_400_000}

_SPELLINGS = {
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden",
    "min": "min m mn mins minute minutes minuten",
    "h": "h hr hrs hour hours std stunden",
    "d": "d day days",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_ARITHMETIC = Context(prec=40)


def unit_named(text: str | None) -> str | None:
    """The short name of the unit of time that `text` spells, if it spells one.

    >>> unit_named(" Minutes "), unit_named("sec."), unit_named("kg")
    ('min', 's', None)
    """
    word = unicodedata.normalize("NFKC", text or "").casefold().strip(" .()[]")
    return _UNITS.get(word.removeprefix("in "))


def convert(value: Time, unit: str | None, target: str | None) -> Time:
    """`value` in another unit, reckoned on the decimal that it prints as.

    >>> convert(4.1, "min", "s"), 4.1 * 60
    (246, 245.99999999999997)
    """
    if unit is None or target is None or unit == target:
        return value
    product = _ARITHMETIC.multiply(Decimal(repr(value)), MILLISECONDS[unit])
    exact = _ARITHMETIC.divide(product, MILLISECONDS[target])
    return int(exact) if exact == int(exact) else float(exact)
