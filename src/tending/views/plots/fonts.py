"""Find installed fonts for the characters that Matplotlib's own font lacks."""

import functools
from collections.abc import Iterable

from matplotlib import font_manager, rcParams


def families_for(texts: Iterable[str]) -> tuple[list[str], set[str]]:
    """The font families to try in turn for these texts, and the characters that none has."""
    families = list(rcParams["font.family"])
    missing = {character for text in texts if not text.isascii() for character in text}
    if not missing:
        return families, missing
    installed = {
        font.name
        for font in font_manager.fontManager.ttflist
        if font.style == "normal" and font.weight == 400 and not _draws_no_letters(font.name)
    }
    for family in [*families, *sorted(installed, key=lambda name: ("Sans" not in name, name))]:
        covered = missing & _characters(family)
        if covered and family not in families:
            families.append(family)
        missing -= covered
        if not missing:
            break
    return families, missing


def _draws_no_letters(family: str) -> bool:
    """A last-resort font has a box for every character; colour fonts hold only bitmaps."""
    return "lastresort" in family.replace(" ", "").lower() or "Color" in family


@functools.cache
def _characters(family: str) -> frozenset[str]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        return frozenset(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError, ValueError):  # a font that is gone, or that FreeType refuses
        return frozenset()
