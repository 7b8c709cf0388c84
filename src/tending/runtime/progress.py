"""Progress bars on standard error, which are erased when the work ends."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Show = Callable[[float, int], None]
"""Takes the seconds and the iterations used."""

Advance = Callable[[], object]
"""Counts one item."""

_REDRAW_SECONDS = 0.1


@contextmanager
def budget_bar(
    time_limit: float, max_iterations: float, describe: Callable[[], str], visible: bool
) -> Iterator[Show]:
    """A bar that fills towards the nearer of a search's limits, with `describe()` as its text."""
    if not (visible and _has_stderr()):
        yield lambda _seconds, _iterations: None
        return

    limited = min(time_limit, max_iterations) < math.inf
    layout = "{percentage:3.0f}%|{bar}| {elapsed} {desc}" if limited else "{elapsed} {desc}"
    with _bar(total=1, bar_format=layout) as bar:
        drawn = -math.inf

        def show(seconds: float, iterations: int) -> None:
            nonlocal drawn
            if seconds - drawn < _REDRAW_SECONDS:
                return
            drawn = seconds
            bar.n = max(_used_share(seconds, time_limit), _used_share(iterations, max_iterations))
            bar.set_description_str(describe())

        yield show


@contextmanager
def counting_bar(total: int, noun: str, visible: bool, done: int = 0) -> Iterator[Advance]:
    """A bar for work that comes in whole items."""
    if not (visible and _has_stderr()):
        yield lambda: None
        return

    with _bar(total=total, initial=done, unit=noun) as bar:
        yield bar.update


def _has_stderr() -> bool:
    """Whether standard error can be written. Without a console, as under pythonw, it is None."""
    return sys.stderr is not None and not getattr(sys.stderr, "closed", False)


def _bar(**settings: Any) -> Any:
    from tqdm import tqdm  # Importing it takes longer than many a solve.

    return tqdm(leave=False, dynamic_ncols=True, **settings)


def _used_share(used: float, limit: float) -> float:
    return used / limit if used < limit else 1
