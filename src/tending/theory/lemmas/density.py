"""The lemmas behind the ratio of 5/2 on three machines: the paper's Section 5.

The first machine is free at time a. R(t) is the number of machines that hold a job in slot t, plus
1 if the server is busy.
"""

from collections.abc import Iterator
from itertools import pairwise

from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check, Inequality
from tending.theory.lemmas.runs import Prefix, Run, Subject, require_machines, run_of


def check_two_terminal_endpoints(subject: Subject, order: Order = None) -> Check:
    """Lemma 5.1: where the jobs X and Y that end after time a can be loaded and unloaded.

    For loads L and unloads U, counted from a: L_X <= 0 <= U_X and L_Y <= 2, and L_Y = 2 only if
    L_X = 0 and U_X = d_Y + 1. Each part is a case of its own, for each prefix that it applies to.

    >>> from tending import Instance
    >>> print(check_two_terminal_endpoints(Instance([2, 1], machines=3)).cases[-1])
    U_X == d_Y + 1 (here 3 == 3, after 2 jobs)
    """
    name = "two-terminal endpoints"
    prefixes = _three_machine_run(subject, order, name).prefixes()
    return Check(name, tuple(case for prefix in prefixes for case in _endpoint_cases(prefix)))


def check_blocking_density(subject: Subject, order: Order = None) -> Check:
    """Lemma 5.2: if a job starts at S, the prefix's R sums to at least 2(S - a) - 1 on [a, S)."""

    def case(prefix: Prefix, start: int) -> Inequality:
        used, needed = prefix.resource(prefix.frontier, start), 2 * (start - prefix.frontier) - 1
        return Inequality(used, ">=", needed, "R over [a, S) >= 2(S - a) - 1", prefix.before_next)

    name = "local blocking density"
    insertions = _three_machine_run(subject, order, name).insertions()
    return Check(name, tuple(case(prefix, start) for prefix, start, _ in insertions))


def check_increase_density(subject: Subject, order: Order = None) -> Check:
    """Lemma 5.3: if an insertion raises a to a', then R sums to at least 2(a' - a) on [a, a')."""

    def case(old: Prefix, new: Prefix) -> Inequality:
        used, needed = new.resource(old.frontier, new.frontier), 2 * (new.frontier - old.frontier)
        return Inequality(used, ">=", needed, "R over [a, a') >= 2(a' - a)", old.before_next)

    name = "local minimum-increase density"
    prefixes = _three_machine_run(subject, order, name).prefixes()
    return Check(name, tuple(case(old, new) for old, new in pairwise(prefixes)))


def check_frontier_density(subject: Subject, order: Order = None) -> Check:
    """Lemma 5.4: in every prefix, R sums to at least 2a on [0, a)."""

    def case(prefix: Prefix) -> Inequality:
        used = prefix.resource(0, prefix.frontier)
        return Inequality(used, ">=", 2 * prefix.frontier, "R over [0, a) >= 2a", prefix.label)

    name = "minimum-frontier density"
    return Check(name, tuple(map(case, _three_machine_run(subject, order, name).prefixes())))


def _three_machine_run(subject: Subject, order: Order, name: str) -> Run:
    require_machines(subject, f"the lemma on {name}", most=3)
    return run_of(subject, order)


def _endpoint_cases(prefix: Prefix) -> Iterator[Inequality]:
    run, origin, where = prefix.run, prefix.frontier, prefix.label
    ends = [
        (int(run.start[job]) - origin, int(run.end[job]) - 1 - origin)
        for job in prefix.unfinished()
    ]
    yield Inequality(len(ends), "<=", 2, "jobs past a <= 2", where)
    if not ends:
        return
    load_x, unload_x = ends[0]
    yield Inequality(load_x, "<=", 0, "L_X <= 0", where)
    yield Inequality(unload_x, ">=", 0, "U_X >= 0", where)
    if len(ends) == 1:
        return
    load_y, unload_y = ends[1]
    yield Inequality(load_y, "<=", 2, "L_Y <= 2", where)
    if load_y == 2:
        yield Inequality(load_x, "==", 0, "L_X == 0", where)
        yield Inequality(unload_x, "==", unload_y - load_y + 1, "U_X == d_Y + 1", where)
