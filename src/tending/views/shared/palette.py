"""The colours of every picture.

The phases' colours come from Okabe and Ito's set for colour-blind readers. Load, processing and
unload also differ in lightness (dark, pale, between), so a black-and-white print keeps them apart.
"""

import re
import zlib

BLUE = "#0072b2"
ORANGE = "#e69f00"
GREEN = "#009e73"
VERMILION = "#d55e00"
PURPLE = "#cc79a7"

INK = "#222222"
GREY = "#767676"
PALE = "#d5e5ef"
GRID = "#ececec"

BOUND = VERMILION
LATE = "#b00020"
STANDSTILL = "#ffffffb0"  # translucent white, drawn over a run's bar

# Processing, by family. All are pale, so that they look like one phase and names stay legible.
TINTS = (PALE, "#c5e8c0", "#f3cfe3", "#f7f0a8", "#d3c9f2", "#f8cdb4", "#a9e3e0", "#d9cdb0")

# Processing, by work order. Any two are at least 0.08 apart in the Oklab colour space, and
# neighbours are further apart. Their number is prime, so orders numbered in tens use them all too.
_ORDER_TINTS = (
    *("#bed2b4", "#ffaa69", "#64fffa", "#ffd7ff", "#19cdc3", "#f5f087", "#bec3ff", "#8cebaa"),
    *("#cdaa96", "#4bdcff", "#ffdcb4", "#faaffa", "#c3b44b", "#b9a0fa", "#b4e6ff", "#fa9191"),
    *("#91b9c3", "#ebcd64", "#c8fad2", "#ffb9be", "#7dc87d", "#69b9ff", "#e691cd"),
)

# Why a machine stands empty in a trace. The bars' heights tell the reasons apart in print.
DIRECT, SHIFTED, RELEASE = "load blocked (direct)", "unload blocked (shifted)", "not yet released"
REASONS = DIRECT, SHIFTED, RELEASE

FILLS = {
    "changeover": "#00664b",
    "load": BLUE,
    "processing": PALE,
    "unload": ORANGE,
    "standstill": STANDSTILL,
    "wait": "#9a9a9a",
    "travel": PURPLE,
    "downtime": "#555555",
    "late": LATE,
    "paused": "#7a5a12",
    "break": "#e4e4e4",
    "off duty": "#cfd4dc",
    "machine break": "#efe0bb",
    DIRECT: PURPLE,
    SHIFTED: GREEN,
    RELEASE: GREY,
}
HALF_BAR = 0.35  # Half the height of a bar in a plot, as a share of its lane's height.
_HEIGHTS = {"wait": 0.3, "travel": 0.45, DIRECT: 0.55, SHIFTED: 0.3, RELEASE: 0.08}


def order_tint(work_order: str) -> str:
    """A light colour that depends on the order's name alone, so it is the same in every plan.

    Consecutive order numbers get different colours. A number of one or two digits may be a size,
    as in "M8 bolt", so the rest of the name then counts too.
    """
    digits = "".join(re.findall("[0-9]", work_order))[-9:]
    words = "" if len(digits) >= 3 else re.sub("[0-9]", "", work_order)
    number = int(digits or 0) + zlib.crc32(words.encode(errors="replace"))
    return _ORDER_TINTS[number % len(_ORDER_TINTS)]


def extent(layer: str) -> tuple[float, float]:
    """The top and the bottom of a layer's bars, where a full bar reaches from 0 down to 1."""
    if layer == "late":
        return 1.03, 1.17  # a line under the job
    if layer == "paused":
        return 0.86, 1  # a line along its lower edge, which leaves a name legible
    height = _HEIGHTS.get(layer, 1)
    return (1 - height) / 2, (1 + height) / 2
