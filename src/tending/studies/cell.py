"""Solve one set of jobs with more and more machines and servers."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from itertools import accumulate, islice
from time import perf_counter
from typing import Any

from tending.bounds import lower_bound
from tending.model import (
    MAX_SERVERS,
    Instance,
    Schedule,
    Solution,
    TendingError,
    Time,
    counted,
    looks_like_moment,
    quoted,
    read_count,
    read_point,
    schedule_of,
    solution_of,
    ticks_of,
    violations,
)
from tending.runtime.interrupt import Interrupt, Stop, stopping_when
from tending.runtime.progress import Advance, counting_bar
from tending.solver import Result, solve
from tending.solver.driving.notices import no_notices
from tending.solver.driving.options import check_options
from tending.studies.additions import Addition, LargerCell, larger_cells
from tending.studies.arguments import checked_number
from tending.studies.rows import (
    CellSize,
    Rows,
    fewest_for_deadline,
    machine_differences,
    people_differ,
)
from tending.studies.sizing import Sizing

MAX_COUNTS = 1000
_USUAL_COUNTS = range(1, 9)
_WAY_OUT = "Give the counts to compare, such as range(1, 9)."


def size_cell(
    instance: Instance,
    machines: Iterable[int] = _USUAL_COUNTS,
    *,
    deadline: Any = None,
    tolerance: float = 0.02,
    second_server: bool = True,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    workers: int = 1,
    progress: bool = False,
    stop: Stop | None = None,
    crews: Iterable[int] = (),
    like: str | Iterable[str] | None = None,
    new_shifts: str | Iterable[str] = (),
) -> Sizing:
    """Find out how many machines the servers can keep busy, and what more servers would gain.

    Each count starts from the schedule of the one before, so makespans never rise with the count.
    Ctrl-C returns the counts reached so far, with `interrupted` set. Due dates are set aside, as
    every cell is planned for the least makespan.

    Args:
        instance: The jobs and the cell. Its own number of machines counts only for additions.
        machines: The counts to compare. Where the machines differ, only their own count is solved.
        deadline: A makespan, or a date and time, to be met with as few machines as possible.
        tolerance: More machines pay if they cut the makespan by more than this share of
            the time from when work can first begin.
        second_server: Whether to solve each count with `servers="separate"` as well.
        time_limit: Seconds for the whole call, or None. Time that one count does not need goes to
            the later ones.
        seed: As for `solve`.
        max_iterations: As for `solve`, for each count.
        workers: As for `solve`.
        progress: Whether to show a bar on standard error.
        stop: As for `solve`.
        crews: Numbers of alike servers to solve each count with as well.
        like: The people and machines of which to try one more, each by itself. The newcomer has
            their hours and skills. By default one of each kind is tried, if the people have names
            or differ, or if the machines differ.
        new_shifts: Weekly hours, on each of which to try one more person with all skills.

    Example:
        >>> sizing = size_cell(Instance([4] * 6, machines=1), range(1, 6), deadline=20)
        >>> [row.makespan for row in sizing.rows]
        [36, 20, 16, 16, 16]
        >>> sizing.enough, sizing.fewest, sizing.fewer_impossible
        (3, 2, True)
    """
    began = perf_counter()
    ticks_of(instance)  # Refuses anything but an Instance.
    counts, crew_sizes = _checked_counts("machines", machines), _checked_counts("crews", crews)
    if machine_differences(instance) and counts == list(_USUAL_COUNTS):
        counts = [instance.machines]
    _check_counts(instance, counts, crew_sizes)
    options = check_options(time_limit, seed, max_iterations, "auto", workers)
    tolerance = checked_number(
        "tolerance", tolerance, "Give a share from 0 to below 1, as 0.02.", below=1
    )
    if looks_like_moment(deadline) or isinstance(deadline, timedelta):
        deadline = float(read_point(deadline, "deadline", instance, end_of_day=True))
    if deadline is not None:
        deadline = checked_number("deadline", deadline, "Give a time of 0 or more.")
    has_due_dates = instance.due is not None
    cell = instance.replace(due=None) if has_due_dates else instance
    if larger := larger_cells(cell, like, new_shifts):
        counts = sorted({*counts, cell.machines})
    try_separate = second_server and cell.servers == "shared" and not people_differ(cell)
    staffings = _staffings(cell, crew_sizes, try_separate)

    search = partial(solve, seed=seed, max_iterations=max_iterations, workers=workers)
    solves = len(counts) * len(staffings)
    if larger:
        solves += len(larger) + 1  # The additions, and the baseline.
    found: dict[str | int, Rows] = {}
    with counting_bar(solves, "solve", progress) as bar, stopping_when(stop) as interrupt:
        series = _Series(search, interrupt, began + options.time_limit, solves)
        added = series.solve_additions(cell, larger, bar)
        weaker: Rows = ()
        for staffed in staffings:
            # Even after Ctrl-C the cell's own servers get a row, so that there is one to show.
            if not series.interrupted or staffed.servers == cell.servers:
                weaker, own_floor = series.solve_counts(staffed, counts, weaker, bar)
                found[staffed.servers] = weaker
                if staffed.servers == cell.servers:
                    floor = own_floor

    stronger: Rows = ()
    for servers in reversed(found):
        found[servers] = stronger = _with_shared_bounds(found[servers], stronger)
    if not (rows := found.pop(cell.servers)):
        raise KeyboardInterrupt  # A second Ctrl-C came before the first row was ready.
    two_servers = found.pop("separate", ()) if try_separate else ()
    others = {_crew(each[0].schedule.instance): each for each in found.values() if each}
    own = next((row for row in rows if row.machines == cell.machines), series.baseline)
    return Sizing(
        rows=rows,
        two_servers=two_servers,
        floor=floor,
        deadline=deadline,
        tolerance=tolerance,
        interrupted=series.interrupted,
        crews=others,
        additions=_ranked(added, own) if own else (),
        _bound_below_fewest=_bound_below(rows, fewest_for_deadline(rows, deadline)),
        _had_due_dates=has_due_dates,
    )


def _staffings(cell: Instance, crew_sizes: list[int], try_separate: bool) -> list[Instance]:
    """The cell with its own servers and with each other kind, from the weakest to the strongest."""
    cells = [cell, *(cell.replace(servers=x) for x in crew_sizes if x != _server_rank(cell))]
    if try_separate:
        cells.append(cell.replace(servers="separate"))
    return sorted(cells, key=_server_rank)


@dataclass
class _Series:
    """A series of solves that share one time limit and one Ctrl-C.

    Attributes:
        end: When the time limit is reached, by `perf_counter`.
        remaining: How many solves are still to share the time until then.
        baseline: The plan of the cell as it is, from which the additions have started.
    """

    search: Callable[..., Result]
    interrupt: Interrupt
    end: float
    remaining: int
    interrupted: bool = False
    baseline: CellSize | None = None

    def solve_additions(
        self, cell: Instance, larger: list[LargerCell], advance: Advance
    ) -> dict[str, CellSize]:
        """Solve the cell, and then each larger cell from its plan.

        The cell's own row starts from that plan too, so that a longer search does not pass for
        the gain of an addition.
        """
        if not larger:
            return {}
        rows: dict[str, CellSize] = {}
        self.baseline = self._solve(cell, [], 0)
        self._note_step(advance)
        for name, instance in larger:
            if self.interrupted:
                break
            rows[name] = self._solve(instance, [self.baseline.schedule], 0)
            self._note_step(advance)
        return rows

    def solve_counts(
        self, instance: Instance, counts: list[int], known: Rows, advance: Advance
    ) -> tuple[Rows, Time]:
        """A row for each count of machines, and a lower bound that holds for all counts.

        Each solve starts from the row before it, or from the row with weaker servers in `known`.
        """
        alike = not machine_differences(instance)
        floor = _bound_for_any_count(instance) if alike else 0
        rows: list[CellSize] = []
        try:
            for index, count in enumerate(counts):
                earlier = [row.schedule for row in (*rows[-1:], *known[index : index + 1])]
                cell = instance if count == instance.machines else instance.replace(machines=count)
                if self.baseline and self.baseline.schedule.instance == cell:
                    earlier.append(self.baseline.schedule)
                rows.append(self._solve(cell, earlier, floor))
                if alike and count >= instance.jobs:
                    floor = max(floor, rows[-1].lower_bound)
                self._note_step(advance)
                if self.interrupted:
                    break
        except KeyboardInterrupt:
            if not rows and not known:
                raise
            self.interrupted = True
        return tuple(rows), floor

    def _note_step(self, advance: Advance) -> None:
        advance()
        self.interrupted |= self.interrupt.requested

    def _solve(self, instance: Instance, earlier: list[Schedule], floor: Time) -> CellSize:
        """A schedule stays feasible when a machine or a server is added, so start from the best."""
        initial = None
        seconds = max(self.end - perf_counter(), 0) / self.remaining
        self.remaining -= 1
        if earlier:
            best = min(earlier, key=lambda schedule: schedule.makespan)
            initial = _carried_over(best, instance)
            if initial and best.makespan <= floor:
                return CellSize(initial, floor)
        with no_notices():  # They would come again for every count.
            result = self.search(instance, time_limit=seconds, initial=initial)
        self.interrupted |= result.stopped_by == "interrupt"
        return CellSize(result.schedule, max(result.lower_bound, floor))


def _bound_for_any_count(instance: Instance) -> Time:
    """A bound for any number of alike machines, as more machines than jobs change nothing."""
    if instance.machine_shifts and instance.jobs > MAX_SERVERS:
        return 0  # So many machines cannot have hours.
    return lower_bound(instance.replace(machines=max(instance.jobs, 1)))


def _ranked(added: dict[str, CellSize], own: CellSize) -> tuple[Addition, ...]:
    """The additions, the best first.

    If the cell's own plan is the shorter one, an addition takes that plan, as it can follow it too.
    """
    additions = []
    for name, row in added.items():
        is_beaten = own.makespan < row.makespan
        plan = _carried_over(own.schedule, row.schedule.instance) if is_beaten else None
        additions.append(Addition(name, replace(row, schedule=plan or row.schedule), own))
    return tuple(sorted(additions, key=lambda each: each.cell.makespan))


def _crew(instance: Instance) -> int:
    return ticks_of(instance).crew


def _server_rank(instance: Instance) -> float:
    """A sort key: one server, then a separate pair, then two alike servers, three, and so on.

    Servers of a higher rank can follow any plan that was made for a lower rank.
    """
    return 1.5 if instance.servers == "separate" else _crew(instance)


def _carried_over(schedule: Schedule, instance: Instance) -> Schedule | None:
    """The same plan in a cell with no fewer machines and no weaker servers.

    A loader and an unloader can share one server's work: each skips some stops of its route, and
    no detour is quicker than the direct way. A newcomer's hours may need a finer tick.

    None if a new server has to take over an operation under way, for which the plan has nobody.
    """
    plan, ticks = solution_of(schedule), ticks_of(instance)
    finer = int(plan.ticks.tick / ticks.tick)
    decisions: dict[str, Any] = {"machine": plan.machine}
    if "unload_start" in plan.decisions:
        decisions["unload_start"] = plan.unload_start * finer
    if _crew(instance) > 1:
        decisions["load_server"], decisions["unload_server"] = plan.server
    carried = schedule_of(instance, Solution(ticks, plan.start * finer, **decisions))
    return None if ticks.started and violations(carried) else carried


def _with_shared_bounds(rows: Rows, stronger: Rows) -> Rows:
    """A cell's bound also holds with fewer machines, and with weaker servers."""
    bounds = [row.lower_bound for row in rows]
    for index, row in enumerate(stronger[: len(rows)]):
        bounds[index] = max(bounds[index], row.lower_bound)
    bounds = list(accumulate(reversed(bounds), max))[::-1]
    return tuple(replace(row, lower_bound=bound) for row, bound in zip(rows, bounds, strict=True))


def _bound_below(rows: Rows, count: int | None) -> Time | None:
    """A bound for one machine fewer than `count`, and thereby for all smaller counts."""
    if count is None or count == 1:
        return None
    if machine_differences(rows[0].schedule.instance):
        return 0  # Nothing says which machine would go.
    nearest = next(row for row in rows if row.machines >= count - 1)
    fewer = nearest.schedule.instance.replace(machines=count - 1)
    return max(nearest.lower_bound, lower_bound(fewer))


def _checked_counts(argument: str, given: Iterable[int]) -> list[int]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise TendingError(f"{argument}: {quoted(given)} is not a list of counts. {_WAY_OUT}")
    counts = [read_count(argument, count, least=1) for count in islice(given, MAX_COUNTS + 1)]
    if len(counts) > MAX_COUNTS:
        raise TendingError(f"{argument}: more than {MAX_COUNTS:,} counts. Give a narrower range.")
    return sorted(set(counts))


def _check_counts(instance: Instance, counts: list[int], crews: list[int]) -> None:
    if crews and people_differ(instance):
        raise TendingError(
            "crews: the servers have hours or skills of their own, so a count does not say who "
            "there would be. To add a person, give like= (--like) or new_shifts= (--new-shift)."
        )
    if not counts:
        raise TendingError(f"machines: there is no count. {_WAY_OUT}")
    if (differing := machine_differences(instance)) and counts != [own := instance.machines]:
        raise TendingError(
            f"machines: they differ in {' and '.join(differing)}, so a count does not say which "
            f"there would be. Give machines=[{own}] (-m {own}) to see what one more machine or "
            f"server would gain beside these {counted(own, 'machine')}."
        )
