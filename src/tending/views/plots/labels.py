"""Labels on bars, which decide each time that they are drawn whether they fit.

What fits depends on the figure's final size and on the zoom, neither of which is known when a
plot function returns. Importing this module imports Matplotlib.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from tending.model import TIMES_SIGN, TendingWarning
from tending.views.plots.fonts import families_for
from tending.views.plots.lanes import Lanes
from tending.views.shared.bars import Bars, FloatArray, joined
from tending.views.shared.chart import Chart
from tending.views.shared.palette import HALF_BAR, INK
from tending.views.shared.runs import Mask

_LABEL_POINTS = 8
_MOST_ON_MACHINES, _MOST_ON_SERVERS = 600, 60


def add_labels(ax: Axes, chart: Chart, lanes: Lanes) -> None:
    """Name each job or run on its machine, and each operation's machine on its server."""
    centre, layers = chart.lane_geometry()[0], chart.layers
    jobs = len(chart.machine_lane)
    # A background keeps the bound's line off a name. A chart by order has no such line.
    tints = np.array(list(layers.tints.values()))[layers.processing_layer].tolist()
    style = centre, INK, ["none"] * jobs if chart.runs else tints, _MOST_ON_MACHINES
    names = {job: [chart.name(job)] for job in range(jobs)}
    ax.add_artist(BarLabels(ax, _room_for_names(chart), names, *style, lambda: lanes.in_run_bar))
    if runs := chart.runs:
        titles = {job: runs.labels(job) for job in runs.bars.job.tolist()}
        ax.add_artist(BarLabels(ax, runs.label_room, titles, *style, lambda: ~lanes.in_run_bar))
    machines = {job: [chart.machines[lane]] for job, lane in enumerate(chart.machine_lane.tolist())}
    for phase, ink in ("load", "white"), ("unload", INK):
        style = centre, ink, [layers.colour(phase)] * jobs, _MOST_ON_SERVERS
        ax.add_artist(BarLabels(ax, layers.server_bars[phase], machines, *style))


def _room_for_names(chart: Chart) -> Bars:
    """Where each job's name may stand: on its processing or, if that pauses, its longest part."""
    layers = chart.layers
    jobs = layers.on_machines("job")
    load_start, start = (times[jobs.job] for times in layers.span("load"))
    end, unload_start = (times[jobs.job] for times in layers.span("wait"))
    # If processing is a small part of a job that does not wait, the name may cover all of the job.
    is_small = (4 * (end - start) < jobs.end - load_start) & (unload_start <= end)
    start, end = np.where(is_small, load_start, start), np.where(is_small, jobs.end, end)
    paused, work = layers.phases["paused"].job, layers.phases["processing"]
    longest_parts = work.where(np.isin(work.job, paused)).longest_of_each_job()
    unpaused = jobs._replace(start=start, end=end).where(~np.isin(jobs.job, paused))
    return joined(unpaused, longest_parts)


class BarLabels(Artist):
    """Names in the middle of bars, each shown only while it fits inside its own bar."""

    def __init__(
        self,
        ax: Axes,
        bars: Bars,
        names: Mapping[int, Sequence[str]],
        centre: FloatArray,
        ink: str,
        backgrounds: Sequence[str],
        most: int,
        skipped: Callable[[], Mask] | None = None,
    ) -> None:
        """Make `most` Text objects to reuse, since one for each of thousands of bars is too slow.

        `names` has for each job the texts to try in turn. `centre` is indexed by lane, and
        `backgrounds` by job. `skipped` says which jobs have no bar in the present view.
        """
        super().__init__()
        families, missing = families_for(texts[0] for texts in names.values())
        if missing and rcParams["svg.fonttype"] != "none":  # else the viewer's fonts draw the text
            warnings.warn(
                f"No installed font has the character {min(missing)!r}, so names with such "
                "characters are left off. Install a font that has them, or write .svg or .html.",
                TendingWarning,
                stacklevel=2,
            )
            bars = bars.where(np.array([missing.isdisjoint(names[j][0]) for j in bars.job], bool))
        self._ax, self._bars, self._names, self._centre = ax, bars, names, centre
        self._backgrounds, self._skipped = backgrounds, skipped
        self._texts = [
            ax.text(0, 0, "", parse_math=False, usetex=False, in_layout=False, visible=False)
            for _ in range(min(len(bars.job), most))
        ]
        for text in self._texts:
            text.set(fontfamily=families, fontsize=_LABEL_POINTS, color=ink, zorder=5)
            text.set(horizontalalignment="center", verticalalignment="center", linespacing=1)
        self.set_zorder(0)  # drawn before the texts that it arranges
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        """Place a Text object on each bar in view that has room for its name."""
        for text in self._texts:
            text.set_visible(False)
        ax, bars = self._ax, self._bars
        bars = bars.where(~self._skipped()[bars.job]) if self._skipped else bars
        em = _LABEL_POINTS * ax.figure.dpi / 72
        (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        lines = 2 * HALF_BAR * ax.bbox.height / (high - low) / em
        if lines < 1:
            return
        start, end = np.maximum(bars.start, left), np.minimum(bars.end, right)
        y = self._centre[bars.lane]
        first, last = (ax.transData.transform(np.stack([x, y], axis=1)) for x in (start, end))
        room = (last - first)[:, 0] * (-1 if ax.xaxis_inverted() else 1) - 0.4 * em
        middle = ax.transData.inverted().transform((first + last) / 2)
        in_view = (y - HALF_BAR >= low) & (y + HALF_BAR <= high)
        candidates = np.flatnonzero((room > 0.3 * em) & in_view)
        free = list(reversed(self._texts))
        taken_until: dict[int, float] = {}  # only the bars of an infeasible schedule overlap
        for bar in candidates.tolist():
            names, lane = self._names[bars.job[bar]], int(bars.lane[bar])
            if not free or start[bar] < taken_until.get(lane, -np.inf):
                continue
            free[-1].set_position((middle[bar, 0], y[bar]))
            forms = (form for name in names for form in _forms(name, two_lines=lines >= 2.3))
            if any(_show_if_fitting(free[-1], form, room[bar], em, renderer) for form in forms):
                taken_until[lane] = end[bar]
                background = self._backgrounds[bars.job[bar]]
                free.pop().set_bbox({"facecolor": background, "linewidth": 0, "pad": 0.5})


def _show_if_fitting(
    text: Text, words: str, room: float, em: float, renderer: RendererBase
) -> bool:
    """Show the words if they are at most `room` pixels wide."""
    if max(map(len, words.split("\n"))) * 0.2 * em > room:  # too long to be worth measuring
        return False
    text.set_text(words)
    text.set_visible(True)  # a hidden text has no size
    text.set_visible(text.get_window_extent(renderer).width <= room)
    return text.get_visible()


def _forms(name: str, two_lines: bool) -> list[str]:
    """A name, and perhaps the same with a line break at the space nearest to its middle."""
    spaces = [i for i, letter in enumerate(name) if letter == " " and name[i - 1] != TIMES_SIGN]
    if not (two_lines and spaces):
        return [name]
    before_words = [i for i in spaces if name[i + 1 : i + 2].isalpha()]  # not within "op 20"
    at = min(before_words or spaces, key=lambda index: abs(2 * index + 1 - len(name)))
    return [name, f"{name[:at]}\n{name[at + 1 :]}"]
