"""The flags that say how to read instances, and reading with them."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from tending.cli import values
from tending.cli.console import Console
from tending.files import CLOCKS, FIELDS, FORMATS, ByName, Labelled, change_instance, read_labelled
from tending.model import CELL_SETTINGS, DATE_ORDERS, TIMES_OFF, Instance, TendingError

FILE_HELP = 'a job list: CSV, TSV, Excel, JSON or text; "-" reads standard input'

_CELL_FLAGS = (
    *("machines", "load", "unload", "release", "due", "max_wait", "servers", "changeover"),
    *("attended_changeover", "travel", "starts_at", "shifts", "breaks", "downtime", "now"),
    *("skills", "absences", "machine_shifts", "machine_breaks", "pausable", "lag"),
    *("resolution", "unit", "date_order"),
)
TEXT_FLAGS = ("decimal", "clock", "encoding")
_FILE_FLAGS = ("format", "sheet", *TEXT_FLAGS)


def add_reading(parser: ArgumentParser, *, machines: bool = True, now: bool = True) -> None:
    """Add the flags for `Instance`'s arguments and for the readers' options."""
    description = (
        "These flags override the file. A server is an operator or a robot.\n"
        "A time T is a plain number in the file's unit, or has a unit, such as 30s.\n"
        "A FILE after a flag is a table like the matching sheet of a workbook."
    )
    add = parser.add_argument_group("the shop", description).add_argument
    if machines:
        text = "the number of machines, their names such as Mill,Lathe, or a FILE of them"
        add("-m", "--machines", type=values.or_table(values.machines), metavar="N", help=text)
    add("--load", type=values.time, metavar="T", help="every job's loading time (default: 1)")
    add("--unload", type=values.time, metavar="T", help="every job's unloading time (default: 1)")
    add("--release", type=values.point, metavar="T", help="every job's earliest start")
    add("--due", type=values.point, metavar="T", help="every job's due date")
    text = 'how long a finished job may wait to be unloaded, or "unlimited" (default: 0)'
    add("--max-wait", type=values.wait, metavar="T", help=text)
    text = (
        'the number of servers, their names such as Ann,Bob, or "separate" for one who only loads '
        "and one who only unloads (default: 1)"
    )
    add("--servers", type=values.servers, choices=values.SERVERS, metavar="N", help=text)
    text = "the machines that a server may tend, such as Ann=Mill,Lathe"
    add("--skills", type=values.skills, action="append", metavar="WHO=M,M|FILE", help=text)
    timed: dict[str, Any] = {"type": values.or_table(values.time), "metavar": "T|FILE"}
    add("--changeover", **timed, help="the time to set a machine up for another family of jobs")
    text = "whether a changeover needs a server (default: yes)"
    add("--attended-changeover", action=BooleanOptionalAction, help=text)
    add("--travel", **timed, help="the time that a server needs to go to another machine")
    add("--starts-at", metavar="DATE", help='when the plan begins, such as "2026-03-02 06:00"')
    add("--lag", type=values.time, metavar="T", help="the least time between two steps of a route")
    weekly: dict[str, Any] = {"type": values.hours, "action": "append", "metavar": "HOURS|FILE"}
    text = (
        'when the servers work each week, such as "Mon-Fri 06:00-14:30; Sat 06:00-12:00"; '
        'for one server, "Ann=Mon-Fri 06:00-14:00"'
    )
    add("--shifts", **weekly, help=text)
    text = 'when the machines run each week; for one machine, "Mill=Mon-Fri 06:00-22:00"'
    add("--machine-shifts", **weekly, help=text)
    text = "whether a job may pause when its machine stops, and resume later (default: no)"
    add("--pausable", action=BooleanOptionalAction, help=text)
    text = 'when no server works, such as 240-270,480-510, or "none"'
    add("--breaks", type=values.intervals, action="extend", metavar="START-END|FILE", help=text)
    for flag, owner, example, meaning in (
        ("--absences", "WHO", "Bob", "when one server is away"),
        ("--downtime", "MACHINE", "M2", "when a machine is down and must be empty"),
        ("--machine-breaks", "MACHINE", "M2", "when a machine may hold a job but not process it"),
    ):
        read = values.times_off(owner, example)
        text = f'{meaning}, such as {example}=240-270, or "none"'
        add(flag, type=read, action="extend", metavar=f"{owner}=START-END|FILE", help=text)
    if now:
        add("--now", type=values.point, metavar="T", help="no new job begins before this time")
    add("--resolution", type=values.time, metavar="T", help="round times to multiples of this")
    add("--unit", metavar="U", help="the unit of plain numbers and of the result: s, min, h, ...")

    title = "how to read the file (needed only when a message asks for them)"
    add = parser.add_argument_group(title).add_argument
    add("--format", choices=FORMATS, metavar="F", help=f"one of {', '.join(FORMATS)}")
    add("--sheet", metavar="NAME", help="the sheet with the jobs: its name, or its number from 1")
    add(
        "--column",
        type=values.column,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="the column that holds a field, such as processing=Spindle; "
        f"the fields are {', '.join(FIELDS)}",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark, "." or ","')
    add("--clock", choices=CLOCKS, help="whether 1:30 is hours and minutes, or minutes and seconds")
    add("--date-order", choices=DATE_ORDERS, help="whether 03/04/2026 is 3 April or 4 March")
    add("--encoding", metavar="E", help="the text file's encoding, such as cp1250")


def given(options: Namespace, names: Iterable[str]) -> dict[str, Any]:
    """The values of those of the named flags that were given."""
    return {name: value for name in names if (value := getattr(options, name, None)) is not None}


def cell_flags(options: Namespace) -> dict[str, Any]:
    """The flags that were given about the cell, as keywords of `read_instance`."""
    keywords = given(options, _CELL_FLAGS)
    for name, repeats in keywords.items():
        if name in TIMES_OFF:
            keywords[name] = _one_time_off(name, repeats)
        elif name in CELL_SETTINGS and name != "servers":  # --servers cannot be repeated.
            keywords[name] = _one_setting(name, repeats)
    return keywords


def _one_time_off(name: str, repeats: list[Any]) -> Any:
    """All that a repeated flag such as --breaks says: a list of spans, or one table's path."""
    spans = [span for span in repeats if span is not None]
    if not any(isinstance(span, str) for span in spans):
        return spans
    if len(spans) > 1:
        raise TendingError(
            f"{flag_of(name)} takes either one table or times. Put all the times in one table."
        )
    return spans[0]


def _one_setting(name: str, repeats: list[Any]) -> Any:
    """All that a repeated flag such as --shifts says: the values by name, or else the last one."""
    by_name = [each for each in repeats if isinstance(each, ByName)]
    if by_name and len(by_name) < len(repeats):
        raise TendingError(
            f"{flag_of(name)} is given both for all and by name. Give every value with a name."
        )
    return ByName(pair for each in by_name for pair in each.items()) or repeats[-1]


def file_flags(options: Namespace) -> dict[str, Any]:
    """The flags that were given about how to read a file, as keywords of the readers."""
    return given(options, _FILE_FLAGS) | {"columns": dict(options.column) or None}


def flag_of(name: str) -> str:
    """The flag that gives an argument of `Instance`."""
    return f"--{name.replace('_', '-')}"


def with_changes(instance: Instance, changes: dict[str, Any], options: Namespace) -> Instance:
    """A plan's own instance, changed by keywords from `cell_flags`."""
    if "unit" in changes:
        raise TendingError("--unit is for a job list. Give the job list too, or leave --unit out.")
    return change_instance(instance, changes, **given(options, TEXT_FLAGS)) if changes else instance


def _read_file(path: str, options: Namespace, **overrides: Any) -> list[Labelled]:
    """The instances in one file."""
    return read_labelled(path, **cell_flags(options) | file_flags(options) | overrides)


def read_one(path: str, options: Namespace, **overrides: Any) -> Labelled:
    """The instance in a file that must hold just one."""
    items = _read_file(path, options, **overrides)
    if len(items) != 1:
        raise TendingError(f"{path} holds {len(items):,} instances. Give a file with one.")
    return items[0]


def read_batch(paths: list[str], options: Namespace, console: Console) -> list[Labelled]:
    """The instances of all files, each with a label of its own. A bad file is reported."""
    check_one_standard_input(paths)
    paths = list(dict.fromkeys(paths))
    found: list[tuple[str, Labelled]] = []
    for path in paths:
        try:
            found += [(path, item) for item in _read_file(path, options)]
        except TendingError as error:
            console.error(str(error))
    return _with_unique_labels(found)


def check_one_standard_input(paths: Sequence[str | None]) -> None:
    """Refuse to read standard input twice."""
    if paths.count("-") > 1:
        raise TendingError('Standard input can be read only once. Give "-" for one file at most.')


def _with_unique_labels(found: list[tuple[str, Labelled]]) -> list[Labelled]:
    """Make labels unique: put the file's path before equal ones, then number any that remain."""
    sources = Counter(label for _, label in {(path, item.label) for path, item in found})
    items: dict[str, Labelled] = {}
    copies: Counter[str] = Counter()
    for path, (label, instance) in found:
        if sources[label] > 1:
            label = f"{path}: {label}"
        unique = label
        while unique in items:
            copies[label] += 1
            unique = f"{label} ({copies[label] + 1})"
        items[unique] = Labelled(unique, instance)
    return list(items.values())
