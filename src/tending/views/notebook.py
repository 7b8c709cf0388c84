"""How a schedule and a result look in Jupyter: HTML with an SVG chart, no script and no extra."""

from collections.abc import Iterator
from html import escape

import numpy as np

from tending.model import Schedule, format_time
from tending.solver import Result
from tending.views.shared import palette
from tending.views.shared.chart import SHARES_NOTE, Bars, Chart, chart_of, stacked_shares
from tending.views.shared.summary import summary_html
from tending.views.shared.wording import axis_title, display_width, time_text

# A notebook file keeps its output, so that must stay small however large the schedule is.
_MOST_JOBS_ONE_BY_ONE = 300
_MOST_MACHINE_LANES = 24
_SHARE_COLUMNS = 120

_LEFT, _PLOT, _RIGHT, _TOP, _LANE, _BAR = 66, 720, 34, 28, 24, 18  # pixels
_CHARACTER = 7  # a width that a column of 11-pixel text seldom exceeds; labels are clipped to it


def to_html(subject: Schedule | Result) -> str:
    """The summary and the Gantt chart as a piece of HTML."""
    chart = chart_of(subject)
    picture = "".join(_svg(chart)) if len(chart.lane) else ""
    # The classes keep Jupyter's and Sphinx's MathJax from reading "$5 to $6" as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{summary_html(subject)}{picture}</div>'


def _svg(chart: Chart) -> Iterator[str]:
    machines = min(len(chart.machines), _MOST_MACHINE_LANES)
    lanes = chart.first_lanes(machines)
    top = {lane: _TOP + _LANE * row + 6 * (row >= machines) for row, lane in enumerate(lanes)}
    bottom, width = top[lanes[-1]] + _LANE, _LEFT + _PLOT + _RIGHT
    yield (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {bottom + 38}" '
        f'width="{width}" role="img" aria-label="Gantt chart" font-family="sans-serif" '
        f'font-size="11" fill="{palette.INK}" style="max-width:100%;height:auto">'
    )
    yield _rectangle(0, 0, width, bottom + 38, "white")  # also under a dark theme
    yield from _breaks(chart, bottom)
    yield from _axis(chart, bottom)
    for lane, y in top.items():
        yield _text(_LEFT - 6, y + 13, chart.lanes[lane], "end")
    draw = _bars if np.sum(chart.lane < machines) <= _MOST_JOBS_ONE_BY_ONE else _shares
    yield from draw(chart, chart.machine_phases(), top)
    draw = _bars if len(chart.lane) <= _MOST_JOBS_ONE_BY_ONE else _shares
    yield from draw(chart, chart.server_phases(), top)
    if draw is _shares:
        yield _text(_LEFT, bottom + 32, SHARES_NOTE, "start")
    yield _bound_line(_x(chart, chart.lower_bound), _TOP - 4, bottom)
    yield from _legend(chart)
    yield "</svg>"


def _bars(chart: Chart, phases: dict[str, Bars], top: dict[int, int]) -> Iterator[str]:
    for phase, bars in phases.items():
        for lane, start, end, job in bars.where(np.isin(bars.lane, list(top))).each():
            left, size, name = _x(chart, start), _x(chart, end) - _x(chart, start), chart.name(job)
            tip = f"{name}: {phase} from {format_time(start)} to {time_text(end, chart.unit)}"
            yield f"<g><title>{escape(tip)}</title>"
            yield _rectangle(left, top[lane], size, _BAR, palette.PHASES[phase], parted=size > 4)
            if phase == "processing" and display_width(name) * _CHARACTER + 2 <= size:
                # An inner <svg> clips the name, in case the reader's font is wider than expected.
                yield f'<svg x="{left:.1f}" y="{top[lane]}" width="{size:.1f}" height="{_BAR}">'
                yield _text(size / 2, 13, name, "middle") + "</svg>"
            yield "</g>"


def _shares(chart: Chart, phases: dict[str, Bars], top: dict[int, int]) -> Iterator[str]:
    """Stack, in each column of a lane, the shares of its time that the phases take."""
    edges = np.linspace(chart.origin, chart.end, _SHARE_COLUMNS + 1)
    layers = []
    for phase, level in stacked_shares(chart, phases, edges).items():
        for lane in np.intersect1d(phases[phase].lane, list(top)).tolist():
            floor = top[lane] + _BAR
            heights = (floor - _BAR * level[lane]).tolist()
            steps = "".join(f"V{y:.1f}h{_PLOT // _SHARE_COLUMNS}" for y in heights)
            outline = f"M{_LEFT} {floor}{steps}V{floor}z"
            layers.append(f'<path d="{outline}" fill="{palette.PHASES[phase]}"/>')
    return reversed(layers)  # each layer includes those under it, so the tallest goes first


def _breaks(chart: Chart, bottom: int) -> Iterator[str]:
    for start, end in chart.breaks:
        if (size := _x(chart, end) - _x(chart, start)) >= 0.25:
            yield _rectangle(_x(chart, start), _TOP - 4, size, bottom - _TOP + 4, palette.SHADE)


def _axis(chart: Chart, bottom: int) -> Iterator[str]:
    yield f'<path d="M{_LEFT} {bottom}h{_PLOT}" stroke="{palette.GREY}"/>'
    for time in chart.marks(_PLOT // _CHARACTER):
        yield f'<path d="M{_x(chart, time):.1f} {bottom}v4" stroke="{palette.GREY}"/>'
        yield _text(_x(chart, time), bottom + 16, format_time(time), "middle")
    yield _text(_LEFT + _PLOT / 2, bottom + 32, axis_title("Time", chart.unit), "middle")
    yield _text(_LEFT + _PLOT, bottom + 32, chart.left_out(_MOST_MACHINE_LANES), "end")


def _legend(chart: Chart) -> Iterator[str]:
    x, colours = _LEFT, palette.PHASES | {"break": palette.SHADE}
    for label in chart.phases_present() + (["break"] if chart.breaks else []):
        yield _rectangle(x, 6, 16, 10, colours[label]) + _text(x + 21, 15, label, "start")
        x += 34 + 6 * len(label)
    yield _bound_line(x + 8, 4, 19) + _text(x + 16, 15, chart.bound_label, "start")


def _x(chart: Chart, time: float) -> float:
    return _LEFT + _PLOT * (time - chart.origin) / (chart.end - chart.origin)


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
