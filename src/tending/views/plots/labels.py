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
from tending.views.shared.bars import Bars, FloatArray
from tending.views.shared.runs import Mask

_LABEL_POINTS = 8


class BarLabels(Artist):
    """Names in the middle of bars, each shown only while it fits inside its own bar."""

    def __init__(
        self,
        ax: Axes,
        bars: Bars,
        names: Mapping[int, Sequence[str]],
        centre: FloatArray,
        colours: tuple[str, Sequence[str]],
        most: int,
        skipped: Callable[[], Mask] | None = None,
    ) -> None:
        """Make `most` Text objects to reuse, since one for each of thousands of bars is too slow.

        `names` has for each job the texts to try in turn, and `centre` is indexed by lane.
        `colours` are the text's, and each job's background. `skipped` says which jobs have no bar
        in the present view.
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
        self._backgrounds, self._skipped = colours[1], skipped
        self._texts = [
            ax.text(0, 0, "", parse_math=False, usetex=False, in_layout=False, visible=False)
            for _ in range(min(len(bars.job), most))
        ]
        for text in self._texts:
            text.set(fontfamily=families, fontsize=_LABEL_POINTS, color=colours[0], zorder=5)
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
        lines = 0.7 * ax.bbox.height / (high - low) / em
        if lines < 1:
            return
        start, end = np.maximum(bars.start, left), np.minimum(bars.end, right)
        y = self._centre[bars.lane]
        first, last = (ax.transData.transform(np.stack([x, y], axis=1)) for x in (start, end))
        room = (last - first)[:, 0] * (-1 if ax.xaxis_inverted() else 1) - 0.4 * em
        middle = ax.transData.inverted().transform((first + last) / 2)
        candidates = np.flatnonzero((room > 0.3 * em) & (y - 0.35 >= low) & (y + 0.35 <= high))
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
