"""Bytes to text: by the byte-order mark, else as UTF-8, else in a guessed Windows code page.

The guess is made here because libraries such as chardet need longer texts. A job list often has
only a few names with letters outside ASCII.
"""

import re
from collections.abc import Callable

from tending.files.raw.options import option, shown
from tending.model import TendingError

# The byte-order mark of UTF-32 starts with that of UTF-16, so it is tried first.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_SAMPLE_BYTES = 100_000
_FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
_CYRILLIC_WORD = re.compile(rb"[\xc0-\xdf\xa8\xb2]?[\xe0-\xff\xb8\xb3\xba\xbf]+|[\xc0-\xdf\xa8]+")
# Signs that a text is not cp1252: four accented letters in a row, or a byte that no name has.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81-\x83\x86-\x89\x8d\x8f\x90\x98\x9d]")
# A word that is spelled in Latin letters, unlike the mm³ and Ø20 that any language has.
_LATIN_WORD = re.compile(rb"(?![cdm]m\xb3$)(?!.*[\x80-\xff]{4})(?:[^A-Za-z]*+[A-Za-z]){2}")
# For each code page, the accented letters of each of its languages. The guess is the first page
# in which all the words could be of one language.
_ALPHABETS = {
    "cp1252": "äöüßé àâçèéêëîïôùûœ áéíñóúüºª áàâãçéêíóôõúºª àèéìòù æøåéü åäöéüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "âçğıİöşü",
}
_PUNCTUATION = "\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u201e°®"
_OTHER_PAGES = ("cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950", "cp850")


def decode(data: bytes, encoding: str | None, name: str, note: Callable[[str], None]) -> str:
    """The text in `data`. A byte-order mark outranks `encoding`; a guess gives a notice."""
    marked = next((codec for codec in _UNICODE if data.startswith("\ufeff".encode(codec))), None)
    known = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff")
    except UnicodeError as error:
        first = getattr(error, "start", 0)
    line = 1 + max(data.count(b"\n", 0, first), data.count(b"\r", 0, first))
    place = f"{name}, line {line}"
    if known:
        raise TendingError(
            f"{place}: the text is not valid {known}. Save the file again as UTF-8, "
            f"or give its encoding, such as {option('encoding', 'cp1252')}."
        )
    sample = data[max(0, first - _SAMPLE_BYTES) : first + _SAMPLE_BYTES]
    words = _FOREIGN_WORD.findall(sample)
    if any("\ufffd" not in word.decode("utf-8", "replace") for word in words):
        raise TendingError(
            f"{place}: the file mixes UTF-8 with another encoding. Type that line again, "
            f"or give the encoding, such as {option('encoding', 'cp1252')}."
        )
    page = _code_page(words)
    if page is None:
        readings = (
            f"{shown(words[0].decode(other, 'replace'))} in {other}" for other in _OTHER_PAGES
        )
        raise TendingError(
            f"{place}: the encoding is not UTF-8 and cannot be told. A word there reads "
            f"{', '.join(readings)}. Give the right one, such as {option('encoding', 'cp932')}."
        )
    note(
        f"the text is not UTF-8 and was read as {page}, as in "
        f"{shown(words[0].decode(page, 'replace'))}. If that looks wrong, give another encoding, "
        f"such as {option('encoding', 'cp1250' if page == 'cp1252' else 'cp1252')}."
    )
    return data.decode(page, "replace")


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 with no byte-order mark shows in its ASCII characters: every other byte is 0."""
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 4 <= len(data[:400]) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _code_page(words: list[bytes]) -> str | None:
    """The code page in which these words make sense, or None if it cannot be told."""
    cyrillic = sum(len(word) > 2 and bool(_CYRILLIC_WORD.fullmatch(word)) for word in words)
    if 2 * cyrillic > sum(len(word) > 2 for word in words):
        return "cp1251"
    latin = b" ".join(word for word in words if _LATIN_WORD.match(word))
    page = next((page for page in _ALPHABETS if _in_one_language(latin, page)), "cp1252")
    return None if page == "cp1252" and any(map(_NOT_WESTERN.search, words)) else page


def _in_one_language(words: bytes, page: str) -> bool:
    letters = {letter for letter in words.decode(page, "replace") if not letter.isascii()}
    letters -= set(_PUNCTUATION)
    return any(letters <= set(known + known.upper()) for known in _ALPHABETS[page].split())
