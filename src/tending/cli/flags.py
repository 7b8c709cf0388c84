"""The flags that several subcommands share."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace, _ArgumentGroup
from typing import Any

from tending.cli import values
from tending.solver.driving.options import METHODS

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
        help=f'how many seconds to search {scope}, or "none" (default: 10)',
    )
    add(
        "--max-iterations",
        type=values.count(0),
        metavar="N",
        help="stop each search after N steps; unlike a time limit, this is repeatable",
    )
    text = "the seed of the search's random choices (default: 0)"
    add("--seed", type=values.count(0), default=0, metavar="N", help=text)
    add(
        "--workers",
        type=values.count(1),
        default=workers,
        metavar="N",
        help=f"how many processes to use (default: {workers or 'one per core'})",
    )
    add(
        "--progress",
        action=BooleanOptionalAction,
        help="show a progress bar (default: only on a terminal)",
    )
    return group


def limits(options: Namespace) -> dict[str, Any]:
    """The flags of `add_limits` as keywords, all but `progress`."""
    names = "time_limit", "max_iterations", "seed", "workers"
    return {name: getattr(options, name) for name in names}


def add_method(group: Flags) -> None:
    """Add --method."""
    text = "auto is tending's own search (default); cpsat uses the CP-SAT solver of OR-Tools"
    group.add_argument("--method", choices=METHODS, default="auto", help=text)


def add_machine_counts(group: Flags, text: str, **rest: Any) -> None:
    """Add -m for several numbers of machines."""
    group.add_argument("-m", "--machines", type=values.counts, metavar="COUNTS", help=text, **rest)


def add_repeats(group: Flags, subject: str) -> None:
    """Add --count."""
    text = f"how many {subject}; each has the next seed (default: 1)"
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


def add_chart_options(group: Flags) -> None:
    """Add --fold and --follow."""
    text = "draw idle nights and weekends narrow (default: if there are lots or due dates)"
    group.add_argument("--fold", action=BooleanOptionalAction, help=text)
    group.add_argument(
        "--follow", metavar="ORDER", help="highlight this order's route in the chart"
    )


def chart_options(options: Namespace) -> dict[str, Any]:
    """The flags of `add_chart_options` as keywords of a chart."""
    return {"fold": options.fold, "follow": options.follow}


def add_plot(group: Flags, subject: str) -> None:
    """Add --plot."""
    add_output(group, "--plot", what=f"draw {subject}: .html, .png, .svg or .pdf")


def add_plan_results(parser: ArgumentParser, json_subject: str) -> None:
    """Add the flags that say how to show and write a plan."""
    group = parser.add_argument_group("results (repeat a flag to write several files)")
    text = 'write the plan: .xlsx, .csv, .tsv, .json or .jsonl; "-" prints it as CSV'
    add_output(group, "-o", "--output", what=text)
    add_output(group, "--todo", what="write each server's to-do list: .xlsx, .csv or .tsv")
    add_csv_decimal(group)
    add_plot(group, "the Gantt chart")
    add_chart_options(group)
    add_json(group, json_subject)
    text = 'how many jobs to print, or "all" (default: what fits the screen)'
    group.add_argument("--rows", type=values.rows, metavar="N", help=text)
