"""What each search method is worth: the portfolio without it, on the same nominal second of work.

    python examples/benchmarks/ablation.py examples/data/suite.jsonl
    python examples/benchmarks/ablation.py --sets coupled --without nothing "equal jobs"

Work is counted, not timed, so the table is the same on any machine. This script reaches into the
solver's private parts, as a contributor's may.
"""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any
from unittest.mock import patch

from families import HARD
from harness import checked, instance_of, print_table, read_lines

import tending
from tending.model import schedule_of, ticks_of
from tending.solver.building import rigid_beam
from tending.solver.driving import portfolio
from tending.solver.driving.methods import METHODS
from tending.solver.driving.opening import open_incumbent

WORK = 1_000_000


def pinned(**weights: bool) -> dict[str, Any]:
    """Replacements that pin some of the beam's weights."""
    return {
        f"beam.{function.__name__}": lambda *a, f=function, **k: replace(f(*a, **k), **weights)
        for function in (rigid_beam.default_weights, rigid_beam.vary)
    }


WITHOUT: dict[str, dict[str, Any]] = {
    "nothing": {},
    **{
        name: {
            "driving.portfolio.METHODS": {key: kept for key, kept in METHODS.items() if key != name}
        }
        for name in METHODS
    },
    "redoing the ends": {"tuning.REDONE_MACHINES": 0},
    "reversing time": {"building.rigid_beam.rebuild.mirrored": lambda _: None},
    "keeping long jobs for breaks": {"tuning.HOARDING": 0},
    "rematching": {"tuning.REMATCHED_JOBS": 0},
    "diving": {"tuning.DIVED_MACHINES": 10**9},
    "smoothed prices": {"tuning.SMOOTHING": 0},
    "waits on purpose in the beam": pinned(pushing=False, waiting=False),
}


def timed_jobs(rng: Random, jobs: int, kinds: int, machines: int) -> tending.Instance:
    """Equal shares of some kinds of job, which keep the server about as busy as the machines."""
    top = 50 // (machines - 1)
    drawn = [(rng.randint(10, 100), rng.randint(1, top), rng.randint(1, top)) for _ in range(kinds)]
    processing, load, unload = zip(*(drawn[job % kinds] for job in range(jobs)), strict=True)
    return tending.Instance(processing, machines=machines, load=load, unload=unload)


def other_sets() -> dict[str, list[tending.Instance]]:
    """The sorts of instance that the suite lacks."""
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


def row(name: str, sets: dict[str, list[tending.Instance]]) -> list[str]:
    """For each set, the mean gap and the number proven without one method."""
    with ExitStack() as stack:
        for target, stand_in in WITHOUT[name].items():
            stack.enter_context(patch(f"tending.solver.{target}", stand_in))
        gaps = [list(map(gap, instances)) for instances in sets.values()]
    return [name, *(f"{mean(found):.2f}% ({found.count(0)})" for found in gaps)]


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Run the portfolio without each of its methods.")
    parser.add_argument("instances", type=Path, nargs="?", help="a .jsonl file")
    parser.add_argument("--without", nargs="+", choices=WITHOUT, default=WITHOUT, help="the rows")
    parser.add_argument("--sets", nargs="+", choices=other_sets(), help="the further columns")
    arguments = parser.parse_args()
    sets = {k: v for k, v in other_sets().items() if not arguments.sets or k in arguments.sets}
    if path := arguments.instances:
        sets = {path.stem: [instance_of(line) for line in read_lines(path)]} | sets
    header = ["Without", *(f"{name} ({len(instances)})" for name, instances in sets.items())]
    print_table(header, [row(name, sets) for name in arguments.without])


if __name__ == "__main__":
    main()
