"""Find out how many machines and servers are worth having.

This solves the jobs on each number of machines, with one server and with two.
It says how many machines are enough, and whether that is proven. If the people
or the machines differ from each other, it says what one more of each kind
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
    text = "the numbers of machines to compare, such as 1-8 or 2,4,6 (default: 1-8)"
    flags.add_machine_counts(question, text, default="1-8")
    add = question.add_argument
    add(
        "--crews",
        type=values.counts,
        default=(),
        metavar="COUNTS",
        help="also compare these numbers of identical servers, such as 2-4",
    )
    text = "try adding a copy of each of these people and machines (default: each kind)"
    add("--like", type=values.listed, action="extend", metavar="NAMES", help=text)
    text = "try adding a person who works these hours on all machines; may be repeated"
    add("--new-shift", action="append", default=[], metavar="HOURS", help=text)
    add(
        "--deadline",
        type=values.point,
        metavar="T",
        help='find the fewest machines that finish by this time, such as 480 or "Fri 14:00"',
    )
    add(
        "--tolerance",
        type=values.percentage,
        default=0.02,
        metavar="SHARE",
        help="more machines pay only if they save more than this (default: 2%%)",
    )
    add(
        "--second-server",
        action=BooleanOptionalAction,
        default=True,
        help="also solve with one server who loads and one who unloads (default: yes)",
    )
    inputs.add_reading(parser, machines=False)
    flags.add_limits(parser, "for all comparisons together")
    group = parser.add_argument_group("results (repeat a flag to write several files)")
    flags.add_output(group, "-o", "--output", what="write the table: .csv, .tsv or .xlsx")
    flags.add_csv_decimal(group)
    flags.add_plot(group, "makespans, bounds and utilisations")
    flags.add_json(group, "with the table and the findings")


def _read(options: Namespace) -> Labelled:
    """The file's cell with its own machines or, if it names none, with the fewest to compare."""
    if options.file != "-":  # Standard input cannot be read twice.
        with suppress(TendingError):
            # The notices are held back, so that a reading which fails gives none.
            with warnings.catch_warnings(record=True) as notices:
                own = inputs.read_one(options.file, options, machines=None)
            for notice in notices:
                warnings.warn(notice.message, stacklevel=1)
            return own
    return inputs.read_one(options.file, options, machines=options.machines[0])


def run(options: Namespace, console: Console) -> int:
    check_outputs(options.output, "table", options.plot, [options.file])
    label, instance = _read(options)
    deadline = options.deadline
    if instance.unit:  # Read it like a due date, so that "8h" is understood.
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
        table = str(sizing).rpartition("\n\n")[0].split("\n")  # Without the findings.
        console.say(f"{label}: {counted(instance.jobs, 'job')}{unit}", "", *table, "")
        console.say(*console.wrap(*sizing.findings()))
    write = partial(write_records, sizing.records(), decimal=options.csv_decimal)
    write_each(options.output, write, console)
    write_each(options.plot, partial(write_picture, sizing), console)
    return status.INTERRUPTED if sizing.interrupted else status.DONE
