"""What every search starts from: the best of LS, LPT and the user's schedule, and the bounds.

All this takes about three times as long as LPT alone. That is nothing up to 100,000 jobs, but with
a million it could break a time limit in which LPT fits. So when time may be short, a second process
does LS while this one does LPT, and the stronger bounds run only if there is time left for them.
"""

from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress

from tending.bounds import tick_bounds
from tending.bounds.catalogue import PAPER
from tending.engine import insert, lpt_order
from tending.model import IntArray, Schedule, TendingError, Ticks, start_ticks
from tending.solver.board import Board
from tending.solver.processes import Link, child, usable_cores

_MANY_JOBS = 150_000
"""With fewer, LS is done before another process has started."""

_SECONDS_PER_JOB = 1e-5
"""More than the whole opening takes."""

_BOUNDS_PER_LPT = 0.6
"""The time that the stronger bounds may take, as a share of LPT's."""

_GRACE_SECONDS = 0.15


def open_board(
    ticks: Ticks, initial: Schedule | None, time_limit: float, seconds: Callable[[], float]
) -> tuple[Board, IntArray]:
    """The first board, and the machines of its schedule. `seconds` tells the time used so far."""
    hurried = ticks.jobs >= _MANY_JOBS and 0 < time_limit < ticks.jobs * _SECONDS_PER_JOB
    # Rounding down to ticks keeps a schedule feasible. Listed first, the user's wins a tie.
    openings = [] if initial is None else [(start_ticks(initial), initial.machine)]
    with ExitStack() as stack:
        link = None
        if hurried and usable_cores() > 1:
            with suppress(TendingError, OSError):  # Without a process it only takes longer.
                link = stack.enter_context(child(_send_ls, ticks))
        openings.append(insert(ticks, lpt_order(ticks)))
        if hurried and seconds() * (1 + _BOUNDS_PER_LPT) > time_limit + _GRACE_SECONDS:
            bounds = {bound.__name__: bound(ticks) for bound in PAPER}
        else:
            bounds = tick_bounds(ticks)
        openings.append((link and link.receive(timeout=None)) or insert(ticks, None))
    start, machine = min(openings, key=lambda pair: (pair[0] + ticks.length).max(initial=0))
    return Board(ticks, start, *best_of(bounds)), machine


def best_of(bounds: Mapping[str, int]) -> tuple[int, str]:
    """The highest bound and its name; of equal ones, the first."""
    proof = max(bounds, key=bounds.__getitem__)
    return bounds[proof], proof


def _send_ls(link: Link, ticks: Ticks) -> None:
    link.send(insert(ticks, None))
