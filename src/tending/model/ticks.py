"""The instance in whole ticks, which is what the engine, the bounds and the solver work on."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, compact, read_only
from tending.model.features import Feature

OPTIONAL_FIELDS: dict[str, tuple[Feature, Any]] = {
    "separate": (Feature.SEPARATE_SERVERS, False),
    "breaks": (Feature.BREAKS, ()),
}
"""The feature that each such field of `Ticks` brings, and the value with which it does not."""


@dataclass(frozen=True, eq=False)
class Ticks:
    """An instance whose times are all whole numbers of one `tick`.

    The arrays have one entry per job. `machines` is at least 1 and otherwise at most the number of
    jobs. `breaks` are sorted, and neither empty nor touching.
    """

    processing: IntArray
    load: IntArray
    unload: IntArray
    release: IntArray
    machines: int
    separate: bool = False
    breaks: tuple[tuple[int, int], ...] = ()
    tick: Fraction = Fraction(1)

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return len(self.processing)

    @cached_property
    def length(self) -> IntArray:
        """Each job's work: load, processing and unload. A `Solution` says when it is held."""
        return read_only(self.processing + (compact(self.load) + compact(self.unload)))

    @property
    def server_names(self) -> tuple[str, ...]:
        """What messages call each server."""
        return ("loader", "unloader") if self.separate else ("server",)

    @cached_property
    def features(self) -> Feature:
        """How this cell differs from the paper's."""
        unit_operations = (compact(self.load) == 1).all() and (compact(self.unload) == 1).all()
        found = Feature.NONE if unit_operations and self.processing.all() else Feature.ANY_TIMES
        if compact(self.release).any():
            found |= Feature.RELEASES
        for field, (feature, neutral) in OPTIONAL_FIELDS.items():
            if getattr(self, field) != neutral:
                found |= feature
        return found

    @property
    def is_unit(self) -> bool:
        """Whether this is the paper's model, the only one that its guarantees cover."""
        return not self.features

    def keeping(self, features: Feature) -> "Ticks":
        """This cell with every optional field that is not one of these features set to neutral."""
        dropped = self.features & ~features
        changes = {
            field: neutral
            for field, (feature, neutral) in OPTIONAL_FIELDS.items()
            if feature in dropped
        }
        return replace(self, **changes) if changes else self

    @overload
    def to_user(self, ticks: int | np.integer[Any]) -> Time: ...
    @overload
    def to_user(self, ticks: IntArray) -> TimeArray: ...
    def to_user(self, ticks: int | np.integer[Any] | IntArray) -> Time | TimeArray:
        """Ticks in the user's unit: ints if the tick is whole, else the nearest floats."""
        if isinstance(ticks, np.ndarray):
            return scale_array(ticks, self.tick)
        return scale(int(ticks), self.tick)


def scale(count: int, step: Fraction) -> Time:
    """`count * step`: an int if `step` is whole, else the nearest float."""
    product = count * step.numerator
    return product if step.denominator == 1 else product / step.denominator


def scale_array(counts: NDArray[Any], step: Fraction) -> TimeArray:
    """`scale` for each entry, as a read-only array."""
    stored = compact(counts)
    if step == 1 and stored.dtype == np.int64:
        return read_only(counts)
    largest = max(int(stored.max(initial=1)), -int(stored.min(initial=0))) * step.numerator
    if step.denominator == 1:
        scaled = (stored * step.numerator).astype(np.int64, copy=False)
    elif max(largest, step.denominator) <= 2**53:
        # Both sides are exact as floats, so the division is the only rounding.
        scaled = (stored * step.numerator).astype(np.float64) / step.denominator
    else:
        scaled = np.array([scale(count, step) for count in stored.tolist()], dtype=np.float64)
    return np.broadcast_to(scaled, counts.shape)
