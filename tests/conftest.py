"""Settings for the whole suite: every run tries the same cases, and no test races a clock."""

import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")

# A run in the background inherits a Ctrl-C that is ignored, and would hand that to its children.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "repeatable",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
# For a longer hunt with fresh cases: python -m pytest --hypothesis-profile=hunt
settings.register_profile(
    "hunt", settings.get_profile("repeatable"), derandomize=False, max_examples=2000
)
settings.load_profile("repeatable")


@pytest.fixture
def scratch_checkout(tmp_path, monkeypatch):
    """Work in a folder with a copy of examples/, so that nothing is written into the project."""
    shutil.copytree(Path(__file__).parent.parent / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
