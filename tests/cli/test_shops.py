"""People, machine hours and routes from the command."""

import json
from pathlib import Path

import pytest

import tending

EARLY, LATE = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"
QUICK, START = "--max-iterations 0", "--starts-at 2026-03-02"
SAMPLES = Path(__file__).parents[2] / "examples" / "data"


@pytest.mark.parametrize("example", ["shifts", "routes"])
def test_each_template_solves_with_no_notice_and_its_plan_checks(run, example):
    run(f"template shop.xlsx --example {example}")
    solved = run(f"solve shop.xlsx {QUICK} -o plan.xlsx -o plan.csv")
    assert (solved.code, solved.err) == (0, "")
    assert run("check plan.xlsx").code == run("check plan.csv shop.xlsx").code == 0


@pytest.mark.parametrize(
    ("name", "flags", "jobs"), [("two-shifts.xlsx", "", 24), ("erp-export.csv", START, 53)]
)
def test_the_sample_shops_are_planned(run, name, flags, jobs):
    (plan,) = run(f"solve --rule edd --json {flags}", str(SAMPLES / name)).objects
    assert len(plan["start"]) == jobs


def test_flags_give_people_and_machine_hours(run):
    Path("list.csv").write_text("part,processing (min),load (min),unload (min)\nHub,9,1,1\n")
    hours = "--shifts", f"Ann={EARLY}; Bob={LATE}", "--machine-shifts", f"Mill={EARLY}"
    flags = "--skills Bob=Saw --absences Bob=2026-03-03 --machine-breaks Saw=07:00-08:00 --pausable"
    run(f"solve list.csv -m Mill,Saw --starts-at 2026-03-02 {flags} --rule lpt -o out.json", *hours)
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


def test_a_template_whose_jobs_are_all_deleted_is_refused(run):
    run("template shop.csv")
    lines = Path("shop.csv").read_text().splitlines()
    Path("shop.csv").write_text("\n".join(lines[:2] + lines[7:]))
    assert "has a header but no jobs" in run("solve shop.csv").err
