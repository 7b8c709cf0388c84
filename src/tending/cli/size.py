"""Find out how many machines the server can keep busy.

Solves the jobs on each number of machines, with one server, with two and with
any crews, and says where another machine stops paying and how far that is
proven. Where people or machines differ, it says what one more of each kind
would gain."""

import warnings
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from contextlib import suppress
from functools import partial

from tending.cli import flags, inputs, status, values
from tending.cli.console import Console
from tending.cli.outputs import check_outputs, write_each, write_records
from tending.files import Labelled, with_times_read
from tending.model import TendingError, counted
from tending.studies import size_cell
from tending.views import write_picture

EXAMPLES = """\
examples:
  tending size jobs.csv -m 1-8 --crews 2,3
  tending size jobs.csv -m 2,4,6 --deadline 480 --plot sizing.png
  tending size shop.xlsx --like Bob,Mill --new-shift "Mon-Fri 14:00-22:00" --json"""

_FACTS = "floor", "tolerance", "enough", "enough_proven", "deadline", "fewest", "fewer_impossible"


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [-m COUNTS] [--deadline T] [flags]"
    parser.add_argument("file", metavar="FILE", help=inputs.FILE_HELP)
    question = parser.add_argument_group("the question")
    text = "the counts to compare, as 1-8 or 2,4,6 (default: 1-8)"
    flags.add_machine_counts(question, text, default="1-8")
    add = question.add_argument
    add(
        "--crews",
        type=values.counts,
        default=(),
        metavar="COUNTS",
        help="numbers of alike servers to compare too, as 2-4",
    )
    text = "try one more of each of these people and machines (default: one of each kind)"
    add("--like", type=_names, action="extend", metavar="NAMES", help=text)
    text = "try one more person who has these hours and all skills; may be repeated"
    add("--new-shift", action="append", default=[], metavar="HOURS", help=text)
    add(
        "--deadline",
        type=values.point,
        metavar="T",
        help='find the fewest that meet this time, as 480 or "Fri 14:00"',
    )
    add(
        "--tolerance",
        type=values.percentage,
        default=0.02,
        metavar="SHARE",
        help="more machines pay if they gain more than this (default: 2%%)",
    )
    add(
        "--second-server",
        action=BooleanOptionalAction,
        default=True,
        help="solve with a loader and an unloader too (default: yes)",
    )
    inputs.add_reading(parser, machines=False)
    flags.add_limits(parser, "for all counts together")
    group = parser.add_argument_group("results (each file flag may be repeated)")
    flags.add_output(group, "-o", "--output", what="write the table: .csv, .tsv or .xlsx")
    flags.add_csv_decimal(group)
    flags.add_plot(group, "makespans, bounds and utilisations")
    flags.add_json(group, "with the table and the findings")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _read(options: Namespace) -> Labelled:
    """The file's cell. It need not say how many machines there are, unless they differ."""
    with warnings.catch_warnings(record=True) as notices:
        own = _with_own_machines(options)
    if own is None:
        return inputs.read_one(options.file, options, machines=options.machines[0])
    for notice in notices:
        warnings.warn(notice.message, stacklevel=1)
    return own


def _with_own_machines(options: Namespace) -> Labelled | None:
    if options.file != "-":  # Standard input cannot be read again.
        with suppress(TendingError):
            return inputs.read_one(options.file, options, machines=None)
    return None


def run(options: Namespace, console: Console) -> int:
    check_outputs(options.output, "table", options.plot, [options.file])
    label, instance = _read(options)
    deadline = options.deadline
    if instance.unit:  # It is read as a due date is, so "8h" will do.
        known = {"unit": instance.unit, "starts_at": instance.starts_at}
        deadline = with_times_read({"due": deadline}, known, None)["due"]
    sizing = size_cell(
        instance,
        options.machines,
        crews=options.crews,
        like=options.like,
        new_shifts=options.new_shift,
        deadline=deadline,
        tolerance=options.tolerance,
        second_server=options.second_server,
        progress=console.wants_progress(options.progress),
        **flags.limits(options),
    )

    if options.json:
        facts = {name: getattr(sizing, name) for name in (*_FACTS, "interrupted")}
        console.say_json(
            {"name": label, **facts, "findings": sizing.findings(), "records": sizing.records()}
        )
    else:
        unit = f", times in {instance.unit}" if instance.unit else ""
        table = str(sizing).rpartition("\n\n")[0].split("\n")
        console.say(f"{label}: {counted(instance.jobs, 'job')}{unit}", "", *table, "")
        console.say(*console.wrap(*sizing.findings()))
    write = partial(write_records, sizing.records(), decimal=options.csv_decimal)
    write_each(options.output, write, console)
    write_each(options.plot, partial(write_picture, sizing), console)
    return status.INTERRUPTED if sizing.interrupted else status.DONE
