import re
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tending
from tending import Instance, Schedule, TendingError, text_gantt
from tending.model import display_width, printable
from tending.solver import assess
from tests.strategies import cases


def lanes(text):
    margin = text.splitlines()[0].index("1") + 1
    margin = max(margin, *(len(name) + 1 for name in ("Server", "Unloader") if name in text))
    return {line[:margin].strip(): line[margin:] for line in text.splitlines() if line[0] != " "}


def test_one_column_a_tick_shows_the_schedule_exactly():
    instance = Instance([5, 4], machines=2, load=[2, 1], breaks=[(3, 5)], names=["gear", "b"])
    result = replace(assess(Schedule(instance, [0, 5])), lower_bound=9)
    assert text_gantt(result, width=19, unicode=False).split("\n")[:4] == [
        "M1     >>gear=< |",
        "M2        //>=b==<",
        "Server >> //> < |<",
        "       +--------^--",
    ]


def test_two_servers_have_a_lane_each():
    plan = tending.list_schedule(Instance([3, 3], machines=2, servers="separate"))
    rows = lanes(text_gantt(plan, unicode=False))
    assert set(rows["Loader"]) - set(" |") == {">"}
    assert set(rows["Unloader"]) - set(" |") == {"<"}


def test_names_appear_as_typed(awkward):
    text = text_gantt(awkward)
    assert all(name in text for name in awkward.instance.names)
    assert f"lower bound {tending.lower_bound(awkward.instance)} $<i>$" in text


@pytest.mark.parametrize(("name", "columns"), [("歯車", 4), ("e\u0301", 1), ("🔩", 2)])
def test_wide_and_combining_characters_keep_the_lanes_aligned(name, columns):
    plan = tending.list_schedule(Instance({name: 20}, machines=1))
    rows = lanes(text_gantt(plan))
    assert name in rows["M1"]
    assert len(rows["M1"].replace(name, "x" * columns)) == len(rows["Server"])


def test_control_characters_never_reach_the_terminal():
    assert printable("a\x1b[2J\r\u202eb\u00a0") == "a\\x1b[2J\\r\\u202eb\u00a0"
    plan = tending.list_schedule(Instance({"a\u202eb": 20}, machines=1))
    assert "a\\u202eb" in text_gantt(plan)


def test_ascii_chart_holds_nothing_else():
    plan = tending.list_schedule(Instance({"é": 20}, machines=1, unit="µs"))
    assert text_gantt(plan, unicode=False).isascii()


def test_jobs_without_operations_stay_apart():
    plan = tending.list_schedule(Instance([5, 5, 5], machines=1, load=0, unload=0))
    text = text_gantt(plan, unicode=False)
    assert lanes(text)["M1"].count("[") == 3
    assert "load" not in text


def test_job_drawn_over_a_name_does_not_lengthen_the_line():
    instance = Instance({"a rather long name": 28, "b": 4}, machines=1)
    row = lanes(text_gantt(Schedule(instance, [0, 12], [0, 0]), width=44, unicode=False))["M1"]
    assert row == ">" + "=" * 11 + ">=b==<" + "=" * 11 + "<      |"


def test_crowded_lanes_show_how_busy_they_are():
    rows = lanes(text_gantt(tending.list_schedule(Instance([5] * 5000, machines=1))))
    assert set(rows["M1"]) == {"▇", "│"}
    assert set(rows["Server"]) == {"▂", "│"}  # two slots in seven


def test_a_crowded_machine_is_not_busy_while_its_job_waits():
    instance = Instance([2] * 5000, machines=1, max_wait=None)
    start = range(0, 14 * 5000, 14)
    plan = Schedule(instance, start, unload_start=[time + 13 for time in start])
    assert set(lanes(text_gantt(plan))["M1"]) == {"▂"}  # four slots in fourteen


def test_many_machines_still_fit_a_screen(random_plan):
    text = text_gantt(random_plan(300, machines=100, load=0, unload=0))
    assert len(text.splitlines()) < 20
    assert "88 more machines not shown" in text


def test_fewer_lanes_can_be_asked_for(random_plan):
    text = text_gantt(random_plan(20), max_machines=2)
    assert list(lanes(text)) == ["M1", "M2", "...", "Server"]
    assert "2 more machines not shown" in text


def test_idle_machines_cost_nothing(random_plan):
    assert "999,999,997 idle machines" in text_gantt(random_plan(3, machines=10**9))


def test_colour_changes_nothing_else(awkward):
    coloured = text_gantt(awkward, color=True)
    assert coloured != text_gantt(awkward) == re.sub(r"\x1b\[[\d;]*m", "", coloured)


def test_result_is_shown_with_its_own_bound():
    result = tending.solve(Instance([2, 2, 2], machines=2))
    assert "lower bound 8" in text_gantt(result)


def test_no_jobs_is_said_in_words():
    assert text_gantt(tending.list_schedule(Instance([], machines=2))) == "No jobs."


@pytest.mark.parametrize(
    "options",
    [
        {"width": 0},
        {"max_machines": 0},
        {"width": "80"},
    ],
)
def test_bad_options_are_refused(awkward, options):
    with pytest.raises(TendingError, match=next(iter(options))):
        text_gantt(awkward, **options)


@settings(max_examples=100, deadline=None)
@given(cases(max_jobs=12), st.integers(24, 130), st.data())
def test_any_schedule_feasible_or_not_fits_the_width(case, width, data):
    instance = Instance(**case)
    starts = st.lists(st.integers(0, 300), min_size=instance.jobs, max_size=instance.jobs)
    for plan in (tending.list_schedule(instance), Schedule(instance, data.draw(starts))):
        assert max(map(display_width, text_gantt(plan, width=width).splitlines())) <= width
