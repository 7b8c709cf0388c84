"""The colours of every picture.

They come from Okabe and Ito's set for colour-blind readers. Load, processing and unload also
differ in lightness (dark, pale, between), so a black-and-white print keeps them apart.
"""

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
PHASES = {"load": BLUE, "processing": PALE, "unload": ORANGE}

# Why a machine stands empty in a trace. The bars' heights tell the reasons apart in print.
DIRECT, SHIFTED, RELEASE = "load blocked (direct)", "unload blocked (shifted)", "not yet released"
FILLS = PHASES | {DIRECT: PURPLE, SHIFTED: GREEN, RELEASE: GREY}
HEIGHTS = {DIRECT: 0.55, SHIFTED: 0.3, RELEASE: 0.08}
