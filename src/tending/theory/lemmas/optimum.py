"""The statements about the optimum C*: the lower bounds, the theorems, corollary and remark.

Each check runs `solve`, unless it is given a result as `best`. If that result is not proven
optimal, C* is only known to lie in a range. The check then uses the end of the range that decides
the claim, and says so in `where`.
"""

from collections.abc import Callable
from fractions import Fraction

from tending.model import Instance, Schedule, TendingError, counted, quoted
from tending.solver import Result, solve
from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check, Inequality, Relation
from tending.theory.lemmas.runs import (
    OutsideHypothesesError,
    Subject,
    instance_of,
    lpt_run_of,
    require_machines,
    run_of,
)
from tending.theory.ratios import optimum_range
from tending.theory.theorems import guarantees


def check_lower_bounds(subject: Subject, *, best: Result | None = None) -> Check:
    """Lemmas 2.1 and 6.1: no schedule beats E/m, 2n, e_max or (E + 2(m - 1))/m.

    They are compared with the given schedule. For an instance, they are compared with the shortest
    schedule that `solve` finds. Only an infeasible schedule can fail.
    """
    instance = instance_of(subject)
    given = isinstance(subject, Schedule)
    run = run_of(subject if given else solved(instance, best).schedule)
    machines, work = instance.machines, sum(run.lengths)
    bounds: dict[str, int | Fraction] = {
        "E/m": Fraction(work, machines),
        "2n": 2 * instance.jobs,
        "e_max": max(run.lengths),
        "(E + 2(m - 1))/m": Fraction(work + 2 * (machines - 1), machines),
    }
    where = "for the given schedule" if given else "for the shortest schedule found"
    cases = (Inequality(run.makespan, ">=", b, f"C >= {name}", where) for name, b in bounds.items())
    return Check("lower bounds", tuple(cases))


def check_three_machine_theorem(
    subject: Subject, order: Order = None, *, best: Result | None = None
) -> Check:
    """Theorem 5.5: on three machines, LS is within 5/2 of the optimum.

    >>> print(check_three_machine_theorem(Instance([2, 1, 2, 1, 8], machines=3)))
    Theorem 5.5 (three-machine theorem) holds: C <= 5/2 C* (here 16 <= 25, with C* = 10)
    """
    require_machines(subject, "the ratio of 5/2", most=3)
    run = run_of(subject, order)
    ratio = guarantees("ls", 3)["three_machines"]
    return Check("three-machine theorem", (within(ratio, run.makespan, run.instance, best),))


def check_ls_theorem(subject: Subject, order: Order = None, *, best: Result | None = None) -> Check:
    """Theorem 6.4: for m >= 3, LS is within 4 - 3/m - 2(m - 1)/(mn) of the optimum."""
    require_machines(subject, "the general bound for LS")
    run = run_of(subject, order)
    ratio = guarantees("ls", run.instance.machines, run.instance.jobs)["general_ls"]
    return Check("LS theorem", (within(ratio, run.makespan, run.instance, best),))


def check_lpt_theorem(subject: Subject, *, best: Result | None = None) -> Check:
    """Theorem 7.1: for n >= m >= 3, LPT is within 3 - 2/m + (m - 1)(m - 2)/(mn) of the optimum."""
    instance, makespan, ratio = _lpt(subject)
    return Check("LPT theorem", (within(ratio, makespan, instance, best),))


def check_lpt_corollary(subject: Subject, *, best: Result | None = None) -> Check:
    """Corollary 7.2: as n grows, LPT's ratio is at most 3 - 2/m in the limit.

    One instance cannot show a limit, so this checks that the ratio exceeds 3 - 2/m by at most
    (m - 1)(m - 2)/(mn).
    """
    instance, makespan, ratio = _lpt(subject)
    limit = guarantees("lpt", instance.machines)["general_lpt"]

    def case(optimum: int, where: str) -> Inequality:
        claim = "C/C* - (3 - 2/m) <= (m - 1)(m - 2)/(mn)"
        return Inequality(Fraction(makespan, optimum) - limit, "<=", ratio - limit, claim, where)

    return Check("LPT corollary", (_settled(case, instance, best),))


def check_lpt_remark(subject: Subject, *, best: Result | None = None) -> Check:
    """Remark 7.3: on three machines LPT's own bound beats or ties 5/2 from four jobs on.

    The cases are the comparison of the two bounds, and LPT's makespan against the stronger.
    """
    require_machines(subject, "the remark on the bounds for LPT", most=3)
    instance, makespan, own = _lpt(subject)
    inherited, where = guarantees("lpt", 3)["three_machines"], f"with n = {instance.jobs}"
    relation: Relation = "<=" if instance.jobs >= 4 else ">="
    comparison = Inequality(own, relation, inherited, f"7/3 + 2/(3n) {relation} 5/2", where)
    stronger = within(min(own, inherited), makespan, instance, best)
    return Check("LPT remark", (comparison, stronger))


def solved(instance: Instance, best: Result | None) -> Result:
    """The given result, or else that of `solve`."""
    if best is None:
        best = solve(instance)
        if best.stopped_by == "interrupt":  # A Check cannot say that it was cut short.
            raise KeyboardInterrupt
    elif not isinstance(best, Result) or best.schedule.instance != instance:
        raise TendingError(
            f"best: {quoted(best)} is not a result for this instance. Give solve(instance)."
        )
    return best


def _lpt(subject: Subject) -> tuple[Instance, int, Fraction]:
    """The instance, LPT's makespan and the ratio of Theorem 7.1."""
    require_machines(subject, "the general bound for LPT")
    instance = instance_of(subject)
    if instance.jobs < instance.machines:
        raise OutsideHypothesesError(
            f"instance: the general bound for LPT does not cover {counted(instance.jobs, 'job')} "
            f"on {instance.machines} machines. Give at least as many jobs as machines."
        )
    makespan = lpt_run_of(subject).makespan
    return instance, makespan, guarantees("lpt", instance.machines, instance.jobs)["general_lpt"]


def within(
    ratio: Fraction, makespan: int, instance: Instance, best: Result | None, plus: int = 0
) -> Inequality:
    """The claim that the makespan is at most `ratio` times the optimum, and `plus` slots more."""
    claim = f"C <= {ratio} C*" + (f" + {plus}" if plus else "")

    def case(optimum: int, where: str) -> Inequality:
        return Inequality(makespan, "<=", ratio * optimum + plus, claim, where)

    return _settled(case, instance, best)


def _settled(
    case: Callable[[int, str], Inequality], instance: Instance, best: Result | None
) -> Inequality:
    """Decide a claim that gets easier as C* grows, when only a range for C* may be known.

    The claim holds if it holds at the lower end, and fails if it fails at the upper end.
    """
    lower, upper = optimum_range(solved(instance, best))
    if lower == upper:
        return case(lower, f"with C* = {lower}")
    if (hardest := case(lower, f"with C* >= {lower}")).holds:
        return hardest
    if not (easiest := case(upper, f"with C* <= {upper}")).holds:
        return easiest
    raise TendingError(
        f"best: the optimum is between {lower} and {upper} slots, which does not decide the claim. "
        "Give best=solve(instance, time_limit=...) with more time."
    )
