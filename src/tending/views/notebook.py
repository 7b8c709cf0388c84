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
from tending.views.shared.runs import MOST_DUE_MARKS, Mask
from tending.views.shared.summary import caption, paragraph_html, summary_html, table_html
from tending.views.shared.wording import shortened, time_text

# A notebook file keeps its output, so that must stay small however large the schedule is.
_MOST_JOBS_ONE_BY_ONE = 300
_MOST_MACHINE_LANES = 24
_MOST_ORDERS = 12
_SHARE_COLUMNS = 120

_LONGEST_LANE_NAME = 24

# In pixels: the width of the lanes and of the margin right of them, and three heights.
_PLOT, _RIGHT = 720, 34
_LANE, _BAR, _KEY_ROW = 24, 18, 16
_CHARACTER = 7  # a width that a column of 11-pixel text seldom exceeds; labels are clipped to it


def to_html(subject: Schedule | Result) -> str:
    """The summary and the Gantt chart as a piece of HTML."""
    chart = chart_of(subject)
    picture = "".join(_svg(chart)) if len(chart.machine_lane) else ""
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
    machines = min(len(chart.machines), _MOST_MACHINE_LANES)
    lanes = chart.first_lanes(machines)
    top = {lane: 4 + _LANE * row + (0 if row < machines else 6) for row, lane in enumerate(lanes)}
    names = {lane: shortened(chart.lanes[lane], _LONGEST_LANE_NAME) for lane in lanes}
    legend, rows = _legend(chart)
    left = 10 + _CHARACTER * max(8, *map(display_width, names.values()))
    above = _KEY_ROW * rows + 8
    bottom = top[lanes[-1]] + _LANE
    width = left + _PLOT + _RIGHT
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
    if len(chart.machine_lane) <= _MOST_JOBS_ONE_BY_ONE:
        yield from _bars(chart, chart.layers.server_bars, top)
    else:
        yield from _shares(chart, chart.layers.server_bars, top)
        yield _text(0, bottom + 32, SHARES_NOTE, "start")
    if chart.now is not None:
        yield f'<path d="M{_x(chart, chart.now):.1f} 0V{bottom}" stroke="{palette.INK}"/>'
        yield _text(_x(chart, chart.now), 0, "now", "middle")
    yield _bound_line(_x(chart, chart.lower_bound), 0, bottom)
    yield f'<g transform="translate(0 {-above})">{legend}</g></svg>'


def _machines(chart: Chart, count: int, top: dict[int, int]) -> Iterator[str]:
    """The first machines' lanes: by run or job if those are few enough, and else in shares."""
    layers, runs = chart.layers, chart.runs
    bars, late = layers.machine_bars, layers.late
    drawn = np.sum(chart.machine_lane < count)
    in_run_bar = None
    if runs:
        in_run_bar = runs.in_run_bar(_PLOT / _CHARACTER / chart.length)
        bars = runs.machine_bars(in_run_bar, 4 * chart.length / _PLOT)
        late = late.merged(chart.length / _PLOT)
        drawn = np.sum(~in_run_bar & (chart.machine_lane < count)) + np.sum(runs.bars.lane < count)
    if drawn > _MOST_JOBS_ONE_BY_ONE:
        yield from _shares(chart, layers.share_layers, top)
        return
    yield from _bars(chart, bars | {"late": late}, top, in_run_bar)
    dues = [due for due in runs.due_marks.each() if due[0] < count] if runs else []
    for lane, due, _, job in dues[:MOST_DUE_MARKS]:
        tip = escape(f"{chart.name(job)}: due {chart.moment(due)}")
        yield f'<path d="M{_x(chart, due):.1f} {top[lane] + 3}l4-7h-8z"><title>{tip}</title></path>'


def _bars(
    chart: Chart, layers: dict[str, Bars], top: dict[int, int], in_run_bar: Mask | None = None
) -> Iterator[str]:
    """The bars with their tooltips, and then their names. Jobs `in_run_bar` stand for runs."""
    runs = chart.runs
    room = {job: (start, end) for _, start, end, job in runs.label_room.each()} if runs else {}
    names = []
    for layer, bars in layers.items():
        upper, lower = (round(_BAR * share) for share in palette.extent(layer))
        colour = chart.layers.colour(layer)
        for lane, start, end, job in bars.where(np.isin(bars.lane, list(top))).each():
            labels, label_span = [chart.name(job)], (start, end)
            if runs and in_run_bar is not None and in_run_bar[job]:
                labels, label_span = runs.labels(job), room.get(job, label_span)
            left, width = _x(chart, start), _x(chart, end) - _x(chart, start)
            yield f"<g><title>{_tooltip(chart, layer, labels[0], start, end, job)}</title>"
            yield _rectangle(left, top[lane] + upper, width, lower - upper, colour, edged=width > 4)
            yield "</g>"
            if layer in chart.layers.tints:
                names.append(_label(chart, labels, *label_span, top[lane]))
    yield from names


def _tooltip(chart: Chart, layer: str, name: str, start: float, end: float, job: int) -> str:
    if layer == "late":
        text = f"late by {time_text(chart.schedule.late_by[job], chart.unit)}"
    else:
        what = "running" if chart.layers.order_tints and layer in chart.layers.tints else layer
        text = f"{what} from {chart.moment(start)} to {chart.moment(end)}"
        text = with_unit(text, None if chart.clock.origin else chart.unit)
    return escape(printable(f"{name}: {text}"))


def _label(chart: Chart, texts: list[str], start: float, end: float, y: int) -> str:
    """The first of the texts that fits between two times, if any does."""
    left, width = _x(chart, start), _x(chart, end) - _x(chart, start)
    for text in texts:
        if display_width(text) * _CHARACTER + 2 <= width:
            # An inner <svg> clips the name, in case the reader's font is wider than expected.
            box = f'x="{left:.1f}" y="{y}" width="{width:.1f}" height="{_BAR}"'
            return f'<svg {box} pointer-events="none">{_text(width / 2, 13, text, "middle")}</svg>'
    return ""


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
    keys = {layer: chart.layers.colour(layer) for layer in chart.layers.in_legend()}
    keys |= {label: palette.FILLS[kind] for kind, label in chart.off_labels.items()}
    x, row, parts = 0, 0, []
    due = ["due"] if chart.runs and len(chart.runs.due_marks.job) else []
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
    x: float, y: float, width: float, height: float, fill: str, *, edged: bool = False
) -> str:
    edge = ' stroke="white" stroke-width="0.6"' if edged else ""
    return f'<rect x="{x:.2f}" y="{y}" width="{width:.2f}" height="{height}" fill="{fill}"{edge}/>'


def _text(x: float, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
