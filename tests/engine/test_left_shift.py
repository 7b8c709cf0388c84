import random

import numpy as np

from tending import Instance
from tending.engine import decode, insert, sequences_of, shifted_left
from tending.model import schedule_of, ticks_of
from tests import oracle
from tests.strategies import cells_and_shops, random_real_case


@cells_and_shops
def test_a_shifted_plan_is_feasible_ends_no_job_later_and_leaves_none_to_start_sooner(features):
    rng = random.Random(0)
    for _ in range(80):
        case = random_real_case(rng, 6, features=features)
        ticks = ticks_of(instance := Instance(**case))
        planned = np.array([[rng.randint(0, 25) for _ in range(ticks.jobs)] for _ in range(2)])
        slack = decode(ticks, sequences_of(insert(ticks)), planned)
        shifted = shifted_left(slack, lambda: True)
        assert (shifted.completion <= slack.completion).all(), case
        assert sequences_of(shifted) == sequences_of(slack), case
        plan = oracle.plan_of(schedule_of(instance, shifted))
        assert oracle.keeps_rules(case, plan), case
        for job in range(ticks.jobs):
            for keys in ["start"], ["unload_start"], ["start", "unload_start"]:
                sooner = {key: [x - (k == job) for k, x in enumerate(plan[key])] for key in keys}
                assert not oracle.keeps_rules(case, plan | sooner), (case, plan, sooner)
