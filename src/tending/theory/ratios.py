"""The ratio of a rule's makespan to the optimum on one instance, compared with its guarantee."""

import math
from dataclasses import dataclass
from fractions import Fraction

from tending.model import (
    Feature,
    Instance,
    Schedule,
    Time,
    counted,
    format_time,
    makespan_ticks,
    summary,
    ticks_of,
    with_unit,
)
from tending.runtime.interrupt import Stop
from tending.solver import Result, solve
from tending.theory.arguments import check_covered, checked_published, checked_rule, rule_schedule
from tending.theory.theorems import guarantee


@dataclass(frozen=True, repr=False)
class RatioReport:
    """How far a rule is from the optimum on one instance.

    Attributes:
        rule: "ls" or "lpt".
        schedule: The rule's schedule.
        best: What `solve` found and proved about the optimum.
        ratio_low: The rule's makespan over the shortest found. The true ratio is no smaller.
        ratio_high: The rule's makespan over the lower bound. The true ratio is no larger.
        guarantee: The best proven ratio, or None if no theorem covers the instance.
    """

    rule: str
    schedule: Schedule
    best: Result
    ratio_low: Fraction
    ratio_high: Fraction
    guarantee: Fraction | None

    @property
    def instance(self) -> Instance:
        """The instance that was checked."""
        return self.schedule.instance

    @property
    def holds(self) -> bool | None:
        """Whether the guarantee holds; None if there is none, or the bounds do not decide."""
        if self.guarantee is None or self.ratio_low <= self.guarantee < self.ratio_high:
            return None
        return self.ratio_high <= self.guarantee

    def __repr__(self) -> str:
        return f"<RatioReport: {self.rule.upper()}, ratio {self._ratio()}, {self._verdict()}>"

    def __str__(self) -> str:
        instance, best = self.instance, self.best
        optimum = self._time(best.makespan)
        if best.status != "optimal":
            optimum = f"{format_time(best.lower_bound)} to {optimum}"
        rows = {
            "makespan": self._time(self.schedule.makespan),
            "optimum": optimum,
            "ratio": self._ratio(),
            "verdict": self._verdict(),
        }
        size = f"{counted(instance.jobs, 'job')} and {counted(instance.machines, 'machine')}"
        return summary(f"{self.rule.upper()} on {size}", rows)

    def _time(self, time: Time) -> str:
        return with_unit(format_time(time), self.instance.unit)

    def _ratio(self) -> str:
        return " to ".join(map(format_ratio, sorted({self.ratio_low, self.ratio_high})))

    def _verdict(self) -> str:
        if self.guarantee is None:
            beyond = ", ".join(ticks_of(self.instance).features.words)
            return f"no guarantee covers {beyond or 'this instance'}"
        verdict = {True: "holds", False: "FAILS", None: "is undecided"}[self.holds]
        return f"the guarantee of {format_ratio(self.guarantee)} {verdict}"


def check_ratio(
    instance: Instance,
    rule: str = "ls",
    *,
    published: bool = True,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    workers: int = 1,
    progress: bool = False,
    stop: Stop | None = None,
) -> RatioReport:
    """Measure "ls" or "lpt" against the optimum, and compare the ratio with its guarantee.

    `published` goes to `guarantee`, and the other keywords to `solve`. If that stops before the
    optimum is proven, the ratio is a range, and there is a verdict only if the whole range lies on
    one side of the guarantee. Any instance without due dates can be measured, but only those of the
    unit model have a guarantee.

    >>> print(check_ratio(Instance([2, 1, 1], machines=2), "lpt"))
    LPT on 3 jobs and 2 machines
      makespan  8
      optimum   6
      ratio     4/3 (1.333)
      verdict   the guarantee of 4/3 (1.333) holds
    """
    rule, published = checked_rule(rule), checked_published(published)
    way_out = "Give instance.replace(due=None)."
    check_covered(instance, ~Feature.DUE_DATES, "a ratio compares makespans", way_out)
    schedule = rule_schedule(instance, rule)
    best = solve(
        instance,
        time_limit=time_limit,
        seed=seed,
        max_iterations=max_iterations,
        workers=workers,
        progress=progress,
        stop=stop,
    )
    makespan = makespan_ticks(schedule)
    low, high = (makespan / end if makespan else Fraction(1) for end in optimum_range(best)[::-1])
    proven = None
    if ticks_of(instance).is_unit:
        proven = guarantee(rule, instance.machines, instance.jobs, published=published)
    return RatioReport(rule, schedule, best, low, high, proven)


def optimum_range(result: Result) -> tuple[int, int]:
    """The result's lower bound and makespan in ticks."""
    upper = math.ceil(makespan_ticks(result.schedule))
    if result.status == "optimal":
        return upper, upper
    bound = result.lower_bound
    # Rounding to a float may have raised the bound, so step down to the next float.
    at_most = Fraction(math.nextafter(bound, 0) if isinstance(bound, float) else bound)
    return math.ceil(at_most / ticks_of(result.schedule.instance).tick), upper


def format_ratio(ratio: Fraction) -> str:
    """A fraction with its decimal value, such as "9/4 (2.250)"."""
    return str(ratio) if ratio.denominator == 1 else f"{ratio} ({float(ratio):.3f})"
