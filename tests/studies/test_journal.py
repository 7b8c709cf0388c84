import json
import multiprocessing
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from tending import Instance, TendingError
from tending.studies import HuntCase, run_study, uniform_instance
from tending.studies.journal import open_journal
from tests.studies import rules

VERSION_1 = Path(__file__).parent / "version-1.jsonl"
CASES = {"a": Instance([2, 2, 2], machines=2), "b": Instance([1.5, 4], machines=2, load=0.5)}


def study(path, cases=CASES, rules=("ls", "lpt"), **settings):
    return run_study(cases, rules, workers=1, output=path, **settings)


def saved(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def pairs(records):
    return [(record["case"], record["rule"], record["makespan"]) for record in records]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "study.jsonl"


def test_a_file_cut_at_any_byte_resumes_without_loss_or_repeat(path):
    whole = study(path, rules=["ls"])
    data = path.read_bytes()
    first = data.index(b"\n")
    for cut in {*range(25), *range(0, len(data), 37), *range(first - 2, first + 25), len(data) - 1}:
        for padding in b"", b"\0\0\0":
            path.write_bytes(data[:cut] + padding)
            records = study(path, rules=["ls"])
            assert pairs(records) == pairs(whole)
            assert saved(path) == records
            assert cut <= first or records[0] == whole[0]


def test_what_the_file_holds_is_not_run_again(path, tmp_path):
    log = tmp_path / "calls"
    cases = [uniform_instance(jobs, 2).replace(unit=str(log)) for jobs in (1, 2, 3)]
    study(path, cases[:2], [rules.counts_its_calls], time_limit=10)
    study(path, cases, [rules.counts_its_calls, "ls"], time_limit=10.0)
    assert log.read_text().split() == ["1", "2", "3"]
    assert len(saved(path)) == 6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"seed": 1}, "it has seed 0, not 1"),
        ({"time_limit": 5}, "it has time_limit 10.0, not 5.0"),
        ({"max_iterations": 5}, "it has max_iterations None, not 5"),
        ({"keep_starts": True}, "keeps the starts"),
        ({"rules": ["ls"]}, 'no case "a" with rule "lpt"'),
        ({"cases": {"a": CASES["a"]}}, 'no case "b"'),
        ({"cases": CASES | {"a": HuntCase(2)}}, "not the same instance"),
        *(
            ({"cases": CASES | {"a": CASES["a"].replace(**other)}}, "another study")
            for other in (
                {"processing": [2, 2, 3]},
                {"machines": 3},
                {"load": 2},
                {"unload": 2},
                {"release": 2},
                {"servers": "separate"},
                {"breaks": [(1, 2)]},
            )
        ),
    ],
)
def test_a_file_of_another_study_is_refused_and_left_alone(path, change, words):
    study(path)
    path.write_bytes(before := path.read_bytes() + b'{"format_ver')
    with pytest.raises(TendingError, match=words):
        study(path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    "content",
    [
        b"my only copy of the jobs",
        b"name,time\nhub,7\n",
        b'{"format_version": 1, "processing": [1, 2], "machines": 2}',
        b'{"format_version": 1, "proc\n',
        b"\xff\xfe\x00",
        b"[" * 100_000,
    ],
    ids=range(6),
)
def test_a_file_that_is_no_study_is_refused_and_left_alone(path, content):
    path.write_bytes(content)
    with pytest.raises(TendingError, match="line 1 is not a record"):
        study(path)
    assert path.read_bytes() == content


def test_a_newer_format_is_refused_by_name(path):
    path.write_text('{"format_version": 2}\n')
    with pytest.raises(TendingError, match="format_version 2 is newer"):
        study(path)


def test_a_file_of_version_1_still_resumes(path):
    shutil.copy(VERSION_1, path)
    cases = CASES | {"c": CASES["b"].replace(breaks=[(1, 2)], servers="separate"), 4: HuntCase(2)}
    records = study(path, cases, None, time_limit=None, max_iterations=0)
    assert path.read_bytes() == VERSION_1.read_bytes()
    assert all(old.items() <= new.items() for old, new in zip(saved(path), records, strict=True))


def test_a_place_that_cannot_be_written_is_refused(tmp_path):
    for path in tmp_path, tmp_path / "missing" / "study.jsonl":
        with pytest.raises(TendingError, match=str(path.name)):
            study(path)


@pytest.mark.skipif(os.name == "nt", reason="Windows takes no lock")
def test_a_killed_run_holds_its_file_until_it_dies_and_then_resumes(path, tmp_path):
    go_on = tmp_path / "go-on"
    script = f"""
from tending.studies import run_study, uniform_instance
from tests.studies.rules import stalls_on_three_jobs as rule
cases = [uniform_instance(jobs, 2).replace(unit={str(go_on)!r}) for jobs in range(1, 6)]
def run(workers):
    return run_study(cases, [rule], workers=workers, output={str(path)!r})
"""
    again = {}
    exec(script, again)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen([sys.executable, "-c", script + "run(2)"], env=environment) as process:
        try:
            while not path.exists() or path.read_text().count("\n") < 4:
                assert process.poll() is None
                time.sleep(0.02)
            with pytest.raises(TendingError, match="in use"):
                again["run"](1)
        finally:
            process.kill()
    before = saved(path)
    go_on.touch()
    records = again["run"](1)
    assert saved(path) == [*before, records[2]]


@pytest.mark.skipif(os.name == "nt", reason="Windows takes no lock")
def test_the_lock_holds_although_the_same_process_reads_the_file(path):
    other = f"from tending.studies import run_study; run_study([], output={str(path)!r})"
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with open_journal(str(path), {}):
        path.read_text()
        run = subprocess.run([sys.executable, "-c", other], env=environment, capture_output=True)
        assert b"is in use" in run.stderr
        with pytest.raises(TendingError, match="in use"):
            run_study([], output=path)
    assert run_study([], output=path) == []


@pytest.mark.skipif(sys.platform != "linux", reason="lists a process's files in /proc")
def test_a_forked_worker_does_not_hold_the_file_and_so_its_lock(path):
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("fork"))
    with open_journal(str(path), {}), pool:
        files = Path(f"/proc/{pool.submit(os.getpid).result()}/fd").iterdir()
        assert path.resolve() not in {file.resolve() for file in files}
