"""Solve fresh small instances of every case of the model, and hold each against CP-SAT.

    python examples/benchmarks/crosscheck.py --count 3000

CP-SAT is told nothing of ours. The two disagree if either's bound is above the other's makespan;
each such instance is printed, and the script fails. Needs `pip install ".[cpsat]"`.
"""

import argparse
import json
import sys
from collections import Counter, defaultdict
from random import Random

from harness import Line, checked, instance_of, print_table, solve
from peers import solve_cpsat

import tending

CASES = (
    "unit",
    "timed",
    "zeros",
    "no unload",
    "no server",
    "separate",
    "release",
    "breaks",
    "mixed",
)
COLUMNS = ("instances", "we proved", "CP-SAT proved", "disagreements")


def draw(case: str, max_jobs: int, rng: Random) -> Line:
    """An instance whose times are few and small, or spread out, by the toss of a coin."""
    jobs, longest = rng.randint(2, max_jobs), rng.choice([3, 8, 30])

    def times(low: int, high: int) -> list[int]:
        return [rng.randint(low, high) for _ in range(jobs)]

    line: Line = {"machines": rng.randint(1, 5), "processing": times(1, longest)}
    if case == "unit":
        return line
    least, most = (0 if case in ("zeros", "mixed") else 1), rng.choice([2, 4, 9])
    line["load"] = [0] * jobs if case == "no server" else times(least, most)
    line["unload"] = [0] * jobs if case in ("no server", "no unload") else times(least, most)
    for job in range(jobs):
        if least == 0 and line["load"][job] + line["unload"][job] and rng.random() < 0.3:
            line["processing"][job] = 0
    if case == "separate" or (case == "mixed" and rng.random() < 0.5):
        line["servers"] = "separate"
    if case in ("release", "mixed"):
        line["release"] = times(0, 2 * longest)
    if case in ("breaks", "mixed"):
        begins = [rng.randint(0, 4 * longest) for _ in range(rng.randint(1, 3))]
        line["breaks"] = [[begin, begin + rng.randint(1, 6)] for begin in begins]
    return line


def compare(instance: tending.Instance, seconds: float) -> tuple[bool, ...]:
    """What the instance adds to each of the columns."""
    ours, _ = solve(instance, time_limit=seconds)
    start, bound = solve_cpsat(instance, seconds, workers=1)
    makespan = float("inf")
    if start is not None:
        makespan = checked(tending.Schedule(instance, start=start)).makespan
    disagree = ours.lower_bound > makespan or bound > ours.makespan
    return True, ours.status == "optimal", bound == makespan, disagree


def main() -> None:
    """Print the counts by case."""
    parser = argparse.ArgumentParser(description="Hold tending's optima against CP-SAT's.")
    parser.add_argument("--count", type=int, default=3000, help="instances (3000)")
    parser.add_argument("--max-jobs", type=int, default=7, help="the most jobs in one (7)")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds for each solver (5)")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    rng = Random(arguments.seed)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for index in range(arguments.count):
        case = CASES[index % len(CASES)]
        line = draw(case, arguments.max_jobs, rng)
        outcome = compare(instance_of(line), arguments.time_limit)
        counts[case].update(column for column, hit in zip(COLUMNS, outcome, strict=True) if hit)
        if outcome[-1]:
            print("Disagreement:", json.dumps(line), file=sys.stderr)
    counts["**total**"] = total = sum(counts.values(), Counter())
    rows = [[case, *(count[column] for column in COLUMNS)] for case, count in counts.items()]
    print_table(["case", *COLUMNS], rows)
    sys.exit(total["disagreements"] > 0)


if __name__ == "__main__":
    main()
