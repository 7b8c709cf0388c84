"""Settings for the whole suite: every run tries the same cases, and no test races a clock."""

import os

from hypothesis import HealthCheck, settings

os.environ.setdefault("MPLBACKEND", "Agg")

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
