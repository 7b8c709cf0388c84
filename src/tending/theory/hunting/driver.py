"""`hunt`: run the methods in turn, until a limit, Ctrl-C or a list that meets the guarantee."""

import random
from dataclasses import dataclass
from itertools import cycle
from time import perf_counter
from typing import Literal

from tending.model import TendingError, counted, quoted, read_count
from tending.runtime.interrupt import Interrupt, Stop, deferred_interrupt
from tending.runtime.progress import budget_bar
from tending.solver.driving.options import Options, check_options
from tending.theory.arguments import checked_rule
from tending.theory.hunting import exhaustive, local, patterns
from tending.theory.hunting.worst_so_far import WorstSoFar
from tending.theory.theorems import guarantee
from tending.theory.worst_cases import WorstCase

StoppedBy = Literal["guarantee", "time_limit", "max_iterations", "interrupt"]

_METHODS = {"patterns": patterns.search, "exhaustive": exhaustive.search, "local": local.search}
_MAX_MACHINES = 32
_STOPS = {
    "guarantee": "No list can be worse.",
    "time_limit": "The time limit ended the hunt.",
    "max_iterations": "The hunt used up its iterations.",
    "interrupt": "The hunt was interrupted.",
}


@dataclass(frozen=True)
class Hunt:
    """What a hunt found.

    Attributes:
        worst: The list with the largest ratio, and its witness.
        method: What found it: "exhaustive", "local" or "patterns".
        stopped_by: "time_limit", "max_iterations", "interrupt", or "guarantee" if the list meets
            the proven upper bound.
        iterations: Steps taken. Pass it as `max_iterations` to repeat the hunt.
        runtime: Seconds on the wall clock.
    """

    worst: WorstCase
    method: str
    stopped_by: StoppedBy
    iterations: int
    runtime: float

    def __str__(self) -> str:
        steps = counted(self.iterations, "iteration")
        return f"{self.worst}\nMethod: {self.method}, {steps}. {_STOPS[self.stopped_by]}"


def hunt(
    rule: str,
    machines: int,
    *,
    time_limit: float | None = 10,
    seed: int = 0,
    max_iterations: int | None = None,
    method: str = "auto",
    progress: bool = False,
    stop: Stop | None = None,
) -> Hunt:
    """Search the unit model for a list on which "ls" or "lpt" does as badly as possible.

    It starts from no known example. Ctrl-C returns the worst so far, stopped by "interrupt".

    Args:
        rule: "ls" or "lpt".
        machines: From 1 to 32.
        time_limit: Seconds, or None for no limit.
        seed: The same seed and `max_iterations` give the same list, provided that the time limit
            does not come first.
        max_iterations: Steps, of which the methods take one each in turn.
        method: "exhaustive" tries all small lists, "local" changes witnesses a slot at a time,
            "patterns" repeats short jobs before a long one, and "auto" does all three.
        progress: Whether to show a bar with the best ratio on standard error.
        stop: As for `solve`.

    >>> found = hunt("lpt", machines=2)
    >>> found.worst.ratio, found.stopped_by
    (Fraction(4, 3), 'guarantee')
    """
    began = perf_counter()
    rule, machines = checked_rule(rule), read_count("machines", machines, least=1)
    if machines > _MAX_MACHINES:
        raise TendingError(
            f"machines: {machines} is too many for a hunt. Give at most {_MAX_MACHINES}, "
            "or use worst_case_family."
        )
    if not isinstance(method, str) or method not in ("auto", *_METHODS):
        raise TendingError(
            f"method: {quoted(method)} is not a way to hunt. "
            'Give "auto", "exhaustive", "local" or "patterns".'
        )
    limits = check_options(time_limit, seed, max_iterations, method="auto", workers=1)
    names = list(_METHODS) if method == "auto" else [method]

    worst, iterations = WorstSoFar(rule, machines, names[0]), 0
    turns = cycle([_METHODS[name](worst, random.Random(limits.seed)) for name in names])
    budget = limits.time_limit, limits.max_iterations
    bar = budget_bar(*budget, lambda: f"ratio {float(worst.ratio):.4f}", progress)
    with deferred_interrupt(stop) as interrupt, bar as show:
        try:
            while not (why := _reason_to_stop(worst, limits, interrupt, began, iterations)):
                show(perf_counter() - began, iterations)
                next(next(turns))
                iterations += 1
        except KeyboardInterrupt:
            why = "interrupt"
    return Hunt(worst.case, worst.method, why, iterations, perf_counter() - began)


def _reason_to_stop(
    worst: WorstSoFar, limits: Options, interrupt: Interrupt, began: float, iterations: int
) -> StoppedBy | None:
    if interrupt.requested:
        return "interrupt"
    # Only on one or two machines is the guarantee a single number that lists can approach.
    if worst.machines <= 2 and worst.ratio == guarantee(worst.rule, worst.machines):
        return "guarantee"
    if iterations >= limits.max_iterations:
        return "max_iterations"
    return "time_limit" if perf_counter() - began >= limits.time_limit else None
