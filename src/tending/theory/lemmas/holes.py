"""This project's lemmas, numbered as in docs/worst-cases.md, which proves them.

A hole is a slot that the server has left free, although a job starts after it. The first machine
is free at time a, and a job passes the slots from a up to its start.
"""

from collections.abc import Iterator
from fractions import Fraction

from tending.model import Schedule
from tending.solver import Result
from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check, Inequality
from tending.theory.lemmas.optimum import solved
from tending.theory.lemmas.runs import (
    Prefix,
    Run,
    Subject,
    instance_of,
    lpt_run_of,
    require_machines,
    run_of,
)
from tending.theory.theorems import PROVEN_BY_COMPUTER


def check_passed_holes(subject: Subject, order: Order = None) -> Check:
    """Lemma 1: a job passes at most one hole for each earlier job that ends after a.

    >>> from tending import Instance
    >>> print(check_passed_holes(Instance([2, 1], machines=2)))
    The statement (passed holes) holds in all 2 cases. Tightest:
    holes in [a, S) <= jobs past a (here 1 <= 1, inserting J2)
    """

    def case(prefix: Prefix, start: int) -> Inequality:
        holes = _holes(prefix, prefix.frontier, start)
        claim = "holes in [a, S) <= jobs past a"
        return Inequality(holes, "<=", len(prefix.unfinished()), claim, prefix.before_next)

    steps = run_of(subject, order).insertions()
    return Check("passed holes", tuple(case(prefix, start) for prefix, start, _ in steps))


def check_new_holes(subject: Subject, order: Order = None) -> Check:
    """Lemma 2: the first job to pass a hole does so because its unload would meet an unload.

    For each insertion, a hole is new if the job passes it and no earlier job starts after it. The
    right side counts the new holes. The left side counts those at which the job's unload would meet
    an earlier job's unload.
    """
    run, cases = run_of(subject, order), []
    for prefix, start, offset in run.insertions():
        first = int(run.start[: prefix.size].max(initial=prefix.frontier))
        busy, unloads = prefix.busy(since=first), (run.end[: prefix.size] - 1).tolist()
        met = sum(first <= slot - offset < start and slot - offset not in busy for slot in unloads)
        claim = "new holes blocked by an unload == new holes"
        cases.append(Inequality(met, "==", _holes(prefix, first, start), claim, prefix.before_next))
    return Check("new holes", tuple(cases))


def check_shortest_jobs(subject: Subject, *, best: Result | None = None) -> Check:
    """Lemma 3: each of the n_1 jobs with p = 1 costs an idle slot of the server or of a machine.

    With three machines and at least three jobs, two more cases count the idle slots at both ends of
    the schedule. C is the makespan of the given schedule. For an instance, it is the shortest
    makespan that `solve` finds. Only an infeasible schedule can fail.
    """
    instance = instance_of(subject)
    run = run_of(subject if isinstance(subject, Schedule) else solved(instance, best).schedule)
    total, shortest = sum(run.lengths), run.lengths.count(3)
    work = total + 2 * instance.jobs
    sides = [("E + 2n + n_1 <= (m + 1) C", work + shortest, instance.machines + 1)]
    if instance.machines == 3 <= instance.jobs:
        sides.append(("E + 2n + 4 + max(n_1, 2) <= 4 C", work + 4 + max(shortest, 2), 4))
        sides.append(("E + 6 <= 3 C", total + 6, 3))
    end, where = run.makespan, f"with C = {run.makespan}"
    cases = (Inequality(left, "<=", times * end, claim, where) for claim, left, times in sides)
    return Check("shortest jobs", tuple(cases))


def check_ls_start(subject: Subject, order: Order = None) -> Check:
    """Lemmas 4 and 5: how late LS can start the job at place l.

    E and n_1 are those of the jobs before it. Lemma 5 adds cases on three to six machines only.
    """
    require_machines(subject, "the lemma on the starts of LS")
    run, cases = run_of(subject, order), []
    m = run.instance.machines
    for before, left, work, where in _starts(run):
        claim = "m S <= E + n_1 + (3m - 4)(l - 1)"
        cases.append(Inequality(left, "<=", work + (3 * m - 4) * before, claim, where))
        if m in PROVEN_BY_COMPUTER:
            right = work + Fraction(5 * m - 8, 2) * (before + 1)
            cases.append(Inequality(left, "<=", right, "m S <= E + n_1 + (5m - 8) l/2", where))
    return Check("LS start", tuple(cases))


def check_lpt_start(subject: Subject) -> Check:
    """Lemma 6: how late LPT can start the job at place l, if r lengths occur up to that place."""
    require_machines(subject, "the lemma on the starts of LPT")
    run, cases, lengths = lpt_run_of(subject), [], set()
    m, claim = run.instance.machines, "m S <= E + n_1 + (2m - 4)(l - 1) + m(m - 1)(r - 1)"
    for before, left, work, where in _starts(run):
        lengths.add(run.lengths[before])
        right = work + (2 * m - 4) * before + m * (m - 1) * (len(lengths) - 1)
        cases.append(Inequality(left, "<=", right, claim, where))
    return Check("LPT start", tuple(cases))


def _holes(prefix: Prefix, begin: int, end: int) -> int:
    """How many slots of [begin, end) the prefix leaves the server free."""
    return max(end - begin, 0) - sum(slot < end for slot in prefix.busy(since=begin))


def _starts(run: Run) -> Iterator[tuple[int, int, int, str]]:
    """For each job: how many jobs come before it, m S, their E + n_1, and a label."""
    work = 0
    for place, length in enumerate(run.lengths):
        yield place, run.instance.machines * int(run.start[place]), work, f"for {run.name(place)}"
        work += length + (length == 3)
