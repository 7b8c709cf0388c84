"""What one more person or one more machine gains."""

import json
import random

import pytest

import tending
from tending import Instance, TendingError
from tending.cli import main
from tending.studies import run_study, size_cell
from tests import oracle

EARLY, LATE = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"
CLOCK = {"unit": "min", "starts_at": "2026-03-02 06:00", "max_wait": None}
PEOPLE = {"servers": ["Ann", "Bob"], "shifts": {"Ann": EARLY, "Bob": LATE}}
LATE_WORK = Instance([10] * 2, machines=2, load=60, release=480, **CLOCK, **PEOPLE)
ROUTES = Instance(
    {"saw #1": 2, "saw #2": 2, "mill #1": 20, "mill #2": 20},
    machines=["Saw", "Mill"],
    eligible=[["Saw"]] * 2 + [["Mill"]] * 2,
    after={"mill": "saw"},
    max_wait=None,
)


def size(cell, *counts, **options):
    return size_cell(cell, *counts, time_limit=None, max_iterations=200, **options)


def gains(sizing):
    return {x.name: x.before.makespan - x.cell.makespan for x in sizing.additions}


def test_another_person_gains_only_on_the_shift_that_has_the_work():
    sizing = size(LATE_WORK, [2], deadline=560)
    assert gains(sizing) == {"a person like Bob": 60, "a person like Ann": 0}
    assert sizing.additions[0].is_proven
    assert "It is met if a person like Bob is added." in sizing.findings()


def test_a_newcomers_hours_may_need_a_finer_tick():
    cell = LATE_WORK.replace(unload=10)
    assert gains(size(cell, [2], new_shifts="Mon 14:07-22:00")) == {
        "a person on Mon 14:07-22:00": 53
    }


def test_a_newcomer_takes_over_hours_and_skills_but_no_holiday():
    cell = LATE_WORK.replace(skills={"Bob": ["M2"]}, absences=[("Bob", 480, 500)])
    person, machine = sorted(size(cell, like=["Bob", "M2"]).additions, key=lambda x: x.name)[::-1]
    new = person.cell.schedule.instance
    assert (new.shifts["New person"], new.skills[2], new.absences) == (LATE, (1,), cell.absences)
    assert machine.cell.schedule.instance.skills == (None, (1, 2))


def test_the_work_centre_that_is_the_bottleneck_comes_first():
    sizing = size(ROUTES)
    assert list(gains(sizing).items()) == [("a machine like Mill", 21), ("a machine like Saw", 3)]
    assert [record["addition"] for record in sizing.records()][-1] == "a machine like Saw"


def test_a_new_machine_is_no_short_cut():
    cell = Instance([5] * 3, machines=3, travel=[[0, 2, 5], [2, 0, 3], [5, 3, 0]])
    new = size(cell, like="M3").additions[0].cell.schedule.instance
    assert new.travel == ((0, 2, 5, 5), (2, 0, 3, 3), (5, 3, 0, 3), (5, 3, 3, 0))


@pytest.mark.filterwarnings("ignore::tending.TendingWarning")
def test_no_bound_of_a_larger_cell_is_above_its_optimum():
    cases = [x for x in oracle.tiny_shops() if len(x["processing"]) <= 3 and x.get("absences")]
    cases = [x for x in cases if x["machines"] <= 2]  # The oracle is slow with more.
    tried = 0
    for case in random.Random(0).sample(cases, 8):
        case = oracle.arguments(case) | {"due": None}
        sizing = size(Instance(**case), [case["machines"]])
        assert sizing.rows[0].lower_bound <= oracle.best(case)[1] <= sizing.rows[0].makespan
        for each in (each for each in sizing.additions if "person" in each.name):
            new, tried = each.cell.schedule.instance, tried + 1
            skills = new.skills and [own and list(own) for own in new.skills]
            larger = case | {"servers": new.servers, "absences": new.absences, "skills": skills}
            assert oracle.keeps_rules(larger, oracle.plan_of(each.cell.schedule))
            assert each.cell.lower_bound <= oracle.best(larger)[1] <= each.before.makespan
    assert tried >= 8


@pytest.mark.parametrize(
    ("cell", "options", "words"),
    [
        (LATE_WORK, {"crews": [3]}, "does not say who"),
        (LATE_WORK, {"like": "Cy"}, "'Cy' is no machine and no server"),
        (LATE_WORK, {"new_shifts": [8]}, "8 is not a text"),
        (ROUTES.replace(servers="separate"), {"like": "loader"}, "no third"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(cell, options, words):
    with pytest.raises(TendingError, match=words):
        size(cell, **options)


def test_the_command_ranks_and_draws_the_additions(tmp_path, capsys):
    tending.write_instance(ROUTES, path := tmp_path / "shop.json")
    words = ["size", str(path), "--like", "Saw,Mill", "--max-iterations", "20", "--json"]
    assert main([*words, "--plot", str(tmp_path / "gains.svg")]) == 0
    assert "a machine like Mill saves the most" in "".join(
        json.loads(capsys.readouterr().out)["findings"]
    )
    assert (tmp_path / "gains.svg").stat().st_size


def test_a_study_tells_apart_cells_that_differ_in_one_new_argument():
    cell = Instance([3, 4], machines=2, servers=2, **CLOCK)
    changes = {"servers": ["Ann", "Bob"], "shifts": {0: EARLY, 1: LATE}, "skills": {0: [0]}}
    changes |= {"absences": [(0, 1, 2)], "machine_breaks": [(0, 1, 2)], "machine_shifts": EARLY}
    changes |= {"pausable": True, "after": {1: 0}, "lag": 2}
    cells = [cell, *(cell.replace(**{key: value}) for key, value in changes.items())]
    three = {"processing": [3] * 3, "machines": 1, "after": {"c": "a"}}
    cells += [Instance(**three, names=list(names)) for names in ("abc", "bac")]
    records = run_study(cells, ["ls"], workers=1)
    assert len({record["fingerprint"] for record in records}) == len(cells)
