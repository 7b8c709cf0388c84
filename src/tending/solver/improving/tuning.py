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
    """The cost of each tick by which a machine ends later, even long before the target."""
    changeover: float = 0.1
    """The cost of each tick of changeover, in a cell with releases."""
    attended_changeover: float = 0.3
    """The further cost of each tick of changeover, if changeovers need a server."""
    softness: tuple[float, ...] = (0.7, 0.05, 1.5, 0.25)
    """How long before the target an end begins to cost, in job lengths. Rounds use each in turn."""

    # The moves of one step.
    moves_per_pair: float = 2
    moves: tuple[int, int] = (600, 3000)
    """A step draws `moves_per_pair` moves for each pair of runs, but a number within this range."""
    chained_moves: float = 1.2
    """With a matrix of changeovers: the 3-opt moves that are drawn for each ordinary move."""
    focus: float = 0.2
    """The share of moves that begin at a late job, or on a machine that ends after the target."""
    cheap_predecessors: int = 12
    """A job is put behind one of this many families with the shortest changeovers to it."""
    estimated: int = 20
    estimated_if_rough: int = 80
    """The moves that a step estimates. It is more if calendars or releases make screening rough."""

    # Perturbing a local optimum.
    most_random_moves: int = 6
    random_move_quantile: float = 0.3
    """A perturbation draws its random moves from this share of the moves, those that cost least."""
    reinsertion_chance: float = 0.25
    """The chance that a perturbation removes and reinserts runs instead."""
    most_removed_runs: int = 7
    runs_per_failure: int = 50
    """A descent ends when a step finds no better move. It gets one retry per this many runs."""
    temperatures: tuple[float, ...] = (0.3, 1.2, 0.6)
    """Rounds begin at these in turn. Each is a share of the usual rise between local optima."""
    restart_perturbations: int = 8
    """The perturbations with which a restart begins."""
    foreign_descents: int = 12
    """The descents from a plan of another method that the incumbent has rejected."""
    first_descents: float = 3
    descents_growth: float = 1.5
    most_descents: int = 100
    """The descents of the first round, the factor by which they grow each round, and their cap."""

    # Timing.
    delay: float = 0.7
    """The share of a plan's mean wait for servers that the estimates expect of every job."""
    queueing: float = 2.5
    """A tick of changeover that needs a server costs this multiple of `Timed.queueing_cost`."""
    closing_margin: float = 1
    """Estimates let the servers stop up to this many rounds of visits before a long break."""
    decoded_moves: int = 3
    visit_reorderings: int = 5
    """The moves, and the changes to the order of visits, that one step of refining decodes."""
    refining_temperature: float = 0.2
    refining_share: float = 1
    """The work on refining, for each unit of work on descents."""
    trial_steps: int = 3
    """A new plan is given up after this many steps in a row that barely close its gap."""
    return_chance: float = 0.3
    """The chance that a round goes back to the best plan, and not on from the cheapest."""


TUNING = Tuning()
