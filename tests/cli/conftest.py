import io
import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

import tending
from tending.cli import main

SAMPLES = Path(__file__).parents[2] / "examples" / "data"


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    @property
    def objects(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty folder but for a few job lists, and a terminal of 80 by 24."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("LINES", "24")
    shutil.copy(SAMPLES / "cell.csv", tmp_path)
    Path("triplets.json").write_text('{"processing": [2, 2, 2], "machines": 2}')
    Path("pair.json").write_text('{"processing": [5, 3], "machines": 2}')
    Path("bad.csv").write_text("name,processing\nhub,7\ngear,n/a\n")
    return tmp_path


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command line, whose words hold no spaces, in this process."""

    def run_here(line, *more, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        code = main([*line.split(), *more])
        return Outcome(code, *capsys.readouterr())

    return run_here


@pytest.fixture
def launch():
    """Start a command line as a process of its own, which does not outlive the test."""
    started = []

    def start(line, environment=None, **streams):
        variables = os.environ | {"PYTHONPATH": str(Path(tending.__file__).parents[1])}
        process = subprocess.Popen(
            [sys.executable, "-m", "tending", *line.split()],
            env=variables | (environment or {}),
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )
        started.append(process)
        return process

    yield start
    for process in started:
        with process:
            process.kill()
