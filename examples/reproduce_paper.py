"""Each result of Hasani and Werner on a small example, then how close LS comes to their bound."""

import tending
from tending import theory

instance = tending.Instance([2, 1, 2, 1, 8], machines=3)

print("Why each job waits\n")
print(theory.trace(instance))

print("\nEvery lemma and theorem, at its tightest\n")
for check in theory.check_paper(instance):
    print(check)
    assert check.holds

print("\nThe reduction from 3-Partition\n")
for items in [4, 4, 4, 4, 5, 5], [4, 4, 4, 4, 4, 6]:
    reduction = theory.reduce_three_partition(items)
    best = tending.solve(reduction.instance, time_limit=None)
    answer = f"exceeds the target {reduction.target}, so no partition exists"
    if best.makespan <= reduction.target:
        triples = [[items[item] for item in each] for each in reduction.partition(best.schedule)]
        answer = f"is within the target {reduction.target}, so a partition exists: {triples}"
    print(f"{items}: the optimum {best.makespan} {answer}")

print("\nThe true worst case of LS\n")
for machines in 3, 4:
    proof = theory.prove_ls_ratio(machines)
    assert proof is not None
    family = [theory.worst_case_family("ls", machines, size) for size in (1, 10, 100, 1000)]
    print(
        f"m = {machines}: the paper proves {tending.guarantee('ls', machines)}. "
        f"A computer proof with {proof.states} states gives {proof.ratio}.\n"
        "  Ever larger bad instances reach the ratios "
        f"{', '.join(f'{float(case.ratio):.4f}' for case in family)}"
    )
