"""The commands of docs/robot-cell.md run, and print what the page shows."""

import doctest
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def test_the_worked_example_does_what_it_says(run):
    for extra in "matplotlib", "plotly", "openpyxl":
        pytest.importorskip(extra)
    shutil.copytree(ROOT / "examples" / "data", "examples/data")
    page = (ROOT / "docs" / "robot-cell.md").read_text("utf-8")
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    steps = [step.split("\n", 1) for step in sessions.split("$ tending ")[1:]]
    assert steps
    for line, shown in steps:
        outcome = run(line)
        assert (outcome.code, outcome.err) == (int("Infeasible" in shown), ""), line
        assert doctest.OutputChecker().check_output(shown, outcome.out, doctest.ELLIPSIS), (
            outcome.out
        )
        for written in re.findall(r"(?:-o|--todo|--plot) (\S+)", line):
            assert Path(written).stat().st_size
