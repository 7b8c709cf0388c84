"""The colours of every picture.

They come from Okabe and Ito's set for colour-blind readers. Load, processing and unload also
differ in lightness (dark, pale, between), so a black-and-white print keeps them apart.
"""

import colorsys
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
SHADE = "#e4e4e4"
GRID = "#ececec"

BOUND = VERMILION
CHANGEOVER = "#00664b"
LATE = "#b00020"
PAUSE = "#ffffffb0"  # a veil over a run's bar

# Processing, by family. All are pale, so that they read as one phase and a name shows on them.
TINTS = (PALE, "#c5e8c0", "#f3cfe3", "#f7f0a8", "#d3c9f2", "#f8cdb4", "#a9e3e0", "#d9cdb0")

# Processing, by work order. The hues are in degrees, and closer where the eye tells them apart.
_HUES = (0, 15, 28, 40, 52, 68, 90, 125, 160, 178, 193, 208, 225, 250, 272, 295, 318, 340)
_SHADES = ((0.87, 0.85), (0.78, 0.65), (0.76, 0.35))  # lightness and saturation

# Why a machine stands empty in a trace. The bars' heights tell the reasons apart in print.
DIRECT, SHIFTED, RELEASE = "load blocked (direct)", "unload blocked (shifted)", "not yet released"
REASONS = DIRECT, SHIFTED, RELEASE

FILLS = {
    **{"changeover": CHANGEOVER, "load": BLUE, "processing": PALE, "unload": ORANGE},
    "pause": PAUSE,
    **{"wait": "#9a9a9a", "travel": PURPLE, "downtime": "#555555", "late": LATE},
    **{DIRECT: PURPLE, SHIFTED: GREEN, RELEASE: GREY},
}
_HEIGHTS = {"wait": 0.3, "travel": 0.45, DIRECT: 0.55, SHIFTED: 0.3, RELEASE: 0.08}


def order_tint(work_order: str) -> str:
    """A pale colour that depends on the order's name alone, so it is the same in every plan.

    Order numbers that follow each other get hues that are far apart.
    """
    checksum = zlib.crc32(work_order.encode(errors="replace"))
    digits = "".join(re.findall("[0-9]", work_order))[-9:]
    number = int(digits) if len(digits) >= 3 else checksum
    hue = _HUES[7 * number % len(_HUES)] / 360
    lightness, saturation = _SHADES[checksum // len(_HUES) % len(_SHADES)]
    channels = colorsys.hls_to_rgb(hue, lightness, saturation)
    return "#" + bytes(round(255 * channel) for channel in channels).hex()


def extent(layer: str) -> tuple[float, float]:
    """A layer's top and bottom, in heights of a full bar below that bar's top."""
    if layer == "late":
        return 1.03, 1.17  # a line under the job
    height = _HEIGHTS.get(layer, 1)
    return (1 - height) / 2, (1 + height) / 2
