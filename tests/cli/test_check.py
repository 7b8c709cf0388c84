from pathlib import Path

import pytest


@pytest.mark.parametrize("arguments", ["plan.csv triplets.json", "plan.json", "plan.xlsx"])
def test_a_written_plan_is_feasible_with_its_gap(run, arguments):
    if "xlsx" in arguments:
        pytest.importorskip("openpyxl")
    run(f"solve triplets.json --rule lpt -o {arguments.split()[0]}")
    outcome = run(f"check {arguments}")
    assert outcome.code == 0
    assert "Feasible.\n  makespan     9" in outcome.out
    assert "gap" in outcome.out


def test_every_violation_is_put_in_words(run):
    Path("plan.csv").write_text("job,machine,start\nJ1,M1,0\nJ2,M2,0\nJ3,M1,2\n")
    words, (verdict,) = (
        run("check plan.csv triplets.json"),
        run("check plan.csv triplets.json --json").objects,
    )
    assert (words.code, verdict["feasible"]) == (1, False)
    assert [(found["kind"], found["time"]) for found in verdict["violations"]] == [
        ("server", 0),
        ("machine", 2),
        ("server", 3),
    ]
    assert all(found["message"] in words.out for found in verdict["violations"])


def test_flags_change_the_instance_that_a_plan_carries(run):
    plan = run("solve triplets.json --json").out
    assert run("check -", stdin=plan).code == 0
    assert run("check - --breaks 0-1", stdin=plan).code == 1
    assert run("check - -m 1", stdin=plan).code == 1
    assert run("check - --unit h", stdin=plan).code == 2


def test_a_job_lists_decimal_comma_is_not_forced_on_the_plan(run):
    Path("jobs.csv").write_text("name;processing;load\na;2;1,125\nb;2;1,125\n")
    run("solve jobs.csv -m 1 --decimal , -o plan.csv")
    (verdict,) = run("check plan.csv jobs.csv -m 1 --decimal , --json").objects
    assert verdict["makespan"] == 8.25


def test_a_plans_own_headers_can_be_named(run):
    Path("plan.csv").write_text("job,Beginn\nJ1,0\nJ2,1\n")
    assert run("check plan.csv pair.json --column start=Beginn").code == 0


def test_files_in_the_wrong_order_are_pointed_out(run):
    run("solve cell.csv -m 3 --rule ls -o plan.csv")
    outcome = run("check cell.csv plan.csv -m 3")
    assert outcome.code == 2
    assert "tending check plan.csv cell.csv" in outcome.err


def test_a_check_says_that_a_search_may_prove_more(run):
    run("solve triplets.json --rule lpt -o plan.json")
    assert "only the quick bounds" in run("check plan.json").out


@pytest.mark.parametrize("flag", ["--fold", "--no-fold", "--follow J1"])
def test_a_chart_flag_without_a_chart_gets_a_note(run, flag):
    run("solve triplets.json --rule lpt -o plan.json")
    outcome = run(f"check plan.json {flag}")
    assert outcome.code == 0
    assert f"{flag.split()[0]} has no effect without a chart" in outcome.err
    assert not run(f"check plan.json {flag} --plot plan.html").err
