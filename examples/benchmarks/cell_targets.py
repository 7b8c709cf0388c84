"""Measure a large shop, and whether more freedom ever hurts.

    python examples/benchmarks/cell_targets.py runs.jsonl --freedom cells.jsonl
    python examples/benchmarks/cell_targets.py runs.jsonl --week small.jsonl large.jsonl

Each run is saved as it ends, so the same command resumes. Peak memory needs Linux.
"""

import argparse
import multiprocessing
from functools import partial
from pathlib import Path

from compare_cells import run
from harness import Line, instance_of, print_table, read_lines, saved, score, solve

import tending


def plan(runs: Path, line: Line, limit: float) -> list[float]:
    """Our tardiness and makespan."""
    return saved(runs, [line, limit], partial(run, line, limit))["plan"]


def freedom(runs: Path, path: Path, limit: float) -> None:
    """List the pairs in which waits, or one more server, gave a worse plan."""
    rows, count = [], 0
    for line in read_lines(path):
        rigid = line.get("max_wait", 0) == 0
        pairs = {"waits": (line, line | {"max_wait": None})}
        if not rigid:
            pairs = {"waits": (line | {"max_wait": 0}, line)}
        if (servers := line.get("servers", "shared")) != "separate":
            more = 2 if servers == "shared" else servers + 1
            pairs["a server"] = line, line | {"servers": more}
        for what, cells in pairs.items():
            before, after = (plan(runs, cell, limit) for cell in cells)
            count += 1
            if after > before:
                rows.append([line["name"], what, before, after])
    print(f"More freedom gave a worse plan in {len(rows)} of {count} pairs.\n")
    print_table(["cell", "given", "tardiness and makespan before", "after"], rows)


def measure_week(line: Line, limit: float) -> Line:
    """The figures of one large shop, in a process of its own for the sake of its peak memory."""
    import resource

    instance, row = instance_of(line), {"cell": line["name"]}
    for seconds in (limit, 10 * limit):
        result, took = solve(instance, time_limit=seconds)
        row[f"score in {seconds:g} s"] = round(score(line, [result.tardiness, result.makespan]))
        row[f"seconds taken of {seconds:g}"] = f"{took:.2f}"
    row["first plan, s"] = f"{result.history[0].seconds:.2f}"
    searched = (
        each.seconds for each in result.history if each.makespan != result.history[0].makespan
    )
    row["first searched plan, s"] = f"{next(searched, float('nan')):.2f}"
    row["peak MB"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    rules = tending.list_schedule, tending.lpt_schedule, tending.edd_schedule
    plans = [rule(instance) for rule in rules]
    row["best of LS, LPT, EDD"] = round(min(score(line, [p.tardiness, p.makespan]) for p in plans))
    return row


def week(runs: Path, path: Path, limit: float) -> None:
    """Print the figures of each shop in a file."""
    for line in read_lines(path):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            measure = partial(pool.apply, measure_week, (line, limit))
            row = saved(runs, ["week", line, limit], measure)
        print_table(list(row), [list(row.values())])


def main() -> None:
    """Run the parts that are given files."""
    parser = argparse.ArgumentParser(description="Measure the targets for real cells.")
    parser.add_argument("runs", type=Path)
    parser.add_argument("--time-limit", type=float, default=1.0)
    for part in (parts := (week, freedom)):
        parser.add_argument(f"--{part.__name__}", type=Path, nargs="+", default=[])
    arguments = parser.parse_args()
    for part in parts:
        for path in getattr(arguments, part.__name__):
            part(arguments.runs, path, arguments.time_limit)


if __name__ == "__main__":
    main()
