"""What the page's scripts draw the chart from."""

from datetime import datetime, time, timedelta
from itertools import pairwise

from tending.model import OrderBook, day_text, order_book, printable, with_count
from tending.views.shared import palette
from tending.views.shared.bars import Bars
from tending.views.shared.chart import Chart
from tending.views.shared.dates import wall_clock
from tending.views.shared.routes import links
from tending.views.shared.runs import STANDSTILL_KEY, Runs, order_line

_MOST_DAYS = 400


def chart_data(chart: Chart) -> dict[str, object]:
    """The lanes, the axis, the bars by layer, and what is known of each job, run and order."""
    layers, book, runs = chart.layers, order_book(chart.schedule), chart.runs
    keys = {layer: layers.colour(layer) for layer in layers.in_legend()}
    if runs and len(runs.standstills.job):
        keys[STANDSTILL_KEY] = palette.STANDSTILL
    keys |= {kind: palette.FILLS[kind] for kind in chart.off_labels}
    family = chart.schedule.instance.family
    return {
        "lanes": chart.lanes,
        "machines": len(chart.machines),
        "unit": printable(chart.unit or ""),
        "clock": chart.clock.origin and wall_clock(chart.clock, chart.origin, chart.end),
        "range": [chart.origin, chart.end],
        "days": [span for _, *span in days(chart)],
        "folds": {"spans": chart.folds.spans, "width": chart.folds.width},
        "timesOff": [
            {"kind": off.kind, "first": off.lanes[0], "last": off.lanes[-1]}
            | {"spans": off.each(), "isOnTop": off.is_on_top}
            for off in layers.calendars
        ],
        "now": chart.now,
        "bound": None if runs else {"time": chart.lower_bound, "label": chart.bound_label},
        "keys": list(keys.items()),
        "colours": palette.FILLS | {"bound": palette.BOUND},
        "extents": {layer: palette.extent(layer) for layer in palette.FILLS},
        "tints": list(layers.tints.values()),
        "machineBars": {phase: _columns(bars) for phase, bars in layers.phases.items()},
        "serverBars": {layer: _columns(bars) for layer, bars in layers.server_bars.items()},
        "late": _columns(layers.late),
        "jobs": {
            "name": [chart.name(job) for job in range(len(chart.machine_lane))],
            "order": book.order_of_job.tolist(),
            "run": book.run_of_job.tolist(),
            "tint": layers.processing_layer.tolist(),
            "family": family and list(map(printable, family)),
        },
        "titles": [printable(order.title) for order in book.orders],
        "links": links(book),
        "betweenOrders": _between_orders(book),
        "followed": chart.followed and chart.followed.order,
        "byOrder": runs and _by_order(runs),
    }


def days(chart: Chart) -> list[tuple[str, float, float]]:
    """The name, the start and the end of each day shown; none without dates, or if too many."""
    clock = chart.clock
    if not clock.origin:
        return []
    first, last = (clock.moment(edge).date() for edge in (chart.origin, chart.end))
    count = (last - first).days + 1
    if count > _MOST_DAYS:
        return []
    midnight = datetime.combine(first, time(), clock.origin.tzinfo)
    starts = [midnight + timedelta(days=k) for k in range(count + 1)]
    return [(day_text(a), float(clock.time(a)), float(clock.time(b))) for a, b in pairwise(starts)]


def _between_orders(book: OrderBook) -> list[list[list[int]]]:
    """`OrderSteps.between_orders`, with each order by its place."""
    place = {order.work_order: index for index, order in enumerate(book.orders)}
    pairs = book.steps.between_orders if book.steps else []
    return [[sorted(place[name] for name in side) for side in pair] for pair in pairs]


def _by_order(runs: Runs) -> dict[str, object]:
    book = runs.book
    return {
        "runs": _columns(runs.bars),
        "labelRoom": _columns(runs.label_room),
        "standstills": _columns(runs.standstills),
        "labels": [runs.labels(run.jobs[0]) for run in book.runs],
        "scaleNeeded": runs.scale_needed.round(9).tolist(),
        "orders": [
            {
                "label": printable(with_count(order.title, order.pieces)),
                "line": printable(order_line(book, order)),
                "job": order.critical_job,
                "start": order.start,
                "end": order.end,
                "due": order.due,
                "late": order.late_by > 0,
            }
            for order in book.orders
        ],
    }


def _columns(bars: Bars) -> dict[str, list[float]]:
    return {name: column.tolist() for name, column in bars._asdict().items()}
