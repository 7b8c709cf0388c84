"""Orders and runs as plain values, and as the words that every report uses for them."""

import textwrap
from typing import Any

from tending.model.instance import clock_of, machines_of
from tending.model.reports.lateness import Wait, reasons
from tending.model.reports.orders import OrderBook, Run, WorkOrder
from tending.model.reports.plain_times import due_text, duration_text, moment_text
from tending.model.text import aligned, counted, printable

Record = dict[str, Any]

_POINTS_IN_TIME = ("changeover_start", "start", "end", "due")
_NO_REASON = dict.fromkeys(["earliest_end", "late_alone", "waits", "why"])


def order_records(book: OrderBook) -> list[Record]:
    """What `Schedule.work_orders` gives, without the dates."""
    known = reasons(book)
    name = machines_of(book.instance).name
    records = []
    for order in book.orders:
        record = order._asdict() | {"jobs": list(order.jobs), "machines": list(order.machines)}
        del record["critical_job"]
        record["machine_names"] = list(map(name, order.machines))
        if reason := known.get(order.work_order):
            waits = [_record(book, x) | {"behind": list(x.behind)} for x in reason.waits]
            record |= reason._asdict() | {"waits": waits}
        else:
            record |= _NO_REASON
        records.append(record)
    return records


def run_records(book: OrderBook) -> list[Record]:
    """What `Schedule.runs` gives, without the dates."""
    name = machines_of(book.instance).name
    return [
        _record(book, run)
        | {"jobs": list(run.jobs), "machine_name": name(run.machine), "pieces": len(run.jobs)}
        for run in book.runs
    ]


def _record(book: OrderBook, entry: Run | Wait) -> Record:
    """Only a plan with routes has the key "step"."""
    return {key: value for key, value in entry._asdict().items() if book.steps or key != "step"}


def with_dates(book: OrderBook, records: list[Record]) -> list[Record]:
    """The records with a `datetime` beside each point in time, if the instance has a start."""
    if not book.instance.starts_at:
        return records
    for record in records:
        for key in filter(record.__contains__, _POINTS_IN_TIME):
            record[f"{key}_at"] = None if record[key] is None else book.instance.moment(record[key])
    return records


def verdict(book: OrderBook) -> list[str]:
    """A sentence on what is late, if anything is due, and one on when all is done."""
    instance = book.instance
    end = book.solution.time(book.solution.makespan)
    count = len(book.orders)
    late = [order for order in book.orders if order.late_by]
    done = f"All work will be done after {duration_text(end, instance.unit)}."
    if instance.starts_at:
        done = f"All work will be done by {moment_text(clock_of(instance), end)}."
    if instance.due is None:
        return [done]
    if len(late) == 1:
        return [f"{late[0].title} is {status_text(book, late[0])}.", done]
    noun = "open order" if _omits_finished_work(book) else "order"
    if late:
        return [f"{len(late):,} of {counted(count, noun)} are late.", done]
    subject = f"All {counted(count, noun)} are" if count > 1 else f"The {noun} is"
    return [f"{subject} on time.", done]


def _omits_finished_work(book: OrderBook) -> bool:
    """Whether some pieces are finished already, and therefore not in the plan."""
    return any(fact.kind == "finished" for fact in book.instance.memory)


def status_text(book: OrderBook, order: WorkOrder) -> str:
    """Such as "2 h late" or "40 min to spare"; empty without a due date."""
    if order.late_by:
        return f"{duration_text(order.late_by, book.instance.unit)} late"
    if order.to_spare:
        return f"{duration_text(order.to_spare, book.instance.unit)} to spare"
    return "" if order.due is None else "just in time"


def order_table(book: OrderBook, most: int | None = None) -> dict[str, list[str]]:
    """The first orders as columns of text, by header."""
    orders, clock = book.orders[:most], clock_of(book.instance)
    pieces = "pieces left" if _omits_finished_work(book) else "pieces"
    columns = {
        "order": [order.title for order in orders],
        pieces: [f"{order.pieces:,}" for order in orders],
        "done": [moment_text(clock, order.end) for order in orders],
    }
    if book.instance.due is not None:
        columns["due"] = ["" if x.due is None else due_text(clock, x.due) for x in orders]
        columns["status"] = [status_text(book, order) for order in orders]
    return columns


def order_lines(
    book: OrderBook,
    most: int = 12,
    width: int = 79,
    way_to_more: str = "see schedule.work_orders()",
) -> list[str]:
    """The verdict and the first orders as text, with the reason under each of the latest."""
    columns, known = order_table(book, most), reasons(book, most)
    header, *rows = aligned([list(columns), *zip(*columns.values(), strict=True)], right=[1])
    lines = [*textwrap.wrap(printable(" ".join(verdict(book))), width), f"  {header}"]
    for order, row in zip(book.orders, rows, strict=False):
        why = printable(known[order.work_order].why) if order.work_order in known else ""
        lines += [f"  {row}", *(f"    {line}" for line in textwrap.wrap(why, width - 4))]
    if (rest := len(book.orders) - most) > 0:
        lines.append(f"  ... {rest:,} more: {way_to_more}")
    return lines
