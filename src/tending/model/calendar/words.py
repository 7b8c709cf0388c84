"""The names of the weekdays and the months in the main European languages."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June", "July", "August"),
    *("September", "October", "November", "December"),
)

# Each entry is one language, spelt as `plain` gives it. Slashes separate the spellings of a name.
_WEEKDAYS = (
    " ".join(WEEKDAYS).lower(),
    "montag dienstag mittwoch donnerstag freitag samstag/sonnabend sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mandag tisdag/tirsdag onsdag torsdag fredag lordag sondag",
    "poniedzialek/pn wtorek sroda czwartek piatek/pt sobota/sb niedziela/nd",
    "pondeli utery streda ctvrtek patek sobota nedele",
)
_MONTHS = (
    " ".join(MONTHS).lower(),
    "januar/janner februar marz/maerz/mrz april mai juni juli august september oktober november "
    "dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart/mrt april mei/maj juni juli augustus/augusti september oktober "
    "november december",
    "stycznia lutego marca kwietnia maja czerwca lipca sierpnia wrzesnia pazdziernika listopada "
    "grudnia",
)
_ACCENTS = re.compile("[\u0300-\u036f]")
_STROKED = str.maketrans("łø", "lo")


def plain(text: str) -> str:
    """A text in lower case, without accents and with single spaces."""
    text = " ".join(text.lower().split())
    if text.isascii():
        return text
    return _ACCENTS.sub("", unicodedata.normalize("NFKD", text)).translate(_STROKED)


def weekday_readings(words: Collection[str]) -> set[tuple[int, ...]]:
    """The weekdays that some words name, from 0 for Monday, in each language that has them all.

    "Di" is Tuesday in German and Sunday in French, so a text must be judged as a whole.

    >>> weekday_readings(["mo", "di"]), sorted(weekday_readings(["di"]))
    ({(0, 1)}, [(1,), (6,)])
    """
    readings = (tuple(_index(language, word, 2) for word in words) for language in _WEEKDAYS)
    return {days for days in readings if -1 not in days}


@lru_cache(maxsize=1024)
def month_named(word: str) -> int | None:
    """The month, from 1, that a word spells or shortens to 3 letters or more."""
    return next(filter(None, (_index(language, word, 3) + 1 for language in _MONTHS)), None)


@lru_cache(maxsize=4096)
def _index(language: str, word: str, fewest: int) -> int:
    """The place of the one name that begins with a word of at least `fewest` letters, or -1."""
    found = [index for index, name in enumerate(language.split()) if f"/{word}" in f"/{name}"]
    return found[0] if len(found) == 1 and len(word) >= fewest else -1
