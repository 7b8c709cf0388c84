"""`solve` where it has the most trouble: long breaks, many machines, long lists, published sets.

    python examples/benchmarks/hard_sets.py cells-breaks.jsonl cells-scale.jsonl \\
        published/coupled.jsonl published/packing.jsonl

Each set is a .jsonl file; `families.py --hard` draws fresh ones. A line may give its optimal
`makespan`, and what peers have reached. The table also has examples/data/cell.csv with a long
break, and the suite's instances with releases. Limits are on the wall clock, so keep the machine
quiet.
"""

import argparse
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from harness import Line, instance_of, print_table, read_lines, solve

import tending

DATA = Path(__file__).parents[1] / "data"
PEERS = ("rule", "cpsat", "annealer", "best_makespan")
LONGEST_LIST, LONGER = 50_000, 5
"""From so many jobs on, an instance gets so many times the limit."""
CELL_REFERENCES = {4: 221.5, 3: 272.5}
"""By the number of machines: the best that CP-SAT has found, and the optimum."""


class Outcome(NamedTuple):
    """A run's gap in percent, to the optimum if that is known, and whether a peer did better."""

    gap: float
    behind: bool | None


def run(line: Line, seconds: float) -> Outcome:
    """Solve one line."""
    instance = instance_of(line)
    result, _ = solve(instance, time_limit=seconds * LONGER ** (instance.jobs >= LONGEST_LIST))
    # A reference is a makespan, or a pair of tardiness and makespan.
    peers = [x[-1] if isinstance(x, list) else x for x in map(line.get, PEERS) if x]
    gap = 100 * (result.makespan / line.get("makespan", result.lower_bound) - 1)
    return Outcome(gap, result.makespan > min(peers) if peers else None)


def row(name: str, lines: list[Line], seconds: float) -> list[object]:
    """One set's figures."""
    gaps, behind = zip(*(run(line, seconds) for line in lines), strict=True)
    return [
        f"{name} ({len(lines)})",
        "optimum" if all("makespan" in line for line in lines) else "bound",
        f"{mean(gaps):.2f}%",
        f"{max(gaps):.2f}%",
        gaps.count(0),
        "" if None in behind else sum(behind),
    ]


def cell_row(machines: int, seconds: float) -> list[object]:
    """The example cell's figures."""
    instance = tending.read_instance(DATA / "cell.csv", machines=machines, breaks=[(120, 150)])
    result, _ = solve(instance, time_limit=seconds)
    return [machines, result.makespan, result.lower_bound, CELL_REFERENCES[machines]]


def main() -> None:
    """Print the tables."""
    parser = argparse.ArgumentParser(description="Run solve on the hardest sets of instances.")
    parser.add_argument("sets", type=Path, nargs="*", help=".jsonl files")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds for each instance")
    arguments = parser.parse_args()
    seconds = arguments.time_limit
    sets = {path.stem: read_lines(path) for path in arguments.sets}
    sets["releases"] = [x for x in read_lines(DATA / "suite.jsonl") if x["family"] == "release"]
    print_table(
        ["cell.csv, machines", "Makespan", "Bound", "Reference"],
        [cell_row(machines, seconds) for machines in CELL_REFERENCES],
    )
    print_table(
        ["Set", "Gap to", "Mean", "Worst", "No gap", "Behind a peer"],
        [row(name, lines, seconds) for name, lines in sets.items()],
    )


if __name__ == "__main__":
    main()
