"""How many jobs a replan moves, on weeks such as `weeks.py` draws.

    python examples/benchmarks/weeks.py --seed 2 > weeks.jsonl
    python examples/benchmarks/stability.py weeks.jsonl

Each week is planned, and replanned at a random time of its first day: with no event, with a rush
order, and with a machine down for two hours. Moves are counted here, apart from the library.
"""

import argparse
import warnings
from collections.abc import Iterator
from pathlib import Path
from random import Random
from statistics import mean
from typing import Any

from harness import Line, checked, instance_of, print_table, read_lines, solve, timed

import tending

PER_JOB = "processing", "load", "unload", "eligible", "family", "due", "names"


def events(
    line: Line, old: tending.Schedule, now: int, rng: Random
) -> Iterator[tuple[str, Line, list[str]]]:
    """Each event's name, the week as it changes it, and the jobs that must begin again."""
    yield "nothing", line, []
    model = rng.randrange(len(line["names"]))
    pieces = max(1, 240 // line["processing"][model])
    rush = {key: line[key] + [line[key][model]] * pieces for key in PER_JOB}
    rush["names"][-pieces:] = [f"Rush #{number + 1}" for number in range(pieces)]
    rush["due"][-pieces:] = [now + 1440] * pieces
    yield "a rush order", line | rush, []
    machine = rng.randrange(line["machines"])
    held = (old.machine == machine) & (old.changeover_start < now) & (old.completion > now)
    redo = [name for name, is_held in zip(line["names"], held, strict=True) if is_held]
    yield "a breakdown", line | {"downtime": [(machine, now, now + 120)]}, redo


def common_length(old: list[Any], new: list[Any]) -> int:
    """The length of a longest common subsequence."""
    row = [0] * (len(new) + 1)
    for one in old:
        above = row[:]
        for j, other in enumerate(new):
            row[j + 1] = above[j] + 1 if one == other else max(row[j], above[j + 1])
    return row[-1]


def moved_share(old: tending.Schedule, new: tending.Schedule, now: int) -> float:
    """Of the jobs that both plans start after `now`, the share that changes machine or turn."""
    plans = [sorted(plan.records(), key=lambda job: job["start"]) for plan in (old, new)]
    names = [{job["name"] for job in plan if job["changeover_start"] >= now} for plan in plans]
    both, stayed = names[0] & names[1], 0
    for machine in range(old.instance.machines):
        lots = [
            [
                x["name"].split(" #")[0]
                for x in plan
                if x["name"] in both and x["machine"] == machine
            ]
            for plan in plans
        ]
        stayed += common_length(*lots)
    return 1 - stayed / len(both)


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Count the jobs that replans move.")
    parser.add_argument("weeks", type=Path, nargs="+", help=".jsonl files")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds for each replan")
    parser.add_argument("--planning", type=float, default=3, help="seconds for each first plan")
    parser.add_argument("--tolerance", type=float, nargs="+", default=[0.02, 0])
    arguments, rng, runs = parser.parse_args(), Random(0), {}
    warnings.simplefilter("ignore", tending.TendingWarning)
    for line in (line for path in arguments.weeks for line in read_lines(path)):
        old = solve(instance_of(line), time_limit=arguments.planning)[0].schedule
        now = rng.randint(60, 480)
        for event, changed, redo in events(line, old, now, rng):
            for tolerance in arguments.tolerance:
                options = {"redo": redo, "tolerance": tolerance, "time_limit": arguments.time_limit}
                result, seconds = timed(tending.replan, old, now, instance_of(changed), **options)
                share = moved_share(old, checked(result.schedule), now)
                runs.setdefault((event, tolerance), []).append((share, seconds))
    rows = []
    for (event, tolerance), each in runs.items():
        shares, seconds = zip(*each, strict=True)
        figures = f"{mean(shares):.1%}", f"{max(shares):.1%}", f"{shares.count(0)} of {len(shares)}"
        rows.append([event, f"{tolerance:.0%}", *figures, f"{max(seconds):.2f} s"])
    print_table(["Event", "Tolerance", "Moved", "Most", "None moved", "Slowest"], rows)


if __name__ == "__main__":
    main()
