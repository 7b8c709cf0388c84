"""The proven guarantees beside the ratios that were measured."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from tending.model import TendingError
from tending.views.plots.canvas import add_heading, axes_for, number_axis
from tending.views.shared import palette
from tending.views.shared.chart import check_kind

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from tending.theory import RatioReport, WorstCase

# Each rule's colour, marker and line, and whether its points shift left (-1) or right (1).
_RULE_STYLES = {"ls": (palette.BLUE, "o", "-", -1), "lpt": (palette.ORANGE, "s", "--", 1)}


class _Point(NamedTuple):
    rule: str
    size: int
    low: float
    high: float | None  # None for a worst case, whose optimum is not known
    guarantee: float | None


def plot_guarantees(
    measured: Iterable[RatioReport | WorstCase],
    ax: Axes | None = None,
    *,
    over: Literal["machines", "jobs"] = "machines",
) -> Axes:
    """Draw measured ratios of LS and LPT below their guarantees. Needs the extra `plot`.

    A guarantee depends on both the machines and the jobs, so the line passes through the largest
    guarantee among the instances at each count. A ratio whose optimum was not proven is a range.
    An instance that no theorem covers has a hollow point, and does not affect the line.

    Args:
        measured: Results of `check_ratio`, and worst cases, in any mix.
        ax: Where to draw; by default on a new pyplot figure.
        over: What to count along x: "machines" or "jobs".

    Returns:
        The Axes, with the ratio to the optimum along y.
    """
    if over not in ("machines", "jobs"):
        raise TendingError(f'over: {over!r} cannot be counted. Give "machines" or "jobs".')
    items = measured if isinstance(measured, Iterable) else [measured]
    points = [_point(item, over) for item in items]
    if not points:
        raise TendingError("measured: there is nothing to draw. Give results of check_ratio().")
    ax = axes_for(ax)
    sizes = sorted({point.size for point in points})
    spacing = min((b - a for a, b in pairwise(sizes)), default=1)
    rules = [rule for rule in _RULE_STYLES if any(point.rule == rule for point in points)]
    keys: list[Artist] = []
    for rule in rules:
        own = [point for point in points if point.rule == rule]
        keys += _draw_guarantee(ax, rule, own)
        keys += _draw_ratios(ax, rule, own, 0.08 * spacing * (len(rules) - 1))
    margin = max(spacing / 2, (sizes[-1] - sizes[0]) / 30)
    ax.set_xlim(sizes[0] - margin, sizes[-1] + margin)
    ax.axhline(1, color=palette.GREY, linewidth=0.8, zorder=1)
    ax.grid(axis="y", color=palette.GRID)
    number_axis(ax.xaxis, over.title(), whole=True)
    number_axis(ax.yaxis, "Makespan / optimum", whole=False)
    add_heading(ax, "Guarantees and measured ratios", keys)
    return ax


def _point(item: RatioReport | WorstCase, over: str) -> _Point:
    from tending.theory import RatioReport, WorstCase, guarantee

    check_kind(item, (RatioReport, WorstCase), "results of check_ratio(), or worst cases")
    instance = item.instance
    if isinstance(item, WorstCase):
        low, high, proven = item.ratio, None, guarantee(item.rule, instance.machines, instance.jobs)
    else:
        low, high, proven = item.ratio_low, float(item.ratio_high), item.guarantee
    limit = None if proven is None else float(proven)
    return _Point(item.rule, getattr(instance, over), float(low), high, limit)


def _draw_guarantee(ax: Axes, rule: str, points: list[_Point]) -> list[Artist]:
    largest: dict[int, float] = {}
    for point in sorted(points, key=lambda point: point.size):
        if point.guarantee is not None:
            largest[point.size] = max(point.guarantee, largest.get(point.size, 1))
    if not largest:
        return []
    colour, _, line, _ = _RULE_STYLES[rule]
    style: dict[str, Any] = {"color": colour, "linestyle": line, "marker": "_", "markersize": 12}
    label = f"{rule.upper()} guarantee"
    return [*ax.plot(list(largest), list(largest.values()), label=label, **style)]


def _draw_ratios(ax: Axes, rule: str, points: list[_Point], offset: float) -> list[Artist]:
    colour, marker, _, side = _RULE_STYLES[rule]
    reports = [point for point in points if point.high is not None]
    dot = {"marker": marker, "markersize": 4, "alpha": 0.6}
    groups: dict[str, tuple[list[_Point], dict[str, Any]]] = {
        "measured": ([point for point in reports if point.guarantee is not None], dot),
        "not covered": (
            [point for point in reports if point.guarantee is None],
            dot | {"markerfacecolor": "none"},
        ),
        "worst found": (
            [point for point in points if point.high is None],
            {"marker": "^" if rule == "ls" else "D", "markersize": 7},
        ),
    }
    keys: list[Artist] = []
    for words, (group, style) in groups.items():
        if group:
            x, y = [point.size + side * offset for point in group], [point.low for point in group]
            keys += ax.plot(x, y, ls="none", color=colour, label=f"{rule.upper()} {words}", **style)
    if ranges := [point for point in reports if point.high != point.low]:
        x = [point.size + side * offset for point in ranges]
        lows, highs = [point.low for point in ranges], [point.high or 0 for point in ranges]
        ax.vlines(x, lows, highs, color=colour, linewidth=1, alpha=0.6)
    return keys
