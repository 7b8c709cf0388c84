"""What a search needs to cool down over a budget of work."""

from collections.abc import Generator
from random import Random
from typing import TypeVar

_Value = TypeVar("_Value")


class Annealing:
    """Accepts a rise in cost by chance, at a temperature that is a share of the usual rise."""

    def __init__(self, rng: Random) -> None:
        self._rng, self._usual_rise = rng, 0.0

    def accepts(self, rise: float, share: float) -> bool:
        """Whether to go on from a plan that costs so much more."""
        if rise <= 0:
            return True
        # A rare huge rise must not heat the search for long.
        self._usual_rise += (min(rise, 3 * self._usual_rise + 1) - self._usual_rise) / 10
        return accepts(rise, share * self._usual_rise, self._rng)


def accepts(rise: float, temperature: float, rng: Random) -> bool:
    """The Metropolis criterion."""
    # (1.15 - u) / u is near enough to -log(u), whose last digit would depend on the processor.
    chance = rng.random() + 0.15
    return rise <= 0 or rise * chance <= temperature * (1.15 - chance)


def counted(steps: Generator[int, None, _Value]) -> Generator[int, None, tuple[_Value, int]]:
    """The same steps, which also return their total work."""
    total = 0
    try:
        while True:
            total += (work := next(steps))
            yield work
    except StopIteration as finished:
        return finished.value, total
