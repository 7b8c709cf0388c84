"""One result, as a screen of text."""

import numpy as np

from tending.cli.console import Console
from tending.cli.table import print_table
from tending.model import Instance, Schedule, format_time, headline, job_name, utilisation
from tending.solver import Result
from tending.solver.result import explanation, format_gap
from tending.views import text_gantt
from tending.views.shared.wording import time_text

_FEWEST_ROWS, _MOST_ROWS = 3, 12
_FEWEST_LANES, _MOST_LANES = 3, 12
_FRAME_LINES = 5  # Two blank lines, the table's header, the count of the rest, the next prompt.


def title(label: str, instance: Instance) -> str:
    """The first line: the file or the name, and the size of the instance."""
    return f"{label}: {headline(instance)}"


def figures(result: Result) -> list[str]:
    """The makespan, the bound and the utilisations, as aligned lines."""
    instance, busy = result.schedule.instance, utilisation(result.schedule)
    gap = format_gap(result.gap)
    shares = {"machines": busy.machines, **busy.servers}
    used = ", ".join(f"{name} {share:.0%}" for name, share in shares.items())
    return [
        f"  makespan     {time_text(result.makespan, instance.unit)} ({result.status})",
        f"  lower bound  {time_text(result.lower_bound, instance.unit)} (gap {gap})",
        f"  utilisation  {used}" + (f" (bottleneck: {busy.bottleneck})" if instance.jobs else ""),
    ]


def reasons(result: Result, *, searched: bool = True) -> list[str]:
    """Why the bound holds and, after a search, why that ended."""
    sentences = explanation(result)
    # Where there are several sentences, the first repeats the figures, so it is dropped.
    return sentences if len(sentences) == 1 else sentences[1 : None if searched else 2]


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


def _print_jobs(console: Console, schedule: Schedule, rows: int) -> None:
    jobs = schedule.instance.jobs
    rows = jobs if rows >= jobs - 1 else rows  # "... 1 more" would take as much room as the job.
    times = schedule.start, schedule.unload_start, schedule.completion
    cells = [
        [
            job_name(schedule.instance, job),
            f"M{schedule.machine[job] + 1}",
            *(format_time(column[job]) for column in times),
        ]
        for job in np.lexsort((schedule.machine, schedule.start))[:rows].tolist()
    ]
    print_table(console, ["job", "machine", "start", "unload", "end"], cells)
    if rows < jobs:
        console.say(f"... {jobs - rows:,} more: --rows all shows them, -o plan.csv saves them")
