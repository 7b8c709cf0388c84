import csv
import json
import os
import signal
import sys
from pathlib import Path

import pytest

import tending
from tending.cli.commands import solve as command
from tests.oracle import is_feasible, naive_list_schedule, naive_lpt_order

QUICK = "--max-iterations 1"


@pytest.fixture
def never_solves(monkeypatch):
    monkeypatch.setattr(command, "solve", lambda *_a, **_k: pytest.fail("It began to solve."))


def test_json_is_one_line_with_the_optimum(run):
    outcome = run("solve triplets.json --json")
    (plan,) = outcome.objects
    assert (outcome.code, outcome.err) == (0, "")
    assert (plan["makespan"], plan["lower_bound"], plan["status"]) == (8, 8, "optimal")
    assert (plan["name"], plan["names"]) == ("triplets.json", ["J1", "J2", "J3"])
    assert is_feasible({"processing": [2, 2, 2], "machines": 2}, plan["start"], plan["machine"])


@pytest.mark.parametrize("rule", ["ls", "lpt"])
def test_every_flag_of_the_cell_reaches_the_rule(run, rule):
    case = {"processing": [3, 9, 4, 7], "machines": 2, "load": [2] * 4, "unload": [3] * 4}
    case |= {"release": [1] * 4, "servers": "separate", "breaks": [(5, 8), (12, 13), (20, 22)]}
    flags = "-m 2 --load 2 --unload 3 --release 1 --servers separate --resolution 1 --unit s"
    line = f"solve - {flags} --breaks 5-8,12-13 --breaks 20-22 --rule {rule} --json"
    (plan,) = run(line, stdin="3\n8.5\n4\n7\n").objects
    order = naive_lpt_order(case) if rule == "lpt" else None
    assert plan["start"] == naive_list_schedule(case, order)
    assert (plan["rule"], plan["instance"]["unit"]) == (rule, "s")


def test_breaks_none_lifts_the_files_breaks(run):
    text = '{"processing": [3], "machines": 1, "breaks": [[0, 5]]}'
    assert run("solve - --json", stdin=text).objects[0]["makespan"] == 10
    assert run("solve - --json --breaks none", stdin=text).objects[0]["makespan"] == 5


def test_the_reading_flags_reach_the_reader(run):
    Path("odd.txt").write_bytes("Díl;Vřeteno;load\nčep;1,250;1:30\n".encode("cp1250"))
    flags = "--format csv --encoding cp1250 --decimal , --clock m:ss --unit min"
    line = f"solve odd.txt -m 1 --json {flags} --column processing=Vřeteno --column name=Díl"
    (plan,) = run(line).objects
    assert (plan["names"], plan["makespan"]) == (["čep"], 3.75)


def test_the_search_flags_reach_solve(run, monkeypatch):
    seen = {}

    def spy(instance, **settings):
        seen.update(settings)
        return tending.solve(instance)

    monkeypatch.setattr(command, "solve", spy)
    run("solve triplets.json --rule ls -o ls.csv")
    flags = "--time-limit none --seed 4 --max-iterations 7 --workers 3 --method cpsat --progress"
    assert run(f"solve triplets.json {flags} --initial ls.csv").code == 0
    assert seen.pop("initial").makespan == 9
    assert seen == {
        **{"time_limit": None, "seed": 4, "max_iterations": 7},
        **{"workers": 3, "method": "cpsat", "progress": True},
    }


@pytest.mark.parametrize(
    "flags", [QUICK, "--rule lpt", f"{QUICK} -m 5", "--rule ls -m 8", "--rule ls -m 99"]
)
def test_the_default_output_fits_a_screen(run, flags):
    outcome = run(f"solve cell.csv -m 3 {flags}")
    lines = outcome.out.splitlines()
    assert len(lines) <= 24
    assert max(map(len, lines)) <= 80
    for word in "makespan", "lower bound", " min ", "bottleneck", "\nM3 ", "\nServer ", "more:":
        assert word in outcome.out


def test_rows_are_in_order_of_start_and_can_be_all_or_none(run):
    table = run("solve cell.csv -m 3 --rule lpt --rows all").out.split("\n\n")[-1].splitlines()
    starts = [float(row.split()[-3]) for row in table[1:]]
    assert (len(starts), starts) == (48, sorted(starts))
    assert "start" not in run("solve pair.json --rows 0").out


def test_a_guarantee_is_shown_only_in_the_unit_model(run):
    assert "over 1.34 times" in run("solve triplets.json --rule lpt").out
    assert "times the optimum" not in run("solve cell.csv -m 2 --rule lpt").out


def test_an_unpublished_guarantee_is_shown_only_on_request(run):
    jobs = '{"processing": [6, 6, 4, 4, 4, 2, 2, 1, 1], "machines": 3}'
    assert "over 2.41 times" in run("solve - --rule lpt", stdin=jobs).out
    assert "over 1.45 times" in run("solve - --rule lpt --unpublished", stdin=jobs).out
    refused = run("solve - --unpublished", stdin=jobs)
    assert (refused.code, "--rule" in refused.err) == (2, True)


def test_no_jobs_is_no_error(run):
    outcome = run("solve -", stdin='{"processing": [], "machines": 2}')
    assert (outcome.code, outcome.err) == (0, "")
    assert "no jobs" in outcome.out


def test_notices_go_to_standard_error_for_every_file(run):
    for name in "one.csv", "two.csv":
        Path(name).write_text("name,processing,colour\nhub,7,red\n")
    outcome = run("solve one.csv two.csv -m 1 --json")
    assert len(outcome.objects) == 2
    assert "tending: note: one.csv" in outcome.err
    assert "tending: note: two.csv" in outcome.err


def test_one_bad_file_does_not_lose_the_others(run):
    outcome = run("solve triplets.json bad.csv missing.csv pair.json -m 2 -o plans.jsonl")
    assert outcome.code == 2
    assert [row.split()[:4] for row in outcome.out.splitlines()[1:]] == [
        ["triplets.json", "3", "2", "8"],
        ["pair.json", "2", "2", "7"],
    ]
    assert "bad.csv, row 3" in outcome.err
    assert "missing.csv" in outcome.err
    assert Path("plans.jsonl").read_text().count("\n") == 2


def test_instances_with_one_name_are_all_kept(run):
    line = '{"name": "x", "processing": [1], "machines": 1}\n'
    Path("a.jsonl").write_text(line * 2)
    Path("b.jsonl").write_text(line * 2)
    names = [plan["name"] for plan in run("solve a.jsonl b.jsonl --json").objects]
    assert len(set(names)) == 4


def test_a_bad_input_leaves_an_old_output_alone(run):
    Path("plan.csv").write_text("old")
    assert run("solve bad.csv -m 2 -o plan.csv").code == 2
    assert Path("plan.csv").read_text() == "old"


def test_every_output_is_written(run):
    assert run("solve triplets.json -o plan.json -o plan.csv --todo todo.csv").code == 0
    assert json.loads(Path("plan.json").read_text())["status"] == "optimal"
    assert tending.read_schedule("plan.csv", tending.read_instance("triplets.json")).makespan == 8
    assert len(list(csv.reader(Path("todo.csv").read_text("utf-8-sig").splitlines()))) == 1 + 6


@pytest.mark.usefixtures("never_solves")
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o pair.json", "never overwritten"),
        ("-o ./start.json --initial start.json", "never overwritten"),
        ("-o nowhere/plan.csv", "no folder"),
        ("--todo nowhere/todo.csv", "no folder"),
        ("-o plan.docx", "plan.docx"),
        ("--plot plan.bmp", "plan.bmp"),
        ("-o plan.csv --todo ./plan.csv", "two outputs"),
        ("triplets.json --initial start.json", "for one instance"),
        ("--rule ls --initial start.json", "does not search"),
    ],
)
def test_what_cannot_be_done_is_found_before_solving(run, flags, words):
    outcome = run(f"solve pair.json {flags}")
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.usefixtures("never_solves")
def test_a_missing_extra_is_found_before_solving(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[plot]"' in run("solve pair.json --plot plan.png").err


def test_an_output_that_fails_late_loses_neither_the_screen_nor_the_others(run, monkeypatch):
    def solve_and_remove_folder(instance, **_settings):
        os.rmdir("out")
        return tending.solve(instance)

    os.mkdir("out")
    monkeypatch.setattr(command, "solve", solve_and_remove_folder)
    outcome = run("solve pair.json -o out/plan.csv -o plan.csv")
    assert (outcome.code, "makespan" in outcome.out, Path("plan.csv").exists()) == (2, True, True)


def test_ctrl_c_between_instances_keeps_those_done(run, monkeypatch):
    def interrupted_on_the_pair(instance, **_settings):
        if instance.jobs == 2:
            raise KeyboardInterrupt
        return tending.solve(instance)

    monkeypatch.setattr(command, "solve", interrupted_on_the_pair)
    assert run("solve triplets.json pair.json cell.csv -m 2 -o plans.jsonl").code == 130
    assert json.loads(Path("plans.jsonl").read_text())["makespan"] == 8


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_ctrl_c_stops_a_batch_and_prints_and_writes_the_best_so_far(run, launch):
    run("generate ratio -n 80 -m 7 --handling 100000 --count 3 -o hard.jsonl")
    process = launch("solve pair.json hard.jsonl --time-limit none --json --progress -o out.jsonl")
    first, drawn = process.stdout.readline(), b""
    while drawn.count(b"makespan") < 3:  # The bar is being redrawn: the second search is under way.
        drawn += (more := process.stderr.read1())
        assert more
    process.send_signal(signal.SIGINT)
    rest, err = process.communicate()
    plans = [json.loads(line) for line in (first + rest).splitlines()]
    assert process.returncode == 130
    assert [plan["stopped_by"] for plan in plans] == ["optimality", "interrupt"]
    assert b"2 instances not begun" in err
    assert b"Traceback" not in err
    written = [json.loads(line)["start"] for line in Path("out.jsonl").read_text().splitlines()]
    assert written == [plan["start"] for plan in plans]


def test_a_dash_prints_the_plan_as_csv_and_nothing_else(run):
    outcome = run("solve pair.json --load 0.5 --rule lpt -o - --csv-decimal ,")
    rows = ["job;machine;start;unload start;completion", "J1;M1;0;5,5;6,5", "J2;M2;0,5;4;5"]
    assert (outcome.code, outcome.out.splitlines()) == (0, rows)
    assert run("solve pair.json -o - --json").code == 2


def test_times_in_flags_may_have_units(run):
    flags = "--load 30s --breaks 12:00-12:30,4h-4.5h"
    (plan,) = run(f"solve cell.csv -m 3 --rule lpt --json -o plan.json {flags}").objects
    assert plan["instance"]["breaks"] == [[240, 270], [720, 750]]
    assert set(plan["instance"]["load"]) == {0.5}
    assert run(f"check plan.json {flags}").code == 0


def test_a_job_list_on_standard_input_is_not_replaced(launch, folder):
    old = (folder / "cell.csv").read_bytes()
    with open("cell.csv") as jobs:
        process = launch("solve - -m 2 --rule lpt -o cell.csv", stdin=jobs, text=True)
        assert "is an input" in process.communicate()[1]
    assert (process.returncode, (folder / "cell.csv").read_bytes()) == (2, old)


def test_a_gap_in_working_time_keeps_the_table_aligned(run):
    run("template week.xlsx")
    lines = run("solve pair.json week.xlsx --rule ls").out.splitlines()
    assert "in working time" in lines[-1]
    assert len(set(map(len, lines))) == 1
