"""`solve` on published sets with known values.

    python examples/benchmarks/published.py atsp.jsonl windows.jsonl --time-limit 2
    python examples/benchmarks/published.py unrelated.jsonl --time-limit 2 --free-units 1
    python examples/benchmarks/published.py jobshop.jsonl --time-limit 2.5 --peers cpsat pyjobshop

A line has its optimal or best known `makespan`, or else its `tardiness`. The excess is over
that value; for a tardiness below 100 it is a share of 100, so that one unit is 1%.

The peers are for sets with a makespan, and get two cores. "cpsat" is `solve(method="cpsat")`.
"""

import argparse
from pathlib import Path
from statistics import mean

from harness import Line, instance_of, print_table, read_lines, solve


def run(line: Line, seconds: float, free_units: int) -> tuple[float, bool]:
    """The excess, and whether a job is late in a set whose known plans have none late."""
    result, _ = solve(instance_of(line), time_limit=seconds)
    if "makespan" not in line:
        if result.tardiness_bound > line["tardiness"]:
            raise RuntimeError(f"{line['name']}: the bound is above a known plan.")
        return (result.tardiness - line["tardiness"]) / max(line["tardiness"], 100), False
    if result.lower_bound > line["makespan"]:
        raise RuntimeError(f"{line['name']}: the bound is above a known plan.")
    excess = max(result.makespan - line["makespan"] - free_units, 0)
    return excess / line["makespan"], result.tardiness > 0


def run_peer(peer: str, line: Line, seconds: float) -> float | None:
    """A peer's excess; None if it has found no plan."""
    import cell_peers  # Our own runs need no peer.

    if peer == "cpsat":
        options = {"time_limit": seconds, "method": "cpsat", "workers": cell_peers.WORKERS}
        return solve(instance_of(line), **options)[0].makespan / line["makespan"] - 1
    plan = cell_peers.run_peer(peer, line, seconds)["plan"]
    return plan and plan[1] / line["makespan"] - 1


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Run solve on published sets.")
    parser.add_argument("sets", type=Path, nargs="+", help=".jsonl files")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds for each instance")
    parser.add_argument("--free-units", type=int, default=0, help="of makespan, not counted")
    parser.add_argument("--peers", nargs="+", choices=["cpsat", "pyjobshop"], default=[])
    parser.add_argument("--peer-time-limit", type=float, default=5)
    arguments, rows, peer_rows = parser.parse_args(), [], []
    for path in arguments.sets:
        lines = read_lines(path)
        runs = [run(line, arguments.time_limit, arguments.free_units) for line in lines]
        excess, late = zip(*runs, strict=True)
        met = f"{sum(share <= 0 and not is_late for share, is_late in runs)} of {len(runs)}"
        rows.append([path.stem, f"{mean(excess):.2%}", f"{max(excess):.2%}", met, sum(late)])
        for peer in arguments.peers:
            theirs = [run_peer(peer, line, arguments.peer_time_limit) for line in lines]
            pairs = [pair for pair in zip(theirs, excess, strict=True) if pair[0] is not None]
            figures = [f"{f([x for x, _ in pairs]):.2%}" if pairs else "-" for f in (mean, max)]
            ahead, behind = (sum(sign * (x - our) > 1e-9 for x, our in pairs) for sign in (-1, 1))
            peer_rows.append([path.stem, peer, *figures, ahead, behind, len(lines) - len(pairs)])
    print_table(["Set", "Mean excess", "Worst", "At the value", "Late"], rows)
    if peer_rows:
        header = ["Set", "Peer", "Mean excess", "Worst", "Ahead of us", "Behind", "No plan"]
        print_table(header, peer_rows)


if __name__ == "__main__":
    main()
