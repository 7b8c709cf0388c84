"""Write an example job list, for you to fill in with your own jobs.

The example can be solved as it is. In a workbook, further sheets describe the
machines, the people and their hours, and one sheet explains the others."""

from argparse import ArgumentParser, Namespace
from functools import partial

from tending.cli import flags, status
from tending.cli.console import Console
from tending.cli.outputs import write_each
from tending.files import TEMPLATES, write_template

EXAMPLES = """\
examples:
  tending template cell.xlsx
  tending solve cell.xlsx -o plan.xlsx
  tending template orders.xlsx --example routes"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s OUT [flags]"
    parser.add_argument("output", nargs=1, metavar="OUT", help="a new file: .xlsx, .csv or .tsv")
    text = (
        '"cell" has one operator (default), "shifts" has two people in shifts, '
        'and "routes" has orders with several steps'
    )
    parser.add_argument("--example", choices=TEMPLATES, default="cell", metavar="KIND", help=text)
    flags.add_csv_decimal(parser)


def run(options: Namespace, console: Console) -> int:
    write = partial(write_template, decimal=options.csv_decimal, example=options.example)
    write_each(options.output, write, console)
    if not console.failed:
        path = options.output[0]
        console.say(f"Wrote {path}. Put your own jobs in it, and run: tending solve {path}")
    return status.DONE
