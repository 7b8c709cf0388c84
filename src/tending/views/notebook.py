"""How a schedule and a result look in Jupyter: HTML with an SVG chart, no script and no extra."""

from collections.abc import Iterator
from html import escape
from itertools import zip_longest

import numpy as np

from tending.model import (
    OrderBook,
    Schedule,
    display_width,
    order_table,
    printable,
    reasons,
    with_unit,
)
from tending.solver import Result
from tending.views.shared import palette
from tending.views.shared.bars import SHARES_NOTE, Bars, stacked_shares
from tending.views.shared.chart import Chart, chart_of
from tending.views.shared.runs import MOST_DUES, Mask
from tending.views.shared.summary import caption, paragraph_html, summary_html, table_html
from tending.views.shared.wording import shortened, time_text

# A notebook file keeps its output, so that must stay small however large the schedule is.
_MOST_JOBS_ONE_BY_ONE = 300
_MOST_MACHINE_LANES = 24
_MOST_ORDERS = 12
_SHARE_COLUMNS = 120

_LONGEST_LANE_NAME = 24

_PLOT, _RIGHT, _LANE, _BAR, _KEY_ROW = 720, 34, 24, 18, 16  # pixels
_CHARACTER = 7  # a width that a column of 11-pixel text seldom exceeds; labels are clipped to it


def to_html(subject: Schedule | Result) -> str:
    """The summary and the Gantt chart as a piece of HTML."""
    chart = chart_of(subject)
    picture = "".join(_svg(chart)) if len(chart.lane) else ""
    figures = summary_html(subject)
    body = (
        _orders(subject, chart.runs.book) + picture + figures if chart.runs else figures + picture
    )
    # The classes keep Jupyter's and Sphinx's MathJax from reading "$5 to $6" as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _orders(subject: Schedule | Result, book: OrderBook) -> str:
    columns = order_table(book, _MOST_ORDERS)
    if known := reasons(book, _MOST_ORDERS):
        columns["why"] = [reason.why for reason in known.values()]
    rows = [list(map(printable, row)) for row in zip_longest(*columns.values(), fillvalue="")]
    return paragraph_html([caption(subject)]) + table_html(list(columns), rows, "orders")


def _svg(chart: Chart) -> Iterator[str]:
    """The origin is the top left corner of the lanes: names lie left of it, the legend above."""
    machines, layers = min(len(chart.machines), _MOST_MACHINE_LANES), chart.layers
    lanes = chart.first_lanes(machines)
    top = {lane: 4 + _LANE * row + 6 * (row >= machines) for row, lane in enumerate(lanes)}
    names = {lane: shortened(chart.lanes[lane], _LONGEST_LANE_NAME) for lane in lanes}
    legend, rows = _legend(chart)
    left, above = 10 + _CHARACTER * max(8, *map(display_width, names.values())), _KEY_ROW * rows + 8
    bottom, width = top[lanes[-1]] + _LANE, left + _PLOT + _RIGHT
    height = above + bottom + 38
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-left} {-above} {width} {height}" '
        f'width="{width}" role="img" aria-label="Gantt chart" font-family="sans-serif" '
        f'font-size="11" fill="{palette.INK}" style="max-width:100%;height:auto">'
    )
    yield _rectangle(-left, -above, width, height, "white")  # also under a dark theme
    yield from _times_off(chart, top, is_on_top=False)
    yield from _axis(chart, bottom)
    for lane, y in top.items():
        yield _text(-6, y + 13, names[lane], "end")
    yield from _machines(chart, machines, top)
    yield from _times_off(chart, top, is_on_top=True)
    if len(chart.lane) <= _MOST_JOBS_ONE_BY_ONE:
        yield from _bars(chart, layers.served, top)
    else:
        yield from _shares(chart, layers.served, top)
        yield _text(0, bottom + 32, SHARES_NOTE, "start")
    if chart.now is not None:
        yield f'<path d="M{_x(chart, chart.now):.1f} 0V{bottom}" stroke="{palette.INK}"/>'
        yield _text(_x(chart, chart.now), 0, "now", "middle")
    yield _bound_line(_x(chart, chart.lower_bound), 0, bottom)
    yield f'<g transform="translate(0 {-above})">{legend}</g></svg>'


def _machines(chart: Chart, count: int, top: dict[int, int]) -> Iterator[str]:
    """The first machines' lanes: by run or job if those are few enough, and else in shares."""
    layers, runs, whole = chart.layers, chart.runs, None
    held, late, drawn = layers.held, layers.late, np.sum(chart.lane < count)
    if runs:
        whole = runs.whole(_PLOT / _CHARACTER / chart.length)
        held = runs.held(whole, 4 * chart.length / _PLOT)
        late = late.merged(chart.length / _PLOT)
        drawn = np.sum(~whole & (chart.lane < count)) + np.sum(runs.bars.lane < count)
    if drawn > _MOST_JOBS_ONE_BY_ONE:
        yield from _shares(chart, layers.in_shares, top)
        return
    yield from _bars(chart, held | {"late": late}, top, whole)
    dues = [due for due in runs.dues.each() if due[0] < count] if runs else []
    for lane, due, _, job in dues[:MOST_DUES]:
        tip = escape(f"{chart.name(job)}: due {chart.moment(due)}")
        yield f'<path d="M{_x(chart, due):.1f} {top[lane] + 3}l4-7h-8z"><title>{tip}</title></path>'


def _bars(
    chart: Chart, layers: dict[str, Bars], top: dict[int, int], whole: Mask | None = None
) -> Iterator[str]:
    """The bars of the `whole` jobs stand for their runs."""
    names, room = [], {}
    if chart.runs and whole is not None:
        room = {
            job: (start, end) for _, start, end, job in chart.runs.label_room.each() if whole[job]
        }
    for layer, bars in layers.items():
        upper, lower = (round(_BAR * share) for share in palette.extent(layer))
        for lane, start, end, job in bars.where(np.isin(bars.lane, list(top))).each():
            left, size, y = _x(chart, start), _x(chart, end) - _x(chart, start), top[lane]
            labels = [chart.name(job)]
            if chart.runs and whole is not None and whole[job]:
                labels = chart.runs.labels(job)
            name = labels[0]
            what = "running" if chart.layers.order_tints and layer in chart.layers.tints else layer
            tip = f"{name}: {what} from {chart.moment(start)} to {chart.moment(end)}"
            tip = with_unit(tip, chart.moment_unit)
            if layer == "late":
                tip = f"{name}: late by {time_text(chart.schedule.late_by[job], chart.unit)}"
            yield f"<g><title>{escape(printable(tip))}</title>"
            colour = chart.layers.colour(layer)
            yield _rectangle(left, y + upper, size, lower - upper, colour, parted=size > 4)
            yield "</g>"
            start, end = room.get(job, (start, end))
            left, size = _x(chart, start), _x(chart, end) - _x(chart, start)
            fitting = [x for x in labels if display_width(x) * _CHARACTER + 2 <= size]
            if layer in chart.layers.tints and fitting:
                # An inner <svg> clips the name, in case the reader's font is wider than expected.
                box = f'x="{left:.1f}" y="{y}" width="{size:.1f}" height="{_BAR}"'
                label = _text(size / 2, 13, fitting[0], "middle")
                names.append(f'<svg {box} pointer-events="none">{label}</svg>')
    yield from names


def _shares(chart: Chart, phases: dict[str, Bars], top: dict[int, int]) -> Iterator[str]:
    """Stack, in each column of a lane, the shares of its time that the phases take."""
    edges = chart.column_edges(_SHARE_COLUMNS)
    layers = []
    for phase, level in stacked_shares(len(chart.lanes), phases, edges).items():
        for lane in np.intersect1d(phases[phase].lane, list(top)).tolist():
            floor = top[lane] + _BAR
            heights = (floor - _BAR * level[lane]).tolist()
            steps = "".join(f"V{y:.1f}h{_PLOT // _SHARE_COLUMNS}" for y in heights)
            outline = f"M0 {floor}{steps}V{floor}z"
            layers.append(f'<path d="{outline}" fill="{chart.layers.colour(phase)}"/>')
    return reversed(layers)  # each layer includes those under it, so the tallest goes first


def _times_off(chart: Chart, top: dict[int, int], *, is_on_top: bool) -> Iterator[str]:
    """One path for each calendar. It leaves out what is narrower than a quarter of a pixel."""
    margin = 0 if is_on_top else (_LANE - _BAR) // 2
    for off in chart.layers.calendars:
        if off.is_on_top == is_on_top and (tops := [y for x, y in top.items() if x in off.lanes]):
            y, low = tops[0] - margin, tops[-1] + _BAR + margin
            spans = ((_x(chart, start), _x(chart, end)) for start, end in off.each())
            outline = "".join(
                f"M{a:.2f} {y}H{b:.2f}V{low}H{a:.2f}z" for a, b in spans if b - a >= 0.25
            )
            yield f'<path d="{outline}" fill="{palette.FILLS[off.kind]}">'
            yield f"<title>{off.kind}</title></path>"


def _axis(chart: Chart, bottom: int) -> Iterator[str]:
    yield f'<path d="M0 {bottom}h{_PLOT}" stroke="{palette.GREY}"/>'
    for time in chart.marks(_PLOT // _CHARACTER):
        yield f'<path d="M{_x(chart, time):.1f} {bottom}v4" stroke="{palette.GREY}"/>'
        yield _text(_x(chart, time), bottom + 16, chart.label(time), "middle")
    yield _text(_PLOT / 2, bottom + 32, chart.time_title, "middle")
    yield _text(_PLOT, bottom + 32, chart.left_out(_MOST_MACHINE_LANES), "end")


def _legend(chart: Chart) -> tuple[str, int]:
    """The keys, and the number of rows that they take."""
    keys = {layer: chart.layers.colour(layer) for layer in chart.layers.present()}
    keys |= {label: palette.FILLS[kind] for kind, label in chart.off_labels.items()}
    x, row, parts = 0, 0, []
    due = ["due"] if chart.runs and len(chart.runs.dues.job) else []
    for label in [*keys, *due, chart.bound_label]:
        width = 34 + 6 * display_width(label)
        if x and x + width > _PLOT + _RIGHT:
            x, row = 0, row + 1
        y = 6 + _KEY_ROW * row
        if label in keys:
            parts.append(_rectangle(x, y, 16, 10, keys[label]))
        elif label == "due":
            parts.append(f'<path d="M{x + 8} {y + 9}l4-7h-8z"/>')
        else:
            parts.append(_bound_line(x + 8, y - 2, y + 13))
        parts.append(_text(x + 21, y + 9, label, "start"))
        x += width
    return "".join(parts), row + 1


def _x(chart: Chart, time: float) -> float:
    place = chart.folds.place
    return float(_PLOT * (place(time) - place(chart.origin)) / chart.length)


def _bound_line(x: float, top: int, bottom: int) -> str:
    style = f'stroke="{palette.BOUND}" stroke-width="1.5" stroke-dasharray="5 3"'
    return f'<path d="M{x:.1f} {top}V{bottom}" {style}/>'


def _rectangle(
    x: float, y: float, width: float, height: float, fill: str, *, parted: bool = False
) -> str:
    edge = ' stroke="white" stroke-width="0.6"' if parted else ""
    return f'<rect x="{x:.2f}" y="{y}" width="{width:.2f}" height="{height}" fill="{fill}"{edge}/>'


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
