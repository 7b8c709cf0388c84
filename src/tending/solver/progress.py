"""The progress bar: time or iterations used, with the makespan, the bound and the gap."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tending.model import format_time
from tending.solver.options import Options
from tending.solver.result import Milestone, format_gap, relative_gap

Show = Callable[[float, int, Milestone], None]
"""Takes the seconds and the iterations used, and the latest milestone."""

_REDRAW_SECONDS = 0.1


@contextmanager
def progress_bar(options: Options, visible: bool) -> Iterator[Show]:
    """A bar on standard error, which fills towards the nearer limit and is wiped at the end."""
    if not visible:
        yield lambda _seconds, _iterations, _latest: None
        return

    from tqdm import tqdm  # Importing it takes longer than many a solve.

    limited = min(options.time_limit, options.max_iterations) < math.inf
    layout = "{percentage:3.0f}%|{bar}| {elapsed} {desc}" if limited else "{elapsed} {desc}"
    with tqdm(total=1, bar_format=layout, leave=False, dynamic_ncols=True) as bar:
        drawn = -math.inf

        def show(seconds: float, iterations: int, latest: Milestone) -> None:
            nonlocal drawn
            if seconds - drawn < _REDRAW_SECONDS:
                return
            drawn = seconds
            bar.n = max(
                _share(seconds, options.time_limit), _share(iterations, options.max_iterations)
            )
            bar.set_description_str(_describe(latest))

        yield show


def _share(used: float, limit: float) -> float:
    return used / limit if used < limit else 1


def _describe(latest: Milestone) -> str:
    _, makespan, bound = latest
    gap = format_gap(relative_gap(makespan, bound))
    return f"makespan {format_time(makespan)}, bound {format_time(bound)}, gap {gap}"
