"""Solve fresh small instances of every case of the model, and hold each against CP-SAT.

    python examples/benchmarks/crosscheck.py --count 3000
    python examples/benchmarks/crosscheck.py --count 3000 --real --max-jobs 6
    python examples/benchmarks/crosscheck.py --count 3000 --shops --max-jobs 5

CP-SAT is told nothing of ours. The two disagree if either's bound is above the other's schedule;
each such instance is printed, and the script fails. Needs `pip install ".[cpsat]"`, and pytest and
Hypothesis too, as real cells are drawn and modelled by the tests' own code.
"""

import argparse
import json
import sys
from collections import Counter, defaultdict
from pathlib import Path
from random import Random

from harness import Line, checked, contradicts, instance_of, print_table, solve
from peers import solve_cpsat

import tending

sys.path.append(str(Path(__file__).parents[2]))
from tests.solver.reference import cpsat_best
from tests.strategies import FEATURES, SHOP, random_real_case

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


def draw_real(feature: str, max_jobs: int, rng: Random) -> Line:
    """A real cell, or a shop, with this feature and some of the others."""
    others = FEATURES + SHOP if feature in SHOP else FEATURES
    sizes = {"max_processing": rng.choice([3, 8, 30]), "max_operation": rng.choice([2, 4, 9])}
    return random_real_case(
        rng, max_jobs, min_jobs=2, max_machines=4, features=others, always=[feature], **sizes
    )


def compare_real(line: Line, seconds: float) -> tuple[bool, ...]:
    """`compare` for a real cell, of which CP-SAT gives the optimum or nothing."""
    ours, _ = solve(instance_of(line), time_limit=seconds)
    best = cpsat_best(line, seconds)
    disagree = best is not None and contradicts(ours, best, best)
    return True, ours.status == "optimal", best is not None, disagree


def compare(line: Line, seconds: float) -> tuple[bool, ...]:
    """What the instance adds to each of the columns."""
    instance = instance_of(line)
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
    parser.add_argument("--real", action="store_true", help="real cells instead of rigid ones")
    parser.add_argument("--shops", action="store_true", help="people, machine hours and routes too")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    rng = Random(arguments.seed)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    real = SHOP if arguments.shops else FEATURES, draw_real, compare_real
    cases, drawn, compared = real if arguments.real or arguments.shops else (CASES, draw, compare)
    for index in range(arguments.count):
        case = cases[index % len(cases)]
        line = drawn(case, arguments.max_jobs, rng)
        outcome = compared(line, arguments.time_limit)
        counts[case].update(column for column, hit in zip(COLUMNS, outcome, strict=True) if hit)
        if outcome[-1]:
            print("Disagreement:", json.dumps(line), file=sys.stderr)
    counts["**total**"] = total = sum(counts.values(), Counter())
    rows = [[case, *(count[column] for column in COLUMNS)] for case, count in counts.items()]
    print_table(["case", *COLUMNS], rows)
    sys.exit(total["disagreements"] > 0)


if __name__ == "__main__":
    main()
