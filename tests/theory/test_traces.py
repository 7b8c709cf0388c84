import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tending import Instance, TendingError, lpt_schedule
from tending.theory import Operation, Rejection, trace
from tests.oracle import is_feasible, jobs_of, naive_placements
from tests.strategies import cases, unit_cases


@st.composite
def ordered(draw, strategy):
    case = draw(strategy)
    return case, draw(st.permutations(range(len(case["processing"]))))


@settings(max_examples=120)
@given(ordered(cases(7)))
def test_every_refused_start_has_a_real_blocker(drawn):
    case, order = drawn
    jobs, (start, machine) = jobs_of(case), naive_placements(case, order)
    end = [time + sum(job[:3]) for time, job in zip(start, jobs, strict=True)]
    last = {}
    for job, step in zip(order, trace(Instance(**case), order).insertions, strict=True):
        load, _, unload, release = jobs[job]
        free = end[last[machine[job]]] if machine[job] in last else 0
        assert (step.job, step.machine, step.available) == (job, machine[job], free)
        assert (step.start, step.completion) == (start[job], end[job])
        assert set(step.terminal_jobs) == set(last.values())
        edges = [max(free, release), *(rejection.until for rejection in step.rejections)]
        assert [*(rejection.start for rejection in step.rejections), start[job]] == edges
        for rejection in step.rejections:
            blocker, other = rejection.blocker, rejection.blocker.job
            if blocker.kind == "break":
                resting = {slot for pause in case["breaks"] for slot in range(*pause)}
                assert set(range(blocker.start, blocker.end)) <= resting
            else:
                assert other in last.values()
                assert (blocker.start, blocker.end) == {
                    "load": (start[other], start[other] + jobs[other][0]),
                    "unload": (end[other] - jobs[other][2], end[other]),
                }[blocker.kind]
                if case["servers"] == "separate":
                    assert (blocker.kind == "load") == (rejection.kind == "direct")
            length = end[job] - start[job]
            first, after = (0, load) if rejection.kind == "direct" else (length - unload, length)
            for time in range(rejection.start, rejection.until):
                assert max(time + first, blocker.start) < min(time + after, blocker.end)
        last[machine[job]] = job
    assert is_feasible(case, start)


@settings(max_examples=50)
@given(ordered(unit_cases(10, max_processing=5)))
def test_unit_rejections_are_single_slots_and_direct_where_they_can_be(drawn):
    case, order = drawn
    busy = set()
    for step in trace(Instance(**case), order).insertions:
        expected = [
            (time, time + 1, "direct" if time in busy else "shifted")
            for time in range(step.available, step.start)
        ]
        assert [(r.start, r.until, r.kind) for r in step.rejections] == expected
        busy |= {step.start, step.completion - 1}


@settings(max_examples=50)
@given(ordered(cases(7)))
def test_waiting_and_work_fill_each_machine_and_the_critical_job_ends_last(drawn):
    case, order = drawn
    found = trace(Instance(**case), order)
    for machine in range(case["machines"]):
        steps = [step for step in found.insertions if step.machine == machine]
        waits = tuple((step.available, step.start) for step in steps if step.available < step.start)
        assert found.waiting(machine) == waits
    latest = [step.job for step in found.insertions if step.completion == found.schedule.makespan]
    assert found.critical_job == latest[0]


def test_times_are_in_the_users_unit_and_cost_nothing_for_being_large():
    instance = Instance([1e8 + 0.1, 1e8], machines=2, load=2.5e6, unload=3e6)
    assert trace(instance).insertions[1].rejections == (
        Rejection(0, 2.5e6, "direct", Operation(0, "load", 0, 2.5e6)),
        Rejection(2.5e6, 3e6 + 0.1, "shifted", Operation(0, "unload", 102500000.1, 105500000.1)),
    )


def test_why_names_releases_breaks_and_jobs():
    instance = Instance(
        {"shaft": 4, "hub": 1}, machines=2, load=2, release=[0, 1], breaks=[(3, 6)], unit="min"
    )
    assert trace(instance, ["shaft", "hub"]).why("hub").splitlines() == [
        "hub starts on M2 at 7 min, although M2 is free from 0:",
        "  it is not released until 1",
        "  from 1 to 2 its load would meet the load of shaft from 0 to 2 (direct)",
        "  from 2 to 6 its load would meet the break from 3 to 6 (direct)",
        "  from 6 to 7 its load would meet the unload of shaft from 6 to 7 (direct)",
    ]


def test_profile_of_a_prefix_counts_only_its_jobs():
    found = trace(Instance([2, 1, 3], machines=3), order=[2, 0, 1])
    assert [found.profile(jobs).total() for jobs in (0, 1, 2, None)] == [0, 7, 13, 18]


def test_long_trace_prints_its_beginning_and_still_explains_any_job():
    found = pickle.loads(pickle.dumps(trace(Instance([1] * 60, machines=1))))
    assert str(found).endswith("... and 10 more jobs; why(job) explains any of them.")
    assert found.why(59) == "J60 starts on M1 at 177, as soon as M1 is free."


def test_trace_of_no_jobs_is_empty():
    found = trace(Instance([], machines=2))
    assert (found.insertions, found.critical_job, found.waiting(1)) == ((), None, ())
    assert str(found) == "Trace: 0 jobs on 2 machines, makespan 0"


@pytest.mark.parametrize(
    ("ask", "place"),
    [
        (lambda found: found.why(2), "job"),
        (lambda found: found.why(-1), "job"),
        (lambda found: found.why("hub"), "job"),
        (lambda found: found.waiting(3), "machine"),
        (lambda found: found.profile(-1), "jobs"),
        (lambda found: trace(found.schedule.instance, [0, 0]), "order"),
        (lambda found: trace(found.schedule), "instance"),
    ],
)
def test_bad_arguments_are_named(ask, place):
    with pytest.raises(TendingError, match=f"^{place}"):
        ask(trace(Instance([2, 1], machines=3)))


def test_a_rule_in_place_of_a_list_is_refused_with_the_list_that_traces_lpt():
    instance = Instance([2, 1, 2, 1, 8], machines=3)
    with pytest.raises(TendingError, match=r"order=\(-instance.processing\).argsort"):
        trace(instance, "lpt")
    traced = trace(instance, (-instance.processing).argsort(kind="stable"))
    assert traced.schedule.start.tolist() == lpt_schedule(instance).start.tolist()
