"""What a header means: which field it names, and in what unit."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from tending.files.tables.sheet_words import SETTING_WORDS, SHEETS
from tending.files.tables.units import (
    IN_WORDS,
    PIECE_WORDS,
    folded,
    states_time,
    unit_named,
    without_basis,
    words_in,
)
from tending.files.tables.words import (
    JOB_WORDS,
    NOT_PLANNED,
    ON_MACHINE,
    ROUTED_ORDER,
    SCHEDULE_WORDS,
    SETUP,
    TIME_OF,
    WORK_CENTRE,
    WORK_ORDER,
    Words,
)

TIMES = ("processing", "load", "unload", "release")
"""The times that every job has."""
OPTIONAL = (
    *("due", "weight", "eligible", "family", "changeover", "max_wait", "work_order"),
    *("pausable", "step", "transfer", "after", "lag"),
    *("running_on", "started", "unloading", "running_until", "open", "done", "scrap"),
)
"""The columns without which a job list can still be planned."""
FIELDS = ("name", *TIMES, "quantity", *OPTIONAL)
ON = "time on "
"""With a machine's name after it, the field of the processing times on that machine."""

INSTANCE_SHEET, HELP_SHEET = "Instance", "Help"
FORMAT_MARKS = ("tending format 2", "tending format 3")
"""A row with one of these in place of a time is skipped here, and makes an older reader refuse."""

_OF_SOME_PLANS = re.compile(r"Instance|Changes|Orders|Runs|To do( .*)?|Loader|Unloader|Server \d+")
_PLAIN_MACHINE = re.compile(r"M[1-9]\d{0,5}")
_ON_MACHINE = re.compile(
    rf"(?:{ON_MACHINE.replace(', ', '|')})[ _](.+)".replace(" on", "[ _]on"), re.I | re.S
)
_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_UNIT_WORD = re.compile(r"[a-z]+(?::[a-z]+)+|分钟|[秒分]$|[^\W\d_秒分]{2,}")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Meaning(NamedTuple):
    """What a header says. Of several for one field, that with the lowest `rank` is taken.

    Attributes:
        rank: Whether it has a remark that does not suit the field, as "Load (kg)" has; whether it
            is one of the `other` words; and the index of its group of words.
        remark: What it has besides the field's name, usually a unit.
    """

    field: str
    rank: tuple[bool, bool, int]
    remark: str


@dataclass(frozen=True)
class Vocabulary:
    """The headers of one kind of table.

    Attributes:
        required: The field that a row must name to be this table's header.
        fields: Those that the user can map with `columns`.
        times: Those that hold times, and so may state a unit.
        words: The headers of each field.
        not_planned: Words for the constraints that have no field, by what a notice calls them.
        machines: The names under which a column holds the times on one machine. Without names
            that is M1, M2, ... and, while nothing is known of the machines (None), "time on ...".
    """

    required: str
    fields: Sequence[str]
    times: Sequence[str]
    words: Mapping[str, Words]
    not_planned: Mapping[str, str] = field(default_factory=dict)
    machines: Sequence[str] | None = None

    def meaning(self, title: str) -> Meaning | None:
        """What a header says, if it names a field."""
        meaning = self._in_words(title)
        if self.required == "processing" and (meaning is None or meaning.field in OPTIONAL):
            return self._on_machine(title) or meaning
        return meaning

    def is_time(self, field: str) -> bool:
        """Whether a field holds times, and so may state a unit."""
        return field in self.times or field.startswith(ON)

    def key_among(self, fields: Collection[str]) -> str | None:
        """The required field, or else the times on some machine, which stand for it."""
        if self.required in fields:
            return self.required
        return next((field for field in fields if field.startswith(ON)), None)

    def _on_machine(self, title: str) -> Meaning | None:
        """As in "Mill", "Mill (min)", "Mill time", "Cycle time Mill" and "time on Mill (min)"."""
        bare, _, remark = title.removesuffix(")").rpartition(" (")
        readings = [(title, ""), (bare, remark)] if bare else [(title, "")]
        for text, remark in readings[:: -1 if self.machines is None else 1]:
            on = _ON_MACHINE.fullmatch(text)
            name = on[1] if on else text
            if name in self.machines if self.machines else _PLAIN_MACHINE.fullmatch(name):
                return Meaning(ON + name, (False, False, 0), remark)
            if on and self.machines is None:
                return Meaning(ON + name, (False, True, 0), remark)
        for key, remark in split_header(title):
            for name in self.machines or map(str.upper, re.findall(r"m[1-9]\d{0,5}", key)):
                before, found, after = key.partition(key_of(name) or "?")
                rest = (before + after).removesuffix("on")
                if found and (not rest or self._keys.get(rest, "?")[0] == "processing"):
                    return Meaning(ON + name, (False, True, 1), remark)
        return None

    def _in_words(self, title: str) -> Meaning | None:
        for is_whole, text in (True, title), (False, without_basis(title[:200])):
            for key, remark in split_header(text):
                name, is_other, group = self._keys.get(key, ("", False, 0))
                is_time = name in self.times
                if name in ("quantity", "open", "done", "scrap", "transfer"):
                    if (
                        (is_other or name in OPTIONAL)
                        and remark
                        and key_of(remark) not in PIECE_WORDS
                    ):
                        return None  # As in "Menge (kg)".
                elif remark and not is_time and name in OPTIONAL and name in self.fields:
                    return None  # As in "Weight (kg)".
                if is_time or (name and is_whole):  # But "Pieces per cycle" is no quantity.
                    odd = is_time and bool(remark) and not states_time(remark)
                    return Meaning(name, (odd, is_other or not is_whole, group), remark)
        return None

    def resembles(self, title: str) -> str | None:
        """The field or the constraint that a header has a word for, other than the name."""
        if meaning := self.meaning(title):
            return None if meaning.field == "name" else meaning.field
        text = " ".join(words_in(title[:200]))
        return next((name for name, words in self._patterns.items() if words.search(text)), None)

    @cached_property
    def _keys(self) -> dict[str, tuple[str, bool, int]]:
        """For the `key_of` each header: its field, whether it is an `other` word, and its group."""
        keys: dict[str, tuple[str, bool, int]] = {}
        for is_other in False, True:
            for name, words in self.words.items():
                for group, headers in enumerate(words.other if is_other else words.plain):
                    for key in keys_of(headers, as_time=is_other and name in self.times):
                        keys.setdefault(key, (name, is_other, group))
        return keys

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        fields = {name: ",".join(w.plain + w.other) for name, w in self.words.items()}
        lists = {**self.not_planned, **fields}
        return {name: _any_of(words) for name, words in lists.items() if name != "name"}


JOBS = Vocabulary(
    "processing",
    FIELDS,
    (*TIMES, "due", "changeover", "max_wait", "lag", "started", "unloading", "running_until"),
    JOB_WORDS,
    NOT_PLANNED,
)
SCHEDULE = Vocabulary(
    "start",
    ("name", "start", "machine", "unload_start", "load_server", "unload_server"),
    ("start", "unload_start", "completion"),
    SCHEDULE_WORDS,
)
WORK_ORDERS = Vocabulary("", (), (), {"work_order": WORK_ORDER})
ROUTED_ORDERS = Vocabulary(
    "", (), (), {"work_order": WORK_ORDER._replace(other=(*WORK_ORDER.other, ROUTED_ORDER))}
)
SETTINGS = Vocabulary("", (), (), SETTING_WORDS)
FURTHER = {kind: Vocabulary("", (), (), sheet.columns) for kind, sheet in SHEETS.items()}


def sheet_kind(title: str) -> str | None:
    """The argument that a further sheet with this title gives."""
    return _sheet_keys().get(split_header(title)[0][0])


@cache
def _sheet_keys() -> dict[str, str]:
    return {key: kind for kind, sheet in SHEETS.items() for key in keys_of(sheet.titles, False)}


def sheet_title(kind: str) -> str:
    """The title under which such a sheet is written."""
    return SHEETS[kind].titles.partition(",")[0]


def is_plan_sheet(title: str) -> bool:
    """Whether a written plan may have this sheet, or not, depending on its cell."""
    return bool(_OF_SOME_PLANS.fullmatch(title)) or title in map(sheet_title, SHEETS)


def is_work_centre(title: str) -> bool:
    """Whether a header says "work centre"."""
    return key_of(title) in keys_of(WORK_CENTRE, as_time=False)


def is_setup(title: str) -> bool:
    """Whether a header says "setup", which may be a piece's load or a lot's changeover."""
    return any(key in _setup_keys() for key, _ in split_header(without_basis(title[:200])))


@cache
def _setup_keys() -> frozenset[str]:
    return frozenset(keys_of(SETUP, as_time=True))


def key_of(text: str) -> str:
    """A header without its case, accents, spacing and punctuation."""
    return "".join(words_in(text))


def keys_of(words: str, as_time: bool) -> Iterator[str]:
    """The keys of a list of words, with umlauts either way and, `as_time`, in each `TIME_OF`."""
    frames = [[*map(key_of, frame.split("{}"))] for frame in TIME_OF.split(",")]
    for key in map(key_of, {*words.split(","), *words.translate(_UMLAUTS).split(",")}):
        yield from map(key.join, frames) if as_time else [key]


def split_header(text: str) -> list[tuple[str, str]]:
    """The ways to read a header as a key and a remark, such as its unit; the plainest first.

    >>> split_header("Cycle Time [min]"), split_header("load_in_s")
    ([('cycletime', 'min')], [('loadins', ''), ('load', 's')])
    """
    text = unicodedata.normalize("NFKC", text[:200])
    if remarks := [remark.strip() for remark in _BRACKETS.findall(text)]:
        remark = next((r for r in remarks if states_time(r)), remarks[-1])
        return [(key_of(_BRACKETS.sub(" ", text)), remark)]
    *before, last = words_in(text) or [""]
    readings = [("".join(before) + last, "")]
    if unit_named(last) and (before or len(last) > 4):
        key = "".join(before[:-1] if before[1:] and before[-1] in IN_WORDS else before)
        readings.append((key or "time", last))  # A column headed just "Minutes" holds a time.
    return readings


def remark_in(text: str) -> str:
    """The unit anywhere in a header, or else whatever it has in brackets.

    >>> [remark_in(text) for text in ("Minutes to load", "Robot (s)", "Robot (in)", "Robot")]
    ['minutes', 's', 'in', '']
    """
    remark = split_header(without_basis(text))[-1][1]
    words = _UNIT_WORD.findall(folded(text))
    # "Min load", "Second op" and "Std time" state no unit, and 時間 also means "time".
    units = (
        word
        for index, word in enumerate(words)
        if states_time(word) and word not in ("std", "時間")
        if index or len(words) == 1 or (len(word) > 4 and word != "second")
    )
    return remark if states_time(remark) else next(units, remark)


def _any_of(words: str) -> re.Pattern[str]:
    """Finds a short word only whole, and a long or an Asian one also as part of a compound."""
    spelled = [" ".join(words_in(entry)) for entry in words.split(",")]
    anywhere = [word for word in spelled if len(word) > 4 or word > "\u3000"]
    whole = [rf"\b{word}\b" for word in spelled if len(key_of(word)) > 2]
    return re.compile("|".join(anywhere + whole))
