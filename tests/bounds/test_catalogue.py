import dataclasses
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from tending.bounds import explain, lower_bound, lower_bounds, sums, tick_bounds
from tending.bounds.catalogue import PAPER, STRONGER
from tending.model import RIGID, Instance, ticks_of
from tests.oracle import arguments, best, optimum, tiny_optima
from tests.strategies import cases, unit_cases

ROOT = Path(__file__).parents[2]
PAPERS_FOUR = [bound.value.__name__ for bound in PAPER]
STRONGER_NAMES = [bound.value.__name__ for bound in STRONGER]


def cell(machines, processing, **others):
    return {"machines": machines, "processing": processing, **others}


ALONE_TIGHT = {
    "earliest_finish": cell(2, [7, 8], load=0, unload=0, release=[3, 6]),
    "staggered": cell(3, [12, 7, 4, 1, 1], load=2, unload=[1, 1, 1, 1, 2]),
    "distinct_ends": cell(2, [10, 11, 12, 10], load=[0, 2, 2, 4], unload=[0, 2, 9, 5]),
    "late_releases": cell(2, [1, 4, 4, 4, 4], unload=0, release=[0, 9, 9, 9, 9]),
    "long_jobs": cell(3, [8, 1, 9]),
    "pigeonhole": cell(2, [7, 6, 3, 6, 4], load=0, unload=[1, 1, 2, 1, 2]),
    "pairing": cell(2, [8, 3, 4, 3], unload=[1, 2, 1, 2]),
    "common_divisor": cell(2, [2, 8, 2, 2, 2], unload=0),
    "server_queue": cell(2, [1, 1], load=[2, 1], unload=0),
    "server_ramp": cell(2, [7, 7, 7, 7], load=3),
    "server_gaps": cell(2, [1, 1, 3, 3], load=3, unload=3),
    "parity": cell(5, [1, 2, 3, 4, 5]),
    "remainders": cell(2, [2, 2, 3, 2, 4], load=2),
    "long_operations": cell(2, [1, 2], load=[5, 1], unload=[1, 2]),
    "break_cover": cell(1, [1, 1, 4], breaks=[(3, 5), (8, 10)]),
    "jobs_a_day": cell(2, [4, 4, 5], breaks=[(9, 19)]),
    "server_days": cell(2, [4, 4, 5], load=2, unload=3, breaks=[(14, 19)]),
    "changeovers": cell(2, [1, 1, 1], family=["A", "B", "C"], changeover=2, unload=0),
    "unlike_machines": cell(2, [[2, 4], [2, 4]], unload=2),
    "longest_route": cell(2, [3, 1], max_wait=None, machine_breaks=[(0, 3, 9), (1, 3, 9)]),
    "work_centres": cell(
        2, [[3, None]] * 2 + [[None, 1]] * 2, load=0, unload=0, after=[[], [], [0], [1]]
    ),
    "teams": cell(3, [0, 0, 0], servers=2, absences=[(1, 2, 9)]),
    "shifts": cell(
        2, [2, 7, 2, 7, 1], load=[1, 2, 1, 2, 1], unload=[3, 1, 1, 4, 2], breaks=[(16, 25)]
    ),
}


@st.composite
def served_cases(draw):
    """Cases with one server and no instant operation, which many of the bounds need."""
    case = draw(cases(max_operation=2, min_machines=2, max_processing=6))
    longer = {key: [time + 1 for time in case[key]] for key in ("load", "unload")}
    return case | longer | {"servers": "shared"}


@st.composite
def cases_with_long_breaks(draw):
    case = draw(cases(max_processing=4, max_operation=2, max_release=4))
    pauses = draw(
        st.lists(st.tuples(st.integers(0, 25), st.integers(2, 9)), min_size=1, max_size=3)
    )
    return case | {"breaks": [(start, start + length) for start, length in pauses]}


@pytest.mark.parametrize(
    "strategy",
    [cases(), unit_cases(), served_cases(), cases_with_long_breaks()],
    ids=["any", "unit", "served", "long breaks"],
)
@settings(max_examples=250)
@given(data=st.data())
def test_no_bound_exceeds_the_optimum(strategy, data):
    case = data.draw(strategy)
    bounds, least = lower_bounds(Instance(**case)), optimum(case)
    target(sum(value == least for value in bounds.values()))
    assert max(bounds.values()) <= least, bounds


def test_bounds_stay_below_the_tiny_optima_and_meet_three_in_four():
    slack = [case["optimum"] - lower_bound(Instance(**arguments(case))) for case in tiny_optima()]
    assert min(slack) == 0
    assert slack.count(0) >= 450


def test_bounds_lie_between_the_peers_bounds_and_makespans_on_the_suite():
    for line in (ROOT / "examples" / "data" / "suite.jsonl").read_text().splitlines():
        case = json.loads(line)
        bound = lower_bound(Instance(**arguments(case)))
        assert case["best_bound"] <= bound <= case["best_makespan"], case["name"]


@pytest.mark.parametrize("name", STRONGER_NAMES)
def test_each_stronger_bound_is_somewhere_the_only_tight_one(name):
    case = ALONE_TIGHT[name]
    bounds = lower_bounds(Instance(**case))
    rigid = ticks_of(Instance(**case)).features in RIGID  # The others need the slower oracle.
    assert bounds.pop(name) == (optimum(case) if rigid else best(case)[1]) > max(bounds.values())


@given(unit_cases(max_jobs=30, max_machines=8, max_processing=50))
def test_the_papers_four_follow_its_formulas(case):
    jobs, lengths = len(case["processing"]), [p + 2 for p in case["processing"]]
    m = min(case["machines"], jobs)
    formulas = [
        Fraction(sum(lengths), m),
        2 * jobs,
        max(lengths),
        Fraction(sum(lengths) + 2 * (m - 1), m),
    ]
    assert list(lower_bounds(Instance(**case)).items())[:4] == [
        (name, -(-value // 1)) for name, value in zip(PAPERS_FOUR, formulas, strict=True)
    ]


def test_separate_servers_each_do_only_their_own_work():
    instance = Instance([1, 1, 1], machines=3, load=2, unload=3, servers="separate")
    assert lower_bounds(instance)["server_workload"] == 9


def test_no_jobs_give_the_papers_four_at_zero():
    assert lower_bounds(Instance([], machines=3)) == dict.fromkeys(PAPERS_FOUR, 0)


def test_a_bound_that_does_not_apply_is_left_out():
    assert "shifts" not in lower_bounds(Instance([3, 4], machines=2))


def test_bounds_come_in_the_users_unit():
    assert lower_bound(Instance([0.3, 0.3, 0.3], machines=2, load=0.1, unload=0.1)) == 1.0
    whole = lower_bound(Instance([15, 15, 15], machines=2, load=5, unload=5))
    assert (whole, type(whole)) == (50, int)


@given(cases(max_jobs=12), st.randoms(use_true_random=False))
def test_the_order_of_the_jobs_changes_no_bound(case, random):
    order = random.sample(range(len(case["load"])), len(case["load"]))
    columns = ("processing", "load", "unload", "release")
    shuffled = case | {key: [case[key][job] for job in order] for key in columns}
    assert lower_bounds(Instance(**shuffled)) == lower_bounds(Instance(**case))


@given(cases(max_jobs=12) | served_cases() | cases_with_long_breaks())
def test_python_integers_give_the_same_bounds_as_int64(case):
    ticks = ticks_of(Instance(**case))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sums, "_SAFE", 0)
        wide = tick_bounds(ticks)
    assert wide == tick_bounds(ticks)
    assert {type(value) for value in wide.values()} == {int}


@pytest.mark.parametrize("machines", [2, 700, 1500])
@pytest.mark.parametrize("breaks", [(), ((10**14, 9 * 10**14),)])
def test_the_largest_times_do_not_overflow(machines, breaks, monkeypatch):
    random = np.random.default_rng(0)
    instance = Instance(
        random.integers(1, 7 * 10**14, 1500),
        machines=machines,
        load=10**15,
        unload=10**15 - 1,
        release=random.integers(0, 10**15, 1500),
    )
    ticks = dataclasses.replace(ticks_of(instance), breaks=breaks)
    bounds = tick_bounds(ticks)
    monkeypatch.setattr(sums, "_SAFE", 0)
    assert bounds == tick_bounds(ticks)
    one_at_a_time = 10**15 + sum(ticks.length.tolist())
    assert all(0 < value <= one_at_a_time for value in bounds.values())


def test_every_bound_has_a_reason_of_its_own():
    reasons = {explain(name) for name in PAPERS_FOUR + STRONGER_NAMES}
    assert len(reasons) == len(PAPER) + len(STRONGER)
    assert not any("_" in reason for reason in reasons)
    assert "pattern" in explain("cycles")
    assert explain("search") == "the search rules out anything shorter"


def test_the_manual_lists_every_bound():
    manual = (ROOT / "docs" / "bounds.md").read_text(encoding="utf-8")
    assert [name for name in PAPERS_FOUR + STRONGER_NAMES if f"| `{name}` |" not in manual] == []
