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
from tending.views.shared.runs import Runs

_HALF = 0.35  # half a bar's height, as a share of its lane's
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
        edged: Bars,
        note: Text,
        runs: Runs | None = None,
    ):
        """`edged` are the bars to be outlined; `note` is made visible beside shares.

        With `runs`, the attribute `whole` says which jobs are now drawn as part of a run's bar.
        """
        super().__init__()
        self._ax, self._chart, self._phases, self._edged = ax, chart, phases, edged
        self._note, self._runs, self.whole = note, runs, np.zeros(len(chart.lane), bool)
        shown = runs.held(self.whole, 0) if runs else phases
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
        phases, edged = self._phases, self._edged
        if runs := self._runs:
            self.whole = runs.whole(scale / _CHARACTER)
            phases = runs.held(self.whole, _OUTLINED / scale)
            pieces = edged.where(~self.whole[edged.job])
            whole = runs.bars.where(self.whole[runs.bars.job])
            edged = joined(pieces, whole)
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
            edged = edged.between(left, right)
            low, high = sorted(ax.get_ylim())
            tall = chart.lane_geometry()[1][edged.lane] * ax.bbox.height / (high - low)
            wide = (place(edged.end) - place(edged.start)) * scale
            roomy = np.minimum(wide, tall * 36 / ax.figure.dpi)
            self._edges.set_paths([rectangles(chart, edged.where(roomy > _OUTLINED))])
        everyone = [artist for artist in ax.artists if isinstance(artist, Lanes)]
        self._note.set_visible(any(lanes.crowded for lanes in [self, *everyone]))


def add_paths(ax: Axes, paths: list[Path], **style: Any) -> PathCollection:
    """Add paths in data coordinates. Snapping to pixels would make thin bars vanish or swell."""
    collection = PathCollection(paths, snap=False, **style)
    ax.add_collection(collection, autolim=False)
    return collection


def rectangles(chart: Chart, bars: Bars, layer: str = "job") -> Path:
    """All the bars as one path, which draws far faster than a patch for each."""
    centre, height = (values[bars.lane] for values in chart.lane_geometry())
    top, bottom = (centre + _HALF * height * (2 * share - 1) for share in palette.extent(layer))
    return _boxes(bars.start, bars.end, top, bottom)


def _band(chart: Chart, edges: FloatArray, low: FloatArray, high: FloatArray) -> Path:
    """What lies between two levels of `stacked_shares`. The y axis points down."""
    lane, column = np.nonzero(high > low)
    centre, height = (values[lane] for values in chart.lane_geometry())
    top, bottom = (centre + _HALF * height * (1 - 2 * level[lane, column]) for level in (high, low))
    return _boxes(edges[column], edges[column + 1], top, bottom)


def _boxes(left: FloatArray, right: FloatArray, top: FloatArray, bottom: FloatArray) -> Path:
    x = np.stack([left, right, right, left], axis=1)
    y = np.stack([top, top, bottom, bottom], axis=1)
    return Path.make_compound_path_from_polys(np.stack([x, y], axis=2))
