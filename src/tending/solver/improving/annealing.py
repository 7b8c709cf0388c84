"""Simulated annealing's acceptance rule, and the count of work by which its temperature falls."""

from collections.abc import Generator
from random import Random
from typing import TypeVar

_Value = TypeVar("_Value")


class Annealing:
    """The Metropolis criterion, with a temperature that is a share of the recent mean rise."""

    def __init__(self, rng: Random) -> None:
        self._rng, self._usual_rise = rng, 0.0

    def accepts(self, rise: float, share: float) -> bool:
        """Whether to accept a plan that costs `rise` more than the current one."""
        if rise <= 0:
            return True
        # A moving average. Each rise is capped, so that an outlier barely raises the temperature.
        self._usual_rise += (min(rise, 3 * self._usual_rise + 1) - self._usual_rise) / 10
        return accepts(rise, share * self._usual_rise, self._rng)


def accepts(rise: float, temperature: float, rng: Random) -> bool:
    """The Metropolis criterion."""
    # The threshold (1.15 - chance) / chance approximates an exponential variate. A logarithm would
    # be exact, but its last digit depends on the processor, and runs would not repeat.
    chance = rng.random() + 0.15
    return rise <= 0 or rise * chance <= temperature * (1.15 - chance)


def counted(steps: Generator[int, None, _Value]) -> Generator[int, None, tuple[_Value, int]]:
    """Pass on the steps of a generator, and return its result with the sum of its work."""
    total = 0
    try:
        while True:
            total += (work := next(steps))
            yield work
    except StopIteration as finished:
        return finished.value, total
