"""A proof by computer that LS is never worse than 13/4 - 3/m, for one m at a time.

Let c = (5m - 8)/2, and let n_1 count the jobs with p = 1. The computer shows that LS starts the
job at place l of any list at a time S with

    m S <= (the lengths of the jobs before it) + c l + n_1.                                  (1)

In an optimal schedule let the machines be idle for I = m C* - E slots and the server for
Q = C* - 2n. Then n_1 <= I + Q: in the middle slot of a job with p = 1 the server either rests, or
loads another machine, which was then empty during this job's load, or unloads one, which then is
empty during this job's unload. With (1) for the job that ends last, of length e <= C*,

    m C <= E + (m - 1) e + c n + I + Q <= (2m - 1) C* + c n + Q <= (2m - 1 + c/2) C*,

as c >= 2. That is C <= (13/4 - 3/m) C*.
"""

from collections import deque
from dataclasses import dataclass
from fractions import Fraction

from tending.model import read_count
from tending.theory.agendas import EMPTY, moves


@dataclass(frozen=True)
class Proof:
    """The worst-case ratio of LS on `machines` machines is exactly `ratio`.

    Attributes:
        states: How many symbolic states of LS were examined.
    """

    machines: int
    ratio: Fraction
    states: int


def prove_ls_ratio(machines: int, *, max_states: int = 200_000) -> Proof | None:
    """Prove that LS is within 13/4 - 3/m of the optimum on every list of the unit model.

    `worst_case_family` comes as close to that ratio as one likes, so it is the exact worst case.
    The proof covers any number of jobs of any lengths. Its states grow about tenfold with each
    machine. None means that no proof was found within `max_states`, not that the bound is false.

    >>> prove_ls_ratio(3)
    Proof(machines=3, ratio=Fraction(9, 4), states=104)
    """
    machines = read_count("machines", machines, least=3)
    max_states = read_count("max_states", max_states, least=1)
    states = count_proof_states(machines, 5 * machines - 8, max_states)
    ratio = Fraction(13, 4) - Fraction(3, machines)
    return None if states is None else Proof(machines, ratio, states)


def count_proof_states(machines: int, allowance: int, max_states: int) -> int | None:
    """Establish (1) with 2c = `allowance`, blurring less and less until that works."""
    for detail in range(3, machines + 2):
        graph = _explore(machines, allowance, detail, max_states)
        if graph is None:
            break
        if _never_overdrawn(graph):
            return len(graph)
    return None


@dataclass(frozen=True)
class _State:
    """The most that the debt may be in an agenda, and the most that each move can add to it.

    The debt of a prefix of h jobs is 2(W - c h - n_1), where W is the sum of their waits. The
    machines' end times add up to the lengths plus W, and also to m a + backlog. So for the next
    job, which starts at S = a + wait, (1) reads: debt + 2(m wait - backlog) <= 2c.
    """

    ceiling: int
    costs: dict[str, int]


def _explore(
    machines: int, allowance: int, detail: int, max_states: int
) -> dict[str, _State] | None:
    graph: dict[str, _State] = {}
    seen, queue = {EMPTY: EMPTY}, deque([EMPTY])
    while queue:
        agenda = queue.popleft()
        found = set(moves(agenda, machines, detail))
        costs: dict[str, int] = {}
        for move in found:
            if move.agenda not in seen:
                queue.append(move.agenda)
            # All edges into a state share one string, which saves most of the memory.
            after = seen.setdefault(move.agenda, move.agenda)
            cost = 2 * move.wait - allowance - 2 * move.shortest
            costs[after] = max(cost, costs.get(after, cost))
        ceiling = allowance - 2 * max(machines * move.wait - move.backlog for move in found)
        graph[agenda] = _State(ceiling, costs)
        if len(seen) > max_states:
            return None
    return graph


def _never_overdrawn(graph: dict[str, _State]) -> bool:
    """Raise each state's debt to the most that any path gives it. The ceilings make this end."""
    debt, raised = {EMPTY: 0}, {EMPTY}
    while raised:
        sources, raised = raised, set()
        for agenda in sources:
            if debt[agenda] > graph[agenda].ceiling:
                return False
            for after, cost in graph[agenda].costs.items():
                if after not in debt or debt[after] < debt[agenda] + cost:
                    debt[after] = debt[agenda] + cost
                    raised.add(after)
    return True
