"""What the search methods share: the best solution and the best bound so far, in ticks."""

from tending.model import InternalError, Solution


class Incumbent:
    """The best solution found and the highest lower bound proven.

    `lower <= upper` always holds. A bound above a solution means that one of the two is wrong, so
    it raises `InternalError` and never counts as a proof.

    Attributes:
        solution: The best so far. Each better one replaces it.
        upper: Its makespan.
        lower: No schedule is shorter than this.
        proof: Where `lower` comes from, as `Result.proof` names it.
    """

    def __init__(self, solution: Solution, lower: int = 0, proof: str = "") -> None:
        self.lower, self.proof = int(lower), proof
        self._keep(solution)

    @property
    def closed(self) -> bool:
        """Whether the solution is proven optimal."""
        return self.lower >= self.upper

    def offer(self, solution: Solution) -> bool:
        """Keep a feasible solution if it is strictly better, and say whether it was.

        It may have been made for a simpler cell with the same jobs; it is judged in this one.
        """
        solution = solution.on(self.solution.ticks)
        if solution.objective >= self.solution.objective:
            return False
        self._keep(solution)
        return True

    def raise_bound(self, value: int, proof: str) -> None:
        """Record that no schedule is shorter than `value`, unless as much is already known."""
        if value > self.lower:
            _check_order(value, proof, self.upper)
            self.lower, self.proof = int(value), proof

    def _keep(self, solution: Solution) -> None:
        _check_order(self.lower, self.proof, solution.makespan)
        self.solution, self.upper = solution, solution.makespan


def _check_order(lower: int, proof: str, upper: int) -> None:
    if lower > upper:
        raise InternalError(
            f'The lower bound "{proof}" is {lower} ticks, yet a schedule takes only {upper}.'
        )
