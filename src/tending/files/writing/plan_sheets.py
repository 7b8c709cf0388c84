"""A schedule as tables: its jobs, the servers' to-do lists, and a summary."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import attrgetter
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np

from tending.files.writing.change_sheet import change_sheet
from tending.files.writing.grids import (
    SHORT_DATE,
    Columns,
    Grid,
    grid_of,
    machine_names,
    point_column,
    points,
    with_unit,
)
from tending.files.writing.instance_sheets import instance_sheets
from tending.files.writing.order_sheets import order_columns, run_columns
from tending.files.writing.versions import is_shown_by_order, schedule_version
from tending.model import (
    Feature,
    Instance,
    Schedule,
    printable,
    server_names,
    server_titles,
    short_to_do,
    step_subject,
    ticks_of,
    to_do,
)
from tending.solver import PlanChanges

_MOST_LISTS = 30  # With more servers than this, none gets a sheet of its own.
_MOST_PRINTED_JOBS = 200  # With more, orders and runs are printed in place of every piece.
_ROWS_OF_A_PAGE = 30
_LONGEST_TITLE = 31  # Excel's limit. It counts an emoji as two, and refuses the characters below.
_NOT_IN_TITLES = re.compile(r"[][:*?/\\\U00010000-\U0010ffff]|'$")

_Layout = Callable[[Schedule, str | None, int], Columns]
"""The columns of a schedule, given the unit for their headers and the format's version."""


class Plan(NamedTuple):
    """A schedule, what to call it, and facts such as its lower bound as plain JSON values."""

    label: str
    schedule: Schedule
    summary: Mapping[str, object] = MappingProxyType({})
    changes: PlanChanges | None = None


def plan_table(plans: Sequence[Plan], table: str) -> Grid:
    """One of the `TABLES`, for all of these plans."""
    return _stacked(plans, _LAYOUTS[table])


def plan_sheets(plans: Sequence[Plan], table: str) -> dict[str, Grid]:
    """The sheets of a workbook that opens on one of the `TABLES`.

    For "jobs" it opens on the orders, if there are any. For "todo" it has only the to-do lists.
    Programs may read sheets by position, so the sheets that only some plans have come last.
    """
    if table == "todo":
        return _server_sheets(plans, short=True)
    instance = plans[0].schedule.instance
    servers = _server_sheets(plans, short=False)
    sheets = {"Server": servers["Server"]} if table == "server" else {}
    sheets |= {"Jobs": plan_table(plans, "jobs"), **servers, "Summary": _summary(plans)}
    if len(plans) == 1:
        sheets |= instance_sheets(instance)
    active = table.title()
    if table in ("orders", "runs") or any(is_shown_by_order(plan.schedule) for plan in plans):
        active = "Orders" if table == "jobs" else active
        if len(plans) == 1 and instance.jobs > _MOST_PRINTED_JOBS:
            for title in sheets.keys() & {"Jobs", "Instance", *servers} - {active}:
                sheets[title] = sheets[title]._replace(printed_rows=_ROWS_OF_A_PAGE)
        sheets |= _order_sheets(plans)
    if len(plans) == 1 and plans[0].changes:
        sheets["Changes"] = change_sheet(plans[0].changes, instance)
    return sheets | {active: sheets[active]._replace(is_active=True)}


def _order_sheets(plans: Sequence[Plan]) -> dict[str, Grid]:
    look: dict[str, Any] = {"alert": "late by", "date_format": SHORT_DATE}
    to_do_lists = _stacked(plans, partial(_to_do_list, short=True, by_server=True))
    return {
        "Orders": plan_table(plans, "orders")._replace(**look),
        "Runs": plan_table(plans, "runs")._replace(**look, page_for_each="machine"),
        "To do": to_do_lists._replace(page_for_each="server"),
    }


def _server_sheets(plans: Sequence[Plan], short: bool) -> dict[str, Grid]:
    """One to-do list for all servers. One plan of a small crew also gets a list for each."""
    layout = partial(_to_do_list, short=short)
    sheets = {"Server": _stacked(plans, layout)}
    instance = plans[0].schedule.instance
    if len(plans) == 1 and 1 < len(instance.server_names) <= _MOST_LISTS:
        for server, title in enumerate(_sheet_titles(instance)):
            sheets[title] = _stacked(plans, partial(layout, server=server))
    return sheets


def _sheet_titles(instance: Instance) -> list[str]:
    """A title for each server's sheet. A prefix keeps a person's name from being a known title."""
    titles = server_titles(instance, range(len(instance.server_names)))
    if not ticks_of(instance).people:
        return titles

    def fitted(text: str) -> str:
        return _NOT_IN_TITLES.sub("_", printable(f"To do {text}")[:_LONGEST_TITLE])

    if len({fitted(title).casefold() for title in titles}) == len(titles):
        return list(map(fitted, titles))
    return [fitted(f"{number} {title}") for number, title in enumerate(titles, start=1)]


def _jobs(schedule: Schedule, unit: str | None, version: int) -> Columns:
    """One row a job, in job order.

    From format 2 on there is no column "start", so that a reader of format 1 refuses the table.
    """
    instance = schedule.instance
    features = ticks_of(instance).features
    starts = schedule.start.tolist()
    times: Columns = {}
    if Feature.CHANGEOVERS in features:
        pairs = zip(schedule.changeover_start.tolist(), starts, strict=True)
        times["changeover start"] = [None if own == start else own for own, start in pairs]
    times["start" if version == 1 else "loading start"] = starts
    if (Feature.WAITING | Feature.PAUSES) & features:
        times["processing end"] = schedule.processing_end.tolist()
    times["unload start"] = schedule.unload_start.tolist()
    times["completion"] = schedule.completion.tolist()
    columns: Columns = {"job": instance.names}
    columns["machine"] = machine_names(instance, schedule.machine.tolist())
    for title, column in times.items():
        columns |= point_column(title, column, instance, unit)
    if instance.due is not None:
        columns |= point_column("due", instance.due.tolist(), instance, unit, are_ends=True)
        columns[with_unit("late by", unit)] = [late or None for late in schedule.late_by.tolist()]
    servers = {"load server": schedule.load_server, "unload server": schedule.unload_server}
    if version > 1 and (_tells_servers_apart(instance) or np.any([*servers.values()])):
        columns |= {title: server_names(instance, who.tolist()) for title, who in servers.items()}
    return columns


def _to_do_list(
    schedule: Schedule,
    unit: str | None,
    version: int,
    server: int | None = None,
    short: bool = False,
    by_server: bool = False,
) -> Columns:
    """The steps of one server or of all. If `short`, those that repeat take one row."""
    instance, machine = schedule.instance, schedule.machine.tolist()
    steps = short_to_do(schedule) if short else to_do(schedule, server)
    steps = [step for step in steps if server in (None, step.server)]
    if by_server:
        steps.sort(key=attrgetter("server"))
    jobs = [step.job for step in steps]
    columns: Columns = {
        **point_column("from", [step.start for step in steps], instance, unit),
        **point_column("to", [step.end for step in steps], instance, unit),
        "action": [step.action for step in steps],
        "job": [step_subject(schedule, step) for step in steps],
        "machine": machine_names(instance, (machine[job] for job in jobs)),
    }
    if instance.family and Feature.CHANGEOVERS in ticks_of(instance).features:
        columns["family"] = [instance.family[job] for job in jobs]
    if (version > 1 or by_server) and server is None and _tells_servers_apart(instance):
        columns["server"] = server_names(instance, [step.server for step in steps])
    return columns


def _tells_servers_apart(instance: Instance) -> bool:
    return len(instance.server_names) > 1 or bool(ticks_of(instance).people)


_LAYOUTS: dict[str, _Layout] = {
    "jobs": _jobs,
    "server": _to_do_list,
    "todo": partial(_to_do_list, short=True),
    "orders": order_columns,
    "runs": run_columns,
}
TABLES = tuple(_LAYOUTS)


def _stacked(plans: Sequence[Plan], layout: _Layout) -> Grid:
    """The columns of all plans under one header, with a column of units if those differ."""
    units = [plan.schedule.instance.unit for plan in plans]
    mixed = len(set(units)) > 1
    version = max(schedule_version(plan.schedule) for plan in plans)
    tables = [layout(plan.schedule, None if mixed else units[0], version) for plan in plans]
    if len(plans) == 1:
        return grid_of(tables[0])._replace(date_format=f"{SHORT_DATE}:ss")
    header = list(dict.fromkeys(title for table in tables for title in table))
    rows = (
        (plan.label, *row, unit) if mixed else (plan.label, *row)
        for plan, table, unit in zip(plans, tables, units, strict=True)
        for row in grid_of({title: table.get(title, ()) for title in header}).rows
    )
    return Grid(["instance", *header, "unit"] if mixed else ["instance", *header], rows)


def _summary(plans: Sequence[Plan]) -> Grid:
    """One row a plan. A single plan is printed without the details of its search, to fit a page."""
    facts = []
    for label, schedule, summary, _ in plans:
        instance = schedule.instance
        row = {
            "instance": label or None,
            "jobs": instance.jobs,
            "machines": instance.machines,
            "makespan": schedule.makespan,
            "unit": instance.unit,
            "ends_at": points(instance, [schedule.makespan])[0] if instance.starts_at else None,
        }
        known = {key: value for key, value in row.items() if value is not None}
        facts.append(known | dict(summary))
    keys = list({key: None for row in facts for key in row})
    header = [key.replace("_", " ") for key in keys]
    printed = keys.index("bottleneck") + 1 if len(plans) == 1 and "bottleneck" in keys else None
    rows = [[row.get(key) for key in keys] for row in facts]
    return Grid(header, rows, date_format=f"{SHORT_DATE}:ss", printed_columns=printed)
