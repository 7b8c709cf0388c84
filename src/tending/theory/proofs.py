"""A proof by computer that LS is never worse than 13/4 - 3/m, for one m at a time.

Take the job at position l of a list. Let E be the total length of the jobs before it, and n_1 the
number of them with p = 1. With c = (5m - 8)/2, the computer shows that LS gives it a start S with

    m S <= E + n_1 + c l.                                                                    (1)

This is Lemma 5 of docs/worst-cases.md. That page derives the ratio from (1), and shows that (1) is
false from 13 machines on.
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
    """Prove (1) with 2c = `allowance`. Return the number of states used, or None without a proof.

    If the proof fails, it is tried again with states that keep longer runs of free slots exact.
    """
    with stopping_when(stop) as interrupt:
        for detail in range(3, machines + 2):
            graph = _explore(machines, allowance, detail, max_states, interrupt)
            if graph is None:
                break
            if _paths_stay_below_ceilings(graph, interrupt):
                return len(graph)
    return None


class _Node(NamedTuple):
    """One state in the graph, in which each prefix of a list is a path.

    The weight of a prefix of h jobs is 2(W - c h - n_1), where W is the sum of their waits. The
    times when the machines are free add up to the lengths plus W, and also to m a + backlog. The
    next job starts at S = a + wait. So for that job, (1) says: weight + 2(m wait - backlog) <= 2c.

    Attributes:
        ceiling: The greatest weight with which (1) holds in this state, whatever job comes next.
        costs: For each next state, the most that a step to it adds to the weight.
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


def _paths_stay_below_ceilings(graph: dict[str, _Node], interrupt: Interrupt) -> bool:
    """Whether no path to a state is heavier than that state's ceiling.

    This finds longest paths by Bellman-Ford. It always ends, because going round a cycle of
    positive weight eventually exceeds a ceiling.
    """
    weight, raised = {EMPTY: 0}, {EMPTY}
    while raised:
        sources, raised = raised, set()
        for state in sources:
            if weight[state] > graph[state].ceiling or interrupt.requested:
                return False
            for after, cost in graph[state].costs.items():
                if after not in weight or weight[after] < weight[state] + cost:
                    weight[after] = weight[state] + cost
                    raised.add(after)
    return True
