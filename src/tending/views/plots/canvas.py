"""What all Matplotlib plots share: the Axes, the heading with its legend, and plain text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from tending.model import TendingError, format_time, quoted, require
from tending.views.shared import palette

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

Inches = tuple[float, float]  # a figure's width and height

BOUND_LINE: dict[str, Any] = {"color": palette.BOUND, "linestyle": "--", "linewidth": 1.5}

_LEGEND_POINTS = 9


def axes_for(ax: Axes | None, size: Inches = (8.0, 4.5)) -> Axes:
    """The user's Axes, or new ones on a pyplot figure, which `show()` and notebooks display."""
    require("matplotlib", "plot")
    from matplotlib.axes import Axes

    if ax is None:
        ax = require("matplotlib.pyplot", "plot").subplots(figsize=size, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise TendingError(f"ax: {quoted(ax)} is not an Axes. Give one Matplotlib Axes, or None.")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def literal_style(text: str) -> dict[str, Any]:
    """Text properties that show `text` literally, not as a formula, in fonts that cover it."""
    from tending.views.plots.fonts import families_for

    return {"parse_math": False, "usetex": False, "fontfamily": families_for([text])[0]}


def drawable(text: str) -> str:
    """The text with "?" for each character that no installed font has."""
    from matplotlib import rcParams

    from tending.views.plots.fonts import families_for

    if rcParams["svg.fonttype"] == "none":  # The viewer's fonts draw the text.
        return text
    return text.translate(dict.fromkeys(map(ord, families_for([text])[1]), "?"))


def add_heading(ax: Axes, title: str, keys: Sequence[Artist]) -> None:
    """Put the legend above the Axes, where it hides nothing, and the title above that."""
    rows = _legend_rows([str(key.get_label()) for key in keys], ax.bbox.width / ax.figure.dpi * 72)
    if keys:
        legend = ax.legend(
            handles=list(keys),
            loc="lower left",
            bbox_to_anchor=(0, 1),
            ncols=math.ceil(len(keys) / rows),
            fontsize=_LEGEND_POINTS,
            frameon=False,
            borderpad=0,
            borderaxespad=0.4,
            handlelength=1.6,
            handletextpad=0.5,
            columnspacing=1.4,
        )
        for text in legend.get_texts():
            text.set(text=drawable(text.get_text()), **literal_style(text.get_text()))
    pad = 7 + rows * _LEGEND_POINTS * 1.6
    ax.set_title(drawable(title), loc="left", fontsize=11, pad=pad, **literal_style(title))


def _legend_rows(labels: list[str], points: float) -> int:
    """The fewest rows in which a legend, filled column by column, is at most so wide."""
    # A character is about 0.55 em wide; a key and the gap after it take 3.5 em.
    widths = np.array([(0.55 * len(label) + 3.5) * _LEGEND_POINTS for label in labels])
    for rows in range(1, len(labels)):
        columns = np.array_split(widths, math.ceil(len(labels) / rows))
        if sum(column.max() for column in columns) <= points:
            return rows
    return len(labels)


def number_axis(axis: Axis, title: str, *, whole: bool) -> None:
    """Title an axis and mark it with plain numbers: no offset, no power of ten."""
    from tending.views.plots.locators import NumberLocator

    axis.set_label_text(title, **literal_style(title))
    axis.set_major_locator(NumberLocator(whole=whole))
    axis.set_major_formatter(lambda value, _: format_time(round(float(value), 9)))
