"""Every statement of the paper that covers an instance, in the paper's order."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from tending.model import Instance, ticks_of
from tending.solver import Result
from tending.theory.arguments import checked_published
from tending.theory.lemmas import blocking, density, holes, optimum, unpublished, waiting
from tending.theory.lemmas.checks import Check
from tending.theory.lemmas.runs import OutsideHypothesesError, instance_of


def check_paper(
    instance: Instance, *, best: Result | None = None, published: bool = True
) -> list[Check]:
    """Run every check whose hypotheses the instance meets.

    The lemmas look at every prefix of the list, so the time grows with the square of the jobs.

    Args:
        instance: Jobs of the unit model, in list order.
        best: What `solve` returned for it. By default `solve` is called once, with its defaults;
            give `solve(instance, stop=...)` to be able to cancel that.
        published: False adds this project's lemmas and theorems after the paper's.

    >>> checks = check_paper(Instance([2, 1, 2, 1, 8], machines=3))
    >>> len(checks), all(check.holds for check in checks)
    (15, True)
    """
    ticks_of(instance)  # Refuses a Schedule: one schedule cannot be both LS's and LPT's.
    best = optimum.solved(instance_of(instance), best)
    statements: list[Callable[[Instance], Check]] = [
        partial(optimum.check_lower_bounds, best=best),
        blocking.check_blocking_cover,
        blocking.check_terminal_property,
        blocking.check_resource_identity,
        density.check_two_terminal_endpoints,
        density.check_blocking_density,
        density.check_increase_density,
        density.check_frontier_density,
        partial(optimum.check_three_machine_theorem, best=best),
        waiting.check_machine_waiting,
        waiting.check_critical_start,
        partial(optimum.check_ls_theorem, best=best),
        partial(optimum.check_lpt_theorem, best=best),
        partial(optimum.check_lpt_corollary, best=best),
        partial(optimum.check_lpt_remark, best=best),
    ]
    if not checked_published(published):
        statements += [
            holes.check_passed_holes,
            holes.check_new_holes,
            partial(holes.check_shortest_jobs, best=best),
            holes.check_ls_start,
            holes.check_lpt_start,
            partial(unpublished.check_improved_ls_theorem, best=best),
            partial(unpublished.check_exact_ls_theorem, best=best),
            partial(unpublished.check_improved_lpt_theorem, best=best),
            partial(unpublished.check_exact_lpt_theorem, best=best),
        ]
    checks = []
    for statement in statements:
        with suppress(OutsideHypothesesError):
            checks.append(statement(instance))
    return checks
