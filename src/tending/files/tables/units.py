"""Units of time as files spell them, clauses such as "per 100 pieces", and exact conversion."""

import re
import unicodedata
from decimal import Context, Decimal
from functools import lru_cache

from tending.files.tables.words import IN, LOT, MORE_UNITS, PER, PIECE
from tending.model import MILLISECONDS, UNITS, Time

_ACCENTS = re.compile("[\u0300-\u036f]")
_ARITHMETIC = Context(prec=40)
_CLOCKS = {
    "h:mm": re.compile(r"h+:mm?"),
    "m:ss": re.compile(r"(m+|min):(ss?|sec|sek)(\.0+)?"),
    "h:mm:ss": re.compile(r"h+:mm?:ss?(\.0+)?"),
}


def folded(text: str) -> str:
    """`text` in lower case and without accents."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).casefold()


def entries(words: str) -> list[str]:
    """The folded entries of a list in `words.py`."""
    return [folded(entry).strip() for entry in words.split(",")]


def words_in(text: str) -> list[str]:
    """The folded words of a text."""
    return re.findall(r"[^\W_]+|[%∑]", folded(text))


IN_WORDS = frozenset(entries(IN))
PIECE_WORDS = frozenset(entries(PIECE))
_LOT_WORDS = frozenset(entries(LOT))
_UNITS = UNITS | {word: unit for unit, words in MORE_UNITS.items() for word in entries(words)}
_PER = rf"/|每|(?<![^\W_])(?:{'|'.join(entries(PER))})(?![^\W\d_])"
_PER_CLAUSE = re.compile(rf"({_PER})[ _]*(\d[\d.,' ]*)?_?([^\W\d_]*)")


@lru_cache(maxsize=1024)
def unit_named(text: str | None) -> str | None:
    """The short name of the unit of time that `text` spells, if it spells one.

    >>> unit_named(" Minutes "), unit_named("en seg."), unit_named("kg")
    ('min', 's', None)
    """
    before, _, word = folded(text or "").strip(" .()[]").rpartition(" ")
    return _UNITS.get(word) if not before or before in IN_WORDS else None


def stated_unit(remark: str) -> str | None:
    """The unit of time in a remark such as "min", "in seconds" or "min/part"."""
    return unit_named(re.split(f"{_PER}| each", folded(remark), maxsplit=1)[0])


def clock_named(remark: str) -> str | None:
    """The layout that a remark such as "mm:ss" describes, if it describes one."""
    text = remark.casefold().strip()
    return next((clock for clock, form in _CLOCKS.items() if form.fullmatch(text)), None)


def states_time(remark: str) -> bool:
    """Whether a remark gives a unit of time or the layout of a duration."""
    return bool(stated_unit(remark) or clock_named(remark))


def basis_of(header: str) -> int | str:
    """How many pieces a time under `header` is for, or "lot", or the clause if it is unknown.

    >>> [basis_of(h) for h in ("min/100 pcs", "Time per batch", "s/kg", "Op 10/20 (s)")]
    [100, 'lot', '/kg', 1]
    """
    text = folded(header)
    for clause in _PER_CLAUSE.finditer(text):
        marker, count, noun = clause.groups()
        after_unit = any(map(unit_named, words_in(text[: clause.start()])[-1:]))
        of_pieces = noun in PIECE_WORDS or not noun or (bool(count) and marker != "/")
        if noun in _LOT_WORDS:
            return "lot"
        if count and of_pieces and (noun or after_unit or marker != "/"):
            return int(re.sub(r"\D", "", count)[:18]) or clause[0]
        if after_unit and not of_pieces:
            return clause[0]
    return 1


def without_basis(header: str) -> str:
    """A header without a clause such as "per piece" or "/100"."""
    known = PIECE_WORDS | _LOT_WORDS | {""}
    return _PER_CLAUSE.sub(lambda clause: " " if clause[3] in known else clause[0], folded(header))


def convert(value: Time, unit: str | None, target: str | None) -> Time:
    """`value` in another unit. Decimal arithmetic avoids the rounding errors of floats.

    >>> convert(4.1, "min", "s"), 4.1 * 60
    (246, 245.99999999999997)
    """
    if unit is None or target is None or unit == target:
        return value
    return scaled(value, MILLISECONDS[unit], MILLISECONDS[target])


def scaled(value: Time, factor: int, divisor: int) -> Time:
    """`value * factor / divisor`, reckoned on the decimal that `value` prints as."""
    exact = _ARITHMETIC.divide(_ARITHMETIC.multiply(Decimal(repr(value)), factor), divisor)
    return int(exact) if exact == int(exact) else float(exact)
