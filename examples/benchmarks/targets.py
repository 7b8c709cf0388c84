"""How fast `solve` proves optima on one core, and how it copes with 100,000 jobs.

    python examples/benchmarks/targets.py --tiny tests/data/tiny-optima.jsonl --elidrissi FOLDER
    python examples/benchmarks/targets.py --cells tests/data/cells-tiny.jsonl --only cells

FOLDER holds the n=*.txt files of github.com/Elidrissi111/P2-S1-sj-tj-Cmax and, if you have one, an
optima.csv with the columns file, position (from 1) and optimum. A set whose data is not given is
left out. The script fails if a result contradicts a known optimum.
"""

import argparse
import csv
import resource
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from random import Random
from statistics import fmean, median
from typing import NamedTuple

from harness import contradicts, instance_of, print_table, read_lines, solve

import tending

SETS = ("elidrissi", "tiny", "cells", "langford", "3-partition", "large")


class Case(NamedTuple):
    """An instance, and the least and most that its optimum is known without us to be."""

    name: str
    instance: tending.Instance
    known: tuple[int, int] | None
    tardiness: int = 0


def elidrissi(folder: Path) -> Iterator[Case]:
    """The public two-machine instances, with 8 to 500 jobs."""
    optima = {}
    if (folder / "optima.csv").exists():
        for row in csv.DictReader((folder / "optima.csv").read_text("utf-8").splitlines()):
            optimum = int(row["optimum"])
            optima[row["file"], int(row["position"])] = optimum, optimum
    for path in sorted(folder.glob("n=*.txt")):
        for position, instance in enumerate(tending.read_instances(path), start=1):
            yield Case(f"{path.name} #{position}", instance, optima.get((path.name, position)))


def tiny(path: Path) -> Iterator[Case]:
    """Instances of every case with up to 7 jobs."""
    for line in read_lines(path):
        yield Case(line["name"], instance_of(line), (line["optimum"], line["optimum"]))


def cells(path: Path) -> Iterator[Case]:
    """Real cells with up to 6 jobs."""
    for line in read_lines(path):
        tardiness, makespan = line["optimum"]
        yield Case(line["name"], instance_of(line), (makespan, makespan), tardiness)


def langford() -> Iterator[Case]:
    """p = 1..n on n machines. The server need never idle if n is 0 or 3 mod 4, else just once."""
    for n in range(1, 65):
        instance = tending.Instance(range(1, n + 1), machines=n)
        optimum = 2 * n + (n % 4 in (1, 2))
        yield Case(f"n={n}", instance, (optimum, optimum))


def three_partition(seed: int, total: int = 1000, repeats: int = 3) -> Iterator[Case]:
    """The paper's reduction of m triples that each sum to B, which fit in 2mB + 2m - 2."""
    rng = Random(seed)
    for m in range(2, 21):
        for repeat in range(1, repeats + 1):
            items: list[int] = []
            while len(items) < 3 * m:
                pair = [rng.randrange(total // 4 + 1, total // 2) for _ in range(2)]
                if total / 4 < total - sum(pair) < total / 2:
                    items += [*pair, total - sum(pair)]
            rng.shuffle(items)
            instance = tending.Instance([2 * m * item - 2 for item in items], machines=m)
            yield Case(f"m={m} #{repeat}", instance, (2 * m * total, 2 * m * total + 2 * m - 2))


def measure(name: str, cases: Iterable[Case], time_limit: float) -> list[object]:
    """A set's row of the table. Each instance that stays open is named on standard error."""
    times, gaps, proven, known = [], [], 0, 0
    for case in cases:
        result, seconds = solve(case.instance, time_limit=time_limit)
        if case.known and contradicts(result, *((case.tardiness, end) for end in case.known)):
            sys.exit(
                f"{name}, {case.name}: the optimum is within {case.known}, but we say {result!r}"
            )
        if result.status != "optimal":
            print(f"{name}, {case.name}: {result!r}", file=sys.stderr)
        times.append(seconds)
        gaps.append(result.gap)
        proven += result.status == "optimal"
        known += case.known is not None
    if not times:
        sys.exit(f"{name}: no instances were found.")
    speed = f"{median(times):.3f} s", f"{max(times):.3f} s"
    return [
        name,
        f"{time_limit:g} s",
        len(times),
        proven,
        known,
        *speed,
        f"{fmean(gaps):.3%}",
    ]


def measure_large(seed: int) -> list[object]:
    """100,000 unit jobs on 5 machines. The memory is this whole process's peak."""
    rng = Random(seed)
    instance = tending.Instance([rng.randint(1, 100) for _ in range(100_000)], machines=5)
    result, seconds = solve(instance, time_limit=10)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    close = (at for at, makespan, bound in result.history if makespan <= 1.001 * bound)
    when = next((f"{at:.2f} s" for at in close), "never")
    return ["100,000", f"{result.gap:.4%}", when, f"{seconds:.2f} s", f"{megabytes:.0f} MB"]


def main() -> None:
    """Run the chosen sets."""
    parser = argparse.ArgumentParser(description="Time tending's proofs on sets of instances.")
    parser.add_argument("--elidrissi", type=Path, metavar="FOLDER")
    parser.add_argument("--tiny", type=Path, metavar="FILE")
    parser.add_argument("--cells", type=Path, metavar="FILE")
    parser.add_argument("--only", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--seed", type=int, default=0, help="for the generated instances")
    arguments = parser.parse_args()

    sets = {
        "elidrissi": (arguments.elidrissi and elidrissi(arguments.elidrissi), 5),
        "tiny": (arguments.tiny and tiny(arguments.tiny), 1),
        "cells": (arguments.cells and cells(arguments.cells), 1),
        "langford": (langford(), 3),
        "3-partition": (three_partition(arguments.seed), 3),
    }
    rows = [
        measure(name, cases, limit)
        for name, (cases, limit) in sets.items()
        if cases and name in arguments.only
    ]
    if rows:
        counts = ["instances", "proven", "held against known values"]
        print_table(["set", "limit", *counts, "median", "slowest", "mean gap"], rows)
    if "large" in arguments.only:
        header = ["jobs", "gap", "within 0.1% after", "runtime", "peak memory"]
        print_table(header, [measure_large(arguments.seed)])


if __name__ == "__main__":
    main()
