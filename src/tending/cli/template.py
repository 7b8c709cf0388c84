"""Write an example of a job list and its cell, which solves as it is.

A workbook has a sheet for each part of the cell, and one that explains them."""

from argparse import ArgumentParser, Namespace
from functools import partial

from tending.cli import flags, status
from tending.cli.console import Console
from tending.cli.outputs import write_each
from tending.files import write_template

EXAMPLES = """\
examples:
  tending template cell.xlsx
  tending solve cell.xlsx -o plan.xlsx"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s OUT [flags]"
    parser.add_argument("output", nargs=1, metavar="OUT", help="a new file: .xlsx, .csv or .tsv")
    flags.add_csv_decimal(parser)


def run(options: Namespace, console: Console) -> int:
    write_each(options.output, partial(write_template, decimal=options.csv_decimal), console)
    if not console.failed:
        path = options.output[0]
        console.say(f"Wrote {path}. Put your own jobs in it, and run: tending solve {path}")
    return status.DONE
