"""One result, as a screen of text."""

import re
from collections.abc import Callable
from datetime import timedelta

import numpy as np

from tending.cli.console import Console
from tending.cli.table import print_table
from tending.model import (
    Feature,
    Instance,
    Schedule,
    Time,
    clock_of,
    counted,
    format_time,
    headline,
    job_name,
    machines_of,
    ticks_of,
    utilisation,
)
from tending.solver import Result
from tending.solver.result import explanation, format_gap
from tending.views import text_gantt
from tending.views.shared.wording import time_text

_FEWEST_ROWS, _MOST_ROWS = 3, 12
_FEWEST_LANES, _MOST_LANES = 3, 12
_MOST_NAMED = 4  # Of late jobs, and of servers.
_FRAME_LINES = 5  # Two blank lines, the table's header, the count of the rest, the next prompt.


def title(label: str, instance: Instance) -> str:
    """The first line: the file or the name, and the size of the instance."""
    return f"{label}: {headline(instance)}"


def figures(result: Result) -> list[str]:
    """Any tardiness, the makespan, their bounds and the utilisations, as aligned lines."""
    instance, busy = result.schedule.instance, utilisation(result.schedule)
    rows = {}
    if instance.due is not None:
        least = f" (at least {format_time(result.tardiness_bound)})" if result.tardiness else ""
        rows["tardiness"] = format_time(result.tardiness) + least
    if late := _late_jobs(result.schedule):
        rows["late"] = late
    end = f", until {clock_of(instance).text(result.makespan)}" if instance.starts_at else ""
    rows["makespan"] = f"{time_text(result.makespan, instance.unit)}{end} ({result.status})"
    gap = format_gap(result.gap)
    rows["lower bound"] = f"{time_text(result.lower_bound, instance.unit)} (gap {gap})"
    servers = busy.servers
    if len(servers) > _MOST_NAMED:
        servers = {f"{len(servers):,} servers": sum(servers.values()) / len(servers)}
    shares = {"machines": busy.machines, **servers}
    rows["utilisation"] = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    rows["utilisation"] += f" (bottleneck: {busy.bottleneck})" if instance.jobs else ""
    return [f"  {label:<11}  {text}" for label, text in rows.items()]


def _late_jobs(schedule: Schedule) -> str:
    """The latest few."""
    late_by, instance = schedule.late_by, schedule.instance
    if not (count := int(np.count_nonzero(late_by))):
        return ""
    latest = np.argsort(-late_by, kind="stable")[: min(count, _MOST_NAMED - 1)].tolist()
    named = [f"{job_name(instance, j)} by {time_text(late_by[j], instance.unit)}" for j in latest]
    return f"{counted(count, 'job')}: {', '.join(named)}" + ", ..." * (count > len(latest))


def reasons(result: Result, *, searched: bool = True) -> list[str]:
    """What is known of the tardiness, why the bound holds and, after a search, why that ended."""
    sentences = explanation(result)
    if result.status == "optimal":
        return sentences
    # Without due dates the first sentence only repeats the figures.
    return sentences[result.schedule.instance.due is None : None if searched else -1]


def print_plan(console: Console, lines: list[str], result: Result, rows: int | None) -> None:
    """Print `lines`, the Gantt chart and the first jobs: as many as fit, unless `rows` says."""
    console.say(*lines)
    if result.schedule.instance.jobs == 0:
        return
    room = console.height - sum(1 + len(line) // console.width for line in lines) - _FRAME_LINES
    chart = _chart(console, result, _MOST_LANES)
    excess = chart.count("\n") + 1 + _FEWEST_ROWS - room
    lanes = min(result.schedule.instance.machines, _MOST_LANES)
    if rows is None and excess > 0 and lanes > _FEWEST_LANES + 1:
        # Drop one lane more than the excess, to make room for the "..." line.
        chart = _chart(console, result, max(lanes - excess - 1, _FEWEST_LANES))
    console.write(f"\n{chart}\n")
    if rows is None:
        rows = min(max(room - chart.count("\n") - 1, _FEWEST_ROWS), _MOST_ROWS)
    if rows:
        console.say("")
        _print_jobs(console, result.schedule, rows)


def _chart(console: Console, result: Result, lanes: int) -> str:
    return text_gantt(
        result,
        width=console.width,
        color=console.color,
        unicode=console.unicode,
        max_machines=lanes,
    )


def _time_writer(instance: Instance, last: Time) -> Callable[[Time], str]:
    """Dates are long, so within a week of now the weekday stands for them."""
    clock = clock_of(instance)
    if instance.starts_at and last - instance.now < clock.duration(timedelta(days=6), "unit"):
        return lambda time: re.sub(r" \d+-\d\d-\d\d", "", clock.text(time), count=1)
    return clock.text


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
        columns["servers"] = [f"{load + 1}, {unload + 1}" for load, unload in pairs]
    if schedule.late_by.any():
        columns["late by"] = [format_time(late) if late else "" for late in schedule.late_by[first]]
    print_table(console, list(columns), list(zip(*columns.values(), strict=True)))
    if rows < jobs:
        console.say(f"... {jobs - rows:,} more: --rows all shows them, -o plan.csv saves them")
