"""The proven worst-case ratios of LS and LPT in the unit model, as exact fractions."""

from fractions import Fraction

from tending.model import read_count
from tending.theory.arguments import checked_rule


def guarantees(rule: str, machines: int, jobs: int | None = None) -> dict[str, Fraction]:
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
    to Hasani and Werner (2026). `jobs=None` gives each ratio's limit as n grows. The limit of
    `general_lpt` is approached from above, so it is not a bound for any one instance.

    >>> guarantees("ls", machines=3, jobs=10)
    {'three_machines': Fraction(5, 2), 'general_ls': Fraction(43, 15)}
    >>> guarantees("lpt", machines=4)["general_lpt"]
    Fraction(5, 2)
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
    return found


def guarantee(rule: str, machines: int, jobs: int | None = None) -> Fraction | None:
    """Return the best proven bound on the rule's makespan over the optimum, or None.

    `rule` is "ls" or "lpt". The bound holds in the unit model only: load = unload = 1, whole
    processing times of at least 1, one server, no releases and no breaks. It is the smallest of
    the published bounds, which `tending.theory.guarantees` lists; with `jobs=None` it is that
    bound's limit as the jobs grow many.

    >>> guarantee("ls", machines=3, jobs=10)
    Fraction(5, 2)
    >>> guarantee("lpt", machines=3, jobs=10)
    Fraction(12, 5)
    >>> guarantee("ls", machines=4)
    Fraction(13, 4)
    """
    return min(guarantees(rule, machines, jobs).values(), default=None)
