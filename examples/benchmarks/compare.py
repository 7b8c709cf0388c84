"""Run tending, PyJobShop and a direct CP-SAT model on the same instances, and report by family.

    python examples/benchmarks/compare.py examples/data/suite.jsonl runs.jsonl --plot gaps.png

Each run is added to the second file as it ends, and none that is there is repeated, so the same
command resumes after Ctrl-C; start a new file when the code changes.
The peers run one at a time, with 2 workers; we run on one core.
Our search never looks at its time limit, so the history of one long run gives every shorter one.
Needs `pip install ".[benchmark,plot]"`.
"""

import argparse
import multiprocessing
from functools import partial
from pathlib import Path

from compare_report import plot_gaps, print_report
from compare_runs import OURS, PEERS, Run, gather, load_runs, save_runs
from harness import Line, checked, instance_of, read_lines, solve, timed

import tending

PEER_WORKERS = 2


def run_ours(line: Line, limit: float) -> Run:
    """Solve on one core. With a callback, each schedule in the history is checked on the way."""
    result, seconds = solve(instance_of(line), time_limit=limit, on_improve=lambda _: None)
    history = [tuple(milestone) for milestone in result.history]
    return Run(line["name"], OURS, limit, seconds, result.makespan, result.lower_bound, history)


def run_peer(line: Line, peer: str, limit: float) -> Run:
    """Solve with a peer that is told our quick bound. Its clock includes building the model."""
    import peers  # Our own runs and the report need no peer.

    if peer == "pyjobshop":
        import pyjobshop  # noqa: F401  # Before its clock starts.

    solver = {
        "pyjobshop": peers.solve_pyjobshop,
        "cpsat": peers.solve_cpsat,
        "cpsat-hint": partial(peers.solve_cpsat, hint=True),
    }[peer]
    instance = instance_of(line)
    answer, seconds = timed(solver, instance, limit, PEER_WORKERS, tending.lower_bound(instance))
    makespan = None
    if answer.start is not None:
        makespan = checked(tending.Schedule(instance, start=answer.start)).makespan
    return Run(line["name"], peer, limit, seconds, makespan, answer.bound, [])


def parse_arguments() -> argparse.Namespace:
    """Read the command line."""
    parser = argparse.ArgumentParser(description="Compare tending with the general solvers.")
    add = parser.add_argument
    add("instances", type=Path, help="a .jsonl file whose lines have a name and a family")
    add("runs", type=Path, help="the .jsonl file that the raw results are added to")
    add("--time-limit", type=float, default=60, help="our seconds for an instance (60)")
    add("--peer-time-limit", type=float, default=10, help="each peer's (10)")
    solvers = [OURS, *PEERS]
    add("--run", nargs="*", choices=solvers, default=solvers, help="only these; none: just report")
    add("--at-once", type=int, default=1, help="how many of our runs go side by side (1)")
    add("--plot", type=Path, help="where to save the plot of gap against time")
    return parser.parse_args()


def main() -> None:
    """Do the runs that are missing, then report on all that are saved."""
    arguments = parse_arguments()
    lines = read_lines(arguments.instances)
    limits = {OURS: arguments.time_limit} | dict.fromkeys(PEERS, arguments.peer_time_limit)
    done = load_runs(arguments.runs, limits)
    for solver in arguments.run:
        missing = [line for line in lines if (line["name"], solver) not in done]
        if solver != OURS:
            save_runs((run_peer(line, solver, limits[solver]) for line in missing), arguments.runs)
        elif missing:
            with multiprocessing.get_context("spawn").Pool(arguments.at_once) as pool:
                runs = pool.imap_unordered(partial(run_ours, limit=limits[OURS]), missing)
                save_runs(runs, arguments.runs)

    cases = gather(lines, load_runs(arguments.runs, limits))
    print_report(cases)
    if arguments.plot:
        plot_gaps(cases, arguments.plot)


if __name__ == "__main__":
    main()
