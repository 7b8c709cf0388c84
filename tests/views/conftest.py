"""Schedules that the pictures are tried on, and Axes to draw them in."""

import numpy as np
import pytest

import tending


@pytest.fixture(scope="session")
def awkward():
    """Long jobs whose names are markup in one language or another, and a break."""
    names = ["</script>", "a & b", "$5 to $6", "<b>x</b> &amp;", "_%{x} \\1", "<!--<script>"]
    instance = tending.Instance(
        [40, 41, 42, 43, 44, 45],
        machines=3,
        load=3,
        unload=2,
        breaks=[(20, 26)],
        names=names,
        unit="$<i>$",
    )
    return tending.list_schedule(instance)


@pytest.fixture(scope="session")
def random_plan():
    def build(jobs, machines=4, **arguments):
        processing = np.random.default_rng(jobs).integers(5, 60, jobs)
        arguments = {"load": 3, "unload": 2} | arguments
        return tending.list_schedule(tending.Instance(processing, machines=machines, **arguments))

    return build


@pytest.fixture
def ax():
    figure = pytest.importorskip("matplotlib.figure").Figure(figsize=(10, 4), layout="constrained")
    pytest.importorskip("matplotlib.backends.backend_agg").FigureCanvasAgg(figure)
    return figure.subplots()
