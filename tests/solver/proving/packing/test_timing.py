import random

from hypothesis import given
from hypothesis import strategies as st

from tending.bounds.stagger import Stagger
from tending.solver.proving.packing.timing import Timetable, share_margins
from tests.oracle import is_feasible, makespan
from tests.solver.proving.packing.plain import opening, value_of
from tests.strategies import cases


@given(cases(max_jobs=9), st.integers())
def test_a_timetable_keeps_every_rule_its_machines_and_its_makespan(case, seed):
    (ticks, incumbent), rng = opening(case), random.Random(seed)
    machine = [rng.randrange(ticks.machines) for _ in range(ticks.jobs)]
    groups = [[j for j, own in enumerate(machine) if own == i] for i in range(ticks.machines)]
    timetable, target = Timetable(ticks, Stagger.of(ticks), rng), incumbent.upper
    while (start := value_of(timetable.attempt(groups, target))) is None:
        target += 1
        assert target < 1000
    start = ticks.to_user(start).tolist()
    assert is_feasible(case, start, machine)
    assert makespan(case, start) <= target * ticks.tick


def test_margins_fit_machines_that_have_no_time_to_spare():
    stagger, spare = Stagger([0, 1, 2, 3], [0, 1, 2, 3]), [0, 3, 4, 5]
    margins = value_of(share_margins(spare, stagger, random.Random(0)))
    assert [head + tail for head, tail in margins] == spare
    assert [sorted(side) for side in zip(*margins, strict=True)] == [stagger.heads, stagger.tails]


def test_two_machines_cannot_both_run_from_start_to_end():
    assert value_of(share_margins([0, 0], Stagger([0, 1], [0, 1]), random.Random(0))) is None
