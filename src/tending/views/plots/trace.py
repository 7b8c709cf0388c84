"""A blocking trace: the Gantt chart of a list schedule, with the reason for each wait."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from tending.views.plots.canvas import add_heading, axes_for
from tending.views.plots.gantt import draw_gantt, gantt_size
from tending.views.shared import palette
from tending.views.shared.bars import Bars
from tending.views.shared.chart import Chart, chart_of, check_kind
from tending.views.shared.summary import caption
from tending.views.shared.wording import time_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from tending.theory import Insertion, Trace

_WAIT_LABELS = {"direct": palette.DIRECT, "shifted": palette.SHIFTED}


def plot_trace(trace: Trace, ax: Axes | None = None, *, job: int | str | None = None) -> Axes:
    """Draw a list schedule with the starts that were refused, and why. Needs the extra `plot`.

    Args:
        trace: The result of `theory.trace`.
        ax: Where to draw; by default on a new pyplot figure.
        job: A job's number or name, to look at its insertion alone. The chart then zooms to it,
            fades the jobs later in the list, and joins each refused start to its blocker.

    Returns:
        The Axes, with time in the user's unit along x.
    """
    from tending.theory import Trace
    from tending.theory.arguments import checked_job

    check_kind(trace, Trace, "the result of theory.trace()")
    chart = chart_of(trace.schedule, by_order=False)
    chosen = None
    if job is not None:
        chosen = trace.insertions[trace.order.index(checked_job(trace.schedule.instance, job))]
    width, height = gantt_size(chart)
    ax = axes_for(ax, (width, height + 0.4))
    keys = draw_gantt(ax, chart, _waits(chart, trace.insertions if chosen is None else (chosen,)))
    title = caption(trace.schedule)
    if chosen is not None:
        _focus(ax, chart, trace, chosen)
        _outline(ax, chart, chosen.job)
        wait = time_text(round(chosen.start - chosen.available, 9), chart.unit)
        verdict = f"waits {wait}" if chosen.start > chosen.available else "does not wait"
        name = chart.name(chosen.job)
        title = f"{name} {verdict}" if len(name) <= 40 else f"{name[:39]}… {verdict}"
    elif trace.critical_job is not None:
        keys.append(_outline(ax, chart, trace.critical_job))
    add_heading(ax, title, keys)
    return ax


def _waits(chart: Chart, steps: tuple[Insertion, ...]) -> dict[str, Bars]:
    """By reason, the times in which a machine stands empty for the jobs of these steps."""
    waits: dict[str, list[tuple[int, float, float, int]]] = {why: [] for why in palette.REASONS}
    for step in steps:
        lane = int(chart.machine_lane[step.job])
        if step.earliest > step.available:
            waits[palette.RELEASE].append((lane, step.available, step.earliest, step.job))
        for refused in step.rejections:
            waits[_WAIT_LABELS[refused.kind]].append((lane, refused.start, refused.until, step.job))
    return {
        why: Bars(*map(np.array, zip(*sorted(bars), strict=True)))
        for why, bars in waits.items()
        if bars
    }


def _draw_over(ax: Axes, chart: Chart, bars: Bars, **style: Any) -> None:
    from tending.views.plots.lanes import add_paths, rectangles

    add_paths(ax, [rectangles(chart, bars)], **style)


def _outline(ax: Axes, chart: Chart, job: int) -> Artist:
    """Frame a job, and return a legend key that calls the frame "critical job"."""
    from matplotlib.patches import Patch

    style: dict[str, Any] = {"facecolor": "none", "edgecolor": palette.INK, "linewidth": 1.5}
    jobs = chart.layers.on_machines("job")
    _draw_over(ax, chart, jobs.where(jobs.job == job), zorder=3, **style)
    return Patch(label="critical job", **style)


def _focus(ax: Axes, chart: Chart, trace: Trace, step: Insertion) -> None:
    """Zoom to one insertion, fade later jobs, and join each refused start to its blocker."""
    centre, height = chart.lane_geometry()
    later = trace.order[trace.order.index(step.job) + 1 :]
    for bars in (chart.layers.on_machines("job"), *chart.layers.server_bars.values()):
        faded = bars.where(np.isin(bars.job, later))
        _draw_over(ax, chart, faded, color="white", alpha=0.8, linewidth=1, zorder=5.5)

    for refused in step.rejections:
        blocker = refused.blocker
        lane = chart.layers.server_lane("load" if refused.kind == "direct" else "unload")[step.job]
        x = (refused.start + refused.until) / 2, (blocker.start + blocker.end) / 2
        y = centre[chart.machine_lane[step.job]], centre[lane] - palette.HALF_BAR * height[lane]
        style: dict[str, Any] = {"markeredgecolor": "white", "markevery": [1], "zorder": 6}
        ax.plot(x, y, "o-", color=palette.FILLS[_WAIT_LABELS[refused.kind]], linewidth=1.2, **style)

    ends = [step.completion, *(refused.blocker.end for refused in step.rejections)]
    margin = (max(ends) - step.available) / 8
    ax.set_xlim(max(step.available - margin, 0), max(ends) + margin)
