"""The bars of a Matplotlib Gantt chart, laid out anew for each size and zoom.

Importing this module imports Matplotlib.
"""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.text import Text

from tending.views.shared import palette
from tending.views.shared.bars import Bars, FloatArray, joined, stacked_shares
from tending.views.shared.chart import Chart
from tending.views.shared.palette import HALF_BAR
from tending.views.shared.runs import Runs

# Widths in points: of a column of shares, and the least for a bar to get an outline.
_COLUMN, _OUTLINED = 5, 3
_CHARACTER = 5  # The points that a character of a label takes.


class Lanes(Artist):
    """The machines' lanes or the servers': bar by bar, or as shares where bars would blur.

    Thin bars of two colours would mix to a third that is in no legend. So while a lane has more
    than one bar for each point of width, its columns show each phase's share of the time instead.
    """

    def __init__(
        self,
        ax: Axes,
        chart: Chart,
        phases: dict[str, Bars],
        outlined: Bars,
        note: Text,
        runs: Runs | None = None,
    ):
        """Fill the `phases` and frame the `outlined` bars. Show `note` while shares are drawn.

        With `runs`, the attribute `in_run_bar` says which jobs a run's bar now stands for.
        """
        super().__init__()
        self._ax, self._chart, self._phases, self._outlined = ax, chart, phases, outlined
        self._note, self._runs = note, runs
        self.in_run_bar = np.zeros(len(chart.machine_lane), bool)
        shown = runs.machine_bars(self.in_run_bar, 0) if runs else phases
        is_of_machines = "wait" in phases
        self._shares = (
            chart.layers.phases if is_of_machines and chart.layers.order_tints else phases
        )
        names = dict.fromkeys([*(x for x in self._shares if x not in shown), *shown])
        self._fills = {
            phase: add_paths(ax, [], facecolor=chart.layers.colour(phase), linewidth=0, label=phase)
            for phase in names
        }
        edge = palette.GREY if is_of_machines else "white"
        self._edges = add_paths(ax, [], facecolor="none", edgecolor=edge, linewidth=0.5)
        self.crowded = False
        self.set_zorder(0)  # drawn before the collections that it fills
        self.set_in_layout(False)
        self._arrange()

    def draw(self, renderer: RendererBase) -> None:
        """Fill the collections for the present view; they draw themselves afterwards."""
        self._arrange()

    def _arrange(self) -> None:
        ax, chart = self._ax, self._chart
        left, right = sorted(ax.get_xlim())
        points = max(ax.bbox.width * 72 / ax.figure.dpi, _COLUMN)
        place = chart.folds.place
        scale = points / (place(right) - place(left))
        phases, outlined = self._phases, self._outlined
        if runs := self._runs:
            self.in_run_bar = runs.in_run_bar(scale / _CHARACTER)
            phases = runs.machine_bars(self.in_run_bar, _OUTLINED / scale)
            pieces = outlined.where(~self.in_run_bar[outlined.job])
            outlined = joined(pieces, runs.bars.where(self.in_run_bar[runs.bars.job]))
        phases = {phase: bars.between(left, right) for phase, bars in phases.items()}
        lanes = np.concatenate([bars.lane for bars in phases.values()])
        self.crowded = bool(len(lanes) and np.bincount(lanes).max() > points)
        for collection in (self._edges, *self._fills.values()):
            collection.set_paths([])
        if self.crowded:
            ends = place(max(left, chart.origin)), place(min(right, chart.end))
            edges = chart.folds.time(np.linspace(*ends, int(points / _COLUMN) + 1))
            below = np.zeros((len(chart.lanes), len(edges) - 1))
            for phase, level in stacked_shares(len(chart.lanes), self._shares, edges).items():
                self._fills[phase].set_paths([_band(chart, edges, below, level)])
                below = level
        else:
            for phase, bars in phases.items():
                self._fills[phase].set_paths([rectangles(chart, bars, phase)])
            outlined = outlined.between(left, right)
            low, high = sorted(ax.get_ylim())
            tall = chart.lane_geometry()[1][outlined.lane] * ax.bbox.height / (high - low)
            wide = (place(outlined.end) - place(outlined.start)) * scale
            shorter_side = np.minimum(wide, tall * 36 / ax.figure.dpi)
            self._edges.set_paths([rectangles(chart, outlined.where(shorter_side > _OUTLINED))])
        added = [artist for artist in ax.artists if isinstance(artist, Lanes)]
        self._note.set_visible(any(lanes.crowded for lanes in [self, *added]))


def add_paths(ax: Axes, paths: list[Path], **style: Any) -> PathCollection:
    """Add paths in data coordinates. Snapping to pixels would make thin bars vanish or swell."""
    collection = PathCollection(paths, snap=False, **style)
    ax.add_collection(collection, autolim=False)
    return collection


def rectangles(chart: Chart, bars: Bars, layer: str = "job") -> Path:
    """All the bars as one path, which draws far faster than a patch for each."""
    centre, height = (values[bars.lane] for values in chart.lane_geometry())
    top, bottom = (centre + HALF_BAR * height * (2 * share - 1) for share in palette.extent(layer))
    return _boxes(bars.start, bars.end, top, bottom)


def _band(chart: Chart, edges: FloatArray, low: FloatArray, high: FloatArray) -> Path:
    """What lies between two levels of `stacked_shares`. The y axis points down."""
    lane, column = np.nonzero(high > low)
    centre, height = (values[lane] for values in chart.lane_geometry())
    top, bottom = (
        centre + HALF_BAR * height * (1 - 2 * level[lane, column]) for level in (high, low)
    )
    return _boxes(edges[column], edges[column + 1], top, bottom)


def _boxes(left: FloatArray, right: FloatArray, top: FloatArray, bottom: FloatArray) -> Path:
    x = np.stack([left, right, right, left], axis=1)
    y = np.stack([top, top, bottom, bottom], axis=1)
    return Path.make_compound_path_from_polys(np.stack([x, y], axis=2))
