"""The three ways in which `solve` shows its results: a screen, a table, or JSON."""

import math
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from operator import itemgetter
from typing import Any

import tending
from tending.cli import report
from tending.cli.calendar import calendar_lines
from tending.cli.console import Console
from tending.cli.screen import print_plan
from tending.cli.table import TextTable
from tending.files import Labelled, schedule_object
from tending.model import Instance, format_time, ticks_of, utilisation
from tending.solver import Result
from tending.solver.result import provenance, quality, shown_gap

Display = Callable[[str, Result], None]


def choose_display(items: list[Labelled], options: Namespace, console: Console) -> Display:
    """The function that prints one labelled result as soon as it is known."""
    if options.json:
        return partial(_print_json, console, options.rule)
    if len(items) <= 1:
        return partial(_print_screen, console, options)
    header = ["instance", "jobs", "m", "tardiness", "makespan", "bound", "gap", "status", "seconds"]
    if all(instance.due is None for _, instance in items):
        header.remove("tardiness")
    if options.rule:
        header.remove("seconds")  # Only a search is timed.
    # Rows are printed as they come, so the columns are sized beforehand, for what is likely.
    samples = [_likely_row(label, instance) for label, instance in items]
    table = TextTable(console, header, [[row.get(key, "") for key in header] for row in samples])
    return lambda label, result: table.add(itemgetter(*header)(_row(label, result)))


def result_object(label: str, result: Result, rule: str | None = None) -> dict[str, Any]:
    """What --json prints for a result."""
    facts = {"name": label} | quality(result) | provenance(result, rule)
    shares = {"server_utilisations": utilisation(result.schedule).servers}
    return facts | shares | schedule_object(result.schedule)


def _print_json(console: Console, rule: str | None, label: str, result: Result) -> None:
    console.say_json(result_object(label, result, rule))


def _print_screen(console: Console, options: Namespace, label: str, result: Result) -> None:
    instance, rule = result.schedule.instance, options.rule
    title = report.title(label, instance) + (f", by {rule.upper()}" if rule else "")
    sentences = report.reasons(result, searched=rule is None)
    if rule is not None and result.status != "optimal":
        if rule in ("ls", "lpt") and ticks_of(instance).is_unit:
            published = not options.unpublished
            ratio = tending.guarantee(rule, instance.machines, instance.jobs, published=published)
            if ratio:
                most = math.ceil(ratio * 100) / 100
                sentences.append(
                    f"{rule.upper()} never takes over {most:g} times the optimum here."
                )
        sentences.append("Leave out --rule to search for a better schedule.")
    calendar = calendar_lines(instance, console.width)
    lines = [title, *calendar, *report.figures(result), *console.wrap(*sentences)]
    print_plan(console, lines, result, options)


def _likely_row(label: str, instance: Instance) -> dict[str, str]:
    """The cells that are known before the search, and samples as wide as the others may be."""
    return {
        "instance": label,
        "jobs": str(instance.jobs),
        "m": str(instance.machines),
        "bound": "8 digits",
        "gap": "100.00% in working time" if ticks_of(instance).breaks else "100.00%",
        "status": "feasible",
    }


def _row(label: str, result: Result) -> dict[str, str]:
    return _likely_row(label, result.schedule.instance) | {
        "tardiness": format_time(result.tardiness),
        "makespan": format_time(result.makespan),
        "bound": format_time(result.lower_bound),
        "gap": shown_gap(result),
        "status": result.status,
        "seconds": f"{result.runtime:.2f}",
    }
