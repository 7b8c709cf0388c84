"""The numbers that steer the local search. None can make a plan wrong, only slower to find."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Costs are in ticks of makespan."""

    # The cost of a plan.
    lateness: float = 3
    """The cost of each tick by which a job of mean weight is late."""
    ending_while_tardy: float = 0.001
    """The factor on the cost of the machines' ends while the tardiness could still fall.

    It holds only where the estimates are exact. Elsewhere, ending early guards against delays.
    """
    busy: float = 0.1
    """The cost of each tick by which a machine ends later, however far that is from the aim."""
    changeover: float = 0.1
    attended_changeover: float = 0.3
    """The cost of each tick of changeover where jobs wait for releases; where it needs a server."""
    softness: tuple[float, ...] = (0.7, 0.05, 1.5, 0.25)
    """In turn for each round: how far before the aim, in job lengths, an end begins to cost."""

    # The moves of one step.
    moves_per_pair: float = 2
    moves: tuple[int, int] = (600, 3000)
    """So many are drawn for each pair of runs, within this range."""
    chained_moves: float = 1.2
    """With a matrix of changeovers, so many times more are drawn that chain cheap ones."""
    focus: float = 0.2
    """The share that begins at a late job, or on a machine that ends after the aim."""
    cheap_predecessors: int = 12
    estimated: int = 20
    estimated_if_rough: int = 80
    """The best so many are estimated; more where calendars or releases make screening rough."""

    # Perturbing a local optimum.
    most_kicks: int = 6
    kick_quantile: float = 0.3
    """A kick is a random move among this share of the least harmful."""
    reinsertion_chance: float = 0.25
    most_removed_runs: int = 7
    runs_per_failure: int = 50
    """A descent ends at a step that finds no better move; or at one more for each so many runs."""
    temperatures: tuple[float, ...] = (0.3, 1.2, 0.6)
    """In turn at the start of each round, as a share of the usual rise between local optima."""
    restart_kicks: int = 8
    """After a round that gained nothing, every other round begins with so many perturbations."""
    foreign_descents: int = 12
    """The descents from a plan that another method has offered in vain."""
    first_descents: float = 3
    descents_growth: float = 1.5
    most_descents: int = 100
    """The descents of a round."""

    # Timing.
    delay: float = 0.7
    """The share of a plan's mean wait for servers that the estimates expect of every job."""
    queueing: float = 2.5
    """A changeover that needs a server costs so many times the mean harm of a server's work."""
    closing_margin: float = 1
    """Estimates let the servers stop up to so many rounds of visits before a long break."""
    decoded_moves: int = 3
    hurried_visits: int = 5
    """One step of refining decodes so many moves, and so many changes to the order of visits."""
    refining_temperature: float = 0.2
    refining_share: float = 1
    """The work on refining, for each unit of work on descents."""
    trial_steps: int = 3
    """A new plan is given up once so many steps in a row have not improved it."""
    return_chance: float = 0.3
    """The chance that a round goes back to the best plan, and not on from the cheapest."""


TUNING = Tuning()
