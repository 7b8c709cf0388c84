"""Draw fresh instances like those of examples/data/suite.jsonl, as JSON lines.

    python examples/benchmarks/families.py --seed 1 > fresh.jsonl
    python examples/benchmarks/families.py --loading-only > loading.jsonl
    python examples/benchmarks/families.py --hard scale > scale.jsonl

The suite does not record how it was drawn; these recipes are inferred from its ranges of times.
A seed gives the same 57 shapes as the suite, with other times. The hard sets are those of
`hard_sets.py`, and have no reference values.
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


def draw_scale(rng: Random) -> Iterator[Line]:
    """Many machines, long lists and large lots, with the server about as busy as the machines."""

    def drawn(name: str, machines: int, jobs: int, low: int, high: int, top: int) -> Line:
        load, unload = (_uniform(rng, 1, top, jobs) for _ in range(2))
        line = {"name": f"{name}-m{machines}-n{jobs}", "machines": machines}
        return line | {"processing": _uniform(rng, low, high, jobs), "load": load, "unload": unload}

    for m, n in (30, 300), (60, 600), (100, 2000), (300, 3000):
        yield drawn("many-unit", m, n, 1, 4 * m - 5, 1)
    for m in 20, 50, 100:
        yield drawn("many-timed", m, 10 * m, 2 * m, 20 * (m - 1), 10)
    for n in 30, 100:
        yield drawn("coupled", n, n, 10, 200, 40)
    for m, n, top in (5, 5000, 14), (8, 20_000, 8):
        yield drawn("long", m, n, 10, 100, top)
    for m, n, top in (5, 5000, 11), (8, 50_000, 6):
        span = MEAN_PROCESSING * n // m
        breaks = [[begin, begin + BREAK_LENGTH] for begin in range(480, 7 * span // 4, 480)]
        calendar = {"release": _uniform(rng, 0, span, n), "breaks": breaks}
        yield drawn("long-calendar", m, n, 10, 100, top) | calendar
    for m, n, kinds in (3, 120, 3), (4, 400, 5), (6, 300, 8), (8, 1000, 12), (12, 600, 6):
        ranges = (60, 600), (100 // m, 400 // m), (40 // m, 300 // m)
        yield {"name": f"lots-m{m}-n{n}", "machines": m} | _in_lots(rng, n, kinds, *ranges)


def draw_breaks(rng: Random) -> Iterator[Line]:
    """Lots of a few jobs, and breaks that only the longest of them outlast."""
    shapes = (3, 30, 1), (4, 40, 1), (5, 50, 1), (3, 50, 2), (4, 60, 2), (6, 60, 1), (4, 100, 3)
    for m, n, count in (*shapes, (6, 100, 2)):
        line = _in_lots(rng, n, n // 4 + 2, (0, 100), (1, 6), (1, 4))
        line["processing"] = [7 + 83 * p * p // 10_000 for p in line["processing"]]
        every = 5 * sum(map(sum, line.values())) // (4 * m * (count + 1))
        length = sorted(line["processing"])[-n // 6]
        breaks = [[every * k, every * k + length] for k in range(1, count + 1)]
        yield {"name": f"long-breaks-m{m}-n{n}", "machines": m, "breaks": breaks} | line


def draw_coupled(rng: Random) -> Iterator[Line]:
    """Equal jobs with a machine each, and up to 2.5 times as many as one round holds."""
    for _ in range(12):
        [load] = _uniform(rng, 3, 12, 1)
        [unload], [p] = _uniform(rng, 2, load - 1, 1), _uniform(rng, 4 * load, 24 * load, 1)
        [n] = _uniform(rng, p // load + 2, 5 * p // (2 * load), 1)
        line = {"name": f"coupled-{load}-{unload}-{p}-n{n}", "machines": n}
        yield line | {"processing": [p] * n, "load": load, "unload": unload}


def draw_packing(rng: Random) -> Iterator[Line]:
    """No server, and two to three jobs a machine, with uniform or bell-shaped times."""
    for m, per_four in product((20, 48, 80), (8, 9, 10, 11, 12)):
        n = m * per_four // 4
        bell = [sum(_uniform(rng, 0, 2 * n, 4)) + 1 for _ in range(n)]
        for name, times in ("uniform", _uniform(rng, n, 4 * n, n)), ("bell", bell):
            line = {"name": f"packing-{name}-m{m}-n{n}", "machines": m}
            yield line | {"processing": times, "load": 0, "unload": 0}


def draw_releases(rng: Random) -> Iterator[Line]:
    """The suite's releases with 25 jobs on 5 machines."""
    for number in range(10):
        yield {"name": f"release-{number}", "machines": 5} | draw_timed("release", 5, 25, rng)


HARD = {
    "scale": draw_scale,
    "breaks": draw_breaks,
    "coupled": draw_coupled,
    "packing": draw_packing,
    "releases": draw_releases,
}


def _in_lots(rng: Random, jobs: int, kinds: int, *ranges: tuple[int, int]) -> Line:
    """Jobs of a few kinds, given the ranges of their processing, load and unload."""
    times = [_uniform(rng, low, high, kinds) for low, high in ranges]
    chosen = _uniform(rng, 0, kinds - 1, jobs)
    columns = ([column[kind] for kind in chosen] for column in times)
    return dict(zip(("processing", "load", "unload"), columns, strict=True))


def _uniform(rng: Random, low: int, high: int, count: int) -> list[int]:
    # Only `random()` is promised to give the same numbers in every version of Python.
    return [low + int(rng.random() * (high - low + 1)) for _ in range(count)]


def main() -> None:
    """Print the instances."""
    parser = argparse.ArgumentParser(description="Draw instances like the suite's, as JSON lines.")
    parser.add_argument("--seed", type=int, nargs="+", default=[0], help="a set for each seed")
    parser.add_argument("--loading-only", action="store_true", help="eight with unload=0 instead")
    parser.add_argument("--hard", choices=HARD, help="one of the hard sets instead")
    arguments = parser.parse_args()
    for seed in arguments.seed:
        hard = HARD.get(arguments.hard)
        for line in hard(Random(seed)) if hard else draw_suite(seed, arguments.loading_only):
            print(json.dumps(line, separators=(",", ":")))


if __name__ == "__main__":
    main()
