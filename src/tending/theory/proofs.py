"""A proof by computer that LS is never worse than 13/4 - 3/m, for one m at a time.

Let c = (5m - 8)/2, and let the jobs before place l of a list have the total length E, and n_1 of
them p = 1. The computer shows that LS starts the job at that place at a time S with

    m S <= E + n_1 + c l.                                                                    (1)

That is Lemma 5 of docs/worst-cases.md, which derives the ratio from it, and shows that it is false
from 13 machines on.
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from tending.model import read_count
from tending.runtime.interrupt import Interrupt, Stop, stopping_when
from tending.theory.states import EMPTY, transitions


@dataclass(frozen=True)
class Proof:
    """The worst-case ratio of a rule on `machines` machines is exactly `ratio`.

    Attributes:
        states: How many symbolic states of LS were examined.
    """

    machines: int
    ratio: Fraction
    states: int


def prove_ls_ratio(
    machines: int, *, max_states: int = 200_000, stop: Stop | None = None
) -> Proof | None:
    """Prove that LS is within 13/4 - 3/m of the optimum on every list of the unit model.

    `worst_case_family` comes as close to that ratio as one likes, so it is the exact worst case.
    The proof covers any number of jobs of any lengths. Its states grow about tenfold with each
    machine. None means that no proof was found within `max_states`, or before `stop` (as for
    `solve`) ended the search. It does not mean that the bound is false, although from 21 machines
    on it is.

    >>> prove_ls_ratio(3)
    Proof(machines=3, ratio=Fraction(9, 4), states=104)
    """
    machines = read_count("machines", machines, least=3)
    max_states = read_count("max_states", max_states, least=1)
    states = count_proof_states(machines, 5 * machines - 8, max_states, stop)
    ratio = Fraction(13, 4) - Fraction(3, machines)
    return None if states is None else Proof(machines, ratio, states)


def count_proof_states(
    machines: int, allowance: int, max_states: int, stop: Stop | None = None
) -> int | None:
    """Establish (1) with 2c = `allowance`, with ever more exact states until that works."""
    with stopping_when(stop) as interrupt:
        for detail in range(3, machines + 2):
            graph = _explore(machines, allowance, detail, max_states, interrupt)
            if graph is None:
                break
            if _debts_stay_below_ceilings(graph, interrupt):
                return len(graph)
    return None


class _Node(NamedTuple):
    """A state's `ceiling` on the debt, and the most that the step to each next state `costs`.

    The debt of a prefix of h jobs is 2(W - c h - n_1), where W is the sum of their waits. The
    machines' end times add up to the lengths plus W, and also to m a + backlog. So for the next
    job, which starts at S = a + wait, (1) reads: debt + 2(m wait - backlog) <= 2c.
    """

    ceiling: int
    costs: dict[str, int]


def _explore(
    machines: int, allowance: int, detail: int, max_states: int, interrupt: Interrupt
) -> dict[str, _Node] | None:
    graph: dict[str, _Node] = {}
    seen, queue = {EMPTY: EMPTY}, deque([EMPTY])
    while queue:
        state = queue.popleft()
        found = set(transitions(state, machines, detail))
        costs: dict[str, int] = {}
        for step in found:
            if step.state not in seen:
                queue.append(step.state)
            # All edges into a state share one string, which saves most of the memory.
            after = seen.setdefault(step.state, step.state)
            cost = 2 * step.wait - allowance - 2 * (step.length == 3)
            costs[after] = max(cost, costs.get(after, cost))
        ceiling = allowance - 2 * max(machines * step.wait - step.backlog for step in found)
        graph[state] = _Node(ceiling, costs)
        if len(seen) > max_states or interrupt.requested:
            return None
    return graph


def _debts_stay_below_ceilings(graph: dict[str, _Node], interrupt: Interrupt) -> bool:
    """Longest paths by Bellman-Ford. A positive cycle passes a ceiling, so this always ends."""
    debt, raised = {EMPTY: 0}, {EMPTY}
    while raised:
        sources, raised = raised, set()
        for state in sources:
            if debt[state] > graph[state].ceiling or interrupt.requested:
                return False
            for after, cost in graph[state].costs.items():
                if after not in debt or debt[after] < debt[state] + cost:
                    debt[after] = debt[state] + cost
                    raised.add(after)
    return True
