"""The three ways in which `solve` shows its results: a screen, a table, or JSON."""

import math
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from itertools import compress
from typing import Any

import tending
from tending.cli import flags, report
from tending.cli.calendar import calendar_lines
from tending.cli.console import Console
from tending.cli.table import TextTable
from tending.files import Labelled, schedule_object
from tending.model import format_time, ticks_of, utilisation
from tending.solver import Result
from tending.solver.result import provenance, quality, shown_gap

Display = Callable[[str, Result], None]

_HEADER = "instance", "jobs", "m", "tardiness", "makespan", "bound", "gap", "status", "seconds"


def choose_display(items: list[Labelled], options: Namespace, console: Console) -> Display:
    """The function that prints one labelled result as soon as it is known."""
    if options.json:
        return partial(_print_json, console, options.rule)
    if len(items) <= 1:
        return partial(_print_screen, console, options)
    dated = any(each.due is not None for _, each in items)
    unwanted = {"tardiness": not dated, "seconds": options.rule}  # Only a search is timed.
    shown = [not unwanted.get(title) for title in _HEADER]
    # Rows are printed as they come, so the columns are sized for what is likely.
    samples = [
        [label, str(each.jobs), str(each.machines), "", "", "8 digits", "100.00%", "feasible", ""]
        for label, each in items
    ]
    header, *samples = (list(compress(row, shown)) for row in (_HEADER, *samples))
    table = TextTable(console, header, samples)
    return lambda label, result: table.add(list(compress(_row(label, result), shown)))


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
        covered = rule in ("ls", "lpt") and ticks_of(instance).is_unit
        size, published = (instance.machines, instance.jobs), not options.unpublished
        if covered and (ratio := tending.guarantee(rule, *size, published=published)):
            most = math.ceil(ratio * 100) / 100
            sentences.append(f"{rule.upper()} never takes over {most:g} times the optimum here.")
        sentences.append("Leave out --rule to search for a better schedule.")
    calendar = calendar_lines(instance, console.width)
    lines = [title, *calendar, *report.figures(result), *console.wrap(*sentences)]
    report.print_plan(console, lines, result, options.rows, **flags.chart_options(options))


def _row(label: str, result: Result) -> list[str]:
    instance = result.schedule.instance
    size = str(instance.jobs), str(instance.machines)
    times = map(format_time, (result.tardiness, result.makespan, result.lower_bound))
    return [label, *size, *times, shown_gap(result), result.status, f"{result.runtime:.2f}"]
