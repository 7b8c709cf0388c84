"""The proven worst-case ratios of LS and LPT in the unit model, as exact fractions."""

from fractions import Fraction
from math import isqrt

from tending.model import read_count
from tending.theory.arguments import checked_published, checked_rule

PROVEN_BY_COMPUTER = range(3, 7)
"""The numbers of machines for which `prove_ls_ratio` has been run to the end."""


def guarantees(
    rule: str, machines: int, jobs: int | None = None, *, published: bool = True
) -> dict[str, Fraction]:
    """Return the ratio of each theorem that covers `rule` on that many machines and jobs.

    LPT is LS on a sorted list, so it inherits every theorem about LS.

    ==================  ===========  ================================
    name                needs        ratio
    ==================  ===========  ================================
    one_machine         m = 1        1
    two_machines_ls     m = 2        12/7
    two_machines_lpt    m = 2        4/3
    three_machines      m = 3        5/2
    general_ls          m >= 3       4 - 3/m - 2(m - 1)/(mn)
    general_lpt         n >= m >= 3  3 - 2/m + (m - 1)(m - 2)/(mn)
    ==================  ===========  ================================

    The ratios for two machines are due to Jiang, Zhang, Hu, Dong and Ji (2015), those for more
    to Hasani and Werner (2026). `published=False` adds this project's own, which are proven in
    docs/worst-cases.md and have not been peer reviewed.

    ==================  ===========  ===================================
    improved_ls         m >= 3       7/2 - 3/m
    exact_ls            3 <= m <= 6  13/4 - 3/m
    improved_lpt        m >= 3       5/2 - 2/m + (m - 1)/n
    few_machines_lpt    3 <= m <= 6  9/4 - 2/m + (m - 1)/n
    many_jobs_lpt       m >= 3       2 - 2/m + (m - 1) ceil(sqrt(mn))/n
    exact_lpt           m = 3        13/9
    ==================  ===========  ===================================

    `jobs=None` gives each ratio's limit as n grows. Where a term in n is added, the limit is
    approached from above, so it is not a bound for any one instance.

    >>> guarantees("ls", machines=3, jobs=10)
    {'three_machines': Fraction(5, 2), 'general_ls': Fraction(43, 15)}
    >>> guarantees("lpt", machines=4)["general_lpt"]
    Fraction(5, 2)
    >>> guarantees("lpt", machines=4, published=False)["many_jobs_lpt"]
    Fraction(3, 2)
    """
    is_lpt = checked_rule(rule) == "lpt"
    m = read_count("machines", machines, least=1)
    n = None if jobs is None else read_count("jobs", jobs, least=0)

    found: dict[str, Fraction] = {}
    if m == 1:
        found["one_machine"] = Fraction(1)
    if m == 2:
        found["two_machines_ls"] = Fraction(12, 7)
        if is_lpt:
            found["two_machines_lpt"] = Fraction(4, 3)
    if m == 3:
        found["three_machines"] = Fraction(5, 2)
    if m >= 3 and n != 0:
        one_over_mn = Fraction(0) if n is None else Fraction(1, m * n)
        found["general_ls"] = 4 - Fraction(3, m) - 2 * (m - 1) * one_over_mn
        if is_lpt and (n is None or n >= m):
            found["general_lpt"] = 3 - Fraction(2, m) + (m - 1) * (m - 2) * one_over_mn
    if not checked_published(published) and m >= 3:
        found |= _unpublished(is_lpt, m, n)
    return found


def _unpublished(is_lpt: bool, m: int, n: int | None) -> dict[str, Fraction]:
    found = {"improved_ls": Fraction(7, 2) - Fraction(3, m)}
    if m in PROVEN_BY_COMPUTER:
        found["exact_ls"] = Fraction(13, 4) - Fraction(3, m)
    if is_lpt and n != 0:
        term, root = (Fraction(0), 0) if n is None else (Fraction(m - 1, n), isqrt(m * n - 1) + 1)
        found["improved_lpt"] = Fraction(5, 2) - Fraction(2, m) + term
        if m in PROVEN_BY_COMPUTER:
            found["few_machines_lpt"] = Fraction(9, 4) - Fraction(2, m) + term
        found["many_jobs_lpt"] = 2 - Fraction(2, m) + term * root
    if is_lpt and m == 3:
        found["exact_lpt"] = Fraction(13, 9)
    return found


def guarantee(
    rule: str, machines: int, jobs: int | None = None, *, published: bool = True
) -> Fraction | None:
    """Return the best proven bound on the rule's makespan over the optimum, or None.

    `rule` is "ls" or "lpt". The bound holds in the unit model only: load = unload = 1, whole
    processing times of at least 1, one server, no releases and no breaks. It is the smallest of
    the published bounds, which `tending.theory.guarantees` lists; with `jobs=None` it is that
    bound's limit for many jobs. `published=False` also uses this project's theorems, which
    have not been peer reviewed.

    >>> guarantee("ls", machines=3, jobs=10)
    Fraction(5, 2)
    >>> guarantee("lpt", machines=3, jobs=10)
    Fraction(12, 5)
    >>> guarantee("ls", machines=4)
    Fraction(13, 4)
    >>> guarantee("lpt", machines=3, jobs=10, published=False)
    Fraction(13, 9)
    """
    return min(guarantees(rule, machines, jobs, published=published).values(), default=None)
