"""How often `solve` reaches the optimum when no job needs the server (P||Cmax).

    python examples/benchmarks/classic.py [--repeats 3] [--confirm 10]

Times are uniform in 1..b, or bunched: 98% of them in 0.9 b..b and the rest in 1..0.2 b. A makespan
counts as reached only if it is proven optimal, within the limit or by a longer run afterwards.
"""

import argparse
from itertools import product
from random import Random
from statistics import median
from typing import NamedTuple

from harness import print_table, solve

import tending

# Jobs and machines. Three or four jobs a machine, on many machines, is the hard corner.
SIZES = [
    *[(10, 5), (25, 10), (60, 20), (75, 25)],
    *product((50, 100, 500, 1000), (5, 10, 25)),
]
LONGEST = (100, 1000, 10_000)


class Outcome(NamedTuple):
    """One run, and whether a bound, its own or a longer run's, equals its makespan."""

    result: tending.Result
    seconds: float
    reached: bool


def draw(rng: Random, jobs: int, longest: int, bunched: bool) -> list[int]:
    """The processing times of one instance."""
    if not bunched:
        return [rng.randint(1, longest) for _ in range(jobs)]
    short = [rng.randint(1, longest // 5) for _ in range(round(jobs / 50))]
    return [rng.randint(longest * 9 // 10, longest) for _ in range(jobs - len(short))] + short


def run(instance: tending.Instance, time_limit: float, confirm: float) -> Outcome:
    """Solve within the limit, then spend up to `confirm` seconds on judging an open result."""
    result, seconds = solve(instance, time_limit=time_limit)
    bound = result.lower_bound
    if result.status != "optimal" and confirm:
        bound = max(bound, solve(instance, time_limit=confirm)[0].lower_bound)
    return Outcome(result, seconds, bound == result.makespan)


def row(name: str, outcomes: list[Outcome]) -> list[object]:
    """A line of the table."""
    return [
        name,
        len(outcomes),
        sum(outcome.result.status == "optimal" for outcome in outcomes),
        sum(outcome.reached for outcome in outcomes),
        f"{median(outcome.seconds for outcome in outcomes):.3f} s",
        f"{max(outcome.result.gap for outcome in outcomes):.3%}",
    ]


def main() -> None:
    """Run every size with both shapes and three ranges of times."""
    parser = argparse.ArgumentParser(description="Run tending on instances without a server.")
    parser.add_argument("--repeats", type=int, default=3, help="instances of each of 96 classes")
    parser.add_argument("--time-limit", type=float, default=1, metavar="S")
    parser.add_argument("--confirm", type=float, default=0, metavar="S", help="for open results")
    parser.add_argument("--seed", type=int, default=0, help="for the generated instances")
    arguments = parser.parse_args()

    rng = Random(arguments.seed)
    outcomes: dict[str, list[Outcome]] = {}
    classes = product(sorted(SIZES), LONGEST, (False, True), range(arguments.repeats))
    for (jobs, machines), longest, bunched, _ in classes:
        times = draw(rng, jobs, longest, bunched)
        instance = tending.Instance(times, machines=machines, load=0, unload=0)
        outcome = run(instance, arguments.time_limit, arguments.confirm)
        outcomes.setdefault(f"{jobs} on {machines}", []).append(outcome)
    outcomes["all"] = [outcome for group in outcomes.values() for outcome in group]
    header = ["jobs on machines", "instances", "proven", "reached", "median time", "largest gap"]
    print_table(header, [row(name, group) for name, group in outcomes.items()])


if __name__ == "__main__":
    main()
