import json
from pathlib import Path

import openpyxl
import pytest

import tending

QUICK = "--max-iterations 0"
JOBS = "part,p (min),load (min),unload (min),due\nHub,60,5,5,08:00\nCap,30,5,5,07:00\nPin,20,5,5,\n"
CELL = "-m Mill, --starts-at 2026-03-02T06:00 --max-wait unlimited"


@pytest.fixture
def planned(run):
    """Cap runs until 06:40, Hub until 07:50 and Pin until 08:20."""
    Path("jobs.csv").write_text(JOBS)
    assert run(f"solve jobs.csv {CELL} --rule edd -o plan.xlsx").code == 0


def test_the_flags_describe_a_real_cell(run):
    Path("jobs.csv").write_text(JOBS)
    Path("walks.csv").write_text("(s),Mill,Lathe\nMill,,30\nLathe,60,\n")
    flags = "-m Mill,Lathe --servers 2 --changeover 1h --no-attended-changeover --max-wait 90s"
    times = "--starts-at 2026-03-02T06:00 --breaks 12:00-12:30 --downtime Lathe=7:00-7:30,0:0-5"
    line = f"solve jobs.csv {flags} {times} --travel walks.csv --rule edd --json --shifts"
    (plan,) = run(line, "Mon-Fri 06:00-14:00").objects
    expected = {"machines": ["Mill", "Lathe"], "servers": 2, "changeover": 60, "max_wait": 1.5}
    expected |= {"breaks": [[360, 390]], "downtime": [[0, 0, 5], [1, 60, 90]]}
    expected |= {"travel": [[0, 0.5], [1, 0]], "attended_changeover": False}
    assert plan["instance"].items() >= expected.items()
    assert plan["tardiness"] == sum(plan["late_by"]) >= plan["tardiness_bound"] > 0


@pytest.mark.parametrize("flag", ["-m 2,4", "--servers 0", "--max-wait long", "--downtime 5-9"])
def test_a_flag_that_makes_no_sense_is_refused_by_name(run, flag):
    outcome = run(f"solve pair.json {flag}")
    assert outcome.code == 2
    assert flag.split()[0] in outcome.err


def test_the_screen_names_machines_dates_and_late_jobs(run):
    Path("jobs.csv").write_text(JOBS)
    out = run(f"solve jobs.csv {CELL} --rule ls").out
    assert out.splitlines()[1] == "Cap is 50 min late. All work will be done by Mon 2 Mar 08:20."
    assert " ".join(out.splitlines()[3].split()).startswith("Cap 1 Mon 2 Mar 07:50 Mon 2 Mar 07:00")
    assert "for Mill, which is busy with " in out.splitlines()[4]
    assert "\nmachine  next " in out
    assert "140 min, until Mon 2026-03-02 08:20" in out
    assert "A schedule with less tardiness may exist, perhaps with none." in out
    out = run(f"solve jobs.csv {CELL} --rule ls --rows all").out
    assert " ".join(out.splitlines()[-2].split()) == "Cap Mill Mon 07:10 Mon 07:45 Mon 07:50 50"


def test_bounds_has_one_for_the_tardiness(run):
    Path("one.json").write_text('{"processing": [2.5], "machines": 1, "due": 3, "weight": 2}')
    assert "The weighted tardiness is at least 3." in run("bounds one.json").out
    assert run("bounds one.json --json").objects[0]["tardiness_bound"] == 3


@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_the_template_solves_as_it_is_and_is_never_replaced(run, suffix):
    assert run(f"template shop.{suffix}").code == 0
    outcome = run(f"solve shop.{suffix} {QUICK} -o plan.json")
    assert (outcome.code, outcome.err) == (0, "")
    assert run(f"check plan.json shop.{suffix}").code == 0
    assert "is there already" in run(f"template shop.{suffix}").err


def test_check_keeps_a_plans_waits_when_flags_change_its_cell(run):
    cell = tending.Instance([2], machines=1, max_wait=5)
    tending.write_schedule(tending.Schedule(cell, [0], unload_start=[7]), "plan.json")
    assert run("check plan.json --breaks 3-6").code == 0
    assert [
        v["kind"] for v in run("check plan.json --max-wait 1 --json").objects[0]["violations"]
    ] == ["wait"]


@pytest.mark.usefixtures("planned")
def test_replan_takes_a_rush_order_a_cancellation_and_a_job_that_runs_long(run):
    Path("new.csv").write_text(JOBS.replace("Pin,20,5,5,", "Rod,9,5,5,08:00").replace("60", "80"))
    outcome = run(f"replan plan.xlsx new.csv --now 07:00 {QUICK} --json -o new.xlsx")
    changes = outcome.objects[0]["changes"]
    groups = [changes[key] for key in ("finished", "under_way", "added", "cancelled")]
    assert groups == [["Cap"], ["Hub"], ["Rod"], ["Pin"]]
    assert {late["name"]: late["late_by"] for late in changes["late"]} == {"Rod": 29, "Hub": 10}
    assert run("check new.xlsx").code == 0


@pytest.mark.usefixtures("planned")
def test_a_breakdown_adds_to_the_downtime_and_may_need_a_job_redone(run):
    line = f"replan plan.xlsx --now 07:00 --downtime Mill=6:55-9:00 {QUICK}"
    assert "--redo" in run(line).err
    assert "started it on Mill at Mon 2026-03-02 06:40" in run(f"{line} --redo Hub -o new.json").out
    again = run(f"replan new.json --now 08:00 --downtime Mill=9:30-10:00 {QUICK} --json")
    assert again.objects[0]["instance"]["downtime"] == [[0, 55, 180], [0, 210, 240]]


@pytest.mark.usefixtures("planned")
def test_a_start_that_was_typed_for_one_replanning_does_not_stop_the_next(run):
    running = JOBS.replace("due", "due,running on,running since").replace(
        "08:00", "08:00,Mill,6:50"
    )
    Path("new.csv").write_text(running)
    assert run(f"replan plan.xlsx new.csv --now 07:00 {QUICK} -o new.json").code == 0
    assert json.loads(Path("new.json").read_text())["instance"]["started"] == {"Hub": [0, 50]}
    again = run(f"replan new.json new.csv --now 08:10 {QUICK} --json")
    assert again.objects[0]["changes"]["finished"] == ["Hub"]


@pytest.mark.usefixtures("planned")
def test_a_finished_piece_stays_finished_when_its_quantity_grows(run):
    Path("new.csv").write_text(JOBS.replace("due", "due,qty").replace("0\n", "0,2\n")[:-1] + ",1")
    changes = run(f"replan plan.xlsx new.csv --now 07:00 {QUICK} --json").objects[0]["changes"]
    assert (changes["finished"], changes["added"]) == (["Cap"], ["Hub #2", "Cap #2"])


def test_replan_needs_a_plan_that_carries_its_jobs(run):
    run("solve pair.json -o plan.csv")
    assert ".xlsx or .json" in run("replan plan.csv pair.json --now 1").err


def test_a_workbook_of_to_do_lists_is_short_and_the_chart_can_be_unfolded(run):
    Path("lot.csv").write_text("part,qty,processing (min),load (min),unload (min)\nPin,200,2,1,1\n")
    line = "solve lot.csv -m 1 --rule ls --starts-at 2026-03-02 --shifts 06:00-14:00"
    assert "drawn shorter" in run(f"{line} --todo lists.xlsx --todo lists.csv").out
    assert "drawn shorter" not in run(f"{line} --no-fold").out
    book = openpyxl.load_workbook("lists.xlsx")
    assert (book.sheetnames, book["Server"].max_row) == (["Server"], 7)
    assert len(Path("lists.csv").read_text().splitlines()) == 401


def test_a_run_that_has_begun_is_not_passed_off_as_the_next(run):
    lots = tending.Instance({"Hub #1": 9, "Hub #2": 9}, machines=["Lathe"], due=99)
    tending.write_schedule(tending.list_schedule(lots), "begun.json")
    out = run("replan begun.json --now 5 --max-iterations 1").out
    assert "under way" in out.partition("\nmachine  next ")[2]


def test_the_screen_points_to_the_file_that_is_written_and_not_to_its_flag(run):
    Path("jobs.csv").write_text(JOBS)
    line = f"solve jobs.csv {CELL} --servers Ann, --rule edd"
    assert "-o plan.xlsx saves them" in run(line).out
    saved = run(f"{line} -o week.xlsx --todo ann.xlsx").out
    assert "1 more run: see week.xlsx" in saved
    assert "more steps: see ann.xlsx" in saved
    assert "see week.csv" in run(f"{line} --rows 1 -o week.csv").out


def test_an_order_with_one_numbered_step_goes_by_its_own_name(run):
    Path("steps.csv").write_text("order,step,p,due\n7,10,3,50\n7,20,3,50\n8,10,4,50\n")
    rows = run("solve steps.csv -m 1 --max-wait unlimited --rule edd").out.splitlines()[3:5]
    assert sorted(row.split()[:2] for row in rows) == [["7", "1"], ["8", "1"]]
