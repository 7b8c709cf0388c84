"""`tending replan` on a planner's workbooks. The plans among them are from an earlier release.

hub20.xlsx has one machine and 20 pieces of an hour each. mon.xlsx is its plan, from Monday 06:00.
"""

import shlex
import shutil
from itertools import pairwise
from pathlib import Path

import pytest

import tending

pytest.importorskip("openpyxl")

DOWN = '--downtime "Mill=2026-03-02 10:00-2026-03-03 14:00"'


@pytest.fixture
def replan(run, folder):
    """Run the subcommand, and return its JSON or, if it refuses, its message."""
    shutil.copytree(Path(__file__).parents[1] / "data" / "replanning", folder, dirs_exist_ok=True)

    def replan(line):
        outcome = run("replan --max-iterations 0 --json", *shlex.split(line))
        return outcome.err if outcome.code else outcome.objects[0] | {"notices": outcome.err}

    return replan


def job_list(**cells):
    """hub20.xlsx as CSV with these further columns. The cell is left to the plan."""
    row = {"part": "Hub", "quantity": 20, "p (min)": 55, "load (min)": 3, "unload (min)": 2}
    row = {key.replace("_", " "): x for key, x in (row | cells).items() if x is not None}
    Path("hub.csv").write_text(f"{','.join(row)}\n{','.join(map(str, row.values()))}\n")
    return "hub.csv"


def test_a_breakdown_and_a_change_of_crew_hold_until_they_are_lifted(replan):
    replan(f'mon.xlsx hub20.xlsx --now "Mon 10:00" {DOWN} --servers 2 -o d.xlsx')
    plan = replan('d.xlsx hub20.xlsx --now "Mon 11:00" -o e.json')
    assert (min(plan["start"]), plan["instance"]["servers"]) == (2 * 1440, 2)
    assert plan["changes"]["in_force"][0].startswith("Mill down from Mon 2026-03-02 10:00")
    for line in "hub20.xlsx --lift Mill --lift servers", "--downtime none --servers 1":
        plan = replan(f'e.json {line} --now "Mon 12:00"')
        assert (min(plan["start"]), plan["instance"]["servers"]) == (360, "shared")
        assert plan["changes"]["in_force"] == []
    plan = replan('e.json --now "Mon 12:00" --downtime none --downtime Mill=12:00-13:00')
    assert min(plan["start"]) == 420


def test_downtime_that_is_deleted_from_the_list_goes_with_a_notice(replan):
    Path("down.csv").write_text("p\n55\n[Downtime]\nmachine,from,to\nMill,Fri 08:00,Fri 09:00\n")
    plan = replan('mon.xlsx down.csv --now "Mon 06:00"')
    assert plan["instance"]["downtime"] == [[0, 5880, 5940]]
    assert "The old plan has Mill down from Fri 2026-03-20" in plan["notices"]


def test_a_breakdown_earlier_today_is_taken_as_past_by_its_weekday(replan):
    assert len(replan('mon.xlsx --now 10:30 --downtime "Mill=Mon 07:00-09:00"')["names"]) == 18
    assert "taken as Tue" in replan("mon.xlsx --now 10:30 --downtime Mill=7:00-9:00")["notices"]


def test_finished_pieces_are_remembered_and_one_can_be_scrap(replan):
    replan('mon.xlsx hub20.xlsx --now "Mon 10:30" -o r.xlsx')
    assert len(replan('r.xlsx hub20.xlsx --now "Mon 11:30"')["names"]) == 15
    for flag in '--redo "Hub #2"', "--scrap Hub=1":
        assert len(replan(f'r.xlsx --now "Mon 11:30" {flag}')["names"]) == 16
    assert "is before the plan begins" in replan('r.xlsx --now "Mon 10:00"')


def test_a_plan_from_an_earlier_replan_shows_its_finished_pieces_by_the_gaps(replan):
    Path("cnc.csv").write_text("part,quantity,p (min),load (min),unload (min),family\n")
    with Path("cnc.csv").open("a") as file:
        file.write("4711 Housing,21,95,8,5,Cast\n")
    line = 'cnc-tuesday.xlsx cnc.csv --now "Tue 09:00"'
    assert len(replan(line)["names"]) == 7


def test_a_quantity_that_was_lowered_to_the_open_pieces_is_refused(replan):
    assert '"done"' in replan('mon.xlsx hub8.xlsx --now "Tue 10:30"')
    assert '"done"' in replan(f"mon.xlsx {job_list(quantity=16)} --now 10:30")
    assert len(replan(f"mon.xlsx {job_list(quantity=16, done=4)} --now 10:30")["names"]) == 12


@pytest.mark.parametrize(
    "cells",
    [{"done": 11}, {"open_qty": 9}, {"quantity": None, "open_qty": 9}, {"done": 12, "scrap": 1}],
)
def test_a_list_says_how_many_pieces_are_done(replan, cells):
    plan = replan(f'mon.xlsx {job_list(**cells)} --now "Tue 10:30" -o t.json')
    assert plan["names"] == [f"Hub #{number}" for number in range(12, 21)]
    assert plan["changes"]["under_way"] == ["Hub #13"]
    assert plan["names"] == replan('mon.xlsx --now "Tue 10:30" --done Hub=11')["names"]
    assert len(replan('t.json hub20.xlsx --now "Tue 11:30"')["names"]) == 8


def test_scrap_in_the_list_counts_once(replan):
    assert len(replan(f"mon.xlsx {job_list(scrap=1)} --now 10:30 -o r.json")["names"]) == 17
    assert len(replan("r.json hub.csv --now 10:40 -o s.json")["names"]) == 17
    assert len(replan(f"s.json {job_list(scrap=2)} --now 10:50")["names"]) == 18


def test_one_piece_can_run_long(replan):
    slower = replan('mon.xlsx hub20-long.xlsx --now "Mon 10:30"')
    assert (len(slower["names"]), slower["changes"]["under_way"]) == (16, ["Hub #5"])
    for told in "--ends Hub=11:40", job_list(running_until="11:40"):
        plan = replan(f'mon.xlsx {told} --now "Mon 10:30" -o r.json')
        assert plan["processing_end"][:2] == [340, 400]
    assert replan('r.json hub.csv --now "Tue 10:30"')["changes"]["moved"] == []


def test_a_running_row_means_the_piece_that_is_on_the_machine(replan):
    running = job_list(running_on="Mill", running_since="10:20")
    plan = replan(f'mon.xlsx {running} --now "Tue 10:30" -o t.json')
    assert plan["instance"]["started"] == {"Hub #13": [0, 1700]}
    assert replan('t.json hub.csv --now "Wed 10:30"')["changes"]["moved"] == []


def test_nothing_moves_within_the_tolerance_if_nothing_has_happened(replan):
    line = 'cnc-plan.xlsx --now "Mon 10:00" --tolerance 2% --freeze 2h --max-iterations 30'
    changes = replan(line)["changes"]
    assert (changes["moved"], changes["work_orders"], changes["out_of_turn"]) == ([], [], 0)


def test_work_is_pulled_forward_when_an_operator_leaves(replan):
    plan = replan('cnc-tuesday.xlsx --now "Tue 10:00" --servers 1')
    rows = zip(plan["machine"], plan["changeover_start"], plan["completion"], strict=True)
    okuma = sorted(times for machine, *times in rows if machine == 3 and times[0] < 1440 + 480)
    assert max(after[0] - before[1] for before, after in pairwise(okuma)) < 30


def test_a_job_list_in_place_of_the_plan_is_called_that(replan):
    assert "hub20.xlsx is not a plan" in replan("hub20.xlsx mon.xlsx --now 10:30")


def test_the_templates_tolerance_is_kept_by_its_plans(run):
    run("template shop.xlsx")
    run("solve shop.xlsx --max-iterations 0 -o plan.xlsx")
    (plan,) = run("replan plan.xlsx --now 07:00 --max-iterations 0 --json").objects
    assert plan["instance"]["tolerance"] == 0.02


@pytest.mark.parametrize(
    "flag", ["--done 4", "--done Hub=many", "--ends Hub=soon", "--tolerance 2"]
)
def test_a_flag_that_makes_no_sense_is_refused(replan, flag):
    assert flag.split()[0] in replan(f"mon.xlsx --now 10:30 {flag}")


@pytest.mark.usefixtures("replan")
def test_many_pieces_are_reported_as_a_few_orders(run):
    assert len(run("solve lots.xlsx --rule edd --json").objects[0]["work_orders"]) == 5


def test_a_lot_whose_only_finished_piece_is_scrap_has_begun_all_the_same(replan):
    plan = replan(f"mon.xlsx {job_list(done=1, scrap=1)} --now 07:30")
    assert (len(plan["names"]), plan["changes"]["under_way"], plan["notices"]) == (
        20,
        ["Hub #2"],
        "",
    )


def test_a_crew_that_only_solve_was_told_of_goes_with_a_notice(run, replan):
    run("solve hub20.xlsx --servers 2 --max-iterations 0 -o two.xlsx")
    plan = replan("two.xlsx hub20.xlsx --now 07:00 -o one.xlsx")
    assert plan["instance"]["servers"] == "shared"
    assert "The old plan has servers: 2, and the job list has 1" in plan["notices"]
    for line in "one.xlsx hub20.xlsx", "two.xlsx hub20.xlsx --servers 2", "two.xlsx":
        assert "servers" not in replan(f"{line} --now 08:00")["notices"]


def test_mounted_in_the_list_is_news_only_when_it_is_edited(run, replan):
    def list_with(mounted):
        jobs = "job,p,family,release\nb,8,B,0\na,8,A,100\n"
        Path("m.csv").write_text(f"{jobs}[Machines]\nmachine,mounted\nMill,{mounted}\n")
        return "m.csv"

    run(f"solve {list_with('A')} --changeover 5 -o 0.xlsx")
    steps = [("A", "B"), ("A", "B"), ("C", "C"), ("C", "C"), ("A", "A")]
    for step, (listed, mounted) in enumerate(steps):
        plan = replan(f"{step}.xlsx {list_with(listed)} --now {20 + step} -o {step + 1}.xlsx")
        assert plan["instance"]["mounted"] == [mounted]
    plan = replan(f"0.xlsx {list_with('C')} --now 8")
    assert '"C" is not used for Mill, as "b" is under way' in plan["notices"]


def test_flags_on_one_person_are_remembered_in_a_workbook_beside_an_unchanged_list(run, replan):
    Path("orders.csv").write_text(
        "order,step,machine,quantity,processing (min),lag (min)\nA,10,Saw,4,20,\nA,20,Mill,4,90,30"
    )
    hours = '--shifts "Ann=Mon-Fri 06:00-14:00; Bob=Mon-Fri 14:00-22:00"'
    hours += ' --starts-at "2026-03-02 06:00"'
    run("solve orders.csv --max-wait unlimited --max-iterations 2 -o 0.xlsx", *shlex.split(hours))

    def in_force(step, flags):
        words = f"{step}.xlsx orders.csv --now 07:3{step} -o {step + 1}.xlsx"
        return replan(f"{words} {flags}")["changes"]["in_force"]

    in_force(0, '--servers Ann,Bob,Cy --shifts "Cy=Mon 08:00-12:00" --skills Bob=Mill')
    assert in_force(1, "--absences Cy=08:00-09:00 --lift skills") == [
        "Cy absent from Mon 2026-03-02 08:00 to Mon 2026-03-02 09:00",
        "servers: Ann, Bob, Cy (usually Ann, Bob)",
    ]
    rest = tending.read_schedule("2.xlsx").instance
    assert (rest.shifts["Cy"], rest.shifts["Bob"]) == ("Mon 08:00-12:00", "Mon-Fri 14:00-22:00")
    assert rest.release.tolist() == [88 + 30] * 4
    assert in_force(2, "--lift servers") == []


def test_an_unknown_order_to_follow_does_not_cost_the_new_plan(run):
    run("solve triplets.json -o old.json")
    outcome = run("replan old.json --now 1 --follow nobody -o new.json --plot new.html")
    assert (outcome.code, outcome.err.count("no order or job is called")) == (2, 1)
    assert tending.read_schedule("new.json").instance.now == 1
    assert Path("new.html").exists()
