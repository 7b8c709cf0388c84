"""The numbers that steer the rigid beam. None can make a result wrong, only slower to reach."""

from dataclasses import dataclass

ByBottleneck = tuple[float, float, float]
"""Three values of a weight: for when the machines, both, or the server are the bottleneck."""


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds, and a sweep's effort is the work of one of its steps."""

    most_machines: int = 1000
    first_effort: int = 180
    first_effort_per_job: float = 1 / 6
    """With more jobs the second sweep comes later, so the first is made wider."""
    most_first_work: int = 180_000
    """The first sweep must end soon, because it gives no schedule until then."""
    growth: float = 2.5
    growth_with_long_breaks: float = 1.5
    """The effort grows by this factor per sweep. Long breaks need many sweeps, not wide ones."""
    most_effort: float = 30_000
    default_sweeps: int = 2
    """This many first sweeps use the default weights and aim at the bound."""
    redone_ends_from: int = 50
    redone_machines: int = 3
    """On so few machines, a sweep wastes almost nothing in the middle of a long schedule.

    So with more than `redone_ends_from` jobs, the two ends are also rebuilt by themselves.
    """
    ends_per_round: int = 15
    first_ends_per_job: int = 40
    first_end: int = 10_000
    """Before the first sweep: the work per job spent on the ends, and the work of one rebuild."""
    jobs_per_sweep: int = 1000
    long_list_growth: int = 4
    long_list_effort: int = 100
    """A list of more than `jobs_per_sweep` jobs is placed by several sweeps in a row."""
    first_batch: int = 200
    last_batch: int = 3200
    batch_effort: int = 120
    """The sizes of the batches that large lots repeat, and the effort of planning one."""

    # The defaults of `Weights`, which says what each does.
    bottleneck_margin: float = 0.3
    """The machines or the server are the bottleneck once their workload is this much higher."""
    machine_weight: ByBottleneck = (1, 0.5, 0.2)
    forced_waits: ByBottleneck = (0.55, 0.5, 0.25)
    narrow_gaps: float = 0.8
    narrow_gaps_from: int = 3
    """With fewer machines, a narrow gap already shows in the score as idle machine time."""
    long_jobs: ByBottleneck = (0.1, 0, 0.02)
    long_operations: ByBottleneck = (0.08, 0.08, 0.1)
    closing: ByBottleneck = (1, 0, 0)
    gap_share: ByBottleneck = (0.3, 1, 1)
    noise: ByBottleneck = (0.3, 0.05, 0.03)
    unit_noise: ByBottleneck = (0.3, 0.15, 0.03)
    many_machines: int = 8
    noise_per_machine: float = 1 / 60
    most_noise: float = 0.7
    """A choice shows its cost only m jobs later, so with many machines the beam must be diverse."""
    urgency_of_many_machines: float = 0.06
    long_operations_if_one_operation: float = 0.01
    urgency_if_one_operation: float = 0.1
    """For a cell with only loads, or only unloads."""
    kind_balance: float = 0.8
    kind_balance_per_job: float = 1 / 300
    most_kind_balance: float = 4
    break_cover: float = 0.4
    long_break: float = 0.8
    """A break is long if it lasts more than this share of a mean job."""
    pushing_jobs: int = 40
    """With at most this many jobs there is little choice of job, so pushing is switched on."""

    # How far the weights of later sweeps differ from the defaults.
    least_machine_weight: float = 0.02
    machine_weight_step: float = 0.25
    long_jobs_step: float = 0.1
    closing_spread: float = 2
    least_gap_share: float = 0.15
    gap_share_spread: float = 3
    keep_urgency: float = 0.7
    most_urgency: float = 0.5
    keep_switch: float = 0.85
    start_pushing: float = 0.4
    start_waiting: float = 0.15
    """The chance that a switch in `Weights` stays on, and the chances that each is turned on."""


TUNING = Tuning()
