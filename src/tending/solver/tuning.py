"""The numbers that steer the search. None of them can make a result wrong, only slower to reach.

They were set by hand, one at a time, for the least mean gap after a nominal second on the suite and
on `families.py` seeds 1 to 11, and then checked on seed 12; `ablation.py` repeats that measure.
Work is in microseconds of a nominal machine, as the methods count it.
"""

from typing import NamedTuple

# The portfolio.
SLICE = 1500
"""The least work of one iteration."""
FAVOUR, FAVOUR_HALF_LIFE = 0.5, 30_000
"""The extra share of a method that has just narrowed the gap, and the work that halves it."""
SIMPLER_SHARE = 0.12
"""The factor on the share of a method that solves a simpler cell than the real one."""
HEAD_START, MOST_HEAD_START = 600, 250_000
"""In a real cell, the work for each job that the main method gets first, to finish one plan."""
FEW_KINDS, SAMPLED_JOBS = 12, 5000
"""A cell has few kinds of job if a sample of this size has at most so many."""
TINY_JOBS, SMALL_JOBS = 14, 30
"""The complete search can finish with the first number of jobs, and may with the second."""
FEW_JOBS = 9
"""In a real cell it can be expected to finish with so many."""

WIDE_CHOICE, WIDE_CHOICE_PER_MACHINE, BUSY_SERVER = 150, 3, 0.7
"""Fitting needs so many jobs, and pays if the server has this much of a machine's work."""
LARGE_LOTS = 400
"""From so many jobs of few kinds on, a batch is planned and repeated before all are swept."""
FITTED_MACHINES = 16
"""From so many machines on, fitting beats the beam, however busy the server is."""
LONG_BREAK, PRICED_JOBS = 0.8, 400
"""A break is long beside this much of a mean job. Pricing time pays for up to so many jobs."""

FIRST = float("inf")
"""The share of a method that runs to its end before the others begin."""

# Each method's share of the work, beside the beam's 1, by the first trait that the cell has.
GREEDY_SHARES = {"large lots": 1, "wide choice": 0, "releases": FIRST, "no server": 0, "any": FIRST}
FIRST_FITTING_SHARES = {"wide choice": FIRST}
FITTING_SHARES = {"no server": 0, "wide choice of many machines": 6, "wide choice": 0.1}
REPEATING_SHARES = {"large lots": 4}
COUPLED_SHARES = {"few timed kinds": 1}
PACKING_SHARES = {"no server": 20, "plain": 0.4, "any": 0.1}
DEPTH_FIRST_SHARES = {"tiny": 4, "small": 0.1, "any": 0.01}
FROM_BELOW_SHARES = {"small": 0.15, "releases": 0.15, "any": 0.02}
BY_LAYERS_SHARES = {"large lots": 0.1, "few timed kinds": 1, "small": 0.05, "any": 0.01}
SEQUENCING_SHARES = {"rigid": 0, "few jobs": 12, "tiny": 1, "small": 0.1}
CYCLES_SHARES = {"any": 0.2}
TARDINESS_BOUND_SHARES = {"due dates": 0.1}

# The beam's rounds. A sweep's effort is the work of one step, which sets its width.
MOST_MACHINES = 1000
FIRST_EFFORT, FIRST_EFFORT_PER_JOB, LONG_LIST_EFFORT = 180, 1 / 6, 100
"""The longer a sweep, the later a second one comes, so the wider the first should be."""
MOST_FIRST_WORK = 180_000
"""But it must end soon, as it has nothing to show until then."""
EFFORT_GROWTH, MOST_EFFORT = 2.5, 30_000.0
STEADY_SWEEPS = 2
"""The first sweeps, one forward and one backward, keep the default weights and aim at the bound."""
REDONE_ENDS_FROM, REDONE_MACHINES = 50, 3
"""With more jobs on so few machines, a sweep's middle is near perfect, so its ends are redone."""
REDONE_SHARE, ENDS_PER_ROUND, FIRST_ENDS_PER_JOB, FIRST_END = 1, 15, 40, 10_000
"""The work on them as a share of a sweep's, and their number; before any sweep, per job and end."""
JOBS_PER_SWEEP, LONG_LIST_GROWTH = 1000, 4
"""A longer list takes several sweeps in a row. Its last jobs are done first, ever more of them."""
FIRST_BATCH, LAST_BATCH, BATCH_EFFORT = 200, 3200, 120
"""The sizes of the batches that large lots repeat, and the effort of the sweep that plans one."""


class ByBottleneck(NamedTuple):
    """A weight where the machines are the bottleneck, where both are, and where the server is."""

    machines: float
    both: float
    server: float


# The beam's default weights; `beam.weights.Weights` says what each does.
BOTTLENECK_MARGIN = 0.3
"""One side is the bottleneck once its workload is this much above the other's."""
MACHINE_WEIGHT = ByBottleneck(1, 0.5, 0.2)
FORESIGHT = ByBottleneck(0.55, 0.5, 0.25)
LONG_JOBS = ByBottleneck(0.1, 0, 0.02)
LONG_OPERATIONS, LONG_OPERATIONS_OF_ONE_SORT = ByBottleneck(0.08, 0.08, 0.1), 0.01
CLOSING = ByBottleneck(1, 0, 0)
STAKE = ByBottleneck(0.3, 1, 1)
NOISE, UNIT_NOISE = ByBottleneck(0.3, 0.05, 0.03), ByBottleneck(0.3, 0.15, 0.03)
MANY_MACHINES, NOISE_PER_MACHINE, MOST_NOISE = 8, 1 / 60, 0.7
"""A choice shows its cost only m jobs later, so with many machines the beam must stay diverse."""
PLENTY, PLENTY_PER_JOB, MOST_PLENTY = 0.8, 1 / 300, 4
URGENCY_OF_ONE_SORT, URGENCY_OF_MANY_MACHINES = 0.1, 0.06
HOARDING = 0.4
PUSHING_JOBS = 40
"""Up to so many jobs, the choice of job is too small to do without an earlier job giving way."""

# How far the weights stray from their defaults in later sweeps.
LEAST_MACHINE_WEIGHT, MACHINE_WEIGHT_STEP, LONG_JOBS_STEP = 0.02, 0.25, 0.1
CLOSING_SPREAD, LEAST_STAKE, STAKE_SPREAD = 2, 0.15, 3
KEEP_URGENCY, MOST_URGENCY = 0.7, 0.5
KEEP_SWITCH, START_PUSHING, START_WAITING = 0.85, 0.4, 0.15
"""The chance that a switch which is on stays on, and that each of the two comes on."""


# The guided beam. Its numbers were set in the same way, with the suite of real cells and `cells.py`
# seeds 1 and 2 in view, and checked on seed 3.
PRICED_SHARES = {"rigid with long breaks": 0.4, "rigid": 0, "dated lots": 0.5, "any": 1}
GUIDED_FIRST_EFFORT, GUIDED_FIRST_WORK, GUIDED_MOST_EFFORT = 100, 30_000, 20_000
"""The work of a step of the first sweep, or of that whole sweep if that is more; and its cap."""
GUIDED_GROWTH, GROWTH_WITH_BREAKS = 2.5, 1.4
"""From sweep to sweep. With breaks, luck in the prices counts for more than width."""
GUIDED_LONG_LIST = 1500
"""Of more jobs than this, the last are swept first, and ever more of them."""
ENDS_SHARE, LONGEST_END = 0.7, 0.8
"""The work on a plan's last jobs, as a share of a sweep's; and their largest share of the jobs."""
FIRST_AIM, TRUST, AMBITION = 1.03, 0.7, 0.3
"""The first whole sweep aims this factor above the bound, and later ones so much of the way from
there to the best plan. Any sweep aims below the best plan, by up to so much of the gap."""
TARDY_LATENESS, OPTIMISM = 10, 0.01
"""While jobs are late: the factor on `lateness`, and the hoped-for rise in the machines' use."""
SHORT_WAIT, UNBOOKED_CHANCE, UNBOOKED_JOBS = 0.4, 0.7, 60
"""A job that may wait this share of an operation is left unbooked in this share of the sweeps, at
first in those of up to so many jobs."""

# Prices. Heat is the difference in cost that jobs overlook, as a share of a job's price.
GRID_POINTS, PRICED_OPTIONS = 48, 20_000
FIRST_ROUNDS, MOST_ROUNDS, WORK_PER_SQUARED_ROUND = 32, 256, 60
HEAT, TARDY_HEAT = (0.5, 0.09), (0.1, 0.012)
"""In the first round and in the last; while jobs are late, the first prices are already close."""
TARDY_WARMTH = 4
"""Cool prices suit many late jobs and warm ones few, so every other such sweep is this warm."""
PRICE_STEP, PRICE_MOMENTUM, LEAST_PRICE = 0.5, 0.5, 0.02
CHEAP_END = 0.3
"""No job wants the last time before the aim, so this many job lengths get the usual price."""

# The choice of visits.
MENU, SHORTLIST, BOOKED_SHORTLIST = 36, 5, 10
"""The kinds that a step looks at, and the visits that it places exactly for each state it keeps."""
MENU_NOISE, SHORTLIST_NOISE = 3, 3
OVERDUE = 3
"""The cost of a forecast wait beyond what a job can bear, beside the 1 of idle machine time."""


class Steering(NamedTuple):
    """The weights of a guided sweep. Each sweep but the first strays from them by up to `SPREAD`.

    Costs are in ticks of makespan, and rewards and noise in mean operation times.

    Attributes:
        lateness: The cost of each tick by which a job of mean weight is late.
        wall: The cost of each tick by which a job ends after the aim.
        machine_share: The part of the servers' prices that the machines' time costs as well.
        server_share: Likewise the other way round.
        foresight: The weight of the waits that are forecast, beside those that are certain.
        overlap: The cost of finishing a job while the servers are expected elsewhere.
        crowding: The cost of a load that holds up the next visits.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and its unload squared.
        urgency: The cost of a job that is left, by its length over the time it can still wait.
        plenty: The reward for a job, by the share of its kind that is left.
        spare: The cost of using up a short unload before the end, where they hold up one another.
        warmth: The factor on the heat with which the prices are fitted.
        lot: The share of a usual changeover that is owed for a family which is on no machine.
        closing: A machine is closed if less than this share of the shortest job fits on it.
        nap: For how many mean lengths a machine that is left empty asks for no visit.
        blur: Plans count as equal if their times differ by less than this.
        noise: The size of the random part of each score.
    """

    lateness: float = 3
    wall: float = 2.5
    machine_share: float = 0.9
    server_share: float = 0.3
    foresight: float = 0.7
    overlap: float = 1
    crowding: float = 0.5
    long_jobs: float = 0.02
    long_operations: float = 0.08
    urgency: float = 0.03
    plenty: float = 0.5
    spare: float = 0.2
    warmth: float = 1
    lot: float = 1
    closing: float = 1
    nap: float = 0.4
    blur: float = 0.1
    noise: float = 0.1


SPREAD = 3.5

# The fitting passes. Their weights were set by an evolution strategy on generated long lists and
# cells with 10 to 100 machines, and checked on `families.py --hard`.
FITTING_WEIGHTS = {  # Where loads or unloads differ, and where they do not.
    "clash": (1.8, 2.5),
    "delay": (1.2, 1.4),
    "idle": (3.5, 3.5),
    "holding": (1.8, 1.8),
    "touching": (0.35, 0.7),
    "sliver": (0.36, -0.42),
    "bulk": (0.9, 0.9),
    "age": (0.4, 0.6),
    "skew": (0.75, 0.45),
    "closing": (2.6, 4.1),
    "last_unload": (0.55, 0.7),
    "window": (0.35, 1.4),
    "stranding": (0.4, 0.8),
    "margin": (0.035, 0.035),
}
FITTING_STEP, AMBITION = 0.4, 0.6
"""How far a weight may stray in one pass, and the most of the gap that a pass aims to close."""
LEAST_HAND, HAND_PER_MACHINE, MOST_HAND = 256, 4, 1024
EXACT_FITS, FIRST_LOADS_BLUR = 8, 0.7
LEAST_ROUNDS = 1.5
"""A later pass places at least so many jobs a machine afresh; k times as many, once in k passes."""

# Packing's first division, and the search for equal jobs.
REMATCH_ROUNDS, REMATCH_ROUNDS_PER_MACHINE, REMATCHED_SHARE = 300, 5, 0.4
REMATCHED_JOBS, REMATCHED_PER_MACHINE = 20_000, 6
SMOOTHING = 0.8
DIVE_SHARE, LEAST_DIVE_SHARE, DIVED_MACHINES = 0.45, 0.05, 12
"""The share of the machines that a dive's step fixes. With few, the exact cover is quicker."""
PROOF_TURNS = 6
"""The proof's turns, for one of each of the two walks."""
MOST_COUPLED_JOBS = 5000
