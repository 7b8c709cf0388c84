"""The units of time that a label may name."""

MILLISECONDS = {"ms": 1, "s": 1_000, "min": 60_000, "h": 3_600_000, "d": 86_400_000}

_SPELLINGS = {
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds sek sekunden",
    "min": "min m mn mins minute minutes minuten",
    "h": "h hr hrs hour hours std stunden",
    "d": "d day days",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
"""The key of `MILLISECONDS` for each spelling, in lower case."""


def unit_of(label: str | None) -> str | None:
    """The key of `MILLISECONDS` that a label names, if any."""
    return UNITS.get((label or "").strip().rstrip(".").lower())


def units_per_hour(label: str | None) -> float | None:
    """How many of this unit an hour has; None if the label names no unit of time."""
    unit = unit_of(label)
    return MILLISECONDS["h"] / MILLISECONDS[unit] if unit else None
