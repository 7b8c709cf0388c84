"""Fresh weeks of a small shop, as JSON Lines of `Instance`'s arguments.

    python examples/benchmarks/weeks.py --seed 1 > weeks.jsonl

A week has lots of four families, each with a due date and a choice of machines, and operators who
work one or two shifts from Monday to Friday. Times are minutes from Monday's first shift.
"""

import argparse
import json
from random import Random
from typing import Any

DAY, FAMILIES = 1440, "ABCD"
ONE_SHIFT, TWO_SHIFTS = 510, 960

# Machines, operators, and the length of the working day.
SHOPS = [
    (3, 1, TWO_SHIFTS),
    (3, 1, ONE_SHIFT),
    (4, 1, TWO_SHIFTS),
    (4, 2, TWO_SHIFTS),
    (5, 1, ONE_SHIFT),
    (5, 2, TWO_SHIFTS),
    (6, 2, ONE_SHIFT),
    (6, 2, TWO_SHIFTS),
    (8, 2, TWO_SHIFTS),
    (10, 3, TWO_SHIFTS),
]


def draw(rng: Random, machines: int, servers: int, hours: int) -> dict[str, Any]:
    """One week, with about three days of work for each machine."""
    days = [day * DAY for day in range(21) if day % 7 < 5]
    nights = zip((day + hours for day in days), days[1:], strict=False)
    breaks = sorted([*((day + 240, day + 270) for day in days), *nights])
    keys = "processing", "load", "unload", "eligible", "family", "due", "names"
    jobs: list[tuple[Any, ...]] = []
    work, lot = 0, 0
    while work < machines * (2.6 * hours + 400):
        time, lot = round(20 * 20 ** rng.random()), lot + 1
        pieces = max(1, round(rng.uniform(0.3, 1.6) * hours / time))
        eligible = sorted(rng.sample(range(machines), rng.randint(2, min(4, machines))))
        due = rng.choice(days[2:6]) + hours
        piece = time, 2 + time // 27, 1 + time // 43, eligible, rng.choice(FAMILIES), due
        jobs += [(*piece, f"Part {lot} #{number + 1}") for number in range(pieces)]
        work += pieces * time
    changeover = {a: {b: 5 * rng.randint(4, 12) for b in FAMILIES if b != a} for a in FAMILIES}
    return {
        "name": f"week-m{machines}-n{len(jobs)}",
        "group": "week",
        "machines": machines,
        "servers": servers,
        "max_wait": None,
        **{key: list(column) for key, column in zip(keys, zip(*jobs, strict=True), strict=True)},
        "breaks": breaks,
        "changeover": changeover,
        "mounted": [rng.choice(FAMILIES) for _ in range(machines)],
    }


def main() -> None:
    """Print the weeks."""
    parser = argparse.ArgumentParser(description="Draw weeks of a small shop.")
    parser.add_argument("--seed", type=int, default=1)
    rng = Random(parser.parse_args().seed)
    for shop in SHOPS:
        print(json.dumps(draw(rng, *shop)))


if __name__ == "__main__":
    main()
