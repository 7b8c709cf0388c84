"""The raw results of compare.py: saving them, loading them, and setting them side by side."""

import json
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from harness import Line, instance_of, read_lines

import tending

OURS = "tending"
PEERS = {"pyjobshop": "PyJobShop", "cpsat": "CP-SAT", "cpsat-hint": "CP-SAT, LPT hint"}


class Run(NamedTuple):
    """One solver on one instance. Only ours has a history, of (seconds, makespan, bound)."""

    name: str
    solver: str
    limit: float
    seconds: float
    makespan: float | None
    bound: float
    history: list[tuple[float, ...]]


@dataclass(frozen=True)
class Case:
    """One instance with all its runs, and the peers' best makespan if its file records one."""

    name: str
    family: str
    lpt: float
    recorded: float | None
    runs: dict[str, Run]

    @property
    def bound(self) -> float:
        """The best bound that anyone proved."""
        return max(run.bound for run in self.runs.values())

    @property
    def peers(self) -> list[str]:
        """The peers that have run."""
        return [peer for peer in PEERS if peer in self.runs]

    def makespan(self, solver: str) -> float:
        """A solver's last makespan. A peer that found no schedule is credited with LPT's."""
        return self.runs[solver].makespan or self.lpt

    def ours_at(self, seconds: float) -> tuple[float, float]:
        """Our makespan and bound at a time. A limit of 0 gives the first, so that always counts."""
        first, *later = self.runs[OURS].history
        _, makespan, bound = [first, *(step for step in later if step[0] <= seconds)][-1]
        return makespan, bound

    def time_to_match(self, peer: str) -> float:
        """Our seconds to a schedule as short as the peer's last; infinity if we never had one."""
        times = (step[0] for step in self.runs[OURS].history if step[1] <= self.makespan(peer))
        return next(times, float("inf"))


def load_runs(path: Path, limits: dict[str, float]) -> dict[tuple[str, str], Run]:
    """The saved runs that had these time limits, by instance and solver."""
    runs = [Run(**line) for line in read_lines(path)] if path.exists() else []
    return {(run.name, run.solver): run for run in runs if run.limit == limits[run.solver]}


def save_runs(runs: Iterable[Run], path: Path) -> None:
    """Append each run as it ends."""
    for run in runs:
        with path.open("a", encoding="utf-8") as file:
            file.write(json.dumps(run._asdict()) + "\n")
        outcome = f"{run.makespan}, bound {run.bound}, {run.seconds:.2f} s"
        print(f"{run.name}, {run.solver}: {outcome}", file=sys.stderr)


def gather(lines: list[Line], runs: dict[tuple[str, str], Run]) -> list[Case]:
    """The instances that we have run, with each peer that has run them all."""
    lines = [line for line in lines if (line["name"], OURS) in runs]
    if not lines:
        sys.exit("No run of tending with this time limit is saved yet, so there is no report.")
    solvers = [s for s in (OURS, *PEERS) if all((line["name"], s) in runs for line in lines)]
    for peer in {solver for _, solver in runs}.difference(solvers):
        print(f"{PEERS[peer]} is left out, as it has not run every instance.", file=sys.stderr)

    cases = []
    for line in lines:
        name, lpt = line["name"], tending.lpt_schedule(instance_of(line)).makespan
        own = {solver: runs[name, solver] for solver in solvers}
        case = Case(name, line["family"], lpt, line.get("best_makespan"), own)
        if case.bound > min(case.recorded or lpt, *map(case.makespan, solvers)):
            sys.exit(f"{name}: a solver's bound, {case.bound}, is above a feasible makespan.")
        cases.append(case)
    return cases
