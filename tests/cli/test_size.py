from pathlib import Path

import pytest

import tending
from tending.studies import cell


def test_the_findings_are_printed_and_the_table_is_written(run):
    outcome = run("size triplets.json -m 1-2,4 --deadline 8 -o sizing.csv")
    assert outcome.code == 0
    assert "is met with 2 machines. It is proven that fewer" in outcome.out
    assert len(Path("sizing.csv").read_text().splitlines()) == 1 + 6


@pytest.mark.parametrize("deadline", ["14:00", "480min", "2026-03-02T14:00"])
def test_a_deadline_may_have_a_unit_or_be_a_date(run, deadline):
    line = "size triplets.json -m 1-2 --unit h --starts-at 2026-03-02T06:00"
    (answer,) = run(line, "--deadline", deadline, "--json").objects
    assert (answer["deadline"], answer["fewest"]) == (8, 2)


def test_json_holds_the_answers_and_needs_no_machines_in_the_file(run):
    line = "size - --no-second-server --tolerance 50% --deadline 5 --json"
    (sizing,) = run(line, stdin="2 2 2").objects
    assert [record["makespan"] for record in sizing["records"]][:2] == [12, 8]
    assert (len(sizing["records"]), sizing["enough"], sizing["fewest"]) == (8, 1, None)


def test_a_file_of_several_instances_is_refused(run):
    assert "holds 2 instances" in run("size -", stdin='{"processing": [1]}\n' * 2).err


def test_ctrl_c_prints_and_writes_the_counts_so_far(run, monkeypatch):
    def interrupted_at_two(instance, **settings):
        if instance.machines == 2:
            raise KeyboardInterrupt
        return tending.solve(instance, **settings)

    monkeypatch.setattr(cell, "solve", interrupted_at_two)
    outcome = run("size triplets.json -o sizing.csv")
    assert (outcome.code, "Interrupted" in outcome.out) == (130, True)
    assert len(Path("sizing.csv").read_text().splitlines()) == 1 + 1


def test_crews_get_a_column_each(run):
    header = run("size triplets.json -m 2 --crews 2-3 --unit min").out.splitlines()[2]
    assert header.endswith("parts/h  two servers  crew of 2  crew of 3")


def test_a_file_whose_machines_differ_keeps_them(run):
    Path("mixed.json").write_text('{"processing": [{"a": 3, "b": 4}, 2], "machines": ["a", "b"]}')
    assert "(-m 2) to see what one more" in run("size mixed.json -m 1-3").err
    assert "keeps your 2 machines" in run("size mixed.json -m 2 --max-iterations 1").out
