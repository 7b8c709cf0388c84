"""`study` and `hunt` on this machine. tests/studies/test_executors.py takes them to a cluster."""

import json
import os
import signal
import time
from pathlib import Path

import pytest

from tending.studies import tasks
from tending.theory import WorstCase, guarantee

FILES = "triplets.json pair.json --workers 1"


def test_the_summary_measures_every_rule_against_the_best_bound(run):
    rows = [row.split()[:5] for row in run(f"study {FILES}").out.splitlines()[1:]]
    assert rows == [
        ["ls", "2", "1", "6.25%", "12.50%"],
        ["lpt", "2", "1", "6.25%", "12.50%"],
        ["solve", "2", "2", "0.00%", "0.00%"],
    ]


def test_the_same_command_resumes_and_another_is_refused(run):
    line = f"study {FILES} --rules lpt,solve --keep-starts -o runs.jsonl --table runs.csv --json"
    first = run(line).objects
    assert run(line).objects == first
    assert len(first) == len(Path("runs.csv").read_text().splitlines()) - 1 == 4
    assert len(first[0]["start"]) == 3
    refused = run(f"{line} --seed 1")
    assert (refused.code, "another study" in refused.err) == (2, True)


def test_a_bad_file_or_a_failed_run_shows_in_the_exit_code(run, monkeypatch):
    outcome = run(f"study bad.csv {FILES} -m 2 --json")
    assert (outcome.code, len(outcome.objects)) == (2, 6)
    monkeypatch.setattr(tasks, "solve", None)
    outcome = run(f"study {FILES}")
    assert (outcome.code, len(outcome.out.splitlines())) == (3, 3)
    assert "2 of 6 runs failed" in outcome.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-o runs.csv", ".jsonl"),
        ("cases.jsonl -o cases.jsonl", "never overwritten"),
        ("--table nowhere/runs.csv", "no folder"),
        ("--scheduler nowhere --workers 2", "--workers"),
    ],
)
def test_what_cannot_be_done_is_refused_first(run, flags, words):
    outcome = run(f"study pair.json {flags}")
    assert (outcome.code, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_hunt_reports_the_worst_of_its_seeds(run):
    line = "hunt -m 3 --rules lpt --count 2 --seed 4 --max-iterations 2 --workers 1 -o hunts.jsonl"
    out = run(line).out
    records = [json.loads(row) for row in Path("hunts.jsonl").read_text().splitlines()]
    assert [record["seed"] for record in records] == [4, 5]
    assert str(WorstCase.from_record(max(records, key=lambda record: record["ratio"]))) in out
    assert "unpublished" not in out
    header, row, *_ = map(str.split, run(f"{line} --unpublished").out.splitlines())
    ours = guarantee("lpt", 3, jobs=int(row[-2]), published=False)
    assert (header[-3], row[-3]) == ("unpublished", f"{float(ours):.4f}")


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
def test_ctrl_c_ends_a_study_in_processes_and_saves_only_what_is_finished(run, launch):
    run("generate ratio -n 80 -m 7 --handling 100000 --count 3 -o hard.jsonl")
    process = launch("study hard.jsonl --time-limit none --workers 2 -o runs.jsonl --json")
    # After LS and LPT on the first two instances, each worker has a search that does not end.
    while not Path("runs.jsonl").exists() or Path("runs.jsonl").read_text().count("\n") < 4:
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate()
    records = [json.loads(line) for line in out.splitlines()]
    assert (process.returncode, b"Traceback" in err) == (130, False)
    assert [record["status"] for record in records].count("interrupted") == 5
    assert Path("runs.jsonl").read_text().count("\n") == 4
