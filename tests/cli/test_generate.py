from pathlib import Path

import pytest

import tending
from tending import studies


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (
            "uniform -n 5 -m 2 --longest 9 --seed 3",
            studies.uniform_instance(5, 2, longest=9, seed=3),
        ),
        ("ratio -n 5 -m 4 --ratio 0.5 --handling 3", studies.ratio_instance(5, 4, 0.5, handling=3)),
        ("langford -n 4", studies.langford_instance(4)),
        ("3-partition -m 2 --triple-sum 20", studies.three_partition_instance(2, triple_sum=20)),
    ],
)
def test_each_family_prints_what_its_function_returns(run, flags, expected):
    Path("made.json").write_text(run(f"generate {flags}").out)
    assert tending.read_instance("made.json") == expected


def test_count_takes_the_next_seeds(run):
    assert run("generate uniform -n 4 -m 2 --seed 5 --count 3 -o made.jsonl").out == ""
    expected = [studies.uniform_instance(4, 2, seed=seed) for seed in (5, 6, 7)]
    assert tending.read_instances("made.jsonl") == expected


@pytest.mark.parametrize("form", ["json", "jsonl", "csv", "tsv", "benchmark"])
def test_every_format_can_be_piped_into_solve(run, form):
    made = run(f"generate langford -n 4 --format {form}").out
    assert run("solve - --json", stdin=made).objects[0]["makespan"] == 8


def test_several_instances_do_not_go_into_one_table(run):
    assert run("generate uniform -n 4 -m 2 --count 2 -o made.csv").code == 2
    assert run("generate uniform -n 4 -m 2 --count 2 --format csv").code == 2
    assert not Path("made.csv").exists()
