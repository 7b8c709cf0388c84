"""The commands of the worked examples run, and print what their pages show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("name", "iterations"), [("small-shop.md", 150), ("print-farm.md", 150)])
def test_a_worked_example_does_what_it_says(run, name, iterations):
    for extra in "matplotlib", "openpyxl":
        pytest.importorskip(extra)
    shutil.copytree(ROOT / "examples" / "data", "examples/data")
    page = (ROOT / "docs" / name).read_text("utf-8").replace("\\\n", "")
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    steps = [step.split("\n", 1) for step in sessions.split("$ tending ")[1:]]
    assert steps
    # Iterations in place of the seconds, so that a slow machine finds the same plans.
    budget = f"--max-iterations {iterations} --time-limit none"
    for line, shown in steps:
        outcome = run("", *shlex.split(line if "--rule" in line else f"{line} {budget}"))
        assert (outcome.code, outcome.err) == (0, ""), line
        assert doctest.OutputChecker().check_output(shown, outcome.out, doctest.ELLIPSIS), (
            outcome.out
        )
        for written in re.findall(r"(?:-o|--todo|--plot) (\S+)", line):
            assert Path(written).stat().st_size
