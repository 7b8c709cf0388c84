"""This project's upper bounds, numbered as in docs/worst-cases.md, which proves them.

They treat the optimum C* as the checks in `optimum.py` do.
"""

from fractions import Fraction

from tending.solver import Result
from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check
from tending.theory.lemmas.optimum import solved, within
from tending.theory.lemmas.runs import Run, Subject, lpt_run_of, require_machines, run_of
from tending.theory.theorems import PROVEN_BY_COMPUTER, guarantees


def check_improved_ls_theorem(
    subject: Subject, order: Order = None, *, best: Result | None = None
) -> Check:
    """Theorem 1: for m >= 3, LS is within 7/2 - 3/m of the optimum.

    >>> from tending import Instance
    >>> print(check_improved_ls_theorem(Instance([2, 1, 2, 1, 8], machines=4)))
    The statement (improved LS theorem) holds: C <= 11/4 C* (here 16 <= 55/2, with C* = 10)
    """
    require_machines(subject, "the ratio of 7/2 - 3/m")
    return _ratio_check("improved LS theorem", "improved_ls", run_of(subject, order), best)


def check_exact_ls_theorem(
    subject: Subject, order: Order = None, *, best: Result | None = None
) -> Check:
    """Theorem 2: on three to six machines, LS is within 13/4 - 3/m of the optimum."""
    require_machines(subject, "the ratio of 13/4 - 3/m", most=PROVEN_BY_COMPUTER[-1])
    return _ratio_check("exact LS theorem", "exact_ls", run_of(subject, order), best)


def check_improved_lpt_theorem(subject: Subject, *, best: Result | None = None) -> Check:
    """Theorem 3: for m >= 3 and r different lengths, LPT ends by (2 - 2/m) C* + (m - 1)(r + 1).

    LPT also ends by (5/2 - 2/m) C* + 2(m - 1), and on up to six machines by
    (9/4 - 2/m) C* + 2(m - 1). Each bound is a case.
    """
    require_machines(subject, "the improved bounds for LPT")
    run = lpt_run_of(subject)
    m, best = run.instance.machines, solved(run.instance, best)
    bounds = {Fraction(2): len(set(run.lengths)) + 1, Fraction(5, 2): 2}
    if m in PROVEN_BY_COMPUTER:
        bounds[Fraction(9, 4)] = 2
    cases = (
        within(leading - Fraction(2, m), run.makespan, run.instance, best, plus=(m - 1) * times)
        for leading, times in bounds.items()
    )
    return Check("improved LPT theorem", tuple(cases))


def check_exact_lpt_theorem(subject: Subject, *, best: Result | None = None) -> Check:
    """Theorem 4: on three machines, LPT is within 13/9 of the optimum.

    >>> from tending import Instance
    >>> print(check_exact_lpt_theorem(Instance([6, 6, 4, 4, 4, 2, 2, 1, 1], machines=3)))
    The statement (exact LPT theorem) holds: C <= 13/9 C* (here 26 <= 26, with C* = 18)
    """
    require_machines(subject, "the ratio of 13/9", most=3)
    return _ratio_check("exact LPT theorem", "exact_lpt", lpt_run_of(subject), best)


def _ratio_check(name: str, theorem: str, run: Run, best: Result | None) -> Check:
    ratio = guarantees("lpt", run.instance.machines, published=False)[theorem]
    return Check(name, (within(ratio, run.makespan, run.instance, best),))
