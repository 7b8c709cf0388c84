"""The flags that say how to read instances, and reading with them."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any

from tending.cli import values
from tending.cli.console import Console
from tending.files import CLOCKS, FIELDS, FORMATS, ByName, Labelled, change_instance, read_labelled
from tending.model import CELL_SETTINGS, DATE_ORDERS, TIMES_OFF, Instance, TendingError

FILE_HELP = 'a job list: CSV, TSV, Excel, JSON or text; "-" is standard input'

CELL = (
    *("machines", "load", "unload", "release", "due", "max_wait", "servers", "changeover"),
    *("attended_changeover", "travel", "starts_at", "shifts", "breaks", "downtime", "now"),
    *("skills", "absences", "machine_shifts", "machine_breaks", "pausable", "lag"),
    *("resolution", "unit", "date_order"),
)
DIALECT = ("format", "sheet", "decimal", "clock", "encoding")


def add_reading(parser: ArgumentParser, *, machines: bool = True, now: bool = True) -> None:
    """Add the flags for `Instance`'s arguments and for the readers' options."""
    title = "the cell (each flag overrides the file; a time is 30s, or a number in its unit)"
    add = parser.add_argument_group(title).add_argument
    if machines:
        text = "the number of machines, their names as Mill,Lathe, or a table of them"
        add("-m", "--machines", type=values.or_table(values.machines), metavar="N", help=text)
    add("--load", type=values.time, metavar="T", help="every job's loading time (default: 1)")
    add("--unload", type=values.time, metavar="T", help="every job's unloading time (default: 1)")
    add("--release", type=values.point, metavar="T", help="every job's earliest start")
    add("--due", type=values.point, metavar="T", help="every job's due date")
    text = 'how long a finished job may stay, or "unlimited" (default: 0)'
    add("--max-wait", type=values.wait, metavar="T", help=text)
    text = 'how many servers, their names as Ann,Bob, or "separate": a loader and an unloader'
    add("--servers", type=values.servers, choices=values.SERVERS, metavar="N", help=text)
    text = "the machines that a server may tend, as Ann=Mill,Lathe"
    add("--skills", type=values.skills, action="append", metavar="WHO=M,M|FILE", help=text)
    timed: dict[str, Any] = {"type": values.or_table(values.time), "metavar": "T|FILE"}
    add("--changeover", **timed, help="the time to change a machine to another family")
    text = "whether a changeover needs a server (default: yes)"
    add("--attended-changeover", action=BooleanOptionalAction, help=text)
    add("--travel", **timed, help="a server's time between two machines")
    add("--starts-at", metavar="DATE", help='the date and time of time 0, as "2026-03-02 06:00"')
    add("--lag", type=values.time, metavar="T", help="the least time between two steps of a route")
    weekly: dict[str, Any] = {"type": values.hours, "action": "append", "metavar": "HOURS|FILE"}
    text = 'the servers\' week, as "Mon-Fri 06:00-14:30; Sat 06:00-12:00", or one\'s, as "Ann=..."'
    add("--shifts", **weekly, help=text)
    add("--machine-shifts", **weekly, help='the week in which machines process, or "Mill=..."')
    text = "whether processing may stop outside a machine's hours, and resume (default: no)"
    add("--pausable", action=BooleanOptionalAction, help=text)
    text = 'when no server works, as 240-270,480-510; or "none"'
    add("--breaks", type=values.intervals, action="extend", metavar="A-B|FILE", help=text)
    for flag, owner, example, text in (
        ("--absences", "WHO", "Bob", "when one server is away"),
        ("--downtime", "MACHINE", "M2", "when a machine is down, and must be empty"),
        ("--machine-breaks", "MACHINE", "M2", "when a machine may hold a job but not process it"),
    ):
        read, text = values.times_off(owner, example), f'{text}, as {example}=240-270; or "none"'
        add(flag, type=read, action="extend", metavar=f"{owner}=A-B|FILE", help=text)
    if now:
        add("--now", type=values.point, metavar="T", help="nothing new begins before this")
    add("--resolution", type=values.time, metavar="T", help="round times to multiples of this")
    add("--unit", metavar="U", help="the unit of plain numbers and of the result: s, min, h, ...")

    add = parser.add_argument_group("reading (needed only when a message asks)").add_argument
    add("--format", choices=FORMATS, metavar="F", help=", ".join(FORMATS))
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or by number from 1")
    add(
        "--column",
        type=values.column,
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help=f"where to find one of {', '.join(FIELDS)}",
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark, "." or ","')
    add("--clock", choices=CLOCKS, help="how to read 1:30")
    add("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2026")
    add("--encoding", metavar="E", help="such as cp1250")


def cell_flags(options: Namespace) -> dict[str, Any]:
    """The flags that were given about the cell, as keywords of `read_instance`."""
    given = {name: value for name in CELL if (value := getattr(options, name, None)) is not None}
    for name in given.keys() & TIMES_OFF.keys():
        spans = [span for span in given[name] if span is not None]
        if len(spans) > 1 and any(isinstance(span, str) for span in spans):
            raise TendingError(
                f"{flag_of(name)} takes either one table or times. Put them all in it."
            )
        given[name] = spans[0] if spans and isinstance(spans[0], str) else spans
    for name in given.keys() & CELL_SETTINGS.keys() - {"servers"}:
        by_name = [each for each in given[name] if isinstance(each, ByName)]
        if by_name and len(by_name) < len(given[name]):
            raise TendingError(f"{flag_of(name)} is given for all and by name. Give each by name.")
        given[name] = ByName(x for each in by_name for x in each.items()) or given[name][-1]
    return given


def flag_of(name: str) -> str:
    """The flag that gives an argument of `Instance`."""
    return f"--{name.replace('_', '-')}"


def changed(instance: Instance, changes: dict[str, Any], options: Namespace) -> Instance:
    """A plan's own instance, changed by keywords from `cell_flags`."""
    if "unit" in changes:
        raise TendingError("--unit is for a job list. Give that too, or leave --unit out.")
    dialect = {name: getattr(options, name) for name in ("decimal", "clock", "encoding")}
    return change_instance(instance, changes, **dialect) if changes else instance


def _read_file(path: str, options: Namespace, **overrides: Any) -> list[Labelled]:
    """The instances in one file."""
    keywords: dict[str, Any] = cell_flags(options) | {
        name: getattr(options, name) for name in DIALECT
    }
    keywords["columns"] = dict(options.column) or None
    return read_labelled(path, **keywords | overrides)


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
    return _told_apart(found)


def check_one_standard_input(paths: Sequence[str | None]) -> None:
    """Refuse to read standard input twice."""
    if paths.count("-") > 1:
        raise TendingError('Standard input can be read only once. Give "-" for one file at most.')


def _told_apart(found: list[tuple[str, Labelled]]) -> list[Labelled]:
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
