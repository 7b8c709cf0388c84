import random
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tending import Instance, Schedule, TendingError, violations
from tests.oracle import arguments, is_feasible, naive_placements, tiny_optima
from tests.strategies import cases


def found(start, machine=None, processing=(2, 2), machines=2, **options):
    schedule = Schedule(Instance(processing, machines=machines, **options), start, machine)
    return [(each.kind, each.jobs, each.time, str(each)) for each in violations(schedule)]


def scaled(case, factor):
    times = {
        key: [t * factor for t in case[key]] for key in ("processing", "load", "unload", "release")
    }
    return {**case, **times, "breaks": [(a * factor, b * factor) for a, b in case["breaks"]]}


@pytest.mark.parametrize("parts", [1, 2, 3])
def test_verdict_on_nudged_schedules_is_the_oracles(parts):
    rng, verdicts = random.Random(parts), []
    for case in map(arguments, tiny_optima()):
        start, machine = naive_placements(case)
        start = [time * parts for time in start]
        start[rng.randrange(len(start))] += rng.choice([-2, -1, 1, 2])
        machine[rng.randrange(len(start))] = rng.randint(0, case["machines"])
        machine = rng.choice([machine, None])
        schedule = Schedule(Instance(**case), [time / parts for time in start], machine)
        verdicts.append(not violations(schedule))
        assert verdicts[-1] == is_feasible(scaled(case, parts), start, machine)
    assert 60 < sum(verdicts) < 540


@given(cases(), st.data())
def test_jobs_of_each_violation_are_infeasible_on_their_own(case, data):
    jobs = len(case["processing"])
    start = data.draw(st.lists(st.integers(0, 25), min_size=jobs, max_size=jobs))
    schedule = Schedule(Instance(**case), start)
    listed = violations(schedule)
    assert (not listed) == is_feasible(case, start)
    assert [each.time for each in listed] == sorted(each.time for each in listed)
    for each in listed:
        keys = "processing", "load", "unload", "release"
        alone = {**case, **{key: [case[key][job] for job in each.jobs] for key in keys}}
        chosen = list(each.jobs)
        assert not is_feasible(alone, schedule.start[chosen], schedule.machine[chosen])


def test_server_clash_names_both_operations():
    assert found([0, 3]) == [
        (
            "server",
            (1, 0),
            3,
            "At 3, the server is needed for two things: to load J2, and to unload J1.",
        )
    ]


def test_separate_servers_clash_only_with_themselves():
    assert found([0, 3], servers="separate") == []
    assert [each[3] for each in found([0, 0.5], servers="separate")] == [
        "At 0.5, the loader is needed for two things: to load J1, and to load J2.",
        "At 3.5, the unloader is needed for two things: to unload J1, and to unload J2.",
    ]


def test_machine_clash_names_the_job_that_holds_the_machine():
    assert found([0, 1, 5], [1, 1, 1], processing=[9, 1, 1]) == [
        ("machine", (0, 1), 1, "At 1, M2 holds J1 and J2 at the same time."),
        ("machine", (0, 2), 5, "At 5, M2 holds J1 and J3 at the same time."),
    ]


def test_machine_that_does_not_exist_is_a_violation():
    text = "At 1, J2 starts on M3, but the instance has only 2 machines."
    assert found([0, 1], [0, 2]) == [("machine", (1,), 1, text)]


def test_start_before_release_or_before_zero_is_a_violation():
    assert found([-0.5, 4], release=[0, 5], names=["a", "b"]) == [
        ("release", (0,), -0.5, "At -0.5, a starts before its release at 0."),
        ("release", (1,), 4, "At 4, b starts before its release at 5."),
    ]


def test_machines_process_through_a_break_but_servers_rest():
    assert found([0, 4], breaks=[(1, 3)]) == []
    assert found([0, 4], breaks=[(1, 2), (7.5, 9)]) == [
        ("break", (1,), 7.5, "At 7.5, the server unloads J2 during the break from 7.5 to 9.")
    ]


def test_operation_of_no_length_needs_no_server():
    assert found([0, 1], load=[3, 0], unload=0, breaks=[(4, 9)]) == []


@pytest.mark.parametrize("hair", [1e-6, 1e-9, Fraction(1, 10**40)])
def test_overlap_by_a_hair_is_found(hair):
    assert found([0, 4 + hair], machines=1, breaks=[(1, 2)]) == []
    kinds = [each[0] for each in found([0, 4 - hair], machines=1, breaks=[(1, 2)])]
    assert kinds == ["server", "machine"]


def test_thirds_in_floats_stay_a_whole_number_apart():
    assert found([1 / 3, 4 + 1 / 3], machines=1) == found([2 / 3, 4 + 2 / 3], machines=1) == []


def test_huge_times_and_machine_numbers_do_not_overflow():
    options = {"processing": [2, 2, 2], "machines": 10**30}
    assert found([0, 1, 2**32 - 4], [0, 2**32, 5], **options) == []
    late = found([2**61, 2**61 + 1, 0], [2**62, 2**62, 0], **options)
    assert [each[:3] for each in late] == [("machine", (0, 1), 2**61 + 1)]


@pytest.mark.parametrize(
    ("start", "options", "kinds"),
    [
        (0, {"processing": [2, 10**15]}, []),
        (0, {"release": [0, 10**15]}, ["release"]),
        (0, {"breaks": [(2, 3), (6, 10**15)]}, ["break"]),
        (10**15, {"release": [0, 10**9]}, []),
    ],
)
def test_fine_starts_beside_huge_times_do_not_overflow(start, options, kinds):
    for parts in 9_000, 10_000, 11_000, 20_000:
        starts = [Fraction(1, parts), start + 5]
        assert [each[0] for each in found(starts, **options)] == kinds
        schedule = Schedule(Instance(**{"processing": [2, 2], "machines": 2, **options}), starts)
        assert schedule.makespan == start + 7 + schedule.instance.processing[1]


def test_negative_start_does_not_make_machines_clash():
    assert [each[0] for each in found([1, -4], [0, 1])] == ["release"]
    assert [each[0] for each in found([0, -4], [0, 1], processing=[2, 1])] == ["release"]


def test_list_grows_with_the_jobs_not_with_the_pairs():
    assert len(found([0] * 500, processing=[1] * 500, machines=1)) == 3 * 499


def test_what_is_not_a_schedule_is_refused():
    with pytest.raises(TendingError, match="is not a Schedule"):
        violations([0, 1])
