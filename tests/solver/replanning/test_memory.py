"""What a plan remembers, and what counts as having happened."""

import pickle
import random

import pytest

import tending
from tending import Instance, Schedule, TendingError, TendingWarning, list_schedule, solve

FOUR = Instance(dict.fromkeys("abcd", 10), machines=1, max_wait=None)
"""In its list schedule the jobs start at 0, 12, 24 and 36."""
LOT = Instance({f"Hub #{number}": 10 for number in range(1, 7)}, machines=1, max_wait=None)


def replan(plan, now, instance=None, **told):
    plan = list_schedule(plan) if isinstance(plan, Instance) else getattr(plan, "schedule", plan)
    return tending.replan(plan, now, instance, time_limit=None, max_iterations=200, **told)


def left(result):
    return "".join(name[-1] for name in result.schedule.instance.names)


def test_machines_with_only_past_downtime_are_planned_and_bounded():
    assert solve(Instance([5, 5], machines=3, now=2, downtime=[(0, 0, 1)])).makespan == 10
    one = Instance([4], machines=3, load=2, servers="separate", now=2, downtime=[(2, 0, 1)])
    assert tending.lower_bound(one) <= 9


def test_nothing_was_made_while_the_machine_was_down():
    with pytest.warns(TendingWarning, match='"b" and 1 other job cannot have been made'):
        assert replan(FOUR, 40, FOUR.replace(downtime=[(0, 5, 40)]), redo=["a"]).makespan == 88


def test_jobs_after_the_repair_were_made_as_planned():
    with pytest.warns(TendingWarning, match='"a" and 1 other job'):
        result = replan(FOUR, 40, FOUR.replace(downtime=[(0, 5, 20)]))
    assert (left(result), result.changes.under_way) == ("abd", ("d",))


def test_downtime_that_is_told_late_takes_back_what_an_earlier_replan_had_finished():
    first = replan(FOUR, 30)
    with pytest.warns(TendingWarning, match='"b" cannot'):
        assert left(replan(first, 31, FOUR.replace(downtime=[(0, 13, 15)]))) == "bcd"


def test_nothing_was_loaded_in_a_break_that_is_told_late():
    with pytest.warns(TendingWarning, match='"b" cannot'):
        assert left(replan(FOUR, 30, FOUR.replace(breaks=[(12, 20)]))) == "bcd"


def test_nothing_was_made_while_a_job_overran():
    longer = FOUR.replace(processing={"a": 35, "b": 10, "c": 10, "d": 10})
    for told in {"instance": longer}, {"ends": {"a": 36}}:
        with pytest.warns(TendingWarning, match="cannot have been made"):
            assert replan(FOUR, 37, **told).makespan == 73


@pytest.mark.parametrize("key", ["Hub #2", "Hub", "M1"])
def test_one_piece_runs_long_until_it_is_told_otherwise(key):
    first = replan(LOT, 15, ends={key: 40})
    second = replan(first, 30, LOT)
    assert (first.makespan, second.makespan, left(second)) == (89, 89, "23456")
    assert replan(second, 31, LOT, ends={key: 35}).makespan == 84
    assert replan(second, 31, redo=["Hub #2"]).makespan == 31 + 5 * 12


def test_a_job_that_was_lengthened_once_stays_long():
    first = replan(FOUR, 5, FOUR.replace(processing={"a": 20, "b": 10, "c": 10, "d": 10}))
    assert replan(first, 15, FOUR).makespan == first.makespan == 58


def test_a_new_time_for_a_lot_leaves_its_finished_pieces_finished():
    slower = LOT.replace(processing=dict.fromkeys(LOT.names, 20))
    assert left(replan(LOT, 30, slower)) == "3456"


def test_started_jobs_are_unloaded_in_the_one_order_that_keeps_their_deadlines():
    times, started = [20, 20, *range(19, 12, -1)], {job: (job, job) for job in range(9)}
    cell = Instance(times, machines=9, unload=[3] + [1] * 8, max_wait=9, now=22, started=started)
    first, *others = solve(cell, 0).schedule.unload_start.tolist()
    assert (first, sorted(others)) == (30, list(range(22, 30)))


def test_a_job_whose_load_has_not_begun_waits_for_its_release():
    cell = Instance([9], machines=1, family=["A"], changeover=5)
    assert replan(cell, 1, cell.replace(release=50)).schedule.start.tolist() == [50]


def test_two_changeovers_run_to_their_ends_when_one_operator_is_left():
    change = {"family": ["A", "B"], "changeover": 5, "attended_changeover": False}
    cell = Instance([9, 9], machines=2, servers=2, max_wait=None, **change)
    assert sorted(replan(cell, 1, cell.replace(servers=1)).schedule.start) == [5, 6]


def test_a_start_that_was_told_before_is_no_news():
    jobs = dict.fromkeys("abc", 10)
    cell = Instance(jobs, machines=1, unload=3, now=2, started={"a": (0, 0)}, max_wait=None)
    assert replan(replan(solve(cell), 12, cell), 20, cell).makespan == 42


def test_the_server_has_to_walk_from_where_it_stands():
    result = replan(solve(Instance([20, 20], machines=2, travel=10, max_wait=None)), 1)
    assert (result.makespan, result.status) == (34, "optimal")
    rest, plan = result.schedule.instance, result.schedule
    jumped = Schedule(rest, plan.start.clip(max=1), plan.machine, unload_start=plan.unload_start)
    assert "cannot be there before 11" in str(tending.violations(jumped)[0])


def test_a_changeover_that_was_broken_off_is_remembered():
    cell = {"machines": 1, "mounted": ["A"], "changeover": 10}
    only_a = Instance({"a": 5}, family=["A"], **cell)
    first = replan(Instance({"b": 5, "c": 5, "a": 5}, family=list("BCA"), **cell), 20, only_a)
    assert replan(first, 20, only_a).schedule.start.tolist() == [30]


def test_the_same_instance_may_be_given_every_time_and_a_finished_job_can_be_redone():
    second = replan(replan(FOUR, 13, FOUR), 25, FOUR)
    assert (left(second), second.changes.finished) == ("cd", ("b",))
    assert left(replan(second, 26, redo=["a"])) == "acd"
    assert pickle.loads(pickle.dumps(second.schedule)) == second.schedule


def test_a_job_that_is_put_back_into_the_plans_own_instance_is_made_again():
    own = replan(FOUR, 13).schedule
    more = own.instance.replace(processing=dict.fromkeys("bcda", 10))
    assert set(left(replan(own, 14, more))) == set("abcd")


def test_a_name_that_comes_back_to_the_list_is_questioned():
    without_a = replan(FOUR, 13, FOUR.replace(processing=dict.fromkeys("bcd", 10)))
    with pytest.warns(TendingWarning, match='"a" had left the list as finished'):
        assert left(replan(without_a, 14, FOUR)) == "bcd"


@pytest.mark.parametrize(
    ("event", "name"), [({"downtime": [(0, 12, 50)]}, "M1"), ({"breaks": [(12, 50)]}, "breaks")]
)
def test_a_stop_holds_until_it_ends_or_is_lifted(event, name):
    second = replan(replan(FOUR, 12, FOUR.replace(**event)), 20, FOUR)
    assert (second.makespan, len(second.changes.in_force)) == (86, 1)
    lifted = replan(second, 21, FOUR, lift=[name])
    assert (lifted.makespan, lifted.changes.in_force) == (57, ())
    assert replan(lifted, 22, FOUR).makespan == 57
    own = second.schedule.instance.replace(downtime=(), breaks=())
    assert replan(replan(second, 21, own), 22, FOUR).makespan == 57


def test_downtime_with_the_same_start_corrects_its_end():
    first = replan(FOUR, 12, FOUR.replace(downtime=[(0, 12, 50)]))
    assert replan(first, 13, FOUR.replace(downtime=[(0, 12, 20)])).makespan == 56


def test_the_lists_own_downtime_stays_lifted():
    cell = FOUR.replace(downtime=[(0, 12, 50)])
    assert replan(replan(cell, 20, cell, lift="M1"), 40, cell).makespan == 56


def test_fewer_servers_hold_until_that_is_lifted():
    cell = Instance([5] * 8, machines=2, servers=2, max_wait=None)
    second = replan(replan(cell, 2, cell.replace(servers=1)), 3, cell)
    assert second.changes.in_force == ("servers: 1 (usually 2)",)
    assert replan(second, 4, cell, lift=["servers"]).schedule.instance.servers == 2
    assert replan(second, 4, second.schedule.instance.replace(servers=2)).changes.in_force == ()


def test_done_overrides_the_plan_either_way():
    assert left(replan(LOT, 30, done={"Hub": 4})) == "56"
    with pytest.warns(TendingWarning, match='"Hub #2" should be finished'):
        behind = replan(LOT, 30, done={"Hub": 1})
    assert (left(behind), behind.changes.under_way) == ("23456", ("Hub #3",))
    with pytest.warns(TendingWarning):
        assert replan(LOT, 30, done={"Hub": 0}).changes.under_way == ()


def test_scrap_takes_back_finished_pieces():
    assert left(replan(replan(LOT, 30), 31, scrap={"Hub": 1})) == "23456"
    assert left(replan(LOT, 30, done={"Hub": 2}, redo=["Hub #1"])) == "13456"


def test_a_lower_quantity_cancels_the_pieces_that_were_to_come_last():
    plan = list_schedule(LOT, order=range(5, -1, -1))
    four = LOT.replace(processing=dict.fromkeys(LOT.names[:4], 10))
    with pytest.warns(TendingWarning, match="from 6 to 4.*done"):
        first = replan(plan, 13, four)
    assert (left(first), first.changes.cancelled) == ("345", ("Hub #1", "Hub #2"))
    assert left(replan(first, 25, four)) == "34"


def test_a_now_by_which_all_is_finished_is_questioned():
    with pytest.warns(TendingWarning, match="now: the old plan ended at 48"):
        assert left(replan(FOUR, 480)) == ""


@pytest.mark.parametrize(
    ("told", "words"),
    [
        ({"done": {"Cap": 1}}, "done: no job is called 'Cap'"),
        ({"done": {"Hub": 7}}, 'done of "Hub"'),
        ({"done": 3}, "done: 3 is not a dict"),
        ({"scrap": {"Hub": 3}}, "only 2 are finished"),
        ({"ends": {"Hub #6": 80}}, "nothing of .* has begun"),
        ({"ends": {"Hub": 20}}, "cannot end at 20"),
        ({"redo": ["Hub"]}, 'Name a piece, such as "Hub #1"'),
        ({"lift": ["Lathe"]}, "'Lathe' is no machine"),
    ],
)
def test_a_report_that_cannot_be_is_refused(told, words):
    with pytest.raises(TendingError, match=words):
        replan(LOT, 30, **told)


def test_a_rush_order_is_not_refused_among_many_jobs_that_can_hardly_wait():
    rng = random.Random(12)
    jobs = {f"j{job}": rng.randint(24, 144) for job in range(72)}
    cell = {"machines": 24, "max_wait": 5, "servers": 3, "travel": 1}
    cell |= {key: [rng.randint(1, 5) for _ in range(73)] for key in ("load", "unload")}
    rushed = Instance(jobs | {"rush": 20}, **cell)
    plan = solve(rushed.replace(processing=jobs), None, max_iterations=10).schedule
    assert "rush" in tending.replan(plan, 210, rushed, time_limit=0).changes.added


def test_a_job_that_began_before_its_machine_was_to_be_free_stays_under_way():
    first = replan(FOUR, 13, FOUR.replace(now=13, started={"b": (0, 10)}))
    assert replan(first, 14).schedule.instance.started == {"b": (0, 10)}


def test_pieces_that_were_cancelled_are_not_taken_for_finished_ones():
    four = LOT.replace(processing=dict.fromkeys(LOT.names[:4], 10))
    first = replan(list_schedule(LOT, order=range(5, -1, -1)), 1, four)
    assert (left(first), left(replan(first, 2, LOT))) == ("3456", "123456")


def test_an_unload_that_began_at_the_plans_own_now_goes_on():
    cell = Instance({"a": 2}, machines=1, unload=2, now=5, started={"a": (0, 0, 5)})
    assert replan(cell, 5).makespan == 7


def test_the_page_has_the_orders_before_the_changes(tmp_path):
    tending.write_picture(replan(LOT.replace(due=30), 15), tmp_path / "plan.html")
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert page.index('id="orders"') < page.index('id="changes"')


def test_a_changeover_is_broken_off_by_downtime_from_the_plans_own_now():
    cell = Instance({"a": 5}, machines=1, family=["A"], changeover=6)
    assert replan(replan(cell, 2), 2, cell.replace(downtime=[(0, 2, 9)])).makespan == 9 + 6 + 7


@pytest.mark.parametrize(
    ("now", "lift", "ended"),
    [
        (14, (), ()),
        (14, "M1", ("the downtime of M1 (was to last until 20)",)),
        (20, (), ("the downtime of M1 (was to last until 20)",)),
    ],
)
def test_an_event_is_reported_once_when_it_is_lifted_or_runs_out(now, lift, ended):
    first = replan(FOUR, 12, FOUR.replace(downtime=[(0, 12, 20)]))
    second = replan(first, now, FOUR, lift=lift)
    assert second.changes.ended == ended
    assert ("\n  ended " in str(second.changes)) == bool(ended)
    assert replan(second, now + 1, FOUR).changes.ended == ()


def test_an_event_that_is_prolonged_has_not_ended():
    first = replan(FOUR, 12, FOUR.replace(downtime=[(0, 12, 20)]))
    assert replan(first, 22, FOUR.replace(downtime=[(0, 12, 30)])).changes.ended == ()


def test_whatever_else_is_lifted_is_reported_as_ended():
    listed = FOUR.replace(downtime=[(0, 12, 50)])
    ended = replan(listed, 20, listed, lift="M1").changes.ended
    assert ended == ("the downtime of M1 (was to last until 50)",)
    announced = replan(FOUR, 1, FOUR.replace(downtime=[(0, 24, 30)]))
    ended = replan(announced, 2, FOUR, lift="M1").changes.ended
    assert ended == ("the downtime of M1 (was to begin at 24)",)
    crew = Instance([5] * 8, machines=2, servers=2, max_wait=None)
    fewer = replan(crew, 2, crew.replace(servers=1))
    assert replan(fewer, 3, crew).changes.ended == ()
    assert replan(fewer, 3, crew, lift="servers").changes.ended == ("the change of servers",)


def test_a_new_order_is_reported_once_and_a_new_piece_of_an_old_order_by_name():
    more = LOT.replace(processing=dict.fromkeys([*LOT.names, "Hub #7", "Cap"], 10))
    changes = replan(LOT, 1, more).changes
    assert changes.added == ("Hub #7", "Cap")
    assert str(changes).count("Cap") == 1
    assert "new jobs   Hub #7\n" in str(changes)


def test_a_report_says_when_it_leaves_out_finished_work():
    dated = LOT.replace(due=100)
    assert "The order is on time" in str(replan(dated, 1))
    later = str(replan(dated, 30))
    assert "The open order is on time" in later
    assert "pieces left" in later
