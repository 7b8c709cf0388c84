"""Measure the gap to our own bound, on the clock and in working time, by group of cells.

    python examples/benchmarks/gaps.py examples/data/week.xlsx
    python examples/benchmarks/gaps.py examples/data/shops-weeks.jsonl --time-limit 3 --compare
    python examples/benchmarks/gaps.py examples/data/cells-suite.jsonl --groups changeover shifts

A file is JSON Lines of `Instance`'s arguments, or anything that `read_instance` opens. `--compare`
also solves each cell without the bounds from machine paths, to show what they gain and what their
time costs the plans. With `--iterations`, a run repeats on any machine.
"""

import argparse
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Any

from ablation import dropping
from harness import instance_of, print_table, read_lines, solve

import tending


def cells(path: Path) -> Iterator[tuple[str, str, tending.Instance]]:
    """The name, the group and the instance of each cell in a file."""
    if path.suffix != ".jsonl":
        yield path.stem, path.stem, tending.read_instance(path)
        return
    for line in read_lines(path):
        yield line["name"], line.get("group", path.stem), instance_of(line)


def score(result: tending.Result) -> float:
    """The makespan plus the tardiness per job."""
    return result.makespan + result.tardiness / result.schedule.instance.jobs


def measure(instance: tending.Instance, compare: bool, **options: Any) -> list[float]:
    """Both gaps. To compare, also those without the paths, and the score with over that without."""
    result, _ = solve(instance, **options)
    if not compare:
        return [result.gap, result.working_gap]
    with dropping("paths bound", "paths tardiness bound"):
        plain, _ = solve(instance, **options)
    ratio = score(result) / score(plain)
    return [result.gap, result.working_gap, plain.gap, plain.working_gap, ratio]


def row(name: str, runs: list[list[float]]) -> list[str]:
    """The means of some runs."""
    columns = list(zip(*runs, strict=True))
    gaps = [f"{fmean(column):.1%}" for column in columns[:4]]
    return [name, *gaps, *(f"{geometric_mean(column):.3f}" for column in columns[4:])]


def main() -> None:
    """Print a row for each cell, and one for each group of several."""
    parser = argparse.ArgumentParser(description="Measure the gap to our own bound.")
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--groups", nargs="*", help="only these groups")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--iterations", type=int, help="in place of the time limit")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--compare", action="store_true")
    options = parser.parse_args()
    limit = None if options.iterations else options.time_limit
    limits = {"time_limit": limit, "max_iterations": options.iterations}
    rows, groups = [], defaultdict(list)
    for name, group, instance in (cell for path in options.files for cell in cells(path)):
        if not options.groups or group in options.groups:
            seeds = range(options.seeds)
            runs = [measure(instance, options.compare, seed=seed, **limits) for seed in seeds]
            rows.append(row(name, runs))
            groups[group] += runs
    rows += [row(f"**{name}**", runs) for name, runs in groups.items() if len(runs) > options.seeds]
    compared = ["Gap without paths", "In working time", "Score over that without"]
    print_table(["Cell", "Gap", "In working time", *compared * options.compare], rows)


if __name__ == "__main__":
    main()
