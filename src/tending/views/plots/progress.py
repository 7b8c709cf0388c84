"""The search's progress: the makespan falling and the lower bound rising."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from tending.solver import Result
from tending.views.plots.canvas import BOUND_LINE, add_heading, axes_for, number_axis
from tending.views.shared import palette
from tending.views.shared.chart import check_kind
from tending.views.shared.summary import caption
from tending.views.shared.wording import axis_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_progress(result: Result, ax: Axes | None = None) -> Axes:
    """Draw the best makespan and the lower bound over a run. Needs the extra `plot`.

    Most of a search's gains come early, so time is logarithmic if the run lasted more than thirty
    times as long as it took to have a first schedule.

    Args:
        result: The result of `solve`.
        ax: Where to draw; by default on a new pyplot figure.

    Returns:
        The Axes, with seconds along x.
    """
    check_kind(result, Result, "the result of solve()")
    ax = axes_for(ax)
    points = [
        *(point[:3] for point in result.history),
        (result.runtime, result.makespan, result.lower_bound),
    ]
    seconds, makespans, bounds = zip(*points, strict=True)
    found = [i for i, makespan in enumerate(makespans) if i == 0 or makespan != makespans[i - 1]]

    # With due dates a better plan may be a longer one.
    best = "best makespan" if result.schedule.instance.due is None else "makespan of the best plan"
    line: dict[str, Any] = {
        "drawstyle": "steps-post",
        "marker": "o",
        "markersize": 4,
        "markevery": found,
    }
    keys = [
        *ax.plot(seconds, makespans, color=palette.BLUE, label=best, **line),
        *ax.plot(seconds, bounds, drawstyle="steps-post", label="lower bound", **BOUND_LINE),
        ax.fill_between(
            seconds, bounds, makespans, step="post", color=palette.PALE, linewidth=0, label="gap"
        ),
    ]
    if 0 < 30 * seconds[0] < seconds[-1]:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xlabel("Seconds of search (logarithmic)")
    else:
        ax.set_xlim(left=0)
        number_axis(ax.xaxis, "Seconds of search", whole=False)
    title = axis_title("Makespan", result.schedule.instance.unit)
    number_axis(ax.yaxis, title, whole=isinstance(result.makespan, int))
    ax.grid(color=palette.GRID)
    add_heading(ax, caption(result), keys)
    return ax
