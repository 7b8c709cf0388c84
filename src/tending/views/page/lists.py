"""The page's lists: the orders, each machine's runs, and what each server has to do."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import numpy as np

from tending.model import (
    Run,
    Time,
    duration_text,
    moment_text,
    order_book,
    order_table,
    printable,
    reasons,
    short_to_do,
    with_count,
)
from tending.views.shared.chart import Chart
from tending.views.shared.summary import table_html

_MOST_MACHINES_NAMED = 6  # In an order's row.


class Row(NamedTuple):
    """A row's texts, and what the filters look at. page.js reads the fields in this order.

    Attributes:
        order: The index of the row's order in the `OrderBook`; -1 for a time off.
        lanes: The lanes of the machines and the servers that it concerns.
    """

    cells: list[str]
    order: int
    lanes: list[int]
    start: Time
    end: Time
    is_late: bool = False


class Listing(NamedTuple):
    """A table, which may belong to a lane. It opens with only its first `shown` rows."""

    title: str
    kind: str
    header: list[str]
    rows: list[Row]
    shown: int
    lane: int = -1

    def html(self) -> str:
        """The first rows, which can be read without the script."""
        heading = f"<h3>{escape(self.title)}</h3>" if self.title else ""
        table = table_html(self.header, [row.cells for row in self.rows[: self.shown]], self.kind)
        more = '<p class="hint" hidden></p><button hidden></button>'
        return (
            f'<div data-lane="{self.lane}" data-shown="{self.shown}">{heading}{table}{more}</div>'
        )


def order_lists(chart: Chart) -> list[Listing]:
    """One list of the orders, if the schedule is shown by order."""
    if not chart.runs:
        return []
    book, lanes = chart.runs.book, _lanes_of_jobs(chart)
    table, why_late = order_table(book), reasons(book)
    rows = []
    columns = list(table.values())
    if "due" not in table:
        columns += [[""] * len(book.orders)] * 2
    for index, (order, *texts) in enumerate(zip(book.orders, *columns, strict=True)):
        own = list(dict.fromkeys(lane for job in order.jobs for lane in lanes[job]))
        machines = [chart.machines[x] for x in own if x < len(chart.machines)]
        named = ", ".join(machines[:_MOST_MACHINES_NAMED])
        more = len(machines) - _MOST_MACHINES_NAMED
        texts.append(f"{named} and {more:,} more" if more > 0 else named)
        texts.append(why_late[order.work_order].why if order.work_order in why_late else "")
        cells = list(map(printable, texts))
        rows.append(Row(cells, index, own, order.start, order.end, order.late_by > 0))
    dated = ["Due", "Status"] if "due" in table else ["", ""]
    return [Listing("", "orders", ["Order", "Pieces", "Done", *dated, "Machines", "Why"], rows, 10)]


def machine_lists(chart: Chart) -> list[Listing]:
    """Each machine's runs in turn."""
    book, lanes = order_book(chart.schedule), _lanes_of_jobs(chart)
    rows: list[list[Row]] = [[] for _ in chart.machines]
    pauses = chart.layers.phases["paused"]
    lengths = np.bincount(book.run_of_job[pauses.job], pauses.end - pauses.start, len(book.runs))
    for run, paused in zip(book.runs, lengths.round(9).tolist(), strict=True):
        own = list(dict.fromkeys(lane for job in run.jobs for lane in lanes[job]))
        end = moment_text(chart.clock, run.end, since=run.start)
        texts = [
            with_count(run.title, len(run.jobs)),
            f"{moment_text(chart.clock, run.start)} to {end}",
        ]
        late = f"{duration_text(run.late_by, chart.unit)} late" if run.late_by else ""
        cells = list(map(printable, [*texts, ", ".join(_remarks(chart, run, paused)), late]))
        order = int(book.order_of_job[run.jobs[0]])
        rows[own[0]].append(Row(cells, order, own, run.changeover_start, run.end, run.late_by > 0))
    return [
        Listing(name, "runs", ["Order", "When", "Note", "Status"], rows[lane], 3, lane)
        for lane, name in enumerate(chart.machines)
    ]


def server_lists(chart: Chart) -> list[Listing]:
    """Each server's steps and times off in time order."""
    schedule, book = chart.schedule, order_book(chart.schedule)
    family = schedule.instance.family
    machine = chart.machine_lane.tolist()

    def span(start: Time, end: Time) -> list[str]:
        until = moment_text(chart.clock, end, since=start, seconds=True)
        return [printable(moment_text(chart.clock, start, seconds=True)), printable(until)]

    def times_off(lane: int) -> list[Row]:
        """Only a lane's last calendar is listed, since it includes the common breaks."""
        own = [off for off in chart.layers.calendars if lane in off.lanes][-1:]
        ahead = ((x.kind, a, b) for x in own for a, b in x.each() if b > schedule.instance.now)
        return [Row([*span(a, b), kind, "", ""], -1, [], a, b) for kind, a, b in ahead]

    lanes = {
        server: len(chart.machines) + k for k, server in enumerate(chart.layers.servers.tolist())
    }
    rows = {lane: times_off(lane) for lane in lanes.values()}
    for start, end, action, job, server, pieces in short_to_do(schedule):
        if family and action == "changeover":
            action = f"change over to {family[job]}"
        what = with_count(book.run_of(job).title, pieces) if pieces > 1 else book.job_title(job)
        texts = printable(action), printable(what), chart.machines[machine[job]]
        cells = [*span(start, end), *texts]
        own = [machine[job], lanes[server]]
        rows[lanes[server]].append(Row(cells, int(book.order_of_job[job]), own, start, end))
    header = ["From", "To", "Do", "Job", "Machine"]
    return [
        Listing(chart.lanes[lane], "to-do", header, sorted(own, key=lambda x: x.start), 12, lane)
        for lane, own in rows.items()
    ]


def _remarks(chart: Chart, run: Run, paused: float) -> Iterator[str]:
    instance = chart.schedule.instance
    if run.start < instance.now:
        yield "under way"
    if paused:
        yield f"paused for {duration_text(paused, chart.unit)}"
    if instance.family and run.changeover_start < run.start:
        when = moment_text(chart.clock, run.changeover_start, since=run.start)
        yield f"change over to {instance.family[run.jobs[0]]} at {when}"


def _lanes_of_jobs(chart: Chart) -> list[tuple[int, ...]]:
    """For each job, the lanes of its machine and of its servers."""
    lanes = chart.machine_lane, chart.layers.server_lane("load"), chart.layers.server_lane("unload")
    return list(zip(*(column.tolist() for column in lanes), strict=True))
