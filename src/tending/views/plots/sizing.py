"""Makespan, bound and utilisation against the number of machines."""

from __future__ import annotations

from functools import partial
from itertools import cycle, product
from typing import TYPE_CHECKING, Any

import numpy as np

from tending.model import counted, printable
from tending.views.plots.canvas import BOUND_LINE, add_heading, axes_for, literal_style, number_axis
from tending.views.shared import palette
from tending.views.shared.chart import check_kind
from tending.views.shared.wording import axis_title, time_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from tending.studies import Sizing

SIZING_SIZE = (8.0, 5.5)


def plot_sizing(sizing: Sizing, ax: Axes | None = None) -> Axes:
    """Draw what each further machine gains. Needs the extra `plot`.

    Lines show the makespan, its lower bound, the makespans with other servers and the deadline.
    A panel below them shows how busy the machines and the server are, and the parts made.
    If one number of machines was solved and additions were tried, bars show their gains instead.

    Args:
        sizing: The result of `studies.size_cell`.
        ax: Where to draw; by default on a new pyplot figure.

    Returns:
        The Axes of the makespans. They shrink to make room for the panel below them.
    """
    from tending.studies import Sizing
    from tending.studies.rows import machine_differences

    check_kind(sizing, Sizing, "the result of studies.size_cell()")
    ax = axes_for(ax, SIZING_SIZE)
    if sizing.additions and len(sizing.rows) == 1 and not sizing.crews:
        add_heading(ax, "What one more would gain", _draw_additions(ax, sizing))
        return ax
    keys = _draw_makespans(ax, sizing)
    _draw_utilisation(_panel_below(ax), sizing)
    if machine_differences(sizing.rows[0].schedule.instance):
        title = "The number of machines is kept, as they are not identical"
    elif sizing.enough is None:
        title = f"More than {counted(sizing.rows[-1].machines, 'machine')} may be faster still"
    else:
        title = f"Having more than {counted(sizing.enough, 'machine')} saves little"
        title += "" if sizing.enough_proven else " (not proven)"
    add_heading(ax, title, keys)
    return ax


def _draw_additions(ax: Axes, sizing: Sizing) -> list[Artist]:
    additions, places = sizing.additions, range(len(sizing.additions))
    most = ax.barh(places, [100 * x.most_gain for x in additions], 0.6, color=palette.PALE)[0]
    found = ax.barh(places, [100 * x.gain for x in additions], 0.6, color=palette.BLUE)[0]
    found.set_label("gain found")
    most.set_label("proven limit")
    names = [printable(each.name) for each in additions]
    ax.set_yticks(places, names, **literal_style("".join(names)))
    ax.set(xlabel="Makespan saved (%)", xlim=(0, None), ylim=(len(additions) - 0.5, -0.5))
    ax.grid(axis="x", color=palette.GRID)
    return [found, most]


def _draw_makespans(ax: Axes, sizing: Sizing) -> list[Artist]:
    from tending.studies.sizing import other_servers

    rows, unit = sizing.rows, sizing.rows[0].schedule.instance.unit
    counts = [row.machines for row in rows]
    size = 6 if len(rows) <= 30 else 3
    keys: list[Artist] = []
    makespans = [row.makespan for row in rows]
    keys += ax.plot(counts, makespans, "o-", color=palette.BLUE, ms=size, label="makespan")
    bounds = [row.lower_bound for row in rows]
    keys += ax.plot(counts, bounds, marker="_", ms=2 * size, label="lower bound", **BOUND_LINE)
    styles = cycle(product("svPX", (palette.GREEN, palette.PURPLE, palette.ORANGE)))
    for (label, others), (marker, colour) in zip(
        other_servers(sizing).items(), styles, strict=False
    ):
        x, y = [row.machines for row in others], [row.makespan for row in others]
        keys += ax.plot(x, y, f"{marker}-", color=colour, ms=size - 2, lw=1, label=label)
    if sizing.deadline is not None:
        label = f"deadline {time_text(sizing.deadline, unit)}"
        keys.append(ax.axhline(sizing.deadline, color=palette.INK, ls=":", lw=1.2, label=label))
    if sizing.enough is not None:
        makespan = makespans[counts.index(sizing.enough)]
        ring: dict[str, Any] = {"markersize": 15, "markerfacecolor": "none", "color": palette.INK}
        keys += ax.plot(sizing.enough, makespan, "o", label="enough machines", **ring)
    number_axis(ax.yaxis, axis_title("Makespan", unit), whole=isinstance(rows[0].makespan, int))
    longest = max(each[0].makespan for each in (rows, *sizing.crews.values()))
    ax.set_ylim(0, 1.1 * max(longest, sizing.deadline or 0) or 1)
    ax.grid(axis="y", color=palette.GRID)
    return keys


def _draw_utilisation(ax: Axes, sizing: Sizing) -> None:
    rows = sizing.rows
    counts = [row.machines for row in rows]
    shared = rows[0].schedule.instance.servers == "shared"
    style: dict[str, Any] = {"markersize": 5 if len(rows) <= 30 else 3, "clip_on": False}
    machines = [row.machine_utilisation for row in rows]
    server = [row.server_utilisation for row in rows]
    keys = ax.plot(counts, machines, "D-", color=palette.GREY, label="machines", **style)
    label = "server" if shared else "busiest server"
    keys += ax.plot(counts, server, "^-", color=palette.ORANGE, label=label, **style)
    margin = max(0.4, (counts[-1] - counts[0]) / 30)
    ax.set(xlim=(counts[0] - margin, counts[-1] + margin), ylim=(0, 1), ylabel="Busy")
    ax.set_yticks([0, 0.5, 1], ["0%", "50%", "100%"])
    ax.grid(axis="y", color=palette.GRID)
    number_axis(ax.xaxis, "Machines", whole=True)
    add_heading(ax, "", [*keys, _draw_rate(ax, sizing)])


def _draw_rate(panel: Axes, sizing: Sizing) -> Artist:
    """Parts per hour as bars behind the utilisations, with their scale on the right."""
    from tending.studies.rows import rate_title

    rates = [row.parts_per_hour or row.throughput for row in sizing.rows]
    top, title = 1.05 * max(rates) or 1, printable(rate_title(sizing.rows[0]))
    counts, heights = [row.machines for row in sizing.rows], [rate / top for rate in rates]
    key: Artist = panel.bar(counts, heights, width=0.5, color=palette.PALE)[0]
    both_ways = partial(np.multiply, top), partial(np.multiply, 1 / top)
    scale = panel.secondary_yaxis("right", functions=both_ways)
    scale.set_ylabel(title.capitalize(), **literal_style(title))
    key.set_label(title)
    return key


def _panel_below(ax: Axes) -> Axes:
    """Give the lower part of the room of `ax` to new Axes with the same x."""
    if (cell := ax.get_subplotspec()) is not None:
        # A layout engine finds the room for the panel's legend itself.
        gap = None if ax.figure.get_layout_engine() else 0.25
        parts = cell.subgridspec(2, 1, height_ratios=(5, 2), hspace=gap)
        ax.set_subplotspec(parts[0])
        panel = ax.figure.add_subplot(parts[1], sharex=ax)
    else:
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position((left, bottom + 0.37 * height, width, 0.63 * height))
        panel = ax.figure.add_axes((left, bottom, width, 0.25 * height), sharex=ax)
    ax.tick_params(labelbottom=False)
    return axes_for(panel)
