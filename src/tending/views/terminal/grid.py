"""The columns that a chart's time is cut into, and the characters and colours to fill them with."""

import math
from dataclasses import dataclass
from itertools import groupby

from tending.model import TIMES_SIGN
from tending.views.shared.bars import FloatArray
from tending.views.shared.chart import Chart

# For each role: its character, an ASCII substitute, and the terminal colour (of 256) that is
# nearest to the palette and shows on both dark and light.
_ROLES = {
    "changeover": ("▒", "%", 29),
    "load": ("►", ">", 32),
    "processing": ("═", "=", 245),
    "wait": ("·", "_", 245),
    "unload": ("◄", "<", 214),
    "travel": ("~", "~", 175),
    "late": ("!", "!", 160),
    "downtime": ("\N{MULTIPLICATION SIGN}", "x", 245),
    "break": ("░", "/", 245),
    "off duty": ("░", "/", 245),
    "machine break": ("╌", "-", 137),
    "paused": ("‖", ",", 137),
    "other": ("─", ".", 245),
    "busy": ("▁▂▃▄▅▆▇", ".:o#", 67),
    "start mark": ("╞", "[", None),
    "bound": ("│", "|", 166),
    "bound mark": ("▲", "^", 166),
    "due": ("▼", "v", None),
    "now": ("◆", "*", None),
    "axis": ("─", "-", None),
    "tick": ("┬", "+", None),
}
_UNICODE = {role: glyph for role, (glyph, _, _) in _ROLES.items()}
_ASCII = {role: glyph for role, (_, glyph, _) in _ROLES.items()}
_FAMILY_COLOURS = (74, 71, 169, 142, 99, 173, 37, 137)

Spot = tuple[str, str]
"""One column of a lane: its text and its role.

A name is stored whole in its first column, and its further columns hold "".
"""
IDLE = (" ", "idle")


@dataclass(frozen=True)
class Grid:
    """A chart cut into columns, and how it is to be written."""

    chart: Chart
    edges: FloatArray
    unicode: bool
    color: bool
    max_machines: int

    @property
    def columns(self) -> int:
        return len(self.edges) - 1

    @property
    def step(self) -> float:
        """The time that one column stands for."""
        return self.chart.length / self.columns

    @property
    def glyphs(self) -> dict[str, str]:
        return _UNICODE if self.unicode else _ASCII

    def column(self, time: float) -> int:
        """The column whose left edge is nearest; the end of the chart is one past the last."""
        place = self.chart.folds.place
        return math.floor(float(place(time) - place(self.chart.origin)) / self.step + 0.5)

    @property
    def bound_column(self) -> int:
        return min(max(self.column(self.chart.lower_bound), 0), self.columns)

    def spots(self, role: str, count: int = 1) -> list[Spot]:
        """So many columns in one role. The name of a tint is a role too, drawn like processing."""
        return [(self.glyphs.get(role, self.glyphs["processing"]), role)] * count

    def paint(self, spots: list[Spot]) -> str:
        """The text of some columns, in colour if that is wanted."""
        colours: dict[str, int | None] = {}
        if self.color:
            layers = self.chart.layers
            own = map(_stronger, layers.tints.values()) if layers.order_tints else _FAMILY_COLOURS
            colours |= zip(layers.tints, own, strict=False)
            colours |= {role: colour for role, (_, _, colour) in _ROLES.items()}
        painted = []
        for role, run in groupby(spots, key=lambda spot: spot[1]):
            text, colour = "".join(piece for piece, _ in run), colours.get(role)
            painted.append(f"\x1b[38;5;{colour}m{text}\x1b[0m" if colour else text)
        return "".join(painted)


def _stronger(tint: str) -> int:
    """The terminal colour with a tint's hue that shows on both dark and light."""
    channels = bytes.fromhex(tint[1:])
    low, high = min(channels), max(channels)
    red, green, blue = (round(4 * (channel - low) / (high - low)) for channel in channels)
    return 16 + 36 * red + 6 * green + blue


def in_characters(text: str, unicode: bool) -> str:
    """The text as it is if `unicode` is allowed, and otherwise in pure ASCII."""
    if unicode:
        return text
    return text.replace(TIMES_SIGN, "x").encode("ascii", "backslashreplace").decode()
