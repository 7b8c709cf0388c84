"""The columns of the sheets that are for people: the orders, and each machine's runs.

No header here is one that the readers take for a job's start or its processing time. So the
readers skip these sheets, and so do those of earlier releases.
"""

from datetime import timedelta

from tending.files.writing.grids import Columns, machine_names, point_column, with_unit
from tending.model import Instance, Schedule, Time, order_book, reasons, units_per_hour

_MOST_HOURS = 9999  # More would not fit the column.


def order_columns(schedule: Schedule, unit: str | None, version: int) -> Columns:
    """One row an order, the late ones first."""
    book, instance = order_book(schedule), schedule.instance
    orders = book.orders
    columns: Columns = {
        "order": [order.title for order in orders],
        "pieces": [order.pieces for order in orders],
        **point_column("done", [order.end for order in orders], instance, unit),
    }
    if instance.due is not None:
        due = [order.due for order in orders]
        columns |= point_column("due", due, instance, unit, are_ends=True)
        columns |= _duration_column(
            "late by", [order.late_by or None for order in orders], instance, unit
        )
        columns |= _duration_column(
            "to spare", [order.to_spare for order in orders], instance, unit
        )
    columns |= point_column("first load", [order.start for order in orders], instance, unit)
    columns["made on"] = [", ".join(machine_names(instance, order.machines)) for order in orders]
    if known := reasons(book):
        columns["why late"] = [reason.why for reason in known.values()]
    return columns


def run_columns(schedule: Schedule, unit: str | None, version: int) -> Columns:
    """One row a run, by machine and then in turn."""
    runs, instance = order_book(schedule).runs, schedule.instance
    times: dict[str, list[Time | None]] = {
        "changeover from": [
            run.changeover_start if run.changeover_start < run.start else None for run in runs
        ],
        "first load": [run.start for run in runs],
        "done": [run.end for run in runs],
    }
    columns: Columns = {
        "machine": machine_names(instance, (run.machine for run in runs)),
        "order": [run.title for run in runs],
        "pieces": [len(run.jobs) for run in runs],
    }
    for title, column in times.items():
        if any(time is not None for time in column):
            columns |= point_column(title, column, instance, unit)
    if instance.family:
        columns["family"] = [instance.family[run.jobs[0]] for run in runs]
    if any(run.late_by for run in runs):
        columns |= _duration_column(
            "late by", [run.late_by or None for run in runs], instance, unit
        )
    if any(under_way := [run.start < instance.now for run in runs]):
        columns["remark"] = ["under way" if is_begun else None for is_begun in under_way]
    return columns


def _duration_column(
    title: str, times: list[Time | None], instance: Instance, unit: str | None
) -> Columns:
    """A column of lengths of time. In a plan with dates, they are shown in hours and minutes."""
    per_hour = units_per_hour(instance.unit) if instance.starts_at else None
    if not per_hour or max(filter(None, times), default=0) > _MOST_HOURS * per_hour:
        return {with_unit(title, unit): times}
    return {title: [None if time is None else timedelta(hours=time / per_hour) for time in times]}
