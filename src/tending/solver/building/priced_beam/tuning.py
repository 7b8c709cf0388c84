"""The numbers that steer the priced beam. None can make a result wrong, only slower to reach."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds, and a sweep's effort is the work of one of its steps.

    A sweep's *target* is the makespan that it tries to reach.
    """

    first_effort: int = 100
    first_work: int = 30_000
    """The work of the whole first sweep, if that gives it more than `first_effort`."""
    most_effort: int = 20_000
    growth: float = 2.5
    growth_with_breaks: float = 1.4
    """The factor on the effort from sweep to sweep. With breaks, varied prices beat width."""
    first_end: int = 750
    end_growth: int = 4
    """With many jobs, the first sweep covers only the last `first_end`. That number then grows."""
    ends_share: float = 0.7
    """The work spent on sweeps over a plan's last jobs, as a share of a whole sweep's work."""
    longest_end: float = 0.8
    """The largest share of the jobs that such a sweep covers."""
    first_target: float = 1.03
    """The first sweep aims at the lower bound times this factor."""
    later_target: float = 0.7
    """Later sweeps aim at most this share of the way from there to the best makespan."""
    gap_share: float = 0.3
    """Every sweep aims below the best plan, by up to this share of the gap."""
    weight_spread: float = 3.5
    """The largest factor by which a later sweep's weights differ from the defaults."""
    tardy_lateness: float = 10
    """The factor on `Weights.lateness` while the best plan has late jobs."""
    efficiency_gain: float = 0.01
    """With late jobs: by how much a sweep expects to raise the machines' share of busy time."""
    short_wait: float = 0.4
    """A job that may wait for this share of an operation can be left with no unload booked."""
    unbooked_chance: float = 0.7
    """The share of the sweeps that leave such jobs unbooked."""
    unbooked_jobs: int = 60
    """At first, only sweeps of up to this many jobs leave any unbooked."""

    grid_points: int = 48
    priced_options: int = 20_000
    """The most triples of grid point, column and kind that the prices are fitted to."""
    first_rounds: int = 32
    most_rounds: int = 256
    work_per_squared_round: int = 60
    temperature: tuple[float, float] = (0.5, 0.09)
    tardy_temperature: tuple[float, float] = (0.1, 0.012)
    """The softmax temperature of the first and the last round, as a share of a job's price."""
    tardy_temperature_factor: float = 4
    """Every other sweep multiplies the temperature by this, which suits few late jobs."""
    price_step: float = 0.5
    price_momentum: float = 0.5
    least_price: float = 0.02
    cheap_end: float = 0.3
    """For this many job lengths before the target, time keeps its usual price and is not free."""

    candidates: int = 36
    """The most kinds of job that a step looks at."""
    candidate_noise: float = 3
    shortlist: int = 5
    booked_shortlist: int = 10
    """The visits that are placed exactly for each state that is kept."""
    shortlist_noise: float = 3
    overdue_wait: float = 3
    """The cost of a forecast wait beyond a job's limit, where idle machine time costs 1."""


TUNING = Tuning()


@dataclass(frozen=True)
class Weights:
    """What a sweep prefers. Costs are in ticks of makespan, rewards and noise in mean operations.

    Attributes:
        lateness: The cost of each tick by which a job of mean weight is late.
        overshoot_penalty: The cost of each tick by which a job ends after the target.
        machine_share: The part of the servers' prices that is added to the machines'.
        server_share: The part of the machines' prices that is added to the servers'.
        foresight: The weight of the waits that are forecast, beside those that are certain.
        overlap: The cost of finishing a job while the servers are expected elsewhere.
        crowding: The cost of a load that holds up the next visits.
        long_jobs: The reward for a job, by its length squared.
        long_operations: The reward for a job, by its load and its unload squared.
        urgency: The cost of a job that is left, by its length over the time it can still wait.
        kind_balance: The reward for a job, by the share of its kind that is left.
        short_unloads: The cost of using up a short unload before the end, where unloads queue.
        temperature_factor: The factor on the softmax temperature with which prices are fitted.
        changeover_share: The share of a usual changeover that a family on no machine is charged.
        closing: A machine is closed if less than this share of the shortest job fits on it.
        idle_timeout: For how many mean lengths a machine that is left empty asks for no visit.
        time_tolerance: Plans count as equal if their times differ by less than this.
        noise: The size of the random part of each score.
    """

    lateness: float = 3
    overshoot_penalty: float = 2.5
    machine_share: float = 0.9
    server_share: float = 0.3
    foresight: float = 0.7
    overlap: float = 1
    crowding: float = 0.5
    long_jobs: float = 0.02
    long_operations: float = 0.08
    urgency: float = 0.03
    kind_balance: float = 0.5
    short_unloads: float = 0.2
    temperature_factor: float = 1
    changeover_share: float = 1
    closing: float = 1
    idle_timeout: float = 0.4
    time_tolerance: float = 0.1
    noise: float = 0.1
