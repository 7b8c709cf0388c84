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
def shop():
    """A feasible plan with every feature, and markup in the names of machines and families."""
    instance = tending.Instance(
        {"gear": 8, "hub": 6, "cap": 7},
        machines=["$5 to $6", "<b>旋盤</b>"],
        servers=2,
        load=2,
        max_wait=None,
        family=["<i>", "brass", "<i>"],
        changeover=3,
        travel=2,
        downtime=[(1, 20, 26)],
        due=[None, 12, 40],
        weight=2,
    )
    return tending.Schedule(
        instance,
        start=[3, 3, 18],
        machine=[0, 1, 0],
        unload_start=[17, 14, 27],
        load_server=[0, 1, 1],
        unload_server=[0, 1, 0],
    )


@pytest.fixture(scope="session")
def lots():
    """Three orders from a Friday to the Monday after, of which one is late."""
    rows = [("4711", "Housing", 78, 8, "Mill", None), ("4713", "Pin", 100, 2, "Lathe", None)]
    rows += [("4712", "<b>Cap", 28, 3, "Lathe", "2026-03-06")]
    jobs = [(f"{row[1]} #{piece + 1}", *row) for row in rows for piece in range(row[2])]
    names, orders, _, _, processing, machine, due = zip(*jobs, strict=True)
    instance = tending.Instance(
        processing,
        names=names,
        work_order=orders,
        machines=["Mill", "Lathe"],
        eligible=[[name] for name in machine],
        due=due,
        servers=2,
        max_wait=None,
        unit="min",
        starts_at="2026-03-06 06:00",
        shifts="Mon-Fri 06:00-14:00",
    )
    return tending.list_schedule(instance)


@pytest.fixture(scope="session")
def factory():
    """Two people who relieve each other, and a route whose second step pauses."""
    instance = tending.Instance(
        {"saw": 6, "mill": 14, "cap": 5},
        machines=["Saw", "Mill"],
        eligible=["Saw", "Mill", "Saw"],
        after={"mill": ["saw"]},
        servers=["de Vries", "<b>McLeod"],
        absences=[(0, 12, 40), (1, 0, 12)],
        machine_breaks=[("Mill", 14, 20)],
        pausable=True,
        downtime=[("Saw", 22, 26)],
    )
    return tending.Schedule(instance, start=[0, 8, 9])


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
