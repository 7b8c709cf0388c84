"""Run tending, CP-SAT and PyJobShop on the same real cells, and compare their scores.

    python examples/benchmarks/compare_cells.py examples/data/cells-suite.jsonl runs.jsonl
    python examples/benchmarks/compare_cells.py cells.jsonl runs.jsonl --time-limits 5 --peers

A plan's score is its makespan plus its tardiness per job. Each run is saved as it ends, so the
same command resumes; start a new file when the code changes.
"""

import argparse
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path
from statistics import fmean, geometric_mean

from harness import Line, instance_of, print_table, read_lines, saved, score, solve

PEERS = ["cpsat-cold", "cpsat-hint", "pyjobshop"]


def run(line: Line, limit: float) -> Line:
    """One run on one core."""
    result, _ = solve(instance_of(line), time_limit=limit)
    return {"plan": [result.tardiness, result.makespan], "gap": result.gap}


def report(lines: list[Line], runs: dict[str, Line], peers: list[str]) -> None:
    """Print our scores over each rival's by group, and then the cells on which we are behind.

    The rivals are the peers of this run, the best of those on each cell, and the annealer whose
    results the file may record.
    """
    rivals = [key for key in (*peers, "annealer") if any(line.get(key) for line in lines)]
    columns = list(rivals)
    if len(peers) > 1:
        lines = [line | {"the best peer": best_plan(line, peers)} for line in lines]
        columns.append("the best peer")

    def ratio(line: Line, rival: str) -> float:
        return score(line, runs[line["name"]]["plan"]) / score(line, line[rival])

    def summary(group: list[Line], rival: str) -> str:
        ratios = [ratio(line, rival) for line in group if line.get(rival)]
        if not ratios:
            return "-"
        return f"{geometric_mean(ratios):.3f} / {max(ratios):.3f} / {len(ratios)}"

    rows = []
    for name in [*dict.fromkeys(line["group"] for line in lines), "all"]:
        group = [line for line in lines if name in ("all", line["group"])]
        gap = fmean(runs[line["name"]]["gap"] for line in group)
        rows.append([name, len(group), *(summary(group, x) for x in columns), f"{gap:.1%}"])
    print("Our score over theirs: geometric mean / worst / cells for which they have a plan.\n")
    print_table(["group", "cells", *columns, "gap to our bound"], rows)

    behind = []
    for line, rival in product(lines, rivals):
        if line.get(rival) and ratio(line, rival) > 1:
            worse = "yes" if runs[line["name"]]["plan"] > line[rival] else "no"
            behind.append([line["name"], rival, f"{ratio(line, rival):.4f}", worse])
    print_table(["cell", "behind", "score over theirs", "by tardiness, then makespan too"], behind)


def best_plan(line: Line, peers: list[str]) -> list[float] | None:
    """The tardiness and makespan of the peer with the best score, if any has a plan."""
    plans = [line[peer] for peer in peers if line[peer]]
    return min(plans, key=partial(score, line), default=None)


def main() -> None:
    """Do the runs that are missing, and report on each limit."""
    parser = argparse.ArgumentParser(description="Compare tending on real cells.")
    parser.add_argument("cells", type=Path)
    parser.add_argument("runs", type=Path)
    parser.add_argument("--time-limits", type=float, nargs="+", default=[1.0, 10.0])
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=PEERS, help="none: only ours")
    parser.add_argument("--peer-time-limit", type=float, default=10.0)
    arguments = parser.parse_args()
    lines, found = read_lines(arguments.cells), {}
    for peer in arguments.peers:
        from cell_peers import run_peer  # Our own runs need no peer.

        inputs = [(peer, line, arguments.peer_time_limit) for line in lines]
        found[peer] = [saved(arguments.runs, each, partial(run_peer, *each)) for each in inputs]
    if found:
        outcomes = ["plan", "no plan", "overran", "not modelled"]
        counts = {peer: Counter(each["outcome"] for each in found[peer]) for peer in found}
        rows = [[peer, *(count[key] for key in outcomes)] for peer, count in counts.items()]
        print_table(["peer", *outcomes], rows)
    rated = [line | {p: found[p][at]["plan"] for p in found} for at, line in enumerate(lines)]
    for limit in arguments.time_limits:
        runs = {
            line["name"]: saved(arguments.runs, [line, limit], partial(run, line, limit))
            for line in lines
        }
        print(f"In {limit:g} s:\n")
        report(rated, runs, arguments.peers)


if __name__ == "__main__":
    main()
