"""The resource profile: how many machines and servers are in use at each time."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tending.model import Schedule
from tending.solver import Result
from tending.views.plots.canvas import add_heading, axes_for, number_axis
from tending.views.plots.gantt import draw_time_axis, shade
from tending.views.shared import palette
from tending.views.shared.bars import FloatArray
from tending.views.shared.chart import chart_of
from tending.views.shared.wording import time_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from tending.theory import Trace

_MOST_STEPS = 400  # more would merge into a solid block
_MEANS = 150


def plot_profile(schedule: Schedule | Result | Trace, ax: Axes | None = None) -> Axes:
    """Draw the machines in use, M(t), with the servers at work on top. Needs the extra `plot`.

    The upper edge is the resource profile R(t). A profile of more than 400 steps is shown as its
    exact means over 150 equal spans of time, and the title says so.

    Args:
        schedule: A schedule, or the result of `solve` or `theory.trace`.
        ax: Where to draw; by default on a new pyplot figure.

    Returns:
        The Axes, with time in the user's unit along x.
    """
    from tending.theory import Trace, resource_profile

    chart = chart_of(schedule.schedule if isinstance(schedule, Trace) else schedule, by_order=False)
    ax = axes_for(ax, (10.0, 3.8))
    profile = resource_profile(chart.schedule)
    edges = profile.edges.astype(np.float64)
    machines, resource = profile.machines.astype(np.float64), profile.resource.astype(np.float64)
    title = "Resource profile"
    if len(machines) > _MOST_STEPS:
        even = np.linspace(chart.origin, chart.schedule.makespan, _MEANS + 1)
        machines, resource = (_means(edges, values, even) for values in (machines, resource))
        edges = even
        title += f", means over {time_text(float(f'{even[1] - even[0]:.3g}'), chart.unit)}"

    keys: list[Artist] = []
    if len(machines):
        server = "servers at work χ" if len(chart.servers) > 1 else "server at work χ"
        keys = [
            ax.stairs(machines, edges, fill=True, color=palette.PALE, label="machines in use M"),
            ax.stairs(resource, edges, baseline=machines, fill=True, color=palette.BLUE),
            ax.stairs(resource, edges, color=palette.INK, linewidth=1, zorder=2, label="R = M + χ"),
        ]
        keys[1].set_label(server)
    style = {"transform": ax.get_xaxis_transform(), "zorder": 1.5, "alpha": 0.7}
    keys += [shade(ax, chart, off, 0, 1, **style) for off in chart.layers.common_breaks]
    keys += draw_time_axis(ax, chart)
    number_axis(ax.yaxis, "Resources in use", whole=True)
    ax.set_ylim(0, 1.05 * (len(chart.machines) + len(chart.servers)))
    ax.grid(axis="y", color=palette.GRID)
    add_heading(ax, title, keys)
    return ax


def _means(edges: FloatArray, values: FloatArray, spans: FloatArray) -> FloatArray:
    """The mean of a step function between each two of `spans`."""
    area = np.concatenate([[0], np.cumsum(values * np.diff(edges))])
    means: FloatArray = np.diff(np.interp(spans, edges, area)) / np.diff(spans)
    return means
