"""The Gantt chart in Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tending.model import Schedule
from tending.solver import Result
from tending.views import palette
from tending.views.canvas import BOUND_LINE, Size, add_heading, axes_for, number_axis
from tending.views.chart import Bars, Chart, FloatArray, chart_of
from tending.views.summary import headline
from tending.views.wording import axis_title

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_BARS_PER_PATH = 5_000  # Agg refuses a path that crosses too many pixels
_MOST_VECTOR_JOBS = 20_000  # past this, an SVG or a PDF holds the bars as an image


def plot_gantt(schedule: Schedule | Result, ax: Axes | None = None) -> Axes:
    """Draw a schedule with a lane for each machine and each server. Needs the extra `plot`.

    Load, processing and unload have a colour each, breaks are shaded and a dashed line marks the
    lower bound. A job's name appears whenever it fits, also after zooming or resizing.

    Args:
        schedule: A schedule, feasible or not, or the result of `solve`.
        ax: Where to draw; by default on a new pyplot figure.

    Returns:
        The Axes, with time in the user's unit along x.
    """
    chart = chart_of(schedule)
    ax = axes_for(ax, gantt_size(chart))
    add_heading(ax, headline(schedule), draw_gantt(ax, chart))
    return ax


def gantt_size(chart: Chart) -> Size:
    """A figure size that gives each lane room, up to the height of a page."""
    return 10.0, min(1.3 + 0.42 * len(chart.lanes), max(6.0, min(0.25 * len(chart.lanes), 10.0)))


def draw_gantt(ax: Axes, chart: Chart) -> list[Artist]:
    """Draw the lanes, bars, breaks and bound, and return the legend's keys."""
    from matplotlib.patches import Patch

    from tending.views.artists import BarLabels

    centre, height = chart.lane_geometry()
    _draw_axes(ax, chart, centre, height)
    style: dict[str, Any] = {"rasterized": len(chart.lane) > _MOST_VECTOR_JOBS, "linewidth": 0}
    # The whole job lies under its operations, so bars thinner than a pixel leave no white seams.
    jobs = chart.on_machines("job")
    draw_bars(ax, jobs, centre, height, facecolor=palette.PALE, label="processing", **style)
    for phase in ("load", "unload"):
        for bars in (chart.on_machines(phase), chart.on_servers(phase)):
            colour = palette.PHASES[phase]
            draw_bars(ax, bars, centre, height, facecolor=colour, label=phase, **style)
    # Outlines part jobs that touch, but would blot out thin ones.
    wide = jobs.where(jobs.end - jobs.start > (chart.end - chart.origin) / 150)
    if len(chart.machines) <= 60:
        draw_bars(ax, wide, centre, height, facecolor="none", edgecolor=palette.GREY, linewidth=0.5)

    names = [chart.name(job) for job in range(len(chart.lane))]
    ax.add_artist(BarLabels(ax, chart.on_machines("processing"), names, centre))
    keys: list[Artist] = [
        Patch(facecolor=colour, label=phase) for phase, colour in palette.PHASES.items()
    ]
    return keys + draw_limits(ax, chart)


def draw_limits(ax: Axes, chart: Chart, *, shade_on_top: bool = False) -> list[Artist]:
    """Draw the time axis, the breaks and the bound, and return their keys for the legend."""
    from matplotlib.collections import PolyCollection

    number_axis(ax.xaxis, axis_title("Time", chart.unit), whole=chart.whole)
    ax.set_xlim(chart.origin, chart.end + (chart.end - chart.origin) / 100)
    keys: list[Artist] = []
    if chart.breaks:
        shades = PolyCollection(
            [[(start, 0), (end, 0), (end, 1), (start, 1)] for start, end in chart.breaks],
            transform=ax.get_xaxis_transform(),
            facecolor=palette.SHADE,
            edgecolor="#b5b5b5",
            hatch="////",
            linewidth=0,
            zorder=1.5 if shade_on_top else 0.6,
            alpha=0.7,
            label="break",
        )
        keys.append(ax.add_collection(shades, autolim=False))
    if len(chart.lane):
        keys.append(ax.axvline(chart.lower_bound, label=chart.bound_label, zorder=4, **BOUND_LINE))
    return keys


def draw_bars(ax: Axes, bars: Bars, centre: FloatArray, height: FloatArray, **style: Any) -> None:
    """Draw many bars as few paths, within which slivers add up to the shade they deserve."""
    from matplotlib.collections import PathCollection
    from matplotlib.path import Path

    top, bottom = (centre[bars.lane] + side * height[bars.lane] for side in (-0.35, 0.35))
    x = np.stack([bars.start, bars.end, bars.end, bars.start], axis=1)
    corners = np.stack([x, np.stack([top, top, bottom, bottom], axis=1)], axis=2)
    paths = [
        Path.make_compound_path_from_polys(corners[first : first + _BARS_PER_PATH])
        for first in range(0, len(corners), _BARS_PER_PATH)
    ]
    if paths:
        # Snapping to whole pixels would make thin bars vanish or swell.
        ax.add_collection(PathCollection(paths, snap=False, **style), autolim=False)


def _draw_axes(ax: Axes, chart: Chart, centre: FloatArray, height: FloatArray) -> None:
    from matplotlib.ticker import FuncFormatter

    from tending.views.artists import LaneLocator

    names = dict(zip(centre.tolist(), chart.lanes, strict=True))
    ax.set_ylim(centre[-1] + 0.6 * height[-1], -0.6)
    ax.yaxis.set_major_locator(LaneLocator(ax, centre, len(chart.machines)))
    ax.yaxis.set_major_formatter(FuncFormatter(lambda y, _: names.get(y, "")))
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=palette.GRID)
    ax.grid(axis="y", visible=False)
    first_server = len(chart.machines)
    ax.axhline(centre[first_server] - 0.6 * height[-1], color=palette.GREY, linewidth=0.5)
    if note := chart.left_out():
        ax.annotate(
            note,
            (1, 0),
            xytext=(0, -22),
            xycoords="axes fraction",
            textcoords="offset points",
            horizontalalignment="right",
            verticalalignment="top",
            fontsize=8,
            color=palette.GREY,
        )
