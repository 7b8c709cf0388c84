"""The Gantt chart in Matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from tending.model import Schedule
from tending.solver import Result
from tending.views.plots.canvas import BOUND_LINE, Inches, add_heading, axes_for, number_axis
from tending.views.shared import palette
from tending.views.shared.chart import SHARES_NOTE, Bars, Chart, chart_of
from tending.views.shared.summary import caption
from tending.views.shared.wording import axis_title

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.text import Text


def plot_gantt(schedule: Schedule | Result, ax: Axes | None = None) -> Axes:
    """Draw a schedule with a lane for each machine and each server. Needs the extra `plot`.

    Load, processing and unload have a colour each, breaks are shaded and a dashed line marks the
    lower bound. A job's name appears whenever it fits, also after zooming or resizing.
    While a lane has too many bars in view to tell apart, it shows the phases' shares of the time.

    Args:
        schedule: A schedule, feasible or not, or the result of `solve`.
        ax: Where to draw; by default on a new pyplot figure.

    Returns:
        The Axes, with time in the user's unit along x.
    """
    chart = chart_of(schedule)
    ax = axes_for(ax, gantt_size(chart))
    add_heading(ax, caption(schedule), draw_gantt(ax, chart, {}))
    return ax


def gantt_size(chart: Chart) -> Inches:
    """A figure size that gives each lane room, up to the height of a page."""
    return 10.0, min(1.3 + 0.48 * len(chart.lanes), max(6.0, min(0.25 * len(chart.lanes), 10.0)))


def draw_gantt(ax: Axes, chart: Chart, waits: dict[str, Bars]) -> list[Artist]:
    """Draw the chart, with a trace's waits if there are any, and return the legend's keys."""
    from matplotlib.patches import Patch

    from tending.views.plots.lanes import Lanes

    _draw_axes(ax, chart)
    limits = draw_limits(ax, chart)
    _add_note(ax, chart.left_out(), "right")
    note = _add_note(ax, SHARES_NOTE, "left")
    served = chart.server_phases()
    operations = Bars(*map(np.concatenate, zip(*served.values(), strict=True)))
    held = chart.machine_phases() | waits
    ax.add_artist(Lanes(ax, chart, held, chart.on_machines("job"), note))
    ax.add_artist(Lanes(ax, chart, served, operations, note))
    _add_labels(ax, chart, served)
    shown = [*chart.phases_present(), *waits]
    keys = [Patch(facecolor=palette.FILLS[phase], label=phase) for phase in shown]
    return [*keys, *limits]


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


def _add_labels(ax: Axes, chart: Chart, served: dict[str, Bars]) -> None:
    """Name each job on its machine, and each operation's machine on its server."""
    from tending.views.plots.labels import BarLabels

    centre = chart.lane_geometry()[0]
    jobs = chart.on_machines("job")
    start, end = (times[jobs.job] for times in chart.span("processing"))
    # Where processing is a small part of a job, its name may use the whole bar.
    ample = 4 * (end - start) >= jobs.end - jobs.start
    room = jobs._replace(
        start=np.where(ample, start, jobs.start), end=np.where(ample, end, jobs.end)
    )
    names = [chart.name(job) for job in range(len(chart.lane))]
    ax.add_artist(BarLabels(ax, room, names, centre, (palette.INK, palette.PALE), most=600))
    machines = [chart.machines[lane] for lane in chart.lane.tolist()]
    for phase, ink in (("load", "white"), ("unload", palette.INK)):
        colours = ink, palette.PHASES[phase]
        ax.add_artist(BarLabels(ax, served[phase], machines, centre, colours, most=60))


def _draw_axes(ax: Axes, chart: Chart) -> None:
    from tending.views.plots.locators import LaneLocator

    centre, height = chart.lane_geometry()
    names = dict(zip(centre.tolist(), chart.lanes, strict=True))
    ax.set_ylim(centre[-1] + 0.6 * height[-1], -0.6)
    ax.yaxis.set_major_locator(LaneLocator(ax, centre, len(chart.machines)))
    ax.yaxis.set_major_formatter(lambda y, _: names.get(y, ""))
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=palette.GRID)
    ax.grid(axis="y", visible=False)
    first_server = len(chart.machines)
    ax.axhline(centre[first_server] - 0.6 * height[-1], color=palette.GREY, linewidth=0.5)


def _add_note(ax: Axes, note: str, side: Literal["left", "right"]) -> Text:
    """Write small print on one side of the time axis's title."""
    return ax.annotate(
        note,
        (int(side == "right"), 0),
        xytext=(0, -23),
        xycoords="axes fraction",
        textcoords="offset points",
        horizontalalignment=side,
        verticalalignment="top",
        fontsize=8,
        color=palette.GREY,
        in_layout=False,
    )
