"""Fresh shops with people and machine hours, as JSON Lines of `Instance`'s arguments.

    python examples/benchmarks/staffed_shops.py --seed 1 > shops.jsonl

In the group "people", each operator has an early or a late shift and some of the machines. In
"hours", one operator works both shifts, and some machines stop at night. The group "both" has all
of that, with changeovers and due dates. Times are minutes from the first early shift.
"""

import argparse
import json
from random import Random
from typing import Any

DAY, SHIFT, DAYS = 1440, 480, 30

# The group, the machines, the operators, the pieces, and whether those come in lots.
SHOPS = [
    ("people", 3, 2, 50, False),
    ("people", 5, 3, 100, True),
    ("people", 8, 4, 160, False),
    ("people", 12, 6, 280, True),
    ("hours", 3, 1, 36, False),
    ("hours", 4, 1, 70, True),
    ("hours", 6, 1, 110, False),
    ("hours", 10, 1, 220, True),
    ("both", 4, 2, 60, True),
    ("both", 6, 3, 120, True),
    ("both", 10, 5, 240, True),
]
LARGE = ("both", 30, 12, 2000, True)


def draw(
    rng: Random, group: str, machines: int, servers: int, pieces: int, has_lots: bool
) -> dict[str, Any]:
    """One shop."""
    longest, handling = (700, 14) if group == "hours" else (300, 24)
    jobs: list[dict[str, Any]] = []
    while len(jobs) < pieces:
        piece = {
            "processing": round(25 * (longest / 25) ** rng.random()),
            "load": rng.randint(2, handling),
            "unload": rng.randint(1, handling * 2 // 3),
            "pausable": rng.random() < 0.6,
            "family": rng.choice("ABCDE"),
            "due": rng.randint(2, 2 + pieces // machines // 6) * DAY - SHIFT,
            "work_order": f"Order {len(jobs) + 1}",
        }
        jobs += [piece] * min(rng.randint(5, 15) if has_lots else 1, pieces - len(jobs))
    keys = ["processing", "load", "unload", "work_order"]
    keys += ["pausable"] * (group != "people") + ["family", "due"] * (group == "both")
    shop = {"name": f"{group}-m{machines}-n{pieces}", "group": group, "machines": machines}
    shop |= {"max_wait": None} | {key: [job[key] for job in jobs] for key in keys}
    nights = [(day * DAY + 2 * SHIFT, (day + 1) * DAY) for day in range(DAYS)]
    if group != "people":
        stopping = range(rng.randint(machines // 2, machines))
        shop["machine_breaks"] = [(machine, *night) for machine in stopping for night in nights]
    if group == "both":
        shop["changeover"] = {family: rng.randint(10, 45) for family in "ABCDE"}
    return shop | ({"breaks": nights} if group == "hours" else _people(rng, machines, servers))


def _people(rng: Random, machines: int, servers: int) -> dict[str, Any]:
    """Two thirds work early. On each shift, every machine has someone who may tend it."""
    early = range(max(1, 2 * servers // 3))
    skills = [{k for k in range(machines) if rng.random() < 0.5} for _ in range(servers)]
    absences = []
    for team, begin in (early, 0), (range(len(early), servers), SHIFT):
        for machine in set(range(machines)).difference(*(skills[who] for who in team)):
            skills[rng.choice(team)].add(machine)
        off = [(day * DAY + begin + SHIFT, (day + 1) * DAY + begin) for day in range(-1, DAYS)]
        absences += [(who, max(start, 0), end) for who in team for start, end in off if end]
    return {"servers": servers, "skills": list(map(sorted, skills)), "absences": absences}


def main() -> None:
    """Print the shops."""
    parser = argparse.ArgumentParser(description="Draw shops with people and machine hours.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--large", action="store_true", help="one of 2,000 pieces and 12 people")
    arguments = parser.parse_args()
    rng = Random(arguments.seed)
    for shop in [LARGE] if arguments.large else SHOPS:
        print(json.dumps(draw(rng, *shop)))


if __name__ == "__main__":
    main()
