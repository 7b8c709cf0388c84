"""`solve`: start from the rules, step a search until something says stop, check the answer."""

import random
from collections.abc import Callable, Generator
from contextlib import closing
from functools import partial
from math import inf
from time import perf_counter

from tending.bounds import tardiness_bound, tick_bounds
from tending.model import (
    Instance,
    InternalError,
    Schedule,
    Solution,
    TendingError,
    Ticks,
    format_time,
    makespan_ticks,
    naming_misfits,
    order_book,
    schedule_of,
    solution_of,
    tardiness_alone,
    ticks_of,
    violations,
)
from tending.runtime.interrupt import Interrupt, Stop, deferred_interrupt
from tending.runtime.progress import Show, budget_bar
from tending.solver.driving import cpsat, portfolio
from tending.solver.driving.ahead import search_ahead
from tending.solver.driving.notices import give_notices
from tending.solver.driving.opening import best_of, open_incumbent
from tending.solver.driving.options import Options, check_callback, check_initial, check_options
from tending.solver.driving.workers import search_in_parallel
from tending.solver.gaps import gap_text, relative_gap, working_saving
from tending.solver.improving import tidied, tidying_work
from tending.solver.incumbent import Incumbent
from tending.solver.result import Milestone, Result, StoppedBy

_MAX_MILESTONES = 10_000
_TIDYING_SHARE = 0.1
"""The largest share of the time limit that is reserved for tidying."""
_TIDYING_GRACE = 0.05
"""The seconds by which tidying may overrun the time limit."""


def solve(
    instance: Instance,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    initial: Schedule | None = None,
    method: str = "auto",
    workers: int = 1,
    progress: bool = False,
    on_improve: Callable[[Schedule], object] | None = None,
    *,
    stop: Stop | None = None,
) -> Result:
    """Find the best schedule, and prove it the best if the limits allow.

    The best has the least weighted tardiness, and among those the least makespan.
    The result is never worse than the rules or `initial`. It is tidied at the end, so that no load
    or unload could be done sooner and no changeover is found to be needless.

    Ctrl-C returns the best schedule so far with `stopped_by == "interrupt"`; a loop over instances
    should look for that and stop too. Python gives Ctrl-C to the main thread alone, so a call in
    another thread needs `stop`.

    Args:
        instance: The jobs and the cell.
        time_limit: Seconds for the whole call, or None for no limit. One rule, the paper's
            bounds and the final check always run. From 50,000 jobs, or 2,000 in a real cell, the
            other rules give way to the limit and to `stop`; a limit of 0 runs them all.
        seed: The same seed and `max_iterations` give the same schedule on any machine, provided
            that the time limit does not come first.
        max_iterations: Steps of the search in each worker, a few milliseconds each.
        initial: A feasible schedule of this instance to start from.
        method: "auto", or "cpsat" to hand over to OR-Tools after a short search of our own.
        workers: Processes that search with different seeds and share what they find, this one
            included. With "cpsat", the number of CP-SAT's threads.
        progress: Whether to show a bar with the makespan, bound and gap on standard error.
        on_improve: Called with the best starting schedule, then with each better one. It may
            raise `KeyboardInterrupt` to stop as Ctrl-C does.
        stop: A function, such as `event.is_set`, that is called before every step. Once it
            returns something true, the search ends as after Ctrl-C.

    Raises:
        TendingError: If an argument makes no sense, or the method's extra is not installed.

    Example:
        Every list order gives 9 here; the optimum keeps a machine waiting.

        >>> from tending import Instance
        >>> result = solve(Instance([2, 2, 2], machines=2))
        >>> result.makespan, result.status
        (8, 'optimal')
    """
    began = perf_counter()
    with deferred_interrupt(stop) as interrupt:
        ticks_of(instance)  # Refuses anything but an Instance.
        options = check_options(time_limit, seed, max_iterations, method, workers)
        check_callback(on_improve)
        if initial is not None:
            check_initial(initial, instance)
        run = _Run(instance, initial, began, options.time_limit, interrupt, on_improve)
        try:
            limits = options.time_limit, options.max_iterations
            with budget_bar(*limits, run.status_line, progress) as show:
                stopped_by = run.search(options, interrupt, show)
        except KeyboardInterrupt:
            stopped_by = "interrupt"
        schedule = run.last_schedule(options.time_limit, interrupt)
        give_notices(schedule)
    # Even a Ctrl-C that came too late to stop anything is reported, so that a batch can stop.
    return run.result(schedule, "interrupt" if interrupt.requested else stopped_by)


def assess(schedule: Schedule) -> Result:
    """Set a feasible schedule beside the lower bounds, without searching.

    The result's `stopped_by` is "optimality" if a bound meets it, else "max_iterations" (of 0).

    Raises:
        TendingError: If the schedule is infeasible.

    Example:
        >>> from tending import Instance, lpt_schedule
        >>> result = assess(lpt_schedule(Instance([2, 2, 2], machines=2)))
        >>> result.makespan, result.status
        (9, 'feasible')
    """
    began = perf_counter()
    if found := violations(schedule):
        raise TendingError(f"The schedule is infeasible. {found[0]} Repair it first.")
    ticks = ticks_of(schedule.instance)
    incumbent = Incumbent(
        solution_of(schedule).on(ticks), *best_of(tick_bounds(ticks)), tardiness_bound(ticks)
    )
    _count_orders_late_alone(incumbent, schedule)
    exact = solution_of(schedule)
    shortest = makespan_ticks(schedule) == incumbent.lower
    optimal = shortest and exact.objective.tardiness == incumbent.tardiness_bound * exact.division
    lower_bound = schedule.makespan if shortest else ticks.to_user(incumbent.lower)
    seconds = perf_counter() - began
    return Result(
        schedule=schedule,
        lower_bound=lower_bound,
        status="optimal" if optimal else "feasible",
        proof=incumbent.proof,
        stopped_by="optimality" if optimal else "max_iterations",
        runtime=seconds,
        iterations=0,
        history=(Milestone(seconds, schedule.makespan, lower_bound),),
        tardiness_bound=incumbent.solution.cost(incumbent.tardiness_bound),
    )


def _count_orders_late_alone(incumbent: Incumbent, schedule: Schedule) -> None:
    """Raise the tardiness bound by the orders that the reports find late even when run alone."""
    if (known := incumbent.tardiness_bound) < incumbent.tardiness:
        incumbent.raise_tardiness_bound(tardiness_alone(order_book(schedule), known))


def _steps(
    ticks: Ticks, incumbent: Incumbent, options: Options
) -> Generator[int | None, None, None]:
    """The chosen search: a number for each iteration, None for each wait on another process."""
    if ticks.is_finite and ticks.without_far_calendars(2 * incumbent.upper) is ticks:
        return _finite_steps(ticks, incumbent, options)
    return search_ahead(incumbent, partial(_finite_steps, options=options))


def _finite_steps(
    ticks: Ticks, incumbent: Incumbent, options: Options
) -> Generator[int | None, None, None]:
    if options.method == "cpsat":
        yield from cpsat.search(ticks, incumbent, options)
    elif options.workers > 1:
        yield from search_in_parallel(ticks, incumbent, options)
    else:
        yield from portfolio.search(ticks, incumbent, random.Random(options.seed))


class _Run:
    """One call of `solve`. It reads the clock, so that no search method has to."""

    def __init__(
        self,
        instance: Instance,
        initial: Schedule | None,
        began: float,
        time_limit: float,
        interrupt: Interrupt,
        on_improve: Callable[[Schedule], object] | None,
    ) -> None:
        self._instance, self._began, self._on_improve = instance, began, on_improve
        self._ticks = ticks_of(instance)
        given = None if initial is None else solution_of(initial)
        with naming_misfits(instance):
            self._incumbent = open_incumbent(
                self._ticks, given, time_limit, self._seconds, lambda: interrupt.requested
            )
        self._iterations = self._last_gain = 0
        self._history: list[Milestone] = []
        self._last_milestone: tuple[int, int] | None = None
        self._tidied: Solution | None = None
        self._tidying_seconds = min(tidying_work(self._ticks) / 1e6, time_limit * _TIDYING_SHARE)
        self._check(self._incumbent.solution)
        self._add_milestone()

    def search(self, options: Options, interrupt: Interrupt, show: Show) -> StoppedBy:
        """Step the search until there is a reason to stop, and return the reason."""
        incumbent = self._incumbent
        announced = None
        if options.method == "cpsat":
            cpsat.check_usable(incumbent)
        with closing(_steps(self._ticks, incumbent, options)) as steps:
            exhausted = False
            while True:
                if self._on_improve is not None:
                    schedule = self._tidy(options.time_limit, interrupt)
                    if schedule is not announced:
                        announced = schedule
                        self._on_improve(schedule)
                self._add_milestone()
                seconds = self._seconds()
                show(seconds, self._iterations)
                if interrupt.requested:
                    return "interrupt"
                if incumbent.closed:
                    return "optimality"
                if exhausted or self._iterations >= options.max_iterations:
                    return "max_iterations"
                if seconds + self._check_seconds + self._tidying_seconds >= options.time_limit:
                    return "time_limit"
                before = incumbent.state
                try:
                    if next(steps) is not None:
                        self._iterations += 1
                except StopIteration:
                    exhausted = True
                if incumbent.state != before:
                    self._last_gain = self._iterations

    def status_line(self) -> str:
        """The makespan, the bound and the gap, as the progress bar shows them."""
        _, makespan, bound = self._history[-1]
        saving = working_saving(self._incumbent.solution, makespan, bound)
        gap = gap_text(relative_gap(makespan, bound), saving)
        late = self._incumbent.solution.cost(self._incumbent.tardiness)
        tardiness = "" if self._ticks.due is None else f"tardiness {format_time(late)}, "
        return f"{tardiness}makespan {format_time(makespan)}, bound {format_time(bound)}, gap {gap}"

    def last_schedule(self, time_limit: float, interrupt: Interrupt) -> Schedule:
        """The schedule to return. What tidying has gained counts towards the proof."""
        schedule = self._tidy(time_limit, interrupt)
        self._incumbent.offer(solution_of(schedule))
        _count_orders_late_alone(self._incumbent, schedule)
        return schedule

    def result(self, schedule: Schedule, stopped_by: StoppedBy) -> Result:
        """Sum up the run."""
        self._add_milestone()
        if self._incumbent.closed and stopped_by != "interrupt":
            stopped_by = "optimality"
        return Result(
            schedule=schedule,
            lower_bound=self._history[-1].lower_bound,
            status="optimal" if self._incumbent.closed else "feasible",
            proof=self._incumbent.proof,
            stopped_by=stopped_by,
            runtime=self._seconds(),
            iterations=self._iterations,
            history=tuple(self._history),
            last_gain=self._last_gain,
            tardiness_bound=self._incumbent.solution.cost(self._incumbent.tardiness_bound),
        )

    def _seconds(self) -> float:
        return perf_counter() - self._began

    def _tidy(self, time_limit: float, interrupt: Interrupt) -> Schedule:
        """The best schedule so far, tidied and checked once however often it is asked for.

        Tidying can shorten a plan, so an earlier incumbent may have given the better schedule.
        """
        solution, began = self._incumbent.solution, self._seconds()
        if solution is not self._tidied:
            end = began if interrupt.requested else time_limit - self._check_seconds
            end = max(end, began) + _TIDYING_GRACE if time_limit else inf
            tidy = tidied(solution, lambda: self._seconds() < end)
            earlier = solution_of(self._checked)
            if tidy is not earlier and (self._tidied is None or tidy.objective < earlier.objective):
                self._check(tidy)
            self._tidied = solution
        return self._checked

    def _check(self, solution: Solution) -> None:
        """Build and check a schedule. The time that this takes is reserved for the last check."""
        before = self._seconds()
        schedule = schedule_of(self._instance, solution)
        if found := violations(schedule):
            raise InternalError(f"The solver made an infeasible schedule. {found[0]}")
        self._checked = schedule
        self._check_seconds = self._seconds() - before

    def _add_milestone(self) -> None:
        """Add a milestone if either bound has moved. Thinning the later ones caps the memory."""
        best = min(self._incumbent.solution.objective, solution_of(self._checked).objective)
        state = best.makespan, self._incumbent.lower
        if state == self._last_milestone:
            return
        if len(self._history) >= _MAX_MILESTONES:
            del self._history[_MAX_MILESTONES // 2 :: 2]
        upper, lower = (self._ticks.to_user(value) for value in state)
        self._history.append(Milestone(self._seconds(), upper, lower))
        self._last_milestone = state
