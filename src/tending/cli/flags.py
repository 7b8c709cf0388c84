"""The flags that several subcommands share."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace, _ArgumentGroup
from typing import Any

from tending.cli import values

Flags = ArgumentParser | _ArgumentGroup


def add_limits(parser: ArgumentParser, scope: str, workers: int | None = 1) -> Flags:
    """Add the flags that bound a search, as a group to which a subcommand may add its own."""
    group = parser.add_argument_group("the search")
    add = group.add_argument
    add(
        "--time-limit",
        type=values.time_limit,
        default=10,
        metavar="S",
        help=f'seconds {scope}, or "none" (default: 10)',
    )
    add(
        "--max-iterations",
        type=values.count(0),
        metavar="N",
        help="steps of each search; with --seed, this repeats a run exactly",
    )
    add("--seed", type=values.count(0), default=0, metavar="N", help="(default: 0)")
    add(
        "--workers",
        type=values.count(1),
        default=workers,
        metavar="N",
        help=f"processes to use (default: {workers or 'one per core'})",
    )
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a bar on standard error (default: on a terminal)",
    )
    return group


def limits(options: Namespace) -> dict[str, Any]:
    """The flags of `add_limits` as keywords, all but `progress`."""
    names = "time_limit", "max_iterations", "seed", "workers"
    return {name: getattr(options, name) for name in names}


def add_machine_counts(group: Flags, text: str, **rest: Any) -> None:
    """Add -m for several numbers of machines."""
    group.add_argument("-m", "--machines", type=values.counts, metavar="COUNTS", help=text, **rest)


def add_repeats(group: Flags, subject: str) -> None:
    """Add --count."""
    text = f"{subject}, each with the next seed (default: 1)"
    group.add_argument("--count", type=values.count(1), default=1, metavar="N", help=text)


def add_json(group: Flags, subject: str) -> None:
    """Add --json."""
    group.add_argument("--json", action="store_true", help=f"print a line of JSON {subject}")


def add_output(group: Flags, *names: str, what: str) -> None:
    """Add a flag that names a file to write, and may be given for several."""
    group.add_argument(*names, action="append", default=[], metavar="OUT", help=what)


def add_csv_decimal(group: Flags) -> None:
    """Add --csv-decimal."""
    text = 'with ",", write CSV with decimal commas and semicolons'
    group.add_argument("--csv-decimal", choices=(".", ","), default=".", metavar="MARK", help=text)


def add_fold(group: Flags) -> None:
    """Add --fold and --follow."""
    text = "draw long closed times narrow (default: with lots or due dates)"
    group.add_argument("--fold", action=BooleanOptionalAction, help=text)
    group.add_argument("--follow", metavar="ORDER", help="show one order's way through the chart")


def chart_options(options: Namespace) -> dict[str, Any]:
    """Those flags as keywords of a chart."""
    return {"fold": options.fold, "follow": options.follow}


def add_plot(group: Flags, subject: str) -> None:
    """Add --plot."""
    add_output(group, "--plot", what=f"draw {subject}: .html, .png, .svg or .pdf")
