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
    summary,
    utilisation,
)
from tending.solver.replanning.changes import PlanChanges

Status = Literal["optimal", "feasible"]
StoppedBy = Literal["optimality", "time_limit", "max_iterations", "interrupt"]

_SEARCH_PROOFS = {
    "search": "an exhaustive search ruled out anything shorter",
    "packing": "the jobs cannot be shared among the machines in less time",
    "cpsat": "CP-SAT ruled out anything shorter",
}
_STOPS = {
    "optimality": "A better plan is known, but it moves more jobs.",
    "time_limit": "The time limit ended the search; a longer one may narrow the gap.",
    "max_iterations": "The search used up its iterations; more may narrow the gap.",
    "interrupt": "The search was interrupted.",
}


class Milestone(NamedTuple):
    """The best makespan and lower bound so many seconds into a run."""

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
            pattern of the kinds of job) or "cpsat".
        stopped_by: "optimality", "time_limit", "max_iterations" or "interrupt".
        runtime: Seconds on the wall clock, set-up and final check included.
        iterations: Steps of the search. Pass it as `max_iterations` to repeat a one-worker run.
        history: A named (seconds, makespan, lower_bound) for the start and for each improvement.
        tardiness_bound: No schedule has less weighted tardiness than this; 0 without due dates.
        changes: After `replan`, how the schedule differs from the old plan; otherwise None.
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
            "gap": format_gap(self.gap),
            "runtime": f"{self.runtime:.2f} s",
        }
        by_order = has_orders(self.schedule.instance)
        orders = [*order_lines(order_book(self.schedule)), ""] if by_order else []
        return "\n".join([*orders, summary(f"Result: {self.status}", rows), *explanation(self)])

    def _repr_html_(self) -> str | None:
        return render_html(self)


def explanation(result: Result) -> list[str]:
    """Why the result is optimal; or the optimum's range, the bound's reason and why it stopped."""
    if result.schedule.instance.jobs == 0:
        return ["There are no jobs to schedule."]
    makespan, bound = _show(result, result.makespan), _show(result, result.lower_bound)
    reason = _SEARCH_PROOFS.get(result.proof) or explain(result.proof)
    lines = _punctuality(result)
    if result.status == "optimal":
        among = "Of such schedules, " * bool(lines)
        return [*lines, f"{among}{makespan} is optimal because {reason}."]
    if lines:
        lines.append(f"No schedule that is as punctual takes less than {bound}, because {reason}.")
    else:
        lines.append(f"The optimum lies between {bound} and {makespan}.")
        lines.append(f"It is at least {bound} because {reason}.")
    searched = result.iterations > 0 or result.stopped_by != "max_iterations"
    return [*lines, _STOPS[result.stopped_by] if searched else "No search was run."]


def _punctuality(result: Result) -> list[str]:
    """What is known of the least tardiness; nothing without due dates."""
    if result.schedule.instance.due is None:
        return []
    if not result.tardiness:
        return ["No job is late."]
    least, found = format_time(result.tardiness_bound), format_time(result.tardiness)
    if result.tardiness == result.tardiness_bound:
        return [f"No schedule has a weighted tardiness below {found}."]
    return [f"The least weighted tardiness lies between {least} and {found}."]


def quality(result: Result) -> dict[str, Any]:
    """What is known of the schedule as plain values, for JSON and a workbook's summary sheet."""
    busy = utilisation(result.schedule)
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
    }


def provenance(result: Result, rule: str | None = None) -> dict[str, Any]:
    """How the schedule came about as plain values: by a rule, or else by how much search."""
    search = {name: getattr(result, name) for name in ("stopped_by", "iterations", "runtime")}
    return {"rule": rule} | (dict.fromkeys(search) if rule else search)


def relative_gap(makespan: Time, lower_bound: Time) -> float:
    """The makespan's excess as a share of the bound; 0 if there are no jobs."""
    return (makespan - lower_bound) / lower_bound if lower_bound else 0.0


def format_gap(gap: float) -> str:
    """A gap in per cent, never rounded down to nothing."""
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def _show(result: Result, time: Time) -> str:
    instance = result.schedule.instance
    return (clock_of(instance) if instance.jobs else Clock(instance.unit)).end_text(time)
