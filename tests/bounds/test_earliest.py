from hypothesis import given

from tending import lower_bound, lpt_schedule
from tending.bounds.earliest import earliest_starts
from tending.model import Instance, ticks_of
from tests.oracle import naive_list_schedule
from tests.strategies import cases


@given(cases(max_jobs=1))
def test_a_job_alone_starts_at_its_earliest_start(case):
    ticks = ticks_of(Instance(**case))
    assert ticks.to_user(earliest_starts(ticks)).tolist() == naive_list_schedule(case)


def test_a_job_that_fits_no_day_is_bounded_by_the_last_night():
    nights = [(1440 * day + 480, 1440 * day + 1440) for day in range(30)]
    instance = Instance([900], machines=1, load=5, unload=5, breaks=nights)
    assert lower_bound(instance) == lpt_schedule(instance).makespan > 29 * 1440
