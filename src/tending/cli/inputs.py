"""The flags that say how to read instances, and reading with them."""

from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Sequence
from typing import Any

from tending.cli import values
from tending.cli.console import Console
from tending.files import CLOCKS, FIELDS, FORMATS, Labelled, read_labelled
from tending.model import TendingError

FILE_HELP = 'a job list: CSV, TSV, Excel, JSON or text; "-" is standard input'

CELL = ("machines", "load", "unload", "release", "servers", "breaks", "resolution", "unit")
DIALECT = ("format", "sheet", "decimal", "clock", "encoding")


def add_reading(parser: ArgumentParser, *, machines: bool = True) -> None:
    """Add the flags for `Instance`'s arguments and for the readers' options."""
    title = "the cell (each flag overrides the file; a time is 30s, or a number in its unit)"
    add = parser.add_argument_group(title).add_argument
    if machines:
        add("-m", "--machines", type=values.count(1), metavar="N", help="the number of machines")
    add("--load", type=values.time, metavar="T", help="every job's loading time (default: 1)")
    add("--unload", type=values.time, metavar="T", help="every job's unloading time (default: 1)")
    add("--release", type=values.time, metavar="T", help="every job's earliest start")
    add(
        "--servers",
        choices=("shared", "separate"),
        help="one server, or one that loads and one that unloads",
    )
    add(
        "--breaks",
        type=values.intervals,
        action="extend",
        metavar="A-B",
        help='when no server works, as 240-270,480-510; or "none"',
    )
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
    add("--encoding", metavar="E", help="such as cp1250")


def _read_file(path: str, options: Namespace, **overrides: Any) -> list[Labelled]:
    """The instances in one file."""
    keywords: dict[str, Any] = {name: getattr(options, name, None) for name in CELL + DIALECT}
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
