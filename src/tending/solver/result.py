"""What `solve` returns, and how it explains itself."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from tending.bounds import explain
from tending.model import (
    Clock,
    Schedule,
    Time,
    clock_of,
    format_time,
    has_orders,
    order_book,
    order_lines,
    render_html,
    solution_of,
    summary,
    utilisation,
    with_unit,
)
from tending.solver.gaps import Saving, format_gap, gap_text, relative_gap, working_saving
from tending.solver.replanning.changes import PlanChanges

Status = Literal["optimal", "feasible"]
StoppedBy = Literal["optimality", "time_limit", "max_iterations", "interrupt"]

_SEARCH_PROOFS = {
    "search": "an exhaustive search ruled out anything shorter",
    "packing": "the jobs cannot be shared among the machines in less time",
    "paths": "the machines need that long in whatever order they do the jobs",
    "cpsat": "CP-SAT ruled out anything shorter",
}
_STOPS = {
    "optimality": "A better plan is known, but it moves more jobs.",
    "interrupt": "The search was interrupted.",
}
_LIMITS = {
    "time_limit": ("The time limit ended the search", "a longer one"),
    "max_iterations": ("The search used up its iterations", "more"),
}
_SMALL_GAP = 0.01
_FEW_ITERATIONS = 300
"""In a shorter run some methods have hardly begun, so a lack of gains says nothing."""
_STAGNANT_SHARE = 0.5
"""A longer search is not advised if this last share of the iterations has gained nothing."""


class Milestone(NamedTuple):
    """The best makespan and lower bound at some time during a run."""

    seconds: float
    makespan: Time
    lower_bound: Time


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """A checked schedule, and what is proven about the best possible one.

    Attributes:
        schedule: The best schedule found: the least tardy, and of those the shortest. It has passed
            `violations`.
        lower_bound: No schedule is shorter than this, unless it is more tardy than `schedule`.
        status: "optimal" exactly when both bounds are met, else "feasible".
        proof: Where the lower bound comes from: a key of `lower_bounds`, or "search" (the complete
            search), "packing" (an exact packing of the machines), "cycles" (the best repeating
            pattern of the kinds of job), "paths" (each machine's possible sequences) or "cpsat".
        stopped_by: "optimality", "time_limit", "max_iterations" or "interrupt".
        runtime: Seconds on the wall clock, set-up and final check included.
        iterations: Steps of the search. Pass it as `max_iterations` to repeat a one-worker run.
        history: A named (seconds, makespan, lower_bound) for the start and for each improvement.
        tardiness_bound: No schedule has less weighted tardiness than this; 0 without due dates.
        changes: After `replan`, how the schedule differs from the old plan; otherwise None.
        last_gain: The iteration in which the schedule or a bound last improved.
    """

    schedule: Schedule
    lower_bound: Time
    status: Status
    proof: str
    stopped_by: StoppedBy
    runtime: float
    iterations: int
    history: tuple[Milestone, ...]
    tardiness_bound: Time = 0
    changes: PlanChanges | None = None
    last_gain: int = 0

    @property
    def tardiness(self) -> Time:
        """The schedule's total weighted tardiness; 0 without due dates."""
        return self.schedule.tardiness

    @property
    def makespan(self) -> Time:
        """When the schedule's last job is unloaded."""
        return self.schedule.makespan

    @property
    def gap(self) -> float:
        """(makespan - lower_bound) / lower_bound: the most that the schedule can be too long by."""
        return relative_gap(self.makespan, self.lower_bound)

    @property
    def working_gap(self) -> float:
        """The gap in the time in which some server works, if there are shifts or long breaks.

        A plan that ends five minutes after closing time is a whole night longer, but only five
        working minutes. In other cells this is `gap`.
        """
        saving = _saving(self)
        return saving.share if saving else self.gap

    def __repr__(self) -> str:
        return (
            f"Result(status={self.status!r}, makespan={self.makespan}, "
            f"lower_bound={self.lower_bound}, proof={self.proof!r}, stopped_by={self.stopped_by!r})"
        )

    def __str__(self) -> str:
        rows = {}
        if self.schedule.instance.due is not None:
            rows["tardiness"] = format_time(self.tardiness)
            rows["tardiness bound"] = format_time(self.tardiness_bound)
        rows |= {
            "makespan": _show(self, self.makespan),
            "lower bound": _show(self, self.lower_bound),
            "gap": shown_gap(self),
            "runtime": f"{self.runtime:.2f} s",
        }
        by_order = has_orders(self.schedule.instance)
        orders = [*order_lines(order_book(self.schedule)), ""] if by_order else []
        return "\n".join([*orders, summary(f"Result: {self.status}", rows), *explanation(self)])

    def _repr_html_(self) -> str | None:
        return render_html(self)


def explanation(result: Result) -> list[str]:
    """Sentences on why the result is optimal, or else on its bounds and why the search stopped."""
    if result.schedule.instance.jobs == 0:
        return ["There are no jobs to schedule."]
    makespan, bound = _show(result, result.makespan), _show(result, result.lower_bound)
    reason = _SEARCH_PROOFS.get(result.proof) or explain(result.proof)
    lines = _punctuality(result)
    if lines:
        is_late = result.schedule.late_by.any()
        which = "with at most this tardiness" if is_late else "with every job on time"
        lines.append(f"No schedule {which} takes less than {bound}, because {reason}.")
        if result.status == "optimal":
            return [*lines, "So this schedule is optimal."]
    elif result.status == "optimal":
        return [f"{makespan} is optimal because {reason}."]
    else:
        lines.append(f"The optimum lies between {bound} and {makespan}.")
        lines.append(f"It is at least {bound} because {reason}.")
    if saving := _saving(result):
        time = with_unit(format_time(saving.time), result.schedule.instance.unit)
        lines.append(f"At most {time} of working time could be saved.")
    return [*lines, _why_stopped(result)]


def shown_gap(result: Result, *, in_full: bool = False) -> str:
    """The gap as everything shows it, such as "0.78%" or "0.78% in working time".

    `in_full` spells out what working time is, for a line that has the room.
    """
    saving = _saving(result)
    if saving and in_full:
        return f"{format_gap(saving.share)}, not counting hours when nobody works"
    return gap_text(result.gap, saving)


def _saving(result: Result) -> Saving | None:
    return working_saving(solution_of(result.schedule), result.makespan, result.lower_bound)


def _why_stopped(result: Result) -> str:
    """Why the search ended. More search is advised if the gap is wide and was narrowing."""
    if result.stopped_by not in _LIMITS:
        return _STOPS[result.stopped_by]
    if result.stopped_by == "max_iterations" and not result.iterations:
        return "No search was run."
    ended, longer = _LIMITS[result.stopped_by]
    if result.tardiness == result.tardiness_bound and result.working_gap <= _SMALL_GAP:
        return f"{ended}, with little left to gain."
    has_stagnated = result.last_gain < (1 - _STAGNANT_SHARE) * result.iterations
    if has_stagnated and result.iterations >= _FEW_ITERATIONS:
        return f"{ended}. The second half found nothing better, so searching longer may not help."
    return f"{ended}; {longer} may narrow the gap."


def _punctuality(result: Result) -> list[str]:
    """What is known of the least tardiness; nothing without due dates."""
    if result.schedule.instance.due is None:
        return []
    if not result.tardiness:
        is_late = result.schedule.late_by.any()
        return ["Only jobs with a weight of 0 are late." if is_late else "No job is late."]
    least, found = format_time(result.tardiness_bound), format_time(result.tardiness)
    if result.tardiness == result.tardiness_bound:
        return [f"No schedule has a weighted tardiness below {found}."]
    limit = f"but none has less than {least}" if result.tardiness_bound else "perhaps with none"
    return [f"A schedule with less tardiness may exist, {limit}."]


def quality(result: Result) -> dict[str, Any]:
    """What is known of the schedule as plain values, for JSON and a workbook's summary sheet."""
    busy, saving = utilisation(result.schedule), _saving(result)
    return {
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "tardiness": result.tardiness,
        "tardiness_bound": result.tardiness_bound,
        "late_jobs": int(result.schedule.late_by.astype(bool).sum()),
        "status": result.status,
        "proof": result.proof,
        "machine_utilisation": busy.machines,
        "server_utilisation": max(busy.servers.values()),
        "bottleneck": busy.bottleneck,
    } | ({"working_gap": saving.share} if saving else {})


def provenance(result: Result, rule: str | None = None) -> dict[str, Any]:
    """How the schedule came about as plain values: by a rule, or else by how much search."""
    search = {name: getattr(result, name) for name in ("stopped_by", "iterations", "runtime")}
    return {"rule": rule} | (dict.fromkeys(search) if rule else search)


def _show(result: Result, time: Time) -> str:
    instance = result.schedule.instance
    return (clock_of(instance) if instance.jobs else Clock(instance.unit)).end_text(time)
