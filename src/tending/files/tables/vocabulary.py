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
TIME_ON = "time on "
"""This prefix and a machine's name make the field of the processing times on that machine."""

INSTANCE_SHEET, HELP_SHEET = "Instance", "Help"
FORMAT_MARKS = ("tending format 2", "tending format 3")
"""Written in place of a time in a table's first row, so that an older reader refuses the file.

This reader skips that row.
"""

_PLAN_SHEET = re.compile(r"Instance|Changes|Orders|Runs|To do( .*)?|Loader|Unloader|Server \d+")
_PIECE_COUNTS = ("quantity", "open", "done", "scrap", "transfer")
_PLAIN_MACHINE = re.compile(r"M[1-9]\d{0,5}")
_ON_MACHINE = re.compile(
    rf"(?:{ON_MACHINE.replace(', ', '|')})[ _](.+)".replace(" on", "[ _]on"), re.I | re.S
)
_BRACKETS = re.compile(r"[(\[{【]([^()\[\]{}【】]*)[)\]}】]")
_UNIT_WORD = re.compile(r"[a-z]+(?::[a-z]+)+|分钟|[秒分]$|[^\W\d_秒分]{2,}")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


class Rank(NamedTuple):
    """How well a header fits its field. Of several headers for one field, the lowest is taken.

    Attributes:
        has_odd_remark: Whether its remark does not suit the field, as in "Load (kg)".
        is_loose: Whether it leaves some doubt, as `Words.other` do. A notice says how it was taken.
        group: The index of its group in `Words`.
    """

    has_odd_remark: bool = False
    is_loose: bool = False
    group: int = 0


class Meaning(NamedTuple):
    """What a header says. `remark` is what it has besides the field's name, usually a unit."""

    field: str
    rank: Rank
    remark: str


@dataclass(frozen=True)
class Vocabulary:
    """The headers of one kind of table.

    Attributes:
        words: The headers of each field.
        required: The field that a row must name to be this table's header.
        fields: The fields that the user can map with `columns`.
        times: The fields that hold times, and so may state a unit.
        not_planned: Words for the constraints that have no field, by what a notice calls them.
        machines: The machines' names, each of which may head a column of processing times. If it
            is empty, the names are M1, M2 and so on. If it is None, the names are not known yet,
            so "time on" followed by any name counts too.
    """

    words: Mapping[str, Words]
    required: str = ""
    fields: Sequence[str] = ()
    times: Sequence[str] = ()
    not_planned: Mapping[str, str] = field(default_factory=dict)
    machines: Sequence[str] | None = None

    def meaning(self, title: str) -> Meaning | None:
        """What a header says, if it names a field."""
        meaning = self._by_words(title)
        if self.required == "processing" and (meaning is None or meaning.field in OPTIONAL):
            return self._on_machine(title) or meaning
        return meaning

    def is_time(self, field: str) -> bool:
        """Whether a field holds times, and so may state a unit."""
        return field in self.times or field.startswith(TIME_ON)

    def required_among(self, fields: Collection[str]) -> str | None:
        """The required field if it is among these, or else a machine's times in its place."""
        if self.required in fields:
            return self.required
        return next((field for field in fields if field.startswith(TIME_ON)), None)

    def _on_machine(self, title: str) -> Meaning | None:
        """The meaning of a header over one machine's times: "time on Mill (min)", or "Mill"."""
        bare, _, remark = title.removesuffix(")").rpartition(" (")
        readings = [(title, ""), (bare, remark)] if bare else [(title, "")]
        if self.machines is None:  # Any name would be accepted, so try it without brackets first.
            readings.reverse()
        for text, remark in readings:
            on = _ON_MACHINE.fullmatch(text)
            name = on[1] if on else text
            is_known = name in self.machines if self.machines else _PLAIN_MACHINE.fullmatch(name)
            if is_known or (on and self.machines is None):
                return Meaning(TIME_ON + name, Rank(is_loose=not is_known), remark)
        # Otherwise the name may be in another case, or beside a word for processing: "Mill time".
        for key, remark in split_header(title):
            for name in self.machines or map(str.upper, re.findall(r"m[1-9]\d{0,5}", key)):
                before, found, after = key.partition(key_of(name) or "?")  # No key has a "?".
                rest = (before + after).removesuffix("on")
                is_processing = rest in self._keys and self._keys[rest].field == "processing"
                if found and (not rest or is_processing):
                    return Meaning(TIME_ON + name, Rank(is_loose=True, group=1), remark)
        return None

    def _by_words(self, title: str) -> Meaning | None:
        """Look the header up as it is, and then without a clause such as "per piece"."""
        for is_whole, text in (True, title), (False, without_basis(title[:200])):
            for key, remark in split_header(text):
                if key not in self._keys:
                    continue
                name, rank, _ = self._keys[key]
                if name in self.times:
                    is_odd = bool(remark) and not states_time(remark)
                    rank = Rank(is_odd, rank.is_loose or not is_whole, rank.group)
                    return Meaning(name, rank, remark)
                if remark and self._is_ruled_out(name, rank, remark):
                    return None
                if is_whole:  # Only a time may have such a clause: "Pieces per cycle" is no count.
                    return Meaning(name, rank, remark)
        return None

    def _is_ruled_out(self, name: str, rank: Rank, remark: str) -> bool:
        """Whether a remark shows that the column is something else: "Menge (kg)", "Weight (kg)"."""
        if name in _PIECE_COUNTS:
            return (rank.is_loose or name in OPTIONAL) and key_of(remark) not in PIECE_WORDS
        return name in OPTIONAL and name in self.fields

    def resembles(self, title: str) -> str | None:
        """The field (but never the name) or the constraint that a header's words suggest."""
        if meaning := self.meaning(title):
            return None if meaning.field == "name" else meaning.field
        text = " ".join(words_in(title[:200]))
        return next((name for name, words in self._patterns.items() if words.search(text)), None)

    @cached_property
    def _keys(self) -> dict[str, Meaning]:
        """The meaning of each known header, by its `key_of`."""
        keys: dict[str, Meaning] = {}
        for is_other in False, True:
            for name, words in self.words.items():
                for group, headers in enumerate(words.other if is_other else words.plain):
                    meaning = Meaning(name, Rank(is_loose=is_other, group=group), "")
                    for key in keys_of(headers, as_time=is_other and name in self.times):
                        keys.setdefault(key, meaning)
        return keys

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        fields = {name: ",".join(words.plain + words.other) for name, words in self.words.items()}
        lists = {**self.not_planned, **fields}
        return {name: _any_of(words) for name, words in lists.items() if name != "name"}


JOBS = Vocabulary(
    JOB_WORDS,
    required="processing",
    fields=FIELDS,
    times=(*TIMES, "due", "changeover", "max_wait", "lag", "started", "unloading", "running_until"),
    not_planned=NOT_PLANNED,
)
SCHEDULE = Vocabulary(
    SCHEDULE_WORDS,
    required="start",
    fields=("name", "start", "machine", "unload_start", "load_server", "unload_server"),
    times=("start", "unload_start", "completion"),
)
WORK_ORDERS = Vocabulary({"work_order": WORK_ORDER})
ROUTED_ORDERS = Vocabulary(
    {"work_order": Words(WORK_ORDER.plain, (*WORK_ORDER.other, ROUTED_ORDER))}
)
SETTINGS = Vocabulary(SETTING_WORDS)
FURTHER = {kind: Vocabulary(sheet.columns) for kind, sheet in SHEETS.items()}


def sheet_kind(title: str) -> str | None:
    """The key in `SHEETS` for a sheet with this title, if there is one."""
    return _sheet_keys().get(header_key(title))


@cache
def _sheet_keys() -> dict[str, str]:
    return {key: kind for kind, sheet in SHEETS.items() for key in keys_of(sheet.titles)}


def sheet_title(kind: str) -> str:
    """The title under which a sheet of this kind is written."""
    return SHEETS[kind].titles.partition(",")[0]


def is_plan_sheet(title: str) -> bool:
    """Whether this is one of the sheets that some written plans have and others lack."""
    return bool(_PLAN_SHEET.fullmatch(title)) or title in map(sheet_title, SHEETS)


def is_work_centre(title: str) -> bool:
    """Whether a header says "work centre"."""
    return key_of(title) in keys_of(WORK_CENTRE)


def is_setup(title: str) -> bool:
    """Whether a header says "setup", which may be a piece's load or a lot's changeover."""
    return any(key in _setup_keys() for key, _ in split_header(without_basis(title[:200])))


@cache
def _setup_keys() -> frozenset[str]:
    return frozenset(keys_of(SETUP, as_time=True))


def key_of(text: str) -> str:
    """A header without its case, accents, spacing and punctuation."""
    return "".join(words_in(text))


def keys_of(words: str, as_time: bool = False) -> Iterator[str]:
    """The `key_of` each word of a list, with "ü" spelled both as "u" and as "ue".

    With `as_time`, each word is put into every phrase of `TIME_OF`, such as "temps de ...".
    """
    phrases = [[*map(key_of, phrase.split("{}"))] for phrase in TIME_OF.split(",")]
    for key in map(key_of, {*words.split(","), *words.translate(_UMLAUTS).split(",")}):
        yield from map(key.join, phrases) if as_time else [key]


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


def header_key(text: str) -> str:
    """The `key_of` a header without what it has in brackets."""
    return split_header(text)[0][0]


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
    """A pattern that finds a short word only whole, and a long or Asian one in compounds too."""
    spelled = [" ".join(words_in(entry)) for entry in words.split(",")]
    anywhere = [word for word in spelled if len(word) > 4 or word > "\u3000"]
    whole = [rf"\b{word}\b" for word in spelled if len(key_of(word)) > 2]
    return re.compile("|".join(anywhere + whole))
