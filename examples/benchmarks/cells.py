"""Fresh real cells in eight groups, as JSON Lines of `Instance`'s arguments.

    python examples/benchmarks/cells.py --seed 1 > cells.jsonl
    python examples/benchmarks/cells.py --week 2000 > week.jsonl

Each group has four sizes. `busy` is the servers' workload over the machines'.
"""

import argparse
import json
from random import Random
from typing import Any

Cell = dict[str, Any]

# Machines, jobs, and what else sets the cell apart.
GROUPS: dict[str, list[tuple[int, int, Cell]]] = {
    "waiting": [(3, 30, {}), (6, 120, {}), (5, 40, {"wait": 30}), (12, 200, {"wait": 60})],
    "crew": [
        (6, 40, {"servers": 2, "wait": 0}),
        (10, 150, {"servers": 2}),
        (12, 60, {"servers": 3}),
        (24, 300, {"servers": 4, "wait": 0}),
    ],
    "mixed": [
        (4, 30, {"busy": 0.7}),
        (6, 100, {"busy": 0.8, "wait": 0}),
        (5, 80, {"busy": 0.55, "kinds": 12}),
        (10, 200, {"busy": 0.85, "kinds": 30}),
    ],
    "changeover": [
        (3, 24, {"busy": 0.25, "matrix": True}),
        (3, 60, {"busy": 0.8, "kinds": 8}),
        (5, 100, {"busy": 0.65, "kinds": 14, "matrix": True, "attended": False}),
        (6, 200, {"busy": 0.55, "kinds": 20}),
    ],
    "travel": [
        (4, 25, {"busy": 0.8, "step": 10}),
        (6, 90, {"busy": 0.6, "kinds": 3, "step": 6}),
        (8, 80, {"busy": 0.8, "step": 4}),
        (10, 60, {"busy": 0.75, "kinds": 10, "step": 5, "servers": 2}),
    ],
    "due": [
        (3, 25, {"busy": 0.65}),
        (4, 40, {"busy": 0.7, "wait": 0}),
        (5, 100, {"busy": 0.7}),
        (6, 150, {"busy": 0.85, "kinds": 25}),
    ],
    "shifts": [(3, 24, {}), (6, 60, {}), (12, 150, {}), (30, 300, {})],
    "shop": [
        (3, 30, {"busy": 0.45, "kinds": 6, "step": 3}),
        (5, 60, {"busy": 0.55, "kinds": 10, "step": 3}),
        (8, 120, {"busy": 0.5, "kinds": 16, "step": 3, "servers": 2}),
        (12, 240, {"busy": 0.5, "kinds": 30, "step": 3, "servers": 3}),
    ],
}


def draw(rng: Random, group: str, machines: int, jobs: int, traits: Cell) -> Cell:
    """One cell of a group."""
    kinds, servers = traits.get("kinds", jobs), traits.get("servers", 1)
    kind = sorted([*range(kinds), *(rng.randrange(kinds) for _ in range(jobs - kinds))])

    def by_kind(value: Any) -> list[Any]:
        values = [value() for _ in range(kinds)]
        return [values[each] for each in kind]

    share = traits.get("busy", 1) * servers / machines
    visit = 330 * share / (1 - share)
    cell: Cell = {"machines": machines, "servers": servers, "max_wait": traits.get("wait")}
    cell["processing"] = by_kind(lambda: rng.randint(60, 600))
    cell["load"] = by_kind(lambda: round(0.6 * visit * rng.uniform(0.35, 1.65)))
    cell["unload"] = by_kind(lambda: round(0.4 * visit * rng.uniform(0.35, 1.65)))
    span = jobs * (330 + visit) / machines

    if group == "shifts":
        cell["processing"] = by_kind(lambda: round(30 * 30 ** rng.random()))
        cell["load"] = by_kind(lambda: rng.randint(3, 10))
        cell["unload"] = by_kind(lambda: rng.randint(2, 8))
        days = range(0, 30 * 1440, 1440)
        cell["breaks"] = [(day + a, day + b) for day in days for a, b in ((240, 270), (510, 1440))]
    if group in ("mixed", "shop"):
        speeds = [rng.uniform(0.75, 1.3) for _ in range(machines)]
        cell["processing"] = by_kind(lambda: row_of_times(rng, speeds))
    if group in ("changeover", "shop"):
        names = [f"F{each}" for each in range(kinds)]
        cell["family"] = [names[each] for each in kind]
        cell["changeover"] = {to: rng.randint(120, 420) for to in names}
        if traits.get("matrix"):
            rows = ({to: rng.randint(60, 400) for to in names if to != name} for name in names)
            cell["changeover"] = dict(zip(names, rows, strict=True))
        cell["attended_changeover"] = traits.get("attended", True)
    if step := traits.get("step"):
        cell["travel"] = [[step * abs(a - b) for b in range(machines)] for a in range(machines)]
    if group in ("due", "shop"):
        soonest, latest = (0.2, 1.15) if group == "due" else (0.4, 1.8)
        cell["due"] = by_kind(lambda: round(span * rng.uniform(soonest, latest)))
        cell["weight"] = by_kind(lambda: rng.randint(1, 5))
    if group == "shop":
        cell["release"] = by_kind(lambda: round(span * max(0, rng.uniform(-0.6, 0.3))))
        cell["breaks"] = [(start, start + 450) for start in range(3600, round(5 * span), 3600)]
        cell["downtime"] = [(1, 2000, 3200)]
    return cell


def row_of_times(rng: Random, speeds: list[float]) -> list[int | None]:
    """A job's time on each machine. It can use seven in ten of them, and at least one."""
    time, sure = rng.randint(60, 600), rng.randrange(len(speeds))
    return [
        round(time * speed * rng.uniform(0.85, 1.15)) if rng.random() < 0.7 or at == sure else None
        for at, speed in enumerate(speeds)
    ]


def main() -> None:
    """Print the cells."""
    parser = argparse.ArgumentParser(description="Draw real cells.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--week", type=int, metavar="PIECES", help="draw one large shop instead")
    arguments = parser.parse_args()
    rng, groups = Random(arguments.seed), GROUPS
    if arguments.week:
        traits = {"busy": 0.5, "kinds": 100, "step": 1, "servers": 4}
        groups = {"shop": [(30, arguments.week, traits)]}
    for group, sizes in groups.items():
        for machines, jobs, traits in sizes:
            label = {"name": f"{group}-m{machines}-n{jobs}", "group": group}
            print(json.dumps(label | draw(rng, group, machines, jobs, traits)))


if __name__ == "__main__":
    main()
