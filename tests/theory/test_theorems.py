from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings, target

from tending import Instance, TendingError, guarantee, list_schedule, lpt_schedule
from tending.theory import guarantees
from tests.oracle import optimum
from tests.strategies import unit_cases


@pytest.mark.parametrize(
    ("rule", "machines", "jobs", "expected"),
    [
        ("ls", 1, 9, "1"),
        ("lpt", 1, 9, "1"),
        ("ls", 2, 9, "12/7"),
        ("lpt", 2, 9, "4/3"),
        ("ls", 3, 10, "5/2"),
        ("ls", 3, 1, "5/3"),  # The general bound wins on very short lists.
        ("ls", 3, 2, "7/3"),
        ("lpt", 3, 2, "7/3"),  # Inherited from LS, as n < m.
        ("lpt", 3, 3, "5/2"),
        ("lpt", 3, 4, "5/2"),
        ("lpt", 3, 5, "37/15"),
        ("ls", 4, 10, "31/10"),
        ("lpt", 4, 3, "11/4"),
        ("lpt", 4, 10, "53/20"),
        ("ls", 3, None, "5/2"),
        ("lpt", 3, None, "7/3"),
        ("ls", 5, None, "17/5"),
        ("LPT", np.int8(100), np.int8(100), "19751/5000"),
    ],
)
def test_smallest_ratio_that_applies_wins(rule, machines, jobs, expected):
    found = guarantee(rule, machines=machines, jobs=jobs)
    assert type(found) is Fraction
    assert found == Fraction(expected)


def test_each_theorem_appears_only_under_its_hypotheses():
    assert set(guarantees("ls", 2, 5)) == {"two_machines_ls"}
    assert set(guarantees("lpt", 3, 3)) == {"three_machines", "general_ls", "general_lpt"}
    assert set(guarantees("lpt", 4, 3)) == {"general_ls"}
    assert set(guarantees("ls", 4, 9)) == {"general_ls"}
    assert guarantee("ls", 4, 0) is None


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("lpt", 2, 9), {}),
        (("ls", 6, 9), {"improved_ls": "3", "exact_ls": "11/4"}),
        (("ls", 7, 9), {"improved_ls": "43/14"}),
        (("lpt", 7, 0), {"improved_ls": "43/14"}),
        (("lpt", 8, None), {"improved_ls": "25/8", "improved_lpt": "9/4", "many_jobs_lpt": "7/4"}),
        (("lpt", 8, 2), {"improved_ls": "25/8", "improved_lpt": "23/4", "many_jobs_lpt": "63/4"}),
        (
            ("lpt", 3, 100),
            {"improved_ls": "5/2", "exact_ls": "9/4", "exact_lpt": "13/9"}
            | {"improved_lpt": "139/75", "few_machines_lpt": "481/300", "many_jobs_lpt": "127/75"},
        ),
    ],
)
def test_unpublished_theorems_are_added_only_where_they_are_proven(arguments, expected):
    ours = {name: Fraction(ratio) for name, ratio in expected.items()}
    every = guarantees(*arguments) | ours
    assert guarantees(*arguments, published=False) == every
    assert guarantee(*arguments, published=False) == min(every.values())


@pytest.mark.parametrize("published", ["no", None, 0])
def test_published_is_true_or_false(published):
    with pytest.raises(TendingError, match=r"^published: "):
        guarantee("ls", 2, published=published)


@pytest.mark.parametrize("machines", range(3, 9))
def test_general_bounds_approach_their_limits_from_opposite_sides(machines):
    limit, large = guarantees("lpt", machines), guarantees("lpt", machines, 10**9)
    assert limit["general_ls"] == 4 - Fraction(3, machines)
    assert limit["general_lpt"] == 3 - Fraction(2, machines)
    assert 0 < limit["general_ls"] - large["general_ls"] < 1e-8
    assert 0 < large["general_lpt"] - limit["general_lpt"] < 1e-8


@pytest.mark.parametrize(
    ("arguments", "place"),
    [
        (("spt", 3, 4), "rule"),
        ((None, 3, 4), "rule"),
        (("ls", 0, 4), "machines"),
        (("ls", True, 4), "machines"),
        (("ls", 2.5, 4), "machines"),
        (("ls", 3, -1), "jobs"),
    ],
)
def test_bad_arguments_are_named(arguments, place):
    with pytest.raises(TendingError, match=f"^{place}: "):
        guarantee(*arguments)


@pytest.mark.parametrize(
    ("rule", "theorem", "fewest", "most"),
    [
        ("ls", "one_machine", 1, 1),
        ("ls", "two_machines_ls", 2, 2),
        ("lpt", "two_machines_lpt", 2, 2),
        ("ls", "three_machines", 3, 3),
        ("ls", "general_ls", 3, 5),
        ("lpt", "general_lpt", 3, 4),
        ("ls", "exact_ls", 3, 4),
        ("lpt", "exact_lpt", 3, 3),
    ],
)
def test_no_list_breaks_a_theorem(rule, theorem, fewest, most):
    @settings(max_examples=60)
    @given(unit_cases(5, min_jobs=4, min_machines=fewest, max_machines=most))
    def hunt(case):
        instance = Instance(**case)
        schedule = lpt_schedule(instance) if rule == "lpt" else list_schedule(instance)
        ratio = Fraction(schedule.makespan, optimum(case))
        target(float(ratio))
        assert (
            1
            <= ratio
            <= guarantees(rule, instance.machines, instance.jobs, published=False)[theorem]
        )

    hunt()
