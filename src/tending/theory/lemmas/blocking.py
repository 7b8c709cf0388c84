"""Server blocking on any number of machines: the paper's Section 4."""

from itertools import starmap

from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check, Inequality
from tending.theory.lemmas.runs import Prefix, Subject, run_of


def check_blocking_cover(subject: Subject, order: Order = None) -> Check:
    """Lemma 4.1: every start that LS passes over is in B or in B - d.

    B is the set of the server's busy slots, and d = p + 1. A job's machine is free at a, and the
    job starts at S. The left side counts the blocked slots in [a, S), and the right side is S - a.

    >>> from tending import Instance, Schedule
    >>> instance = Instance([2, 1], machines=2)
    >>> print(check_blocking_cover(instance))
    Lemma 4.1 (blocking cover) holds in all 2 cases. Tightest:
    blocked slots == S - a (here 2 == 2, inserting J2)
    >>> print(check_blocking_cover(Schedule(instance, start=[0, 5])))
    Lemma 4.1 (blocking cover) FAILS: blocked slots == S - a (here 3 == 5, inserting J2)
    """

    def case(prefix: Prefix, start: int, offset: int) -> Inequality:
        passed, busy = range(prefix.frontier, start), prefix.busy(since=prefix.frontier)
        blocked = sum(slot in passed for slot in busy | {slot - offset for slot in busy})
        return Inequality(blocked, "==", len(passed), "blocked slots == S - a", prefix.before_next)

    return Check("blocking cover", tuple(starmap(case, run_of(subject, order).insertions())))


def check_terminal_property(subject: Subject, order: Order = None) -> Check:
    """Lemma 4.2: a job that ends after the first machine is free is the last on its machine.

    For each prefix, the left side counts such jobs that are last on their machines, and the right
    side counts all such jobs.
    """
    run = run_of(subject, order)
    claim, cases = (
        "jobs that end after a and are last on their machines == jobs that end after a",
        [],
    )
    for prefix in run.prefixes():
        late = prefix.unfinished()
        terminal = sum(int(run.end[j]) == prefix.finish[int(run.machine[j])] for j in late)
        cases.append(Inequality(terminal, "==", len(late), claim, prefix.label))
    return Check("terminal property", tuple(cases))


def check_resource_identity(subject: Subject, order: Order = None) -> Check:
    """The sum of R(t) over all slots is E + 2n.

    This is true of every feasible schedule. It fails where two operations share a slot.
    """
    run = run_of(subject, order)
    jobs = run.instance.jobs
    total = Prefix(run, jobs, finish={}).resource(0, run.makespan)
    expected = sum(run.lengths) + 2 * jobs
    case = Inequality(total, "==", expected, "sum of R == E + 2n", "over the whole schedule")
    return Check("resource identity", (case,))
