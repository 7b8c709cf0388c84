"""People, machine hours and routes from the command."""

import json
from pathlib import Path

import pytest

import tending

EARLY, LATE = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"
QUICK = "--max-iterations 0"


@pytest.mark.parametrize("example", ["shifts", "routes"])
def test_each_template_solves_with_no_notice_and_its_plan_checks(run, example):
    run(f"template shop.xlsx --example {example}")
    solved = run(f"solve shop.xlsx {QUICK} -o plan.xlsx -o plan.csv")
    assert (solved.code, solved.err) == (0, "")
    assert run("check plan.xlsx").code == run("check plan.csv shop.xlsx").code == 0


def test_flags_give_people_and_machine_hours(run):
    Path("list.csv").write_text("part,processing (min),load (min),unload (min)\nHub,9,1,1\n")
    flags = f'--shifts "Ann={EARLY}; Bob={LATE}" --skills Bob=Saw --absences Bob=2026-03-03'
    flags += f' --machine-shifts "Mill={EARLY}" --machine-breaks Saw=07:00-08:00 --pausable'
    run(f"solve list.csv -m Mill,Saw --starts-at 2026-03-02 {flags} --rule lpt -o out.json")
    shop = tending.read_instance("out.json")
    assert (shop.shifts, shop.skills) == ({"Ann": EARLY, "Bob": LATE}, (None, (1,)))
    assert (shop.absences, shop.machine_breaks) == (((1, 1440, 2880),), ((1, 420, 480),))
    assert (shop.machine_shifts, shop.pausable.all()) == ({"Mill": EARLY}, True)


def test_an_edited_plan_that_mills_before_it_saws_is_infeasible(run):
    run("template shop.csv --example routes")
    plan = json.loads(run("solve shop.csv --rule lpt --json").out)
    job = plan["names"].index("4711 op 20 #1")
    plan["start"][job] = 45
    Path("plan.json").write_text(json.dumps(plan))
    found = json.loads(run("check plan.json --json").out)["violations"]
    assert "route" in {violation["kind"] for violation in found}


def test_new_skills_for_one_person_leave_the_others_theirs(run):
    run("template shop.csv --example shifts")
    run("solve shop.csv --rule lpt -o plan.json")
    assert run(f"replan plan.json --now 1 --skills Ann=Lathe {QUICK} -o new.json").code == 0
    assert tending.read_instance("new.json").skills == ((2,), (0, 1))
