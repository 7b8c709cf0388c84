"""The table of subcommands. Only the one that is asked for is imported, to start quickly."""

import argparse
import importlib
import sys
from functools import partial
from typing import Any, NoReturn

import tending
from tending.cli import status
from tending.cli.console import Console

COMMANDS = {
    "solve": "find the best schedule, and say how much better one could be",
    "replan": "plan again from now, when things have changed",
    "template": "write a workbook to fill in with your own jobs",
    "check": "check that a schedule keeps every rule",
    "bounds": "list the lower bounds on the makespan",
    "size": "find out how many machines and servers are worth having",
    "generate": "write random instances for experiments",
    "study": "run many instances under many rules, here or on a cluster",
    "hunt": "search for the instances on which LS or LPT does worst",
}

_OVERVIEW = """\
examples:
  tending solve jobs.csv -m 3 -o plan.xlsx --plot plan.html
  tending template cell.xlsx
  tending size jobs.csv -m 1-8 --deadline 480
  tending generate uniform -n 50 -m 3 | tending solve -

`tending COMMAND --help` lists a command's flags."""


class _Parser(argparse.ArgumentParser):
    """A parser that prints through the console, and keeps its errors short."""

    def __init__(self, console: Console, **settings: Any) -> None:
        # An abbreviation that works today would break as soon as a flag is added.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )
        self._console = console

    def add_subparsers(self, **settings: Any) -> Any:
        parser_class: Any = partial(_Parser, self._console)
        return super().add_subparsers(parser_class=parser_class, **settings)

    def print_help(self, file: object = None) -> None:
        self._console.write(self.format_help())

    def error(self, message: str) -> NoReturn:
        self._console.error(f"{message.removesuffix('.')}. See `{self.prog} --help`.")
        sys.exit(status.BAD_INPUT)


def build(command: str, console: Console) -> argparse.ArgumentParser:
    """The parser of one subcommand, whose `run` does the work."""
    module = importlib.import_module(f"tending.cli.commands.{command}")
    parser = _Parser(
        console, prog=f"tending {command}", description=module.__doc__, epilog=module.EXAMPLES
    )
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    return parser


def parse(arguments: list[str], console: Console) -> argparse.Namespace:
    """Parse the command line, or raise `SystemExit` as argparse does."""
    if arguments and (command := arguments[0]) in COMMANDS:
        parser = build(command, console)
        if parser.get_default("has_subcommands"):  # argparse cannot intermix those.
            return parser.parse_args(arguments[1:])
        return parser.parse_intermixed_args(arguments[1:])  # Files may come after flags too.

    parser = _Parser(
        console,
        prog="tending",
        description="Schedule machines that are loaded and unloaded by shared servers.\n"
        "A server is an operator or a robot.",
        epilog=_OVERVIEW,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    if not arguments:
        parser.error(f"Give a command: {', '.join(COMMANDS)}")
    if not parser.parse_args(arguments[:1]).version:
        parser.error("Give the command first, and its flags after it")
    console.say(f"tending {tending.__version__}")
    sys.exit(status.DONE)
