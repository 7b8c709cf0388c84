"""The numbers that steer the rigid beam. None can make a result wrong, only slower to reach."""

from dataclasses import dataclass

ByBottleneck = tuple[float, float, float]
"""A weight where the machines are the bottleneck, where both are, and where the server is."""


@dataclass(frozen=True)
class Tuning:
    """Work is in nominal microseconds, and a sweep's effort is the work of one of its steps."""

    most_machines: int = 1000
    first_effort: int = 180
    first_effort_per_job: float = 1 / 6
    """The longer a sweep, the later a second one comes, so the wider the first should be."""
    most_first_work: int = 180_000
    """The first sweep must end soon, as it has nothing to show until then."""
    growth: float = 2.5
    growth_with_long_breaks: float = 1.5
    """The factor on the effort from sweep to sweep. Around long breaks, variety beats width."""
    most_effort: float = 30_000
    steady_sweeps: int = 2
    """So many first sweeps keep the default weights and aim at the bound."""
    redone_ends_from: int = 50
    redone_machines: int = 3
    """With more jobs on so few machines, a sweep's middle is near perfect. Its ends are redone."""
    ends_per_round: int = 15
    first_ends_per_job: int = 40
    first_end: int = 10_000
    """Before any sweep: the work on the ends for each job, and that on one end."""
    jobs_per_sweep: int = 1000
    long_list_growth: int = 4
    long_list_effort: int = 100
    """A longer list takes several sweeps in a row. Its last jobs are done first, ever more."""
    first_batch: int = 200
    last_batch: int = 3200
    batch_effort: int = 120
    """The sizes of the batches that large lots repeat, and the effort of planning one."""

    # The defaults of `Weights`, which says what each does.
    bottleneck_margin: float = 0.3
    """One side is the bottleneck once its workload is this much above the other's."""
    machine_weight: ByBottleneck = (1, 0.5, 0.2)
    foresight: ByBottleneck = (0.55, 0.5, 0.25)
    narrow_gaps: float = 0.8
    narrow_gaps_from: int = 3
    """With fewer machines, their own idle time already shows what a narrow gap costs."""
    long_jobs: ByBottleneck = (0.1, 0, 0.02)
    long_operations: ByBottleneck = (0.08, 0.08, 0.1)
    closing: ByBottleneck = (1, 0, 0)
    stake: ByBottleneck = (0.3, 1, 1)
    noise: ByBottleneck = (0.3, 0.05, 0.03)
    unit_noise: ByBottleneck = (0.3, 0.15, 0.03)
    many_machines: int = 8
    noise_per_machine: float = 1 / 60
    most_noise: float = 0.7
    """A choice shows its cost only m jobs later, so with many machines the beam must be diverse."""
    urgency_of_many_machines: float = 0.06
    long_operations_of_one_sort: float = 0.01
    urgency_of_one_sort: float = 0.1
    """For a cell with only loads, or only unloads."""
    kind_balance: float = 0.8
    kind_balance_per_job: float = 1 / 300
    most_kind_balance: float = 4
    break_cover: float = 0.4
    long_break: float = 0.8
    """A break is long if it lasts more than this share of a mean job."""
    pushing_jobs: int = 40
    """Up to so many jobs, there is so little choice that an earlier job must give way."""

    # How far the weights of later sweeps differ from the defaults.
    least_machine_weight: float = 0.02
    machine_weight_step: float = 0.25
    long_jobs_step: float = 0.1
    closing_spread: float = 2
    least_stake: float = 0.15
    stake_spread: float = 3
    keep_urgency: float = 0.7
    most_urgency: float = 0.5
    keep_switch: float = 0.85
    start_pushing: float = 0.4
    start_waiting: float = 0.15
    """The chance that a switch which is on stays on, and that each of the two comes on."""


TUNING = Tuning()
