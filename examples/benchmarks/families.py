"""Draw fresh instances like those of examples/data/suite.jsonl, as JSON lines.

    python examples/benchmarks/families.py --seed 1 > fresh.jsonl
    python examples/benchmarks/families.py --loading-only > loading.jsonl

The suite does not record how it was drawn; these recipes are inferred from its ranges of times.
A seed gives the same 57 shapes as the suite, with other times.
"""

import argparse
import json
from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

Line = dict[str, Any]

# Family: {machines: the longest processing time}. Times are uniform from 1.
UNIT = {
    "unit-machine": {3: 100, 5: 100, 10: 100},
    "unit-balanced": {3: 7, 5: 15, 10: 35},
    "unit-server": {5: 6, 10: 10, 20: 40},
}
# Family: (machines, the servers' work as a multiple of one machine's).
TIMED = {
    "timed-machine": ((3, 5, 7), 0.5),
    "timed-balanced": ((3, 5, 7), 1.0),
    "timed-server": ((3, 5, 7), 1.5),
    "separate": ((3, 5), 1.2),
    "release": ((3, 5), 0.6),
    "breaks": ((3, 5), 0.6),
}
LOADING_ONLY = {
    "loading-machine": ((3, 7), 0.5),
    "loading-balanced": ((3, 7), 1.0),
}
MEAN_PROCESSING = 55  # Uniform on 10..100.
BREAK_EVERY, BREAK_LENGTH = 240, 30


def draw_unit(family: str, machines: int, jobs: int, rng: Random) -> Line:
    """Loading and unloading take one slot each."""
    return {"processing": _uniform(rng, 1, UNIT[family][machines], jobs), "load": 1, "unload": 1}


def draw_timed(family: str, machines: int, jobs: int, rng: Random) -> Line:
    """Loading and unloading are uniform from 1, up to what gives the family's server its work."""
    _, pressure = (TIMED | LOADING_ONLY)[family]
    # With x the mean server time of a job, pressure = x / ((MEAN_PROCESSING + x) / machines).
    served = MEAN_PROCESSING * pressure / (machines - pressure)
    unloads = family not in LOADING_ONLY
    longest = round((served if unloads else 2 * served) - 1)
    line: Line = {
        "processing": _uniform(rng, 10, 100, jobs),
        "load": _uniform(rng, 1, longest, jobs),
        "unload": _uniform(rng, 1, longest, jobs) if unloads else 0,
    }
    span = MEAN_PROCESSING * jobs // machines
    if family == "separate":
        line["servers"] = "separate"
    elif family == "release":
        line["release"] = _uniform(rng, 0, span, jobs)
    elif family == "breaks":
        begins = (BREAK_EVERY * (k + 1) for k in range(round(span / BREAK_EVERY)))
        line["breaks"] = [[begin, begin + BREAK_LENGTH] for begin in begins]
    return line


def draw_suite(seed: int, loading_only: bool = False) -> Iterator[Line]:
    """One instance for each family, number of machines and number of jobs."""
    shapes = [] if loading_only else [(f, m, (20, 100, 1000)) for f, m in UNIT.items()]
    timed = LOADING_ONLY if loading_only else TIMED
    for family, cells, sizes in shapes + [(f, m, (25, 100)) for f, (m, _) in timed.items()]:
        draw = draw_unit if family in UNIT else draw_timed
        for machines, jobs in product(cells, sizes):
            name = f"{family}-m{machines}-n{jobs}-s{seed}"
            times = draw(family, machines, jobs, Random(name))
            yield {"name": name, "family": family, "machines": machines} | times


def _uniform(rng: Random, low: int, high: int, count: int) -> list[int]:
    # Only `random()` is promised to give the same numbers in every version of Python.
    return [low + int(rng.random() * (high - low + 1)) for _ in range(count)]


def main() -> None:
    """Print the instances."""
    parser = argparse.ArgumentParser(description="Draw instances like the suite's, as JSON lines.")
    parser.add_argument("--seed", type=int, nargs="+", default=[0], help="a set for each seed")
    parser.add_argument("--loading-only", action="store_true", help="eight with unload=0 instead")
    arguments = parser.parse_args()
    for seed in arguments.seed:
        for line in draw_suite(seed, arguments.loading_only):
            print(json.dumps(line, separators=(",", ":")))


if __name__ == "__main__":
    main()
