"""One result, as a screen of text."""

import re
from collections.abc import Callable
from datetime import timedelta
from itertools import groupby, islice
from operator import attrgetter
from typing import Any

import numpy as np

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
    headline,
    job_name,
    machines_of,
    moment_text,
    order_book,
    order_lines,
    short_to_do,
    step_subject,
    ticks_of,
    utilisation,
    with_count,
)
from tending.solver import Result
from tending.solver.result import explanation, shown_gap
from tending.views import text_gantt
from tending.views.shared.wording import time_text

_FEWEST_ROWS, _MOST_ROWS = 3, 12
_FEWEST_LANES, _MOST_LANES = 3, 12
_MOST_NAMED = 4  # Of servers.
_ASCII = {ord(TIMES_SIGN): "x"}
_MORE_ORDERS = "--rows all shows them, -o plan.xlsx saves them"
_NEXT_RUNS = 2  # Of each machine, and as many steps of each person.
_FRAME_LINES = 5  # Two blank lines, the table's header, the count of the rest, the next prompt.


def title(label: str, instance: Instance) -> str:
    """The first line: the file or the name, and the size of the instance."""
    return f"{label}: {headline(instance)}"


def orders(console: Console, schedule: Schedule, most: int = _MOST_ROWS) -> list[str]:
    """For a list with lots or due dates: its orders, the late ones first, and an empty line."""
    if not has_orders(schedule.instance):
        return []
    lines = order_lines(order_book(schedule), most, max(console.width - 1, 20), _MORE_ORDERS)
    return [*lines, ""]


def figures(result: Result) -> list[str]:
    """Any tardiness, the makespan, their bounds and the utilisations, as aligned lines."""
    instance, busy = result.schedule.instance, utilisation(result.schedule)
    rows = {}
    if instance.due is not None:
        least = f" (at least {format_time(result.tardiness_bound)})" if result.tardiness else ""
        rows["tardiness"] = format_time(result.tardiness) + least
    if late := int(np.count_nonzero(result.schedule.late_by)):
        rows["late"] = counted(late, "job")
    end = f", until {clock_of(instance).text(result.makespan)}" if instance.starts_at else ""
    rows["makespan"] = f"{time_text(result.makespan, instance.unit)}{end} ({result.status})"
    gap = shown_gap(result)
    rows["lower bound"] = f"{time_text(result.lower_bound, instance.unit)} (gap {gap})"
    servers = busy.servers
    if len(servers) > _MOST_NAMED:
        servers = {f"{len(servers):,} servers": sum(servers.values()) / len(servers)}
    shares = {"machines": busy.machines, **servers}
    rows["utilisation"] = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    rows["utilisation"] += f" (bottleneck: {busy.bottleneck})" if instance.jobs else ""
    return [f"  {label:<11}  {text}" for label, text in rows.items()]


def reasons(result: Result, *, searched: bool = True) -> list[str]:
    """What is known of the tardiness, why the bound holds and, after a search, why that ended."""
    sentences = explanation(result)
    if result.status == "optimal":
        return sentences
    # Without due dates the first sentence only repeats the figures.
    return sentences[result.schedule.instance.due is None : None if searched else -1]


def print_plan(
    console: Console, lines: list[str], result: Result, rows: int | None, **look: Any
) -> None:
    """Print a title, any orders, the other `lines`, the Gantt chart, and what comes first.

    That is what is next for each machine and each person if there are orders, and else the first
    jobs. With `rows` it is so many jobs. Without, all is cut to fit the screen, unless the orders
    have dates. `look` goes to the chart.
    """
    schedule, instance = result.schedule, result.schedule.instance
    if instance.jobs == 0:
        console.say(*lines)
        return
    by_order = has_orders(instance)
    may_scroll = rows is not None or (by_order and (instance.due is not None or instance.starts_at))
    room = console.height - sum(1 + len(line) // console.width for line in lines) - _FRAME_LINES
    chart = _chart(console, result, _MOST_LANES, look)
    excess = chart.count("\n") + 1 + by_order + _FEWEST_ROWS - room
    lanes = min(instance.machines, _MOST_LANES)
    if not may_scroll and excess > 0 and lanes > _FEWEST_LANES + 1:
        # Drop one lane more than the excess, to make room for the "..." line.
        chart = _chart(console, result, max(lanes - excess - 1, _FEWEST_LANES), look)
    room -= chart.count("\n") + 1 + by_order
    fitting = min(max(room, _FEWEST_ROWS), _MOST_ROWS)
    listed = orders(console, schedule, max(rows or 0, _MOST_ROWS) if may_scroll else fitting)
    console.say(lines[0], *listed, *lines[1:])
    console.write(f"\n{chart}\n")
    if rows is None and by_order:
        table = _next_runs(console, schedule) + _next_steps(console, schedule)
        console.say(*table if may_scroll or len(listed) + len(table) <= room else ())
    elif rows != 0:
        console.say("")
        _print_jobs(console, schedule, rows or fitting)


def _chart(console: Console, result: Result, lanes: int, look: dict[str, Any]) -> str:
    return text_gantt(
        result,
        width=console.width,
        color=console.color,
        unicode=console.unicode,
        max_machines=lanes,
        **look,
    )


def _time_writer(instance: Instance, last: Time) -> Callable[[Time], str]:
    """Dates are long, so within a week of now the weekday stands for them."""
    clock = clock_of(instance)
    if instance.starts_at and last - instance.now < clock.duration(timedelta(days=6), "unit"):
        return lambda time: re.sub(r" \d+-\d\d-\d\d", "", clock.text(time), count=1)
    return clock.text


def _next_runs(console: Console, schedule: Schedule) -> list[str]:
    runs, clock = order_book(schedule).runs, clock_of(schedule.instance)
    now = schedule.instance.now
    lines = islice(groupby(runs, key=attrgetter("machine")), _MOST_LANES)
    rows = [
        [
            "" if turn else machines_of(schedule.instance).name(machine),
            with_count(run.title, len(run.jobs)).translate({} if console.unicode else _ASCII),
            "under way" if run.start < now else moment_text(clock, run.changeover_start),
            moment_text(clock, run.end),
        ]
        for machine, line in lines
        for turn, run in enumerate(islice(line, _NEXT_RUNS))
    ]
    more = f"... {counted(len(runs) - len(rows), 'more run')}: -o plan.xlsx saves them"
    return [
        "",
        *aligned([["machine", "next", "from", "to"], *rows]),
        *[more] * (len(runs) > len(rows)),
    ]


def _next_steps(console: Console, schedule: Schedule) -> list[str]:
    """The beginning of each named person's to-do list."""
    people, clock = ticks_of(schedule.instance).people, clock_of(schedule.instance)
    steps = sorted(short_to_do(schedule), key=attrgetter("server")) if people else []
    rows = [
        [
            "" if turn else schedule.instance.server_names[server],
            moment_text(clock, step.start),
            machines_of(schedule.instance).name(int(schedule.machine[step.job])),
            step_subject(schedule, step).translate({} if console.unicode else _ASCII),
            step.action,
        ]
        for server, own in islice(groupby(steps, key=attrgetter("server")), _MOST_LANES)
        for turn, step in enumerate(islice(own, _NEXT_RUNS))
    ]
    more = f"... {counted(len(steps) - len(rows), 'more step')}: --todo lists.xlsx saves them"
    table = ["", *aligned([["operator", "from", "on", "job", "do"], *rows])] if rows else []
    return table + [more] * (len(steps) > len(rows))


def _print_jobs(console: Console, schedule: Schedule, rows: int) -> None:
    instance, jobs = schedule.instance, schedule.instance.jobs
    rows = jobs if rows >= jobs - 1 else rows  # "... 1 more" would take as much room as the job.
    first = np.lexsort((schedule.machine, schedule.start))[:rows]
    ticks, text = ticks_of(instance), _time_writer(instance, schedule.completion[first].max())
    times = {"start": schedule.start, "unload": schedule.unload_start, "end": schedule.completion}
    columns = {
        "job": [job_name(instance, job) for job in first.tolist()],
        "machine": list(map(machines_of(instance).name, schedule.machine[first].tolist())),
        **{title: list(map(text, column[first])) for title, column in times.items()},
    }
    if Feature.CREW in ticks.features:
        pairs = zip(schedule.load_server[first], schedule.unload_server[first], strict=True)
        who = ticks.people or range(1, ticks.crew + 1)
        columns["servers"] = [f"{who[load]}, {who[unload]}" for load, unload in pairs]
    if schedule.late_by.any():
        columns["late by"] = [format_time(late) if late else "" for late in schedule.late_by[first]]
    print_table(console, list(columns), list(zip(*columns.values(), strict=True)))
    if rows < jobs:
        console.say(f"... {jobs - rows:,} more: --rows all shows them, -o plan.csv saves them")
