"""The numbers that steer the bounds from machine paths. None of them can make a bound false."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """The size of the network, and the steps of the prices."""

    # A cell that exceeds one of these limits gets no such bound.
    most_jobs: int = 50_000
    most_kinds: int = 320
    most_pools: int = 200
    most_pairs: int = 20_000
    """The most pairs of a kind and a machine, if machines differ."""
    most_arcs: int = 12_000

    # The network.
    sizes: tuple[int, ...] = (1_200_000, 3_600_000)
    """Arcs times buckets, in the first network and in the finer ones after it."""
    most_buckets: int = 50_000
    most_jobs_in_a_path: int = 3000
    """A job is left out if more than this many of its length would fit into the horizon."""
    direct_changeovers: int = 5
    """A family has changeover arcs from at most this many families, itself included."""
    makespan_reach: float = 0.3
    """For the makespan, the horizon is beyond the bound by this share of its working time."""
    tardiness_reach: float = 0.1
    """For the tardiness, the horizon is beyond the plan's end by this share of its working time."""
    look_ahead: float = 0.06
    """Each set of prices is also tried beyond the bound, on this share of all buckets."""

    # The rows.
    most_lot_rows: int = 400
    """If more rows for lot sizes were needed, there are none."""
    window_growth: float = 1.35
    """The ratio of the widths of two nested windows."""
    most_widths: int = 14
    most_priced_breaks: int = 12
    """If there are more long breaks than this, those of similar length share their prices."""

    # How quickly the prices of these rows move, compared with the prices of the jobs.
    lot_step: float = 5
    server_step: float = 2
    tardiness_step: float = 5

    # The steps of the prices.
    first_overflow_cost: float = 10
    """At the first prices, a job that ends after the horizon costs this many times its price."""
    first_step: float = 0.02
    longest_step: float = 10
    success: float = 0.3
    growth: float = 1.5
    """The step grows by this factor if prices gain more than `success` times the predicted gain."""
    failure: float = 0.2
    decay: float = 0.9
    """The step decays by this factor if prices lose more than `failure` times that prediction."""

    # The master problem.
    columns: int = 100
    """The columns that it keeps for all pools together."""
    fewest_columns: int = 24
    """It keeps at least this many columns for each pool."""
    master_steps: int = 20
    overshoot: float = 2
    """It takes a whole gradient step unless that is this many times as long as the best one."""

    # When to stop.
    refresh: int = 8
    """The incumbent is read again after this many rounds."""
    patience: int = 10
    patience_per_kind: float = 0.3
    """Progress is measured over `patience` rounds, and this many more for each kind of job."""
    precision: float = 0.004
    """Progress is too slow if it closes less than this share of the gap."""
    extrapolation: float = 3
    """Progress is also too slow if this many times as much would not raise the bound."""
    large_prediction: float = 1.2
    """A predicted gain is large if it is this many times the least progress that is accepted."""
    more_patience: int = 4
    """While the predicted gain is large, progress is measured over this many times the rounds."""


TUNING = Tuning()
