"""What each part of the search for rigid cells is worth, on the instances that it is meant for.

    python examples/benchmarks/ablation.py
    python examples/benchmarks/ablation.py --without "equal jobs" packing

The search runs with and without the part, for one second of counted work. Work is counted and not
timed, so the table is the same on any computer. The script uses private parts of the solver.
"""

import argparse
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from random import Random
from statistics import mean
from unittest.mock import patch

from families import HARD
from harness import checked, instance_of, print_table

import tending
from tending.model import schedule_of, ticks_of
from tending.solver.building import rigid_beam
from tending.solver.building.rigid_beam import rebuild
from tending.solver.building.rigid_beam.tuning import TUNING as BEAM
from tending.solver.building.rigid_beam.weights import default_weights, vary
from tending.solver.driving import portfolio
from tending.solver.driving.methods import METHODS
from tending.solver.driving.opening import open_incumbent
from tending.solver.proving.packing.tuning import TUNING as PACKING

WORK = 1_000_000


Change = AbstractContextManager[object]


def tuned(tuning: object, **values: float) -> Change:
    """Other values for some fields of a method's `TUNING`."""
    return patch.dict(vars(tuning), values)


def dropping(*names: str) -> Change:
    """The portfolio without some methods."""
    return patch.dict(METHODS, {name: METHODS[name]._replace(shares={}) for name in names})


_NO_WAITS = patch.multiple(
    rigid_beam,
    default_weights=lambda ticks: replace(default_weights(ticks), pushing=False, waiting=False),
    vary=lambda *arguments: replace(vary(*arguments), pushing=False, waiting=False),
)

# For each part, the change that takes it out, and the sets of instances that it is meant for.
WITHOUT: dict[str, tuple[Change, list[str]]] = {
    "first pass": (dropping("first pass"), ["20,000 jobs", "busy long lists"]),
    "fitting": (dropping("fitting"), ["many machines"]),
    "equal jobs": (dropping("equal jobs"), ["coupled"]),
    "priced beam": (dropping("priced beam"), ["long breaks"]),
    "rigid beam": (dropping("rigid beam"), ["long breaks"]),
    "saving long jobs for breaks": (tuned(BEAM, break_cover=0), ["long breaks"]),
    "repeating a batch": (tuned(BEAM, last_batch=0), ["large lots"]),
    "charging for narrow gaps": (tuned(BEAM, narrow_gaps=0), ["lots"]),
    "reversing time": (patch.object(rebuild, "mirrored", lambda _: None), ["lots"]),
    "waiting on purpose": (_NO_WAITS, ["few kinds"]),
    "rigid tree": (dropping("rigid tree"), ["few kinds", "9 jobs"]),
    "cycles bound": (dropping("cycles bound"), ["few kinds"]),
    "packing": (dropping("packing"), ["no server"]),
    "smoothed prices": (tuned(PACKING, smoothing=0), ["tight packing"]),
    "rematching": (tuned(PACKING, rematched_jobs=0), ["too many lengths to price"]),
}


def timed_jobs(rng: Random, jobs: int, kinds: int, machines: int) -> tending.Instance:
    """Equal shares of some kinds of job, which keep the server about as busy as the machines."""
    top = 50 // (machines - 1)
    drawn = [(rng.randint(10, 100), rng.randint(1, top), rng.randint(1, top)) for _ in range(kinds)]
    processing, load, unload = zip(*(drawn[job % kinds] for job in range(jobs)), strict=True)
    return tending.Instance(processing, machines=machines, load=load, unload=unload)


def draw_sets() -> dict[str, list[tending.Instance]]:
    """The sets of instances, by name."""
    rng = Random(0)
    hard = {name: list(draw(Random(0))) for name, draw in HARD.items()}

    def named(family: str, *names: str) -> list[tending.Instance]:
        return [instance_of(line) for line in hard[family] if line["name"].endswith(names)]

    return {
        "few kinds": [timed_jobs(rng, 24, k, m) for k in (1, 2, 3, 5) for m in (2, 3, 4)],
        "9 jobs": [timed_jobs(rng, 9, 9, m) for m in (2, 3, 4) for _ in range(3)],
        "no server": [
            tending.Instance(
                [rng.randint(1, 10_000) for _ in range(n)], machines=m, load=0, unload=0
            )
            for n, m in ((25, 5), (25, 10), (50, 10), (100, 25))
        ],
        "20,000 jobs": [
            tending.Instance([rng.randint(1, 100) for _ in range(20_000)], machines=m)
            for m in (3, 4, 5)
        ],
        "busy long lists": named("scale", "m5-n5000"),
        "many machines": named("scale", "unit-m60-n600", "timed-m50-n500"),
        "lots": [instance_of(line) for line in hard["scale"] if line["name"].startswith("lots")],
        "large lots": [timed_jobs(rng, 10_000, k, m) for k, m in ((5, 4), (12, 8))],
        "coupled": list(map(instance_of, hard["coupled"])),
        "tight packing": named("packing", "m48-n120", "m80-n200"),
        "too many lengths to price": [
            tending.Instance(
                [rng.randint(1000, 4000) for _ in range(n)], machines=m, load=0, unload=0
            )
            for n, m in ((500, 200), (1000, 350))
        ],
        "long breaks": list(map(instance_of, hard["breaks"])),
    }


def gap(instance: tending.Instance) -> float:
    """The gap in percent after the portfolio has done `WORK`."""
    ticks = ticks_of(instance)
    incumbent = open_incumbent(ticks)
    steps, spent = portfolio.search(ticks, incumbent, Random(0)), 0
    while not incumbent.closed and spent < WORK:
        spent += next(steps, WORK)
    checked(schedule_of(instance, incumbent.solution))
    return 100 * (incumbent.upper / incumbent.lower - 1)


def summary(instances: list[tending.Instance]) -> str:
    """The mean gap, and the number of instances that are proven optimal."""
    gaps = list(map(gap, instances))
    return f"{mean(gaps):.2f}% ({gaps.count(0)})"


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Search rigid cells without each part in turn.")
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=WITHOUT, help="the parts")
    sets = draw_sets()
    with_all_parts = cache(lambda name: summary(sets[name]))
    rows = []
    for part in parser.parse_args().without:
        change, names = WITHOUT[part]
        for name in names:
            with change:
                without = summary(sets[name])
            rows.append([part, f"{name} ({len(sets[name])})", with_all_parts(name), without])
    print_table(["Part", "Instances", "With", "Without"], rows)


if __name__ == "__main__":
    main()
