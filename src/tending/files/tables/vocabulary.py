"""Which column holds what: the words that people put above their columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from tending.files.tables.values import unit_named

FIELDS = ("name", "processing", "load", "unload", "release", "quantity")

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CLOCKS = {
    "h:mm": re.compile(r"h+:mm?"),
    "m:ss": re.compile(r"(m+|min):(ss?|sec)(\.0+)?"),
    "h:mm:ss": re.compile(r"h+:mm?:ss?(\.0+)?"),
}


@dataclass(frozen=True)
class Vocabulary:
    """The headers of one kind of table.

    Attributes:
        required: The field that a row must name to be this table's header.
        fields: Those that the user can map with `columns`.
        times: Those that hold times, and so may state a unit.
        synonyms: For each field, groups of headers. A header in an earlier group is preferred.
    """

    required: str
    fields: Sequence[str]
    times: Sequence[str]
    synonyms: Mapping[str, Sequence[str]]

    @cached_property
    def meanings(self) -> dict[str, tuple[str, int]]:
        """For each header's `key_of`, its field and the index of its group of synonyms."""
        return {
            key_of(header): (field, rank)
            for field, groups in self.synonyms.items()
            for rank, group in enumerate(groups)
            for header in group.split(",")
        }


INSTANCE_SHEET = "Instance"

_NAMES = (
    "name, names, job name, part name, task name, item name, product name",
    "job, jobs, part, parts, task, item, product, workpiece, component",
    "id, job id, part id, task id, job no, job number, part no, part number, order, order no, sku",
    "description, part description, label, j",
)

JOBS = Vocabulary(
    required="processing",
    fields=FIELDS,
    times=("processing", "load", "unload", "release"),
    synonyms={
        "name": _NAMES,
        "processing": (
            "processing, processing time, processing times, process time, proc time, duration,"
            "cycle time, machining time, machine time, run time, p, p_j, p_i",
            "time, times, durations, cycle, machining",
        ),
        "load": ("load, load time, loading, loading time, setup, setup time, s, s_j, s_i",),
        "unload": (
            "unload, unload time, unloading, unloading time, removal time, teardown,"
            "teardown time, t, t_j, t_i",
        ),
        "release": (
            "release, release time, release date, ready, ready time, arrival, arrival time,"
            "earliest start, available from, r, r_j, r_i",
        ),
        "quantity": (
            "quantity, qty, order quantity, order qty",
            "count, pieces, pcs, copies, batch size, lot size",
        ),
        "machines": ("machines",),
        "servers": ("servers",),
        "breaks": ("breaks",),
        "resolution": ("resolution",),
        "unit": ("time unit", "unit, units"),
    },
)

SCHEDULE = Vocabulary(
    required="start",
    fields=("name", "start", "machine"),
    times=("start", "unload_start", "completion"),
    synonyms={
        "name": _NAMES,
        "start": ("start, start time, load start, begin",),
        "machine": ("machine, machine no, machine number",),
        "unload_start": ("unload start",),
        "completion": ("completion, completion time, end, end time, finish, finish time",),
        "instance": ("instance",),
    },
)


def key_of(text: str) -> str:
    """A header without its case, spacing and punctuation."""
    return "".join(_words(text))


def split_header(text: str) -> list[tuple[str, str]]:
    """The ways to read a header as a key and a remark, such as its unit; the plainest first.

    >>> split_header("Cycle Time [min]"), split_header("load_in_s")
    ([('cycletime', 'min')], [('loadins', ''), ('load', 's')])
    """
    text = unicodedata.normalize("NFKC", text[:200])
    if remarks := [remark.strip() for remark in _BRACKETS.findall(text)]:
        remark = next((r for r in remarks if states_time(r)), remarks[-1])
        return [(key_of(_BRACKETS.sub(" ", text)), remark)]
    words = _words(text)
    readings = [("".join(words), "")]
    if words and unit_named(words[-1]) and (len(words) > 1 or len(words[0]) > 4):
        # A column that is headed just "Minutes" holds a time.
        readings.append(("".join(words[:-1]).removesuffix("in") or "time", words[-1]))
    return readings


def clock_named(remark: str) -> str | None:
    """The layout that a remark such as "mm:ss" describes, if it describes one."""
    text = remark.casefold().strip()
    return next((clock for clock, form in _CLOCKS.items() if form.fullmatch(text)), None)


def stated_unit(remark: str) -> str | None:
    """The unit of time in a remark such as "min", "in seconds" or "min/part"."""
    return unit_named(re.split(r"/| per | each", remark, maxsplit=1)[0])


def states_time(remark: str) -> bool:
    """Whether a remark gives a unit of time or the layout of a duration."""
    return bool(stated_unit(remark) or clock_named(remark))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+|%", unicodedata.normalize("NFKC", text).casefold())
