"""Fresh shops with routes, as JSON Lines of `Instance`'s arguments.

    python examples/benchmarks/shops.py --seed 1 > shops.jsonl
    python examples/benchmarks/shops.py --week 10 > week.jsonl

An order is a lot that visits some work centres, and moves on whole or piece by piece. The group
"routes" has operators who are always there. The group "factory" adds two shifts, skills, machines
that stop at night, and due dates. A week is a factory with 200 orders of 5 steps. Times are
minutes.
"""

import argparse
import json
from random import Random
from typing import Any, NamedTuple

DAY, SHIFT, DAYS = 1440, 480, 40


class Shop(NamedTuple):
    """The size of a shop. Steps and pieces are ranges for an order."""

    group: str
    machines: int
    centres: int
    servers: int
    orders: int
    pieces: tuple[int, int]
    moves_whole: bool = True
    steps: tuple[int, int] = (2, 4)


SHOPS = [
    Shop("routes", 4, 4, 1, 12, (1, 1)),
    Shop("routes", 6, 3, 1, 8, (1, 8), moves_whole=False),
    Shop("routes", 8, 4, 2, 45, (1, 1)),
    Shop("routes", 10, 5, 3, 16, (1, 9)),
    Shop("factory", 4, 3, 2, 7, (1, 4)),
    Shop("factory", 6, 3, 3, 10, (1, 5), moves_whole=False),
    Shop("factory", 8, 4, 4, 20, (1, 5)),
    Shop("factory", 12, 4, 7, 25, (1, 7), moves_whole=False),
]


def week(pieces: int) -> Shop:
    """A large factory with so many pieces in each order."""
    return Shop("factory", 40, 10, 24, 200, (pieces, pieces), steps=(5, 5))


def draw(rng: Random, shop: Shop, scale: float = 1) -> dict[str, Any]:
    """One shop. `scale` is a factor on the times of each piece, which then have decimals."""
    digits = None if scale == 1 else 2
    keys = "processing", "load", "unload", "after", "lag", "work_order"
    jobs: list[tuple[Any, ...]] = []
    for order in range(shop.orders):
        pieces, steps = rng.randint(*shop.pieces), min(rng.randint(*shop.steps), shop.centres)
        before: list[int] = []
        for centre in rng.sample(range(shop.centres), steps):
            time = 15 * 10 ** rng.random() * scale
            row = [
                round(time * rng.uniform(0.85, 1.15), digits)
                if k % shop.centres == centre
                else None
                for k in range(shop.machines)
            ]
            load, unload = (round(rng.randint(*x) * scale, digits) for x in ((3, 12), (2, 8)))
            lag = 30 * (bool(before) and rng.random() < 0.35)
            for piece in range(pieces):
                after = before if shop.moves_whole else before[piece : piece + 1]
                jobs.append((row, load, unload, after, lag, f"O{order}"))
            before = list(range(len(jobs) - pieces, len(jobs)))
    line = {
        "name": f"{shop.group}-m{shop.machines}-n{len(jobs)}",
        "group": shop.group,
        "machines": shop.machines,
        "servers": shop.servers,
        "max_wait": None,
        **{key: list(column) for key, column in zip(keys, zip(*jobs, strict=True), strict=True)},
    }
    if shop.pieces[1] > 1:
        line["family"] = line["work_order"]
        line["changeover"] = {f"O{order}": rng.randint(10, 45) for order in range(shop.orders)}
    return line | (_hours_and_due_dates(rng, shop, line) if shop.group == "factory" else {})


def _hours_and_due_dates(rng: Random, shop: Shop, line: dict[str, Any]) -> dict[str, Any]:
    """Two shifts with a lunch break each. Half of the machines stop when the second ends."""
    days, absences, skills = range(0, DAYS * DAY, DAY), [], []
    for server in range(shop.servers):
        begin = SHIFT * (server % 2)
        off = [(0, begin), (begin + 210, begin + 240), (begin + SHIFT, DAY)]
        absences += [(server, day + a, day + b) for day in days for a, b in off if a < b]
        skills.append([k for k in range(shop.machines) if server < 2 or rng.random() < 0.6] or [0])
    work = sum(max(time or 0 for time in row) for row in line["processing"])
    span = 2.2 * (work + sum(line["load"]) + sum(line["unload"])) / shop.machines
    orders = dict.fromkeys(line["work_order"])
    due = {order: round(span * rng.uniform(0.5, 1.3)) for order in orders}
    pauses = {order: rng.random() < 0.75 for order in orders}
    inner = {job for jobs in line["after"] for job in jobs}
    return {
        "absences": absences,
        "skills": skills,
        "machine_breaks": [
            (k, day + 2 * SHIFT, day + DAY) for k in range(shop.machines // 2) for day in days
        ],
        "pausable": [pauses[order] for order in line["work_order"]],
        "due": [None if job in inner else due[x] for job, x in enumerate(line["work_order"])],
    }


def main() -> None:
    """Print the shops."""
    parser = argparse.ArgumentParser(description="Draw shops with routes.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--week", type=int, metavar="PIECES", help="one week with lots so large")
    arguments = parser.parse_args()
    rng, pieces = Random(arguments.seed), arguments.week
    for line in (
        [draw(rng, week(pieces), 2.5 / pieces)] if pieces else (draw(rng, x) for x in SHOPS)
    ):
        print(json.dumps(line))


if __name__ == "__main__":
    main()
