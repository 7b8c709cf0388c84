"""`solve` on published sets with known values, in which no job needs a server.

    python examples/benchmarks/published.py atsp.jsonl windows.jsonl --time-limit 2
    python examples/benchmarks/published.py unrelated.jsonl --time-limit 2 --free-units 1

A line has its optimal or best known `makespan`, or else its `tardiness`. The excess is over
that value; for a tardiness below 100 it is a share of 100, so that one unit is 1%.
"""

import argparse
from pathlib import Path
from statistics import mean

from harness import Line, instance_of, print_table, read_lines, solve


def run(line: Line, seconds: float, free_units: int) -> tuple[float, bool]:
    """The excess, and whether a job is late in a set whose known plans have none late."""
    result, _ = solve(instance_of(line), time_limit=seconds)
    if "makespan" not in line:
        if result.tardiness_bound > line["tardiness"]:
            raise RuntimeError(f"{line['name']}: the bound is above a known plan.")
        return (result.tardiness - line["tardiness"]) / max(line["tardiness"], 100), False
    if result.lower_bound > line["makespan"]:
        raise RuntimeError(f"{line['name']}: the bound is above a known plan.")
    excess = max(result.makespan - line["makespan"] - free_units, 0)
    return excess / line["makespan"], result.tardiness > 0


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Run solve on published sets.")
    parser.add_argument("sets", type=Path, nargs="+", help=".jsonl files")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds for each instance")
    parser.add_argument("--free-units", type=int, default=0, help="of makespan, not counted")
    arguments, rows = parser.parse_args(), []
    for path in arguments.sets:
        runs = [run(x, arguments.time_limit, arguments.free_units) for x in read_lines(path)]
        excess, late = zip(*runs, strict=True)
        met = f"{sum(share <= 0 and not is_late for share, is_late in runs)} of {len(runs)}"
        rows.append([path.stem, f"{mean(excess):.2%}", f"{max(excess):.2%}", met, sum(late)])
    print_table(["Set", "Mean excess", "Worst", "At the value", "Late"], rows)


if __name__ == "__main__":
    main()
