"""Replan cells of 200 jobs after five kinds of event, beside the old plan repaired by a rule.

    python examples/benchmarks/replanning.py

The repair is what `replan` starts from, and gives with no search: the best of the old plan shifted,
of LS in the old order, and of the usual rules.
"""

import argparse
from collections.abc import Iterator
from random import Random
from typing import Any

from cells import draw
from harness import checked, print_table, timed

import tending

CELLS = {
    "waiting": (12, {"servers": 2}),
    "changeover": (6, {"busy": 0.55, "kinds": 20}),
    "shop": (10, {"busy": 0.5, "kinds": 25, "step": 3, "servers": 3}),
}
WEEK = {"unit": "min", "starts_at": "2026-03-02 06:00", "shifts": "Mon-Sat 06:00-22:00"}
PER_JOB = "processing", "load", "unload", "release", "family", "due", "weight"


def events(
    cell: dict[str, Any], plan: tending.Schedule, now: int
) -> Iterator[tuple[str, tending.Instance, list[str]]]:
    """Each event's name, the changed instance, and the jobs that must begin again."""
    old, last = plan.instance, int(plan.start.argmax())
    running = int(((plan.start <= now) & (plan.processing_end > now)).argmax())

    def with_jobs(jobs: list[int], names: list[str]) -> dict[str, Any]:
        columns = {key: [cell[key][job] for job in jobs] for key in PER_JOB if key in cell}
        return cell | columns | {"names": names}

    rush = with_jobs([*range(old.jobs), last], [*old.names, "rush"])
    rush["due"] = [*cell.get("due", [None] * old.jobs), now + 600]
    yield "rush order", tending.Instance(**rush), []
    others = [job for job in range(old.jobs) if job != last]
    yield "cancelled", tending.Instance(**with_jobs(others, [old.names[j] for j in others])), []
    times = list(cell["processing"])
    times[running] = int(plan.processing_end[running] - plan.start[running]) + 240
    yield "runs long", old.replace(processing=times), []
    down = [*old.downtime, (int(plan.machine[running]), now, now + 1440)]
    yield "breakdown", old.replace(downtime=down), [old.names[running]]
    fewer = (
        {"servers": cell["servers"] - 1} if cell["servers"] > 1 else {"breaks": [(now, now + 480)]}
    )
    yield "operator leaves", old.replace(**fewer), []


def rows(seconds: float, seed: int) -> Iterator[list[object]]:
    """A row of the table for each cell and event."""
    rng = Random(seed)
    for group, (machines, traits) in CELLS.items():
        cell = draw(rng, group, machines, 200, traits) | WEEK | {"breaks": []}
        plan = tending.solve(tending.Instance(**cell), 3 * seconds).schedule
        now = int(plan.start[plan.start.argsort()[20]]) + 1
        for event, changed, redo in events(cell, plan, now):
            result, taken = timed(tending.replan, plan, now, changed, redo=redo, time_limit=seconds)
            checked(result.schedule)
            repair = tending.replan(plan, now, changed, redo=redo, time_limit=0)
            values = [(each.tardiness, each.makespan) for each in (repair, result)]
            if values[1] > values[0]:
                raise RuntimeError(f"{group}, {event}: worse than the repair.")
            moved = len(tending.plan_changes(plan, result.schedule).moved)
            yield [
                f"{group}, {event}",
                plan.makespan,
                *values[0],
                *values[1],
                moved,
                f"{taken:.2f}",
            ]


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Time replanning.")
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    header = [
        "Cell, event",
        "Old makespan",
        "Repair: tardiness",
        "Makespan",
        "Replan: tardiness",
        "Makespan",
    ]
    print_table([*header, "Moved", "Seconds"], rows(arguments.seconds, arguments.seed))


if __name__ == "__main__":
    main()
