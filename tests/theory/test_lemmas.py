from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from tending import Instance, Schedule, TendingError, list_schedule, solve, theory, violations
from tests.oracle import naive_placements, optimum
from tests.strategies import unit_cases

ANY_MACHINES = [
    "blocking_cover",
    "terminal_property",
    "resource_identity",
    "passed_holes",
    "new_holes",
]
THREE_MACHINES = [
    "two_terminal_endpoints",
    "blocking_density",
    "increase_density",
    "frontier_density",
]
THREE_OR_MORE = ["machine_waiting", "critical_start", "ls_start"]
LPT = ["lpt_theorem", "lpt_corollary", "lpt_remark"]
OURS = ["improved_ls_theorem", "exact_ls_theorem", "improved_lpt_theorem", "exact_lpt_theorem"]
THEOREMS = ["three_machine_theorem", "ls_theorem", *LPT, *OURS]
ONLY_THREE = ["three_machine_theorem", "lpt_remark", "exact_lpt_theorem"]
ANY_SCHEDULE = ["lower_bounds", "resource_identity", "shortest_jobs"]
EVERY = [
    "lower_bounds",
    "shortest_jobs",
    "lpt_start",
    *ANY_MACHINES,
    *THREE_MACHINES,
    *THREE_OR_MORE,
    *THEOREMS,
]


def check(name, *arguments, **keywords):
    return getattr(theory, f"check_{name}")(*arguments, **keywords)


def sides(found):
    return [(case.left, case.right) for case in found.cases]


@st.composite
def lists(draw, fewest_machines, most_machines):
    """Short times, often falling by one, since that is what makes jobs meet at the server."""
    runs = draw(st.lists(st.tuples(st.integers(1, 7), st.booleans()), min_size=2, max_size=10))
    processing = [time for p, falls in runs for time in ([p + 1, p] if falls else [p])]
    return {"processing": processing, "machines": draw(st.integers(fewest_machines, most_machines))}


@pytest.mark.parametrize(
    ("name", "fewest", "most"),
    [
        *((name, 1, 6) for name in ANY_MACHINES),
        *((name, 3, 3) for name in THREE_MACHINES),
        *((name, 3, 8) for name in THREE_OR_MORE),
    ],
)
def test_lemma_holds_for_every_list(name, fewest, most):
    @settings(max_examples=60)
    @given(lists(fewest, most), st.data())
    def hunt(case, data):
        order = data.draw(st.permutations(range(len(case["processing"]))))
        found = check(name, Instance(**case), order)
        target(-float(found.cases[-1].slack))
        assert found.holds, found

    hunt()


@settings(max_examples=60)
@given(lists(3, 8))
def test_lpt_starts_no_job_later_than_its_lemma_allows(case):
    found = theory.check_lpt_start(Instance(**case))
    target(-float(found.cases[-1].slack))
    assert found.holds, found


def test_start_lemmas_have_the_sides_of_their_formulas():
    # Both rules start these at 0, 2 and 5.
    instance = Instance([2, 1, 1], machines=3)
    assert sides(theory.check_ls_start(instance)) == [
        (0, 0), (0, 3.5), (6, 9), (6, 11), (15, 18), (15, 18.5),
    ]  # fmt: skip
    assert sides(theory.check_lpt_start(instance)) == [(0, 0), (6, 12), (15, 18)]
    assert len(theory.check_ls_start(instance.replace(machines=7)).cases) == 3


@settings(max_examples=60)
@given(unit_cases(7, max_machines=4, max_processing=3))
def test_shortest_jobs_cost_idle_slots_in_every_feasible_schedule(case):
    instance = Instance(**case)
    for schedule in list_schedule(instance), solve(instance, max_iterations=3).schedule:
        assert theory.check_shortest_jobs(schedule).holds


def test_lpt_waits_eight_slots_a_round_while_the_lengths_fall():
    processing = [p - shorter for p in range(40, 20, -1) for shorter in (0, 1, 1)]
    steps = theory.trace(Instance(processing, machines=3)).insertions
    assert [step.start - step.available for step in steps[3:]] == [2, 3, 3] * 19


def test_boundary_case_of_the_two_terminal_lemma_is_generated():
    boundary = []

    @settings(max_examples=60)
    @given(lists(3, 3))
    def collect(case):
        found = theory.check_two_terminal_endpoints(Instance(**case))
        assert found.holds, found
        boundary.extend(c for c in found.cases if c.claim == "U_X == d_Y + 1")

    collect()
    assert len({case.where for case in boundary}) >= 5
    assert len({case.left for case in boundary}) >= 3


@settings(max_examples=50)
@given(lists(3, 3))
def test_both_sides_equal_a_count_slot_by_slot(case):
    start, machine = naive_placements(case)
    spans = [range(s, s + p + 2) for s, p in zip(start, case["processing"], strict=True)]

    def mine(size, index):
        return [spans[job] for job in range(size) if machine[job] == index]

    def free(size, index):
        return max((span.stop for span in mine(size, index)), default=0)

    def resource(size, begin, end):
        slots = range(begin, end)
        return sum((t in s) + (t in (s[0], s[-1])) for s in spans[:size] for t in slots)

    def waiting(size, index):
        busy = {slot for span in spans[:size] for slot in (span[0], span[-1])}
        time = free(size, index)
        while busy & {time, time + len(spans[size]) - 1}:
            time += 1
        idle = sum(all(t not in span for span in mine(size, index)) for t in range(time))
        return idle, 4 * (size - len(mine(size, index)))

    jobs, instance = len(spans), Instance(**case)
    a = [min(free(size, index) for index in range(3)) for size in range(jobs + 1)]
    assert sides(theory.check_blocking_density(instance)) == [
        (resource(h, a[h], start[h]), 2 * (start[h] - a[h]) - 1) for h in range(jobs)
    ]
    assert sides(theory.check_increase_density(instance)) == [
        (resource(h + 1, a[h], a[h + 1]), 2 * (a[h + 1] - a[h])) for h in range(jobs)
    ]
    assert sides(theory.check_frontier_density(instance)) == [
        (resource(h, 0, a[h]), 2 * a[h]) for h in range(jobs + 1)
    ]
    assert sides(theory.check_machine_waiting(instance)) == [
        waiting(h, index) for h in range(jobs) for index in range(min(h + 1, 3))
    ]


@settings(max_examples=30)
@given(unit_cases(5, max_machines=6))
def test_lower_bounds_hold_against_the_true_optimum(case):
    found = theory.check_lower_bounds(Instance(**case))
    assert found.holds
    assert found.left == optimum(case)


@pytest.mark.parametrize("name", THEOREMS)
def test_theorem_holds_against_the_true_optimum(name):
    most = 3 if name in ONLY_THREE else 4

    @settings(max_examples=15)
    @given(unit_cases(4, min_jobs=most, min_machines=3, max_machines=most))
    def hunt(case):
        found = check(name, Instance(**case))
        target(-float(found.cases[-1].slack))
        assert found.holds, found
        assert found.cases[-1].where == f"with C* = {optimum(case)}"

    hunt()


def test_sides_on_a_worked_example():
    # LS starts the jobs at 0, 2, 5, 7 and 6 and ends at 16. LPT ends at 13. The optimum is 10.
    instance = Instance([2, 1, 2, 1, 8], machines=3)
    expected = {
        "lower_bounds": [(10, 8), (10, 10), (10, 10), (10, Fraction(28, 3))],
        "blocking_cover": [(0, 0), (2, 2), (5, 5), (3, 3), (1, 1)],
        "resource_identity": [(34, 34)],
        "critical_start": [(6, Fraction(46, 3)), (16, Fraction(76, 3))],
        "three_machine_theorem": [(16, 25)],
        "ls_theorem": [(16, Fraction(82, 3))],
        "lpt_theorem": [(13, Fraction(74, 3))],
        "lpt_corollary": [(Fraction(13, 10) - Fraction(7, 3), Fraction(2, 15))],
        "lpt_remark": [(Fraction(37, 15), Fraction(5, 2)), (13, Fraction(74, 3))],
        "passed_holes": [(0, 0), (1, 1), (1, 2), (1, 2), (0, 2)],
        "new_holes": [(0, 0), (1, 1), (0, 0), (1, 1), (0, 0)],
        "shortest_jobs": [(36, 40), (40, 40), (30, 30)],
        "improved_ls_theorem": [(16, 25)],
        "exact_ls_theorem": [(16, Fraction(45, 2))],
        "improved_lpt_theorem": [(13, Fraction(k, 6)) for k in (128, 134, 119)],
        "exact_lpt_theorem": [(13, Fraction(130, 9))],
    }
    assert {name: sides(check(name, instance)) for name in expected} == expected


def test_five_halves_is_the_stronger_bound_for_lpt_on_three_jobs_only():
    three, four = (theory.check_lpt_remark(Instance([1] * n, machines=3)) for n in (3, 4))
    assert (three.cases[0].left, three.cases[0].relation) == (Fraction(23, 9), ">=")
    assert three.cases[1].claim == "C <= 5/2 C*"
    assert (four.cases[0].left, four.cases[0].relation) == (Fraction(5, 2), "<=")


@pytest.mark.parametrize("name", sorted(set(EVERY) - set(ANY_SCHEDULE)))
def test_check_fails_on_a_feasible_schedule_that_is_not_ls(name):
    lazy = Schedule(Instance([1] * 5, machines=3), range(0, 150, 30), machine=[0, 0, 1, 2, 0])
    assert violations(lazy) == []
    found = check(name, lazy)
    assert not found.holds
    assert not found
    assert "FAILS" in str(found)


@pytest.mark.parametrize("name", ANY_SCHEDULE)
def test_fact_about_all_feasible_schedules_fails_on_a_clash(name):
    assert not check(name, Schedule(Instance([1, 1], machines=2), start=[0, 0])).holds


@pytest.mark.parametrize(
    ("processing", "start", "claim"),
    [
        ([2], [1], "L_X <= 0"),
        ([9, 2], [0, 3], "L_Y <= 2"),
        ([9, 2], [0, 2], "U_X == d_Y + 1"),
    ],
)
def test_each_part_of_the_two_terminal_lemma_can_fail(processing, start, claim):
    found = theory.check_two_terminal_endpoints(Schedule(Instance(processing, machines=3), start))
    assert {case.claim for case in found.cases if not case.holds} == {claim}


@pytest.mark.parametrize("name", EVERY)
def test_check_refuses_what_is_not_the_unit_model(name):
    unit = Instance([2, 1, 3], machines=3)
    for subject, words in [
        (unit.replace(processing=[2, 0, 3]), "unit model"),
        (unit.replace(load=2), "unit model"),
        (unit.replace(servers="separate"), "unit model"),
        (Instance([], machines=3), "no jobs"),
        (Schedule(unit, [0, 10.5, 20]), "between two slots"),
        (Schedule(unit, [0, 10, 20], machine=[0, 1, 3]), "no machine 3"),
        ([2, 1, 3], "not an Instance"),
    ]:
        with pytest.raises(TendingError, match=words):
            check(name, subject)


@pytest.mark.parametrize(
    ("name", "machines", "jobs"),
    [
        *((name, 2, 5) for name in THREE_MACHINES + THREE_OR_MORE + THEOREMS),
        *((name, 4, 5) for name in THREE_MACHINES + ONLY_THREE),
        ("exact_ls_theorem", 7, 5),
        ("lpt_start", 2, 5),
        *((name, 3, 2) for name in LPT),
    ],
)
def test_check_refuses_a_size_outside_its_hypotheses(name, machines, jobs):
    with pytest.raises(TendingError, match="does not cover"):
        check(name, Instance([1] * jobs, machines=machines))


def test_unproven_optimum_gives_a_verdict_only_where_its_range_decides():
    instance = Instance([1] * 4, machines=3)
    best = replace(solve(instance), lower_bound=6, status="feasible")  # The makespan is 8.

    def ending_at(end):
        return theory.check_three_machine_theorem(Schedule(instance, [0, 1, 4, end - 3]), best=best)

    assert (ending_at(15).holds, ending_at(15).tightest.where) == (True, "with C* >= 6")
    assert (ending_at(21).holds, ending_at(21).tightest.where) == (False, "with C* <= 8")
    with pytest.raises(TendingError, match="does not decide"):
        ending_at(20)
    with pytest.raises(TendingError, match=r"^best: "):
        theory.check_ls_theorem(instance.replace(machines=4), best=best)


@pytest.mark.parametrize(
    ("machines", "count", "ours"), [(2, 4, 3), (3, 15, 9), (4, 9, 8), (10**9, 7, 7)]
)
def test_whole_paper_runs_the_checks_that_apply_in_any_unit(machines, count, ours):
    plain = Instance([2, 1, 2, 1, 8], machines=machines)
    scaled = Instance([1, 0.5, 1, 0.5, 4], machines=machines, load=0.5, unload=0.5)
    checks = theory.check_paper(plain)
    assert len({found.name for found in checks}) == count
    assert all(checks)
    more = theory.check_paper(scaled, published=False)
    assert (more[:count], len({found.name for found in more[count:]})) == (checks, ours)
    assert all(more)


def test_a_printed_check_has_the_number_that_its_function_documents():
    instance = Instance([2, 1, 2, 1, 8], machines=3)
    printed = {str(check).split(" (")[0] for check in theory.check_paper(instance)}
    documented = " ".join(getattr(theory, x).__doc__ for x in dir(theory) if x.startswith("check_"))
    numbered = printed - {"The statement"}
    assert len(numbered) == 14
    assert [title for title in numbered if title.split()[1] not in documented] == []
