"""`replan` as a planner meets it."""

import pickle
import random

import pytest

import tending
from tending import Instance, TendingError, TendingWarning, plan_changes, replan
from tests.strategies import random_real_case

JOBS = {"hub": 50, "pin": 20, "rod": 40, "cap": 30, "nut": 10}
SHOP = Instance(
    JOBS,
    machines=["Mill", "Lathe"],
    load=4,
    unload=2,
    max_wait=None,
    family=list("AABBA"),
    changeover=6,
    mounted=["A", "A"],
    due="08:00",
    unit="min",
    starts_at="2026-03-02 06:00",
    shifts="Mon-Fri 06:00-14:00",
)
# Mill: hub from 0 to 56, cap from 82. Lathe: pin from 4 to 30, rod from 36 to 82.
PLAN = tending.Schedule(
    SHOP, [0, 4, 36, 62, 88], [0, 1, 1, 0, 1], unload_start=[54, 28, 80, 96, 102]
)
QUICK = {"time_limit": None, "max_iterations": 50}


def again(now, changed=None, plan=PLAN, **options):
    new = replan(plan, now, changed, **QUICK | options).schedule
    return new, plan_changes(plan, new)


def test_the_new_plan_holds_the_unfinished_jobs_and_keeps_those_under_way():
    new, changes = again("06:45", max_iterations=0)
    assert new.instance.started == {"hub": (0, 0), "rod": (1, 36)}
    assert (new.instance.now, new.instance.mounted) == (45, ("A", "B"))
    assert (changes.finished, changes.under_way) == (("pin",), ("hub", "rod"))
    assert pickle.loads(pickle.dumps(new)) == new


def test_a_rush_order_goes_next_and_a_cancelled_one_goes():
    jobs = {name: time for name, time in JOBS.items() if name != "cap"} | {"rush": 15}
    changed = SHOP.replace(processing=jobs, family=list("AABAA"), due=[120] * 4 + [70])
    new, changes = again(45, changed)
    assert (changes.added, changes.cancelled) == (("rush",), ("cap",))
    assert (new.start[-1], changes.late) == (56, (("rush", 7, None),))
    assert "rush by 7 min (new)" in str(changes)


def test_a_job_that_runs_past_its_planned_end_has_held_up_the_next():
    new, changes = again(45, SHOP.replace(processing=JOBS | {"pin": 60}))
    assert new.instance.started == {"hub": (0, 0), "pin": (1, 4)}
    assert "rod" in [move.name for move in changes.moved]


def test_a_job_on_a_machine_that_breaks_down_must_be_redone():
    broken = SHOP.replace(downtime=[("Mill", "06:40", "12:00")])
    with pytest.raises(TendingError, match=r'"hub" is under way on Mill.*down.*redo'):
        again(60, broken)
    new, changes = again(60, broken, redo=["hub"])
    assert (set(new.machine.tolist()), changes.under_way) == ({1}, ("rod",))


def test_an_operation_under_way_runs_to_its_end_when_its_operator_goes_home():
    new, _ = again(55, SHOP.replace(breaks=[("06:55", "09:00")]))
    assert (new.instance.started["hub"], new.completion[0]) == ((0, 0, 54), 56)
    assert new.unload_start[1:].min() >= 180
    pair = tending.list_schedule(Instance([5] * 4, machines=2, servers=2, load=4, max_wait=None))
    new, changes = again(2, pair.instance.replace(servers=1), pair)
    assert (changes.under_way, new.makespan) == (("J1", "J2"), 25)


def test_a_job_is_not_held_to_a_load_for_which_nobody_is_left():
    alone = SHOP.replace(attended_changeover=False)
    plan = tending.Schedule(alone, PLAN.start, PLAN.machine, unload_start=PLAN.unload_start)
    assert again(33, plan=plan)[1].under_way == ("hub", "rod")
    assert again(33, alone.replace(breaks=[(33, 90)]), plan)[1].under_way == ("hub",)


def test_a_delay_on_one_machine_moves_nothing_on_another():
    cell = Instance({"a": 5, "b": 5, "c": 30, "d": 9}, machines=2, max_wait=None)
    plan = tending.Schedule(cell, [1, 12, 0, 24], [0, 0, 1, 0])
    longer = cell.replace(processing={"a": 5, "b": 5, "c": 60, "d": 9})
    assert again(2, longer, plan)[1].moved == ()


def test_a_job_that_may_not_wait_and_finds_nobody_is_refused():
    plan = tending.list_schedule(Instance({"a": 5, "b": 6}, machines=2))
    with pytest.raises(TendingError, match=r'Job "[ab]" is under way.*max_wait'):
        again(3, plan.instance.replace(processing={"a": 7, "b": 6}), plan)


def test_a_plan_can_be_replanned_again_and_on_another_clock():
    first, _ = again(45)
    assert "pin" not in again(60, SHOP, first)[0].instance.names
    later = Instance(
        {"hub": 3000}, machines=["Mill"], unit="s", load=240, starts_at="2026-03-02 06:30"
    )
    assert again("06:50", later, first)[0].instance.started == {"hub": (0, -1800)}
    with pytest.warns(TendingWarning, match="all of its jobs count as finished"):
        assert again("Tue 06:00", plan=first)[0].instance.jobs == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"now": -1}, "before"), ({"redo": "bolt"}, "no job"), ({"initial": PLAN}, "no initial")],
)
def test_what_makes_no_sense_is_refused(arguments, words):
    with pytest.raises(TendingError, match=words):
        again(**{"now": 5} | arguments)


@pytest.mark.filterwarnings("ignore::tending.TendingWarning")
def test_a_plan_that_holds_stays_unless_a_better_is_found():
    for seed in range(25):
        rng = random.Random(seed)
        old = tending.solve(Instance(**random_real_case(rng, 5)), None, max_iterations=30).schedule
        now = rng.randint(0, old.makespan - 1)
        new, changes = again(now, plan=old, max_iterations=10)
        left = [old.instance.names.index(name) for name in new.instance.names]
        assert set(left) <= set((old.completion > now).nonzero()[0].tolist())
        cost = (old.late_by * old.instance.weight)[left].sum(), old.makespan
        assert (new.tardiness, new.makespan) <= cost, seed
        assert (new.tardiness, new.makespan) < cost or not changes.moved, seed
