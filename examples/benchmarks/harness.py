"""What the benchmark scripts share: reading cases, checking schedules and printing tables."""

import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from hashlib import sha256
from inspect import signature
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

import tending

Line = dict[str, Any]
Value = TypeVar("Value")

_ARGUMENTS = signature(tending.Instance).parameters

# Notices are advice for planners, and would bury the tables.
warnings.filterwarnings("ignore", category=tending.TendingWarning)


def read_lines(path: Path) -> list[Line]:
    """The objects of a .jsonl file."""
    return [json.loads(text) for text in path.read_text("utf-8").splitlines() if text.strip()]


def instance_of(line: Line) -> tending.Instance:
    """The instance in an object that may also hold a name and reference values."""
    return tending.Instance(**{key: line[key] for key in _ARGUMENTS if key in line})


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[Value, float]:
    """A call's value and its seconds on the wall clock, whatever the solver says of itself."""
    began = perf_counter()
    value = function(*arguments, **options)
    return value, perf_counter() - began


def checked(schedule: tending.Schedule) -> tending.Schedule:
    """The schedule, if it is feasible. Otherwise the benchmark ends."""
    if found := tending.violations(schedule):
        raise RuntimeError(f"Infeasible schedule: {found[0]}")
    return schedule


def solve(instance: tending.Instance, **options: Any) -> tuple[tending.Result, float]:
    """`tending.solve`, timed and checked from outside. Ctrl-C ends the whole benchmark."""
    result, seconds = timed(tending.solve, instance, **options)
    if result.stopped_by == "interrupt":
        raise KeyboardInterrupt
    checked(result.schedule)
    return result, seconds


def contradicts(result: tending.Result, least: Sequence[float], most: Sequence[float]) -> bool:
    """Whether a result denies that the optimal tardiness and makespan lie between these pairs."""
    too_good = (result.tardiness, result.makespan) < tuple(least)
    return too_good or result.tardiness_bound > most[0] or result.lower_bound > most[1]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, its first column set left and the rest right."""
    for row in [header, ["---"] + ["---:"] * (len(header) - 1), *rows]:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def merged(intervals: Iterable[Sequence[int]]) -> list[tuple[int, int]]:
    """Intervals in order, with those that meet joined."""
    joined: list[tuple[int, int]] = []
    for begin, end in sorted(map(tuple, intervals)):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        elif begin < end:
            joined.append((begin, end))
    return joined


def score(line: Line, plan: Sequence[float]) -> float:
    """The makespan plus the tardiness per job, from a (tardiness, makespan) pair."""
    return plan[1] + plan[0] / len(line["processing"])


def saved(path: Path, inputs: object, run: Callable[[], Line]) -> Line:
    """What a .jsonl file holds for these inputs; if nothing, the run is done and added to it."""
    key = sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    for line in read_lines(path) if path.exists() else []:
        if line.get("key") == key:
            return line["run"]
    value = run()
    with path.open("a", encoding="utf-8") as file:
        print(json.dumps({"key": key, "run": value}), file=file)
    return value
