"""What the search methods share: the best solution and the best bound so far, in ticks."""

from tending.model import InternalError, Solution


class Incumbent:
    """The best solution found and the highest lower bounds proven.

    A bound above a solution means that one of the two is wrong, so it raises `InternalError` and
    never counts as a proof.

    Attributes:
        solution: The best so far: the least tardy, and of those the shortest.
        tardiness: Its weighted tardiness.
        upper: Its makespan. It rises if a longer solution is less tardy.
        tardiness_bound: No schedule is less tardy than this.
        lower: No schedule is shorter than this, unless it is more tardy than `solution`. That stays
            true as `solution` improves, because fewer schedules are then as punctual.
        proof: Where `lower` comes from, as `Result.proof` names it.
        rejected: The last solution that was offered and not kept. The local search may try it.
    """

    def __init__(
        self, solution: Solution, lower: int = 0, proof: str = "", tardiness_bound: int = 0
    ) -> None:
        self.lower, self.proof, self.tardiness_bound = int(lower), proof, tardiness_bound
        self.rejected: Solution | None = None
        self._keep(solution)

    @property
    def closed(self) -> bool:
        """Whether the solution is proven optimal."""
        return self.lower >= self.upper and self.tardiness_bound >= self.tardiness

    @property
    def state(self) -> tuple[int, ...]:
        """Numbers that change whenever the solution or a bound does."""
        return self.tardiness, self.upper, self.tardiness_bound, self.lower

    def offer(self, solution: Solution) -> bool:
        """Keep a feasible solution if it is strictly better, and say whether it was.

        It may have been made for a simpler cell with the same jobs; it is judged in this one.
        """
        solution = solution.on(self.solution.ticks)
        if solution.objective >= self.solution.objective:
            self.rejected = solution
            return False
        self._keep(solution)
        return True

    def raise_bound(self, value: int, proof: str) -> None:
        """Record a bound on the makespan, as `lower` defines it, unless as much is known."""
        if value > self.lower:
            _check_order(value, proof, self.upper)
            self.lower, self.proof = int(value), proof

    def raise_tardiness_bound(self, value: int) -> None:
        """Record that no schedule is less tardy than `value`, unless as much is already known."""
        if value > self.tardiness_bound:
            _check_order(value, "tardiness", self.tardiness)
            self.tardiness_bound = int(value)

    def _keep(self, solution: Solution) -> None:
        _check_order(self.lower, self.proof, solution.makespan)
        _check_order(self.tardiness_bound, "tardiness", solution.objective.tardiness)
        self.solution = solution
        self.tardiness, self.upper = solution.objective


def _check_order(lower: int, proof: str, upper: int) -> None:
    if lower > upper:
        raise InternalError(
            f'The lower bound "{proof}" is {lower} ticks, yet a schedule takes only {upper}.'
        )
