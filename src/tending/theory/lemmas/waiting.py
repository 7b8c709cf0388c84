"""The lemmas behind the ratios for any number of machines: the paper's Section 6."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, count

from tending.theory.arguments import Order
from tending.theory.lemmas.checks import Check, Inequality
from tending.theory.lemmas.runs import Run, Subject, require_machines, run_of


def check_machine_waiting(subject: Subject, order: Order = None) -> Check:
    """Lemma 6.2: a machine has waited at most 4 slots for each job on the other machines.

    Before each insertion and for each machine i, W_i counts the machine's empty slots up to the
    time T_i at which the new job could start on it. It is at most 4(h - r_i), where h jobs have
    been placed and r_i of them on that machine. One unused machine stands for all unused ones.
    """
    require_machines(subject, "the lemma on machine waiting")
    return Check("machine waiting", tuple(_waiting_cases(run_of(subject, order))))


def check_critical_start(subject: Subject, order: Order = None) -> Check:
    """Lemma 6.3: how late a job that ends last can start, and so how late it can end.

    >>> from tending import Instance
    >>> print(check_critical_start(Instance([2, 1, 3], machines=3)).cases[0])
    S_l <= (e_1 + ... + e_(l-1))/m + 4(1 - 1/m)(l - 1) (here 1 <= 23/3, for J3)
    """
    require_machines(subject, "the lemma on the critical start")
    return Check("critical start", tuple(_critical_cases(run_of(subject, order))))


def _waiting_cases(run: Run) -> Iterator[Inequality]:
    work: Counter[int] = Counter()
    jobs: Counter[int] = Counter()
    for prefix, _, offset in run.insertions():
        busy, machines = prefix.busy(since=prefix.frontier), list(prefix.finish)
        if len(machines) < run.instance.machines:
            machines.append(next(machine for machine in count() if machine not in prefix.finish))
        for machine in machines:
            start = prefix.finish.get(machine, 0)
            while start in busy or start + offset in busy:
                start += 1
            allowed = 4 * (prefix.size - jobs[machine])
            where = f"on M{machine + 1} when {prefix.before_next}"
            yield Inequality(start - work[machine], "<=", allowed, "W_i <= 4(h - r_i)", where)
        chosen = int(run.machine[prefix.size])
        work[chosen] += offset + 1
        jobs[chosen] += 1


def _critical_cases(run: Run) -> Iterator[Inequality]:
    machines, makespan = run.instance.machines, run.makespan
    others = 1 - Fraction(1, machines)
    work_before = [0, *accumulate(run.lengths)]
    for place, length in enumerate(run.lengths):
        if run.end[place] == makespan:
            waiting, where = 4 * others * place, f"for {run.name(place)}"
            latest_start = Fraction(work_before[place], machines) + waiting
            claim = "S_l <= (e_1 + ... + e_(l-1))/m + 4(1 - 1/m)(l - 1)"
            yield Inequality(makespan - length, "<=", latest_start, claim, where)
            latest_end = Fraction(work_before[-1], machines) + waiting + others * length
            claim = "C <= E/m + 4(1 - 1/m)(l - 1) + (1 - 1/m)e_l"
            yield Inequality(makespan, "<=", latest_end, claim, where)
