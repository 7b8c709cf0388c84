"""Every example script runs as a user would run it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tending

EXAMPLES = sorted((Path(__file__).parent.parent / "examples").glob("*.py"))


@pytest.mark.usefixtures("scratch_checkout")
@pytest.mark.parametrize("script", [path.name for path in EXAMPLES])
def test_example_runs_and_prints_something(script):
    environment = {**os.environ, "PYTHONPATH": str(Path(tending.__file__).parent.parent)}
    done = subprocess.run(
        [sys.executable, Path("examples", script)],
        env=environment,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip()
