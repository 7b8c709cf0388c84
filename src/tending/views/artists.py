"""Matplotlib parts that decide what fits each time they are drawn.

What fits depends on the figure's final size and on the zoom, neither of which is known when a
plot function returns. Importing this module imports Matplotlib.
"""

import warnings
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.ticker import Locator

from tending.model import TendingWarning, format_time
from tending.views import palette
from tending.views.chart import Bars, FloatArray, round_times
from tending.views.fonts import families_for

_LABEL_POINTS = 8
_MOST_LABELS = 600  # at one time; a Text for each of many thousand jobs would take seconds


class BarLabels(Artist):
    """Names in the middle of bars, each shown only while it fits inside its own bar."""

    def __init__(self, ax: Axes, bars: Bars, names: Sequence[str], centre: FloatArray) -> None:
        """`centre` is the height of each lane's middle; a bar is 0.7 high."""
        super().__init__()
        families, missing = families_for(names)
        if missing:
            warnings.warn(
                f"No installed font has the character {min(missing)!r}, so names with such "
                "characters are left off. Install a font that has them, or write an .html page.",
                TendingWarning,
                stacklevel=2,
            )
            bars = bars.where(np.array([missing.isdisjoint(names[j]) for j in bars.job], bool))
        self._ax, self._bars, self._names, self._centre = ax, bars, names, centre
        self._texts = [
            ax.text(0, 0, "", parse_math=False, usetex=False, in_layout=False, visible=False)
            for _ in range(min(len(bars.job), _MOST_LABELS))
        ]
        for text in self._texts:
            text.set(fontfamily=families, fontsize=_LABEL_POINTS, color=palette.INK, zorder=5)
            text.set(horizontalalignment="center", verticalalignment="center_baseline")
        self.set_zorder(0)  # drawn before the texts that it arranges
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Hand the texts out to the bars in view that have room for their names."""
        for text in self._texts:
            text.set_visible(False)
        ax, bars = self._ax, self._bars
        em = _LABEL_POINTS * ax.figure.dpi / 72
        (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        if 0.7 * ax.bbox.height / (high - low) < em:
            return
        start, end = np.maximum(bars.start, left), np.minimum(bars.end, right)
        y = self._centre[bars.lane]
        room = (end - start) * ax.bbox.width / (right - left) - 0.4 * em
        candidates = np.flatnonzero((room > 0.3 * em) & (y - 0.35 >= low) & (y + 0.35 <= high))
        free = list(reversed(self._texts))
        taken_until: dict[int, float] = {}  # only the bars of an infeasible schedule overlap
        for bar in candidates.tolist():
            name, lane = self._names[bars.job[bar]], int(bars.lane[bar])
            if not free or len(name) * 0.2 * em > room[bar]:  # hopeless: spare the measuring
                continue
            text = free[-1]
            text.set(text=name, position=((start[bar] + end[bar]) / 2, y[bar]), visible=True)
            box = text.get_window_extent(renderer)
            if box.width <= room[bar] and start[bar] >= taken_until.get(lane, -np.inf):
                taken_until[lane] = end[bar]
                free.pop()
            else:
                text.set_visible(False)


class LaneLocator(Locator):
    """A tick for each lane whose name has room; the servers, at the bottom, come first."""

    def __init__(self, ax: Axes, centre: FloatArray, machines: int) -> None:
        self._ax, self._centre, self._machines = ax, centre, machines

    def __call__(self) -> list[float]:
        """The heights of the lanes to be named."""
        ax = self._ax
        low, high = sorted(ax.get_ylim())
        apart = 12 * ax.figure.dpi / 72 * (high - low) / ax.bbox.height
        servers: list[float] = []
        for y in self._centre[self._machines :].tolist():
            if not servers or y - servers[-1] >= apart:
                servers.append(y)
        step = int(round_times(0, 10 * apart, 10, whole=True)[1]) if apart > 1 else 1
        lanes = [0, *range(max(step - 1, 1), self._machines, step)] if self._machines else []
        machines: list[float] = []
        for y in self._centre[lanes].tolist():
            if (not machines or y - machines[-1] >= apart) and servers[0] - y >= apart:
                machines.append(y)
        return [y for y in machines + servers if low <= y <= high]


class RoomyLocator(Locator):
    """Ticks at round numbers, far enough apart for all of their digits."""

    def __init__(self, *, whole: bool) -> None:
        self._whole = whole

    def __call__(self) -> list[float]:
        """The values to be marked."""
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        return self.tick_values(low, high)

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        """The values to be marked between two limits."""
        assert self.axis is not None
        most = self.axis.get_tick_space()  # of labels 3 em wide, or 2 em high
        ticks = round_times(vmin, vmax, min(most, 14), whole=self._whole)
        if getattr(self.axis, "axis_name", "") == "x" and ticks:
            ems = 0.65 * max(len(format_time(tick)) for tick in ticks) + 1
            ticks = round_times(vmin, vmax, min(int(most * 3 / ems), most, 14), whole=self._whole)
        return ticks
