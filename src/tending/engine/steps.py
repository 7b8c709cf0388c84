"""Work that is cut into steps, so that whoever runs it can stop between them."""

from collections.abc import Generator
from typing import TypeVar

_Value = TypeVar("_Value")


def finished(steps: Generator[int, None, _Value]) -> _Value:
    """Run a generator to its end, and return its return value."""
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        value: _Value = stop.value
        return value
