"""Run tending on real cells, and set its scores beside the file's references and the peers.

    python examples/benchmarks/compare_cells.py cells.jsonl runs.jsonl
    python examples/benchmarks/compare_cells.py shops-suite.jsonl runs.jsonl --time-limits 5 --peers

A plan's score is its makespan plus its tardiness per job. Each run is saved as it ends, so the
same command resumes; start a new file when the code changes.
"""

import argparse
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import fmean, geometric_mean

from harness import Line, instance_of, print_table, read_lines, saved, score, solve

PEERS = ["cpsat-cold", "cpsat-hint", "pyjobshop"]


def run(line: Line, limit: float) -> Line:
    """One run on one core."""
    result, _ = solve(instance_of(line), time_limit=limit)
    return {"plan": [result.tardiness, result.makespan], "gap": result.gap}


def report(lines: list[Line], runs: dict[str, Line]) -> None:
    """Print the scores over each reference by group, then the cells on which we are behind."""
    references = [key for key in ("annealer", "cpsat", *PEERS) if any(x.get(key) for x in lines)]
    if len(references) > 1:
        plans = [[line[key] for key in references if line.get(key)] for line in lines]
        lines = [
            line | {"the best": min(some, key=partial(score, line), default=None)}
            for line, some in zip(lines, plans, strict=True)
        ]
    others, rows, behind = references + ["the best"] * (len(references) > 1), [], []

    def ratio(line: Line, other: str) -> float:
        return score(line, runs[line["name"]]["plan"]) / score(line, line[other])

    for group in [*dict.fromkeys(line["group"] for line in lines), "all"]:
        some = [line for line in lines if group in ("all", line["group"])]
        row = [group, len(some)]
        for other in others:
            ratios = [ratio(line, other) for line in some if line.get(other)]
            row += [f"{f(ratios):.3f}" if ratios else "-" for f in (geometric_mean, max)]
        rows.append([*row, f"{fmean(runs[line['name']]['gap'] for line in some):.1%}"])
    columns = [f"over {other}, {what}" for other in others for what in ("mean", "worst")]
    print_table(["group", "cells", *columns, "gap to our bound"], rows)
    for line in lines:
        for other in references:
            if line.get(other) and ratio(line, other) > 1:
                worse = "yes" if runs[line["name"]]["plan"] > line[other] else "no"
                behind.append([line["name"], other, f"{ratio(line, other):.4f}", worse])
    print_table(["cell", "behind", "score over theirs", "by tardiness, then makespan too"], behind)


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
        report(rated, runs)


if __name__ == "__main__":
    main()
