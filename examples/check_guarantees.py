"""The paper's three guarantees on random instances, each against a proven optimum."""

import random

import tending
from tending.theory import guarantees

INSTANCES = 40
THEOREMS = [
    ("three_machines", "ls", [3]),
    ("general_ls", "ls", [3, 4, 5]),
    ("general_lpt", "lpt", [3, 4, 5]),
]

rng = random.Random(0)
print(f"{'theorem':<16}{'holds':>8}{'largest ratio':>15}{'its bound':>11}")
for theorem, rule, machine_counts in THEOREMS:
    measured = []
    for _ in range(INSTANCES):
        machines, jobs = rng.choice(machine_counts), rng.randint(5, 7)
        instance = tending.Instance([rng.randint(1, 12) for _ in range(jobs)], machines=machines)
        # With no time limit the optimum is proven, so ratio_high is the ratio itself.
        ratio = tending.check_ratio(instance, rule, time_limit=None).ratio_high
        measured.append((ratio, guarantees(rule, machines, jobs)[theorem]))
    held = sum(ratio <= bound for ratio, bound in measured)
    ratio, bound = max(measured)
    print(f"{theorem:<16}{f'{held}/{INSTANCES}':>8}{float(ratio):>15.3f}{float(bound):>11.3f}")
    assert held == INSTANCES
