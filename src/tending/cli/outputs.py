"""Files to be written: checked before the work, and each written even if another fails."""

import io
import os
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from functools import partial
from typing import Any

from tending.cli import flags
from tending.cli.console import Console
from tending.files import Plan, check_output, write_schedules, write_table
from tending.model import Schedule, TendingError
from tending.solver import Result
from tending.solver.result import provenance, quality
from tending.views.picture import check_picture_path, write_picture


def check_outputs(
    files: list[str], kind: str, plots: list[str], sources: list[str], several: bool = False
) -> None:
    """Refuse any file or plot that cannot be written, or would replace an input or an output."""
    seen = set()
    for path in files + plots:
        if (real := os.path.normcase(os.path.realpath(os.path.expanduser(path)))) in seen:
            raise TendingError(f"{path} is named for two outputs. Give each its own file.")
        seen.add(real)
    for path in files:
        check_output(path, kind, sources, several=several)
    for path in plots:
        check_picture_path(path, sources, of_plan=kind == "schedule")


def write_each(paths: Iterable[str], write: Callable[[str], None], console: Console) -> None:
    """Call `write` on every path, and report those on which it fails."""
    for path in paths:
        try:
            if path == "-":  # Through the console, which knows what to do with a closed pipe.
                with redirect_stdout(io.TextIOWrapper(data := io.BytesIO())):
                    write(path)
                    content = data.getvalue()
                console.write(content)
            else:
                write(path)
        except TendingError as error:
            console.error(str(error))


def write_results(results: dict[str, Result], options: Namespace, console: Console) -> None:
    """Write the files that the flags of `flags.add_plan_results` name."""
    plans = []
    for label, result in results.items():
        facts = quality(result) | provenance(result, options.rule)
        plans.append(Plan(label, result.schedule, facts, result.changes))
    write = partial(write_schedules, plans, decimal=options.csv_decimal)
    write_each(options.output, write, console)
    for path in options.todo:  # A workbook is for people, and CSV for programs.
        table = "todo" if path.lower().endswith(".xlsx") else "server"
        write_each([path], partial(write, table=table), console)
    write_charts(next(iter(results.values())), options, console)


def write_charts(plan: Schedule | Result, options: Namespace, console: Console) -> None:
    """Draw a plan in each file that --plot names."""
    write_each(options.plot, partial(write_picture, plan, **flags.chart_options(options)), console)


def write_records(records: list[dict[str, Any]], path: str, decimal: str) -> None:
    """Write flat records as a table. Their lists do not fit a cell, and are left out."""
    names = dict.fromkeys(name for record in records for name in record)
    lists = {name for each in records for name, value in each.items() if isinstance(value, list)}
    header = [name for name in names if name not in lists]
    write_table(path, header, ([each.get(name) for name in header] for each in records), decimal)
