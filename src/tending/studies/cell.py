"""Solve one set of jobs on more and more machines."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, islice
from time import perf_counter

from tending.bounds import lower_bound
from tending.model import (
    Instance,
    Schedule,
    TendingError,
    Time,
    quoted,
    read_count,
    schedule_of,
    solution_of,
    ticks_of,
)
from tending.runtime.interrupt import Interrupt, Stop, stopping_when
from tending.runtime.progress import Advance, counting_bar
from tending.solver import Result, solve
from tending.solver.options import check_options
from tending.studies.arguments import checked_number
from tending.studies.sizing import CellSize, Sizing, first_in_time

MAX_COUNTS = 1000

Rows = tuple[CellSize, ...]


def size_cell(
    instance: Instance,
    machines: Iterable[int] = range(1, 9),
    *,
    deadline: float | None = None,
    tolerance: float = 0.02,
    second_server: bool = True,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    workers: int = 1,
    progress: bool = False,
    stop: Stop | None = None,
) -> Sizing:
    """Find out how many machines the server can keep busy.

    Each count starts from the schedule of the one before, so makespans never rise with the count.
    Ctrl-C returns the counts reached so far, with `interrupted` set.

    Args:
        instance: The jobs and the cell. Its own number of machines is ignored.
        machines: The counts to compare.
        deadline: A makespan to be met with as few machines as possible.
        tolerance: More machines pay if they cut the makespan by more than this share.
        second_server: Whether to solve each count with `servers="separate"` as well.
        time_limit: Seconds for the whole call, or None. Time that one count does not need goes to
            the later ones.
        seed: As for `solve`.
        max_iterations: As for `solve`, for each count.
        workers: As for `solve`.
        progress: Whether to show a bar on standard error.
        stop: As for `solve`.

    Example:
        >>> sizing = size_cell(Instance([4] * 6, machines=1), range(1, 6), deadline=20)
        >>> [row.makespan for row in sizing.rows]
        [36, 20, 16, 16, 16]
        >>> sizing.enough, sizing.fewest, sizing.fewer_impossible
        (3, 2, True)
    """
    began = perf_counter()
    ticks_of(instance)  # Refuses anything but an Instance.
    counts = _checked_counts(machines)
    options = check_options(time_limit, seed, max_iterations, "auto", workers)
    tolerance = checked_number(
        "tolerance", tolerance, "Give a share from 0 to below 1, as 0.02.", below=1
    )
    if deadline is not None:
        deadline = checked_number("deadline", deadline, "Give a time of 0 or more.")
    both = second_server and instance.servers == "shared"

    search = partial(solve, seed=seed, max_iterations=max_iterations, workers=workers)
    solves = len(counts) * (2 if both else 1)
    with counting_bar(solves, "solve", progress) as bar, stopping_when(stop) as interrupt:
        series = _Series(search, interrupt, began + options.time_limit, solves)
        rows, floor = series.run(instance, counts, (), bar)
        two_servers: Rows = ()
        if both and not series.interrupted:
            two_servers, _ = series.run(instance.replace(servers="separate"), counts, rows, bar)

    two_servers = _with_shared_bounds(two_servers, ())
    rows = _with_shared_bounds(rows, two_servers)
    below = _bound_below(rows, first_in_time(rows, deadline))
    return Sizing(rows, two_servers, floor, deadline, tolerance, series.interrupted, below)


@dataclass
class _Series:
    """A series of solves that share one time limit and one Ctrl-C."""

    search: Callable[..., Result]
    interrupt: Interrupt
    end: float
    remaining: int
    interrupted: bool = False

    def run(
        self, instance: Instance, counts: list[int], known: Rows, advance: Advance
    ) -> tuple[Rows, Time]:
        """Solve each count, from its row in `known` if any. Also return a bound for all counts."""
        # More machines than jobs change nothing, so this bound holds for any number.
        floor = lower_bound(instance.replace(machines=max(instance.jobs, 1)))
        rows: list[CellSize] = []
        try:
            for index, count in enumerate(counts):
                earlier = [row.schedule for row in (*rows[-1:], *known[index : index + 1])]
                rows.append(self._solve(instance.replace(machines=count), earlier, floor))
                if count >= instance.jobs:
                    floor = max(floor, rows[-1].lower_bound)
                advance()
                self.interrupted |= self.interrupt.requested
                if self.interrupted:
                    break
        except KeyboardInterrupt:
            if not rows and not known:
                raise
            self.interrupted = True
        return tuple(rows), floor

    def _solve(self, instance: Instance, earlier: list[Schedule], floor: Time) -> CellSize:
        """A schedule stays feasible when a machine or a server is added, so start from the best."""
        initial = None
        seconds = max(self.end - perf_counter(), 0) / self.remaining
        self.remaining -= 1
        if earlier:
            best = min(earlier, key=lambda schedule: schedule.makespan)
            initial = schedule_of(instance, solution_of(best))
            if best.makespan <= floor:
                return CellSize(initial, floor)
        result = self.search(instance, time_limit=seconds, initial=initial)
        self.interrupted = result.stopped_by == "interrupt"
        return CellSize(result.schedule, max(result.lower_bound, floor))


def _with_shared_bounds(rows: Rows, two_servers: Rows) -> Rows:
    """A cell's bound also holds with fewer machines, and with one server instead of two."""
    bounds = [row.lower_bound for row in rows]
    for index, richer in enumerate(two_servers):
        bounds[index] = max(bounds[index], richer.lower_bound)
    bounds = list(accumulate(reversed(bounds), max))[::-1]
    return tuple(replace(row, lower_bound=bound) for row, bound in zip(rows, bounds, strict=True))


def _bound_below(rows: Rows, count: int | None) -> Time | None:
    """A bound for one machine fewer than `count`, and thereby for all smaller counts."""
    if count is None or count == 1:
        return None
    nearest = next(row for row in rows if row.machines >= count - 1)
    fewer = nearest.schedule.instance.replace(machines=count - 1)
    return max(nearest.lower_bound, lower_bound(fewer))


def _checked_counts(machines: Iterable[int]) -> list[int]:
    way_out = "Give the counts to compare, such as range(1, 9)."
    if isinstance(machines, str | bytes) or not isinstance(machines, Iterable):
        raise TendingError(f"machines: {quoted(machines)} is not a list of counts. {way_out}")
    counts = [read_count("machines", count, least=1) for count in islice(machines, MAX_COUNTS + 1)]
    if not counts:
        raise TendingError(f"machines: there is no count. {way_out}")
    if len(counts) > MAX_COUNTS:
        raise TendingError(f"machines: more than {MAX_COUNTS:,} counts. Give a narrower range.")
    return sorted(set(counts))
