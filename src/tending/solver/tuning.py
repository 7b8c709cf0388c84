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
FEW_KINDS, SAMPLED_JOBS = 12, 5000
"""A cell has few kinds of job if a sample of this size has at most so many."""
TINY_JOBS, SMALL_JOBS = 14, 30
"""The complete search can finish with the first number of jobs, and may with the second."""
FEW_JOBS = 9
"""In a real cell it can be expected to finish with so many."""

# Each method's share of the work, beside the beam's 1, by the first trait that the cell has.
PACKING_SHARES = {"no server": 20, "plain": 0.4, "any": 0.1}
DEPTH_FIRST_SHARES = {"tiny": 4, "small": 0.1, "any": 0.01}
FROM_BELOW_SHARES = {"small": 0.15, "releases": 0.15, "any": 0.02}
BY_LAYERS_SHARES = {"few timed kinds": 1, "small": 0.05, "any": 0.01}
SEQUENCING_SHARES = {"rigid": 0, "few jobs": 12, "tiny": 1, "small": 0.1}
CYCLES_SHARES = {"any": 0.2}

# The beam's rounds. A sweep's effort is the work of one step, which sets its width.
MOST_MACHINES = 1000
FIRST_EFFORT, FIRST_EFFORT_PER_JOB, LONG_LIST_EFFORT = 180, 1 / 6, 100
"""The longer a sweep, the later a second one comes, so the wider the first should be."""
EFFORT_GROWTH, MOST_EFFORT = 2.5, 30_000.0
STEADY_SWEEPS = 2
"""The first sweeps, one forward and one backward, keep the default weights and aim at the bound."""
JOBS_PER_SWEEP, LONG_LIST_GROWTH = 1000, 4
"""A longer list takes several sweeps in a row. Its last jobs are done first, ever more of them."""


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
PUSHING_JOBS = 40
"""Up to so many jobs, the choice of job is too small to do without an earlier job giving way."""

# How far the weights stray from their defaults in later sweeps.
LEAST_MACHINE_WEIGHT, MACHINE_WEIGHT_STEP, LONG_JOBS_STEP = 0.02, 0.25, 0.1
CLOSING_SPREAD, LEAST_STAKE, STAKE_SPREAD = 2, 0.15, 3
KEEP_URGENCY, MOST_URGENCY = 0.7, 0.5
KEEP_SWITCH, START_PUSHING, START_WAITING = 0.85, 0.4, 0.15
"""The chance that a switch which is on stays on, and that each of the two comes on."""
