"""`replan`: a new plan for what an old plan has left unfinished, close to the old one."""

import inspect
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from numbers import Real
from time import perf_counter
from typing import Any

from tending.model import (
    MAX_HORIZON,
    Instance,
    InternalError,
    Schedule,
    TendingError,
    clock_of,
    counted,
    notify,
    plain_time,
    quoted,
    read_point,
    schedule_of,
    solution_of,
    ticks_of,
    violations,
)
from tending.solver.driving.driver import assess, solve
from tending.solver.driving.options import check_options
from tending.solver.replanning.changes import plan_changes
from tending.solver.replanning.planned import converted
from tending.solver.replanning.stability.choice import USUAL_TOLERANCE, Choice, choose
from tending.solver.replanning.stability.old_plan import OldPlan
from tending.solver.replanning.stability.old_servers import with_old_servers
from tending.solver.replanning.state.remainder import remainder
from tending.solver.replanning.state.reports import Reports
from tending.solver.result import Milestone, Result

_MANY_MOVES = 10
"""A notice is given if a tolerance would save this many moves, and at least half of all moves."""


def replan(
    schedule: Schedule,
    now: object,
    instance: Instance | None = None,
    *,
    redo: Iterable[object] = (),
    done: Mapping[Any, int] | None = None,
    ends: Mapping[Any, object] | None = None,
    scrap: Mapping[Any, int] | None = None,
    lift: Iterable[object] = (),
    tolerance: float = 0,
    freeze: float | timedelta = 0,
    **options: Any,
) -> Result:
    """Plan the jobs that a schedule has not finished by `now`.

    The schedule is taken to have been followed until then, as far as the events allow. Jobs under
    way keep their machine and start. The new plan remembers what is finished, what each machine is
    set up for, where each server is and every event, so the same instance may be given next time.
    The old plan stays if it still holds and nothing better is found. The result's `changes` say
    what is different.

    Args:
        schedule: The old plan.
        now: A time or, with `starts_at`, a date and time. Nothing new begins before it.
        instance: The jobs and the cell as they are now, matched to the old ones by name. A new
            job is a rush order, a missing one is cancelled, and a longer one runs long.
        redo: The names of jobs that must begin again, though they are under way or finished.
        done: By lot, how many of its pieces are finished, whatever the plan supposes.
        ends: When the processing of a running piece ends, by its name, its lot or its machine.
        scrap: By lot, how many more of its finished pieces have turned out to be scrap.
        lift: The events that end now: the name of a machine or a person for their time off, or
            an argument such as "downtime", "absences", "servers" or "shifts".
        tolerance: The share, such as 0.02, by which the tardiness and the makespan may each exceed
            those of the best plan found, so that fewer jobs change their machine or their turn.
        freeze: Jobs that were to start within this time of `now` keep their machine and turn,
            unless an event forbids it.
        options: The options of `solve`, except `initial`.

    Raises:
        TendingError: If a job under way cannot be completed in the changed cell.

    Example:
        >>> from tending import Instance, solve
        >>> old = solve(Instance({"hub": 8, "pin": 2, "rod": 6}, machines=1)).schedule
        >>> replan(old, 11).schedule.instance.names
        ('pin', 'rod')
    """
    began = perf_counter()
    options = _with_defaults(options)
    checked = ("time_limit", "seed", "max_iterations", "method", "workers")
    limit = check_options(*(options[name] for name in checked)).time_limit
    solution_of(schedule)  # Refuses anything but a Schedule.
    changed = schedule.instance if instance is None else instance
    ticks_of(changed)  # Refuses anything but an Instance.
    share = _read_amount("tolerance", tolerance, "Give a share, such as 0.02 for 2%.")
    length: object = freeze
    if isinstance(freeze, timedelta):
        length = clock_of(changed).duration(freeze, "freeze")
    frozen = _read_amount("freeze", length, "Give a time in the instance's unit, or a timedelta.")
    reports = Reports(redo, done, ends, scrap, lift)
    present = read_now(schedule, now, changed)
    rest, planned, at_work, relieved = remainder(schedule, present, changed, reports)
    old = OldPlan(rest, planned, frozen, relieved)
    options["time_limit"] = max(limit - (perf_counter() - began), 0)
    choice = choose(old, share, options)
    _mention_moves(old, choice, share)
    plan = schedule_of(rest, with_old_servers(old.restored(choice.chosen), old.servers, at_work))
    result = replace(_result_for(plan, choice.searched), changes=plan_changes(schedule, plan))
    return replace(result, runtime=perf_counter() - began)


def read_now(schedule: Schedule, now: object, changed: Instance) -> Fraction:
    """The present time on the changed instance's clock. It may not lie before the plan's own.

    A weekday or a time of day means its first occurrence in the plan. If that is almost a week
    ahead or after the plan's end, an occurrence before the plan was probably meant, and is refused.
    """
    old = schedule.instance
    since, end = (converted(time, old, changed) for time in (old.now, schedule.makespan))
    time = read_point(now, "now", changed, after=max(since, Fraction(0)))
    earlier = read_point(now, "now", changed)
    if earlier < since <= time:
        almost_a_week = clock_of(changed).duration(timedelta(days=6), "now")
        if time - since > almost_a_week or (old.jobs and time >= end):
            time = earlier
    if time < since:
        given, first = (clock_of(changed).text(plain_time(each)) for each in (time, since))
        with_date = ", with its date" if changed.starts_at else ""
        raise TendingError(
            f"now: {given} is before the plan begins, at {first}. Give a later one{with_date}."
        )
    return time


def _with_defaults(options: dict[str, Any]) -> dict[str, Any]:
    """All options for `solve`, with its defaults for those that are not given."""
    defaults = {
        name: parameter.default
        for name, parameter in inspect.signature(solve).parameters.items()
        if name not in ("instance", "initial")
    }
    for name in options:
        if name not in defaults:
            own = inspect.signature(replan).parameters.values()
            known = [*(x.name for x in own if x.kind is x.KEYWORD_ONLY), *defaults]
            raise TendingError(f"replan: there is no {name}=. Use {', '.join(known)}.")
    return defaults | options


def _read_amount(argument: str, value: Any, way_out: str) -> Fraction:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise TendingError(f"{argument}: {quoted(value)} is not a number of 0 or more. {way_out}")
    return Fraction(str(min(value, MAX_HORIZON)))


def _mention_moves(old: OldPlan, choice: Choice, tolerance: Fraction) -> None:
    """Give a notice if frozen jobs have moved, or if many jobs have moved for a small gain."""
    if not old.keeps_frozen(choice.chosen):
        notify("freeze: no plan was found in which all frozen jobs keep their turns.")
    if not tolerance:
        moves, fewer = old.moves(choice.chosen), old.moves(choice.with_usual_tolerance)
        if moves >= max(fewer + _MANY_MOVES, 2 * fewer):
            share = float(USUAL_TOLERANCE)
            notify(
                f"This plan moves {counted(moves, 'job')} for a gain of at most {share:.0%}. "
                f"With tolerance={share} (--tolerance {share:.0%}), {fewer or 'none'} would move."
            )


def _result_for(plan: Schedule, searched: Result) -> Result:
    """The result for the chosen plan, with those bounds of the search that hold for it.

    The search's bound on the makespan holds only for plans with no more tardiness than its own.
    """
    if found := violations(plan):
        raise InternalError(f"Replanning made an infeasible schedule. {found[0]}")
    result = replace(searched, schedule=plan)
    if plan.tardiness > searched.tardiness:
        plain = assess(plan)
        result = replace(result, lower_bound=plain.lower_bound, proof=plain.proof)
    own, best = (solution_of(each).objective for each in (plan, searched.schedule))
    if own < best:  # The stable search or the tidying has beaten the search.
        is_optimal = (plan.tardiness, plan.makespan) == (result.tardiness_bound, result.lower_bound)
    else:
        is_optimal = own == best and searched.status == "optimal"
    last = Milestone(searched.runtime, plan.makespan, result.lower_bound)
    history = searched.history
    if last[1:] != history[-1][1:]:  # More than the time has changed.
        history += (last,)
    return replace(result, status="optimal" if is_optimal else "feasible", history=history)
