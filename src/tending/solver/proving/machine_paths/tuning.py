"""The numbers that steer the bounds from machine paths. None of them can make a bound false."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """The size of the network, and the steps of the prices."""

    sizes: tuple[int, ...] = (1_200_000, 3_600_000)
    """Arcs times buckets, in the first network and in the finer ones after it."""
    most_buckets: int = 50_000
    most_jobs_in_a_path: int = 3000
    """Jobs are left out if they are so short that more of them would fit into the horizon."""
    families: int = 5
    """From so many families, itself included, a family has changeover arcs of their own."""
    most_jobs: int = 50_000
    most_kinds: int = 320
    most_pools: int = 200
    most_pairs: int = 20_000
    """Of a kind and a machine, if machines differ."""
    most_arcs: int = 12_000
    """A cell that is beyond one of these five gets no such bound."""
    most_lot_rows: int = 400

    reach: float = 0.3
    """The horizon is beyond the bound by at most this share of its working time."""
    look_ahead: float = 0.06
    """The share of the buckets beyond the bound on which one set of prices is tried."""
    overtime: float = 0.1
    """For the tardiness, the horizon is beyond the plan's end by this share of its working time."""
    window_growth: float = 1.35
    most_widths: int = 14
    most_breaks_apart: int = 12
    """Up to so many breaks have prices of their own."""

    lot_price: float = 5
    server_price: float = 2
    late_price: float = 5
    """How quickly these three kinds of price move, compared with those of the jobs."""
    tardy_rate: float = 10
    """At first, a job that ends after the horizon costs about so many times its price."""
    first_step: float = 0.02
    longest_step: float = 10
    success: float = 0.3
    growth: float = 1.5
    """The step grows after prices that gained more than a share `success` of the promise."""
    failure: float = 0.2
    decay: float = 0.9
    """The step decays after prices that lost more than a share `failure` of the promise."""
    columns: int = 100
    fewest_columns: int = 24
    """The master keeps the first number for all pools together, but the second for each."""
    master_steps: int = 20
    overshoot: float = 2
    """The master takes a whole step unless that is so many times too long."""

    refresh: int = 8
    """The rounds after which the incumbent is read again."""
    patience: int = 10
    patience_per_kind: float = 0.3
    """The rounds over which progress is measured."""
    large_promise: float = 1.2
    more_patience: int = 4
    """A promise of so many times the slowest progress multiplies those rounds."""
    precision: float = 0.004
    """Progress is too slow if it closes less than this share of the gap."""
    hope: float = 3
    """It is also too slow if so many times as much would not raise the bound."""


TUNING = Tuning()
