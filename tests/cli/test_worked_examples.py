"""The commands of the worked examples run, and print what their pages show."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [
    page for page in sorted(ROOT.glob("docs/*/*.md")) if "```console" in page.read_text("utf-8")
]


@pytest.mark.parametrize("path", PAGES, ids=lambda page: page.name)
def test_a_worked_example_does_what_it_says(run, path):
    for extra in "matplotlib", "openpyxl":
        pytest.importorskip(extra)
    shutil.copytree(ROOT / "examples" / "data", "examples/data")
    page = path.read_text("utf-8").replace("\\\n", "")
    sessions = "".join(re.findall(r"^```console\n(.*?)^```", page, re.MULTILINE | re.DOTALL))
    steps = [step.split("\n", 1) for step in sessions.split("$ tending ")[1:]]
    assert steps
    # Iterations in place of the seconds, so that a slow machine finds the same plans.
    budget = "--max-iterations 150 --time-limit none"
    for line, shown in steps:
        searches = line.startswith(("solve", "replan", "size")) and "--rule" not in line
        outcome = run("", *shlex.split(f"{line} {budget}" if searches else line))
        assert outcome.code == 0, outcome.err
        assert not outcome.err or "prints a note" in page, outcome.err
        assert doctest.OutputChecker().check_output(shown, outcome.out, doctest.ELLIPSIS), (
            outcome.out
        )
        for written in re.findall(r"(?:-o|--todo|--plot) (\S+)", line):
            assert Path(written).stat().st_size
