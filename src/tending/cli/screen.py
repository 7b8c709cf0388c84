"""One plan on a screen: its summary, its Gantt chart and a table of what comes first."""

import re
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from itertools import groupby, islice
from operator import attrgetter
from typing import TypeVar

import numpy as np

from tending.cli import flags, report
from tending.cli.console import Console
from tending.cli.table import print_table
from tending.model import (
    TIMES_SIGN,
    Feature,
    Instance,
    Schedule,
    Time,
    aligned,
    clock_of,
    counted,
    format_time,
    has_orders,
    job_name,
    machines_of,
    moment_text,
    order_book,
    short_to_do,
    step_subject,
    ticks_of,
    with_count,
)
from tending.solver import Result
from tending.views import text_gantt

_FEWEST_ROWS, _MOST_ROWS = 3, 12
_FEWEST_LANES, _MOST_LANES = 3, 12
_ROWS_EACH = 2  # The next runs of each machine, or the next steps of each person.
_FRAME_LINES = 5  # Two blank lines, the table's header, the count of the rest, the next prompt.

_Item = TypeVar("_Item")


def print_plan(console: Console, lines: list[str], result: Result, options: Namespace) -> None:
    """Print the title `lines[0]`, any orders, the other `lines`, the Gantt chart and a table.

    If there are orders and no --rows, the table says what is next for each machine and person.
    Otherwise it lists the first jobs. The output is cut to fit the screen, unless --rows is given
    or the orders have dates.
    """
    schedule, instance = result.schedule, result.schedule.instance
    if instance.jobs == 0:
        console.say(*lines)
        return
    rows, by_order = options.rows, has_orders(instance)
    may_scroll = rows is not None or (by_order and (instance.due is not None or instance.starts_at))
    room = console.height - sum(1 + len(line) // console.width for line in lines) - _FRAME_LINES
    if by_order:
        room -= 1  # The line that says how many orders are late.
    chart = _chart(console, result, _MOST_LANES, options)
    excess = chart.count("\n") + 1 + _FEWEST_ROWS - room
    lanes = min(instance.machines, _MOST_LANES)
    if not may_scroll and excess > 0 and lanes > _FEWEST_LANES + 1:
        # Drop one lane more than the excess, to make room for the "..." line.
        chart = _chart(console, result, max(lanes - excess - 1, _FEWEST_LANES), options)
    room -= chart.count("\n") + 1
    fitting = min(max(room, _FEWEST_ROWS), _MOST_ROWS)
    workbooks = [path for path in options.output if path.lower().endswith(".xlsx")]
    in_workbook = _where_saved(workbooks, "-o plan.xlsx saves them")
    most_orders = max(rows or 0, _MOST_ROWS) if may_scroll else fitting
    orders = report.orders(console, schedule, f"--rows all shows them, {in_workbook}", most_orders)
    console.say(lines[0], *orders, *lines[1:])
    console.write(f"\n{chart}\n")
    if rows is None and by_order:
        in_lists = _where_saved(options.todo + workbooks, "--todo lists.xlsx saves them")
        table = _next_runs(console, schedule, in_workbook) + _next_steps(
            console, schedule, in_lists
        )
        if may_scroll or len(orders) + len(table) <= room:
            console.say(*table)
    elif rows != 0:
        console.say("")
        in_file = _where_saved(options.output, "-o plan.csv saves them")
        _print_jobs(console, schedule, rows or fitting, f"--rows all shows them, {in_file}")


def _where_saved(paths: list[str], way_to_save: str) -> str:
    """Point to the first of the files that the command writes or, if there is none, to the flag."""
    if not paths:
        return way_to_save
    return f"see {'standard output' if paths[0] == '-' else paths[0]}"


def _chart(console: Console, result: Result, lanes: int, options: Namespace) -> str:
    return text_gantt(
        result,
        width=console.width,
        color=console.color,
        unicode=console.unicode,
        max_machines=lanes,
        **flags.chart_options(options),
    )


def _time_writer(instance: Instance, last: Time) -> Callable[[Time], str]:
    """A function that writes times up to `last`. Within a week of now it leaves out the date."""
    clock = clock_of(instance)
    if instance.starts_at and last - instance.now < clock.duration(timedelta(days=6), "unit"):
        return lambda time: re.sub(r" \d+-\d\d-\d\d", "", clock.text(time), count=1)
    return clock.text


def _next_runs(console: Console, schedule: Schedule, way_to_more: str) -> list[str]:
    """The first runs of each machine. As on the page, a run begins with its first load."""
    instance, runs = schedule.instance, order_book(schedule).runs
    clock = clock_of(instance)
    rows = [
        [
            machines_of(instance).name(run.machine) if is_first else "",
            _with_plain_sign(console, with_count(run.title, len(run.jobs))),
            "under way" if run.start < instance.now else moment_text(clock, run.start),
            moment_text(clock, run.end),
            moment_text(clock, run.changeover_start, since=run.start)
            if instance.now <= run.changeover_start < run.start
            else "",
        ]
        for is_first, run in _first_of_each(runs, "machine")
    ]
    header = ["machine", "next", "from", "to", "changeover at" if any(x[-1] for x in rows) else ""]
    lines = ["", *(line.rstrip() for line in aligned([header, *rows]))]
    if rest := len(runs) - len(rows):
        lines.append(f"... {counted(rest, 'more run')}: {way_to_more}")
    return lines


def _next_steps(console: Console, schedule: Schedule, way_to_more: str) -> list[str]:
    """The beginning of each person's to-do list, if the servers have names."""
    instance = schedule.instance
    if not ticks_of(instance).people:
        return []
    steps = sorted(short_to_do(schedule), key=attrgetter("server"))
    rows = [
        [
            instance.server_names[step.server] if is_first else "",
            moment_text(clock_of(instance), step.start),
            machines_of(instance).name(int(schedule.machine[step.job])),
            _with_plain_sign(console, step_subject(schedule, step)),
            step.action,
        ]
        for is_first, step in _first_of_each(steps, "server")
    ]
    lines = ["", *aligned([["operator", "from", "on", "job", "do"], *rows])] if rows else []
    if rest := len(steps) - len(rows):
        lines.append(f"... {counted(rest, 'more step')}: {way_to_more}")
    return lines


def _first_of_each(items: Iterable[_Item], owner: str) -> Iterator[tuple[bool, _Item]]:
    """Of items sorted by the attribute `owner`, each owner's first few, and which is its first."""
    for _, own in islice(groupby(items, key=attrgetter(owner)), _MOST_LANES):
        for turn, item in enumerate(islice(own, _ROWS_EACH)):
            yield turn == 0, item


def _with_plain_sign(console: Console, text: str) -> str:
    return text if console.unicode else text.replace(TIMES_SIGN, "x")


def _print_jobs(console: Console, schedule: Schedule, rows: int, way_to_more: str) -> None:
    instance, jobs = schedule.instance, schedule.instance.jobs
    rows = jobs if rows >= jobs - 1 else rows  # "... 1 more" would take as much room as the job.
    first = np.lexsort((schedule.machine, schedule.start))[:rows]
    text = _time_writer(instance, schedule.completion[first].max())
    times = {"start": schedule.start, "unload": schedule.unload_start, "end": schedule.completion}
    columns = {
        "job": [job_name(instance, job) for job in first.tolist()],
        "machine": list(map(machines_of(instance).name, schedule.machine[first].tolist())),
        **{title: list(map(text, column[first])) for title, column in times.items()},
    }
    ticks = ticks_of(instance)
    if Feature.CREW in ticks.features:
        pairs = zip(schedule.load_server[first], schedule.unload_server[first], strict=True)
        who = ticks.people or range(1, ticks.crew + 1)
        columns["servers"] = [f"{who[load]}, {who[unload]}" for load, unload in pairs]
    if schedule.late_by.any():
        columns["late by"] = [format_time(late) if late else "" for late in schedule.late_by[first]]
    print_table(console, list(columns), list(zip(*columns.values(), strict=True)))
    if rows < jobs:
        console.say(f"... {jobs - rows:,} more: {way_to_more}")
