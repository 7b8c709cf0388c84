"""The tables and the plot of compare.py."""

import math
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import fmean, median

import numpy as np
from compare_runs import OURS, PEERS, Case
from harness import print_table

MARKS = (0.1, 1, 10, 60)
HEADLINE = 1
"""The seconds of ours that are set against the peers' whole runs."""


def print_report(cases: list[Case]) -> None:
    """Print every table."""
    limit = cases[0].runs[OURS].limit
    headline = min(HEADLINE, limit)
    print_own_gaps(cases, [mark for mark in MARKS if mark < limit] + [limit])
    if cases[0].peers:
        print_common_gaps(cases, headline)
        print_times_to_match(cases)
        print_losses(cases, headline)
    print_recorded_losses(cases, headline)


def print_own_gaps(cases: list[Case], marks: list[float]) -> None:
    """What more time buys."""

    def cells(group: list[Case]) -> list[str]:
        columns = [[_gap(*case.ours_at(mark)) for case in group] for mark in marks]
        return [f"{fmean(gaps):.2%} / {max(gaps):.2%} / {gaps.count(0)}" for gaps in columns]

    print("Our gap to our own bound at that time: mean / worst / number proven optimal.\n")
    _print_by_family(cases, [f"{mark:g} s" for mark in marks], cells)


def print_common_gaps(cases: list[Case], seconds: float) -> None:
    """Everyone's schedules against one bound."""
    peers = cases[0].peers

    def cell(group: list[Case], answers: list[tuple[float, float]]) -> str:
        gaps = [_gap(answer[0], case.bound) for case, answer in zip(group, answers, strict=True)]
        return f"{fmean(gaps):.2%} / {sum(makespan == bound for makespan, bound in answers)}"

    def cells(group: list[Case]) -> list[str]:
        ours = [case.ours_at(seconds) for case in group]
        theirs = [[(c.makespan(peer), c.runs[peer].bound) for c in group] for peer in peers]
        return [cell(group, answers) for answers in [ours, *theirs]]

    print("Mean gap to the best bound that anyone proved / number that the solver proved.\n")
    _print_by_family(cases, [f"tending, {seconds:g} s", *(_label(cases, p) for p in peers)], cells)
    for peer in peers:
        if failed := sum(case.runs[peer].makespan is None for case in cases):
            print(f"{_label(cases, peer)} found no schedule on {failed}; LPT's is counted.\n")


def print_times_to_match(cases: list[Case]) -> None:
    """How much sooner we have what each peer ends with."""
    peers = cases[0].peers

    def cell(group: list[Case], peer: str) -> str:
        seconds = median(case.time_to_match(peer) for case in group)
        sooner = median(case.runs[peer].seconds / case.time_to_match(peer) for case in group)
        return "never" if math.isinf(seconds) else f"{seconds:.3f} s / {sooner:,.1f}x"

    print("Our time to match the peer's last makespan / the peer's whole run over that: medians.\n")
    header = [_label(cases, peer) for peer in peers]
    _print_by_family(cases, header, lambda group: [cell(group, peer) for peer in peers])


def print_losses(cases: list[Case], seconds: float) -> None:
    """Each instance on which a peer ends with a shorter schedule or a higher bound."""
    rows = []
    for case in cases:
        makespan, bound = case.ours_at(seconds)
        best = min(case.peers, key=case.makespan)
        their_bound = max(case.runs[peer].bound for peer in case.peers)
        if case.makespan(best) < makespan or their_bound > bound:
            matched = case.time_to_match(best)
            when = "never" if math.isinf(matched) else f"{matched:.2f} s"
            row = makespan, case.makespan(best), PEERS[best], when, bound, their_bound
            rows.append([case.name, *row])
    longer = sum(row[1] > row[2] for row in rows)
    print(
        f"Where we lose: after {seconds:g} s our schedule is longer than the best peer's on "
        f"{longer} of {len(cases)}, and on {len(rows) - longer} more only our bound is lower.\n"
    )
    if rows:
        header = ["instance", "ours", "best peer's", "peer", "matched after", "our bound", "theirs"]
        print_table(header, rows)


def print_recorded_losses(cases: list[Case], seconds: float) -> None:
    """The same against the peers' makespans that the instance file records, if it does."""
    known = [(c.name, c.ours_at(seconds)[0], c.recorded) for c in cases if c.recorded is not None]
    rows = [(name, ours, recorded) for name, ours, recorded in known if ours > recorded]
    if known:
        print(
            f"After {seconds:g} s our schedule is longer than the file's best_makespan on "
            f"{len(rows)} of {len(known)}.\n"
        )
    if rows:
        print_table(["instance", "ours", "recorded"], rows)


def plot_gaps(cases: list[Case], path: Path) -> None:
    """A panel a family: our mean gap as time passes, and where each peer ends."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import FormatStrFormatter

    families = _families(cases)
    columns = min(3, len(families))
    rows = math.ceil(len(families) / columns)
    figure = Figure(figsize=(max(3.3 * columns, 7), 2.3 * rows + 1), layout="constrained")
    limit = cases[0].runs[OURS].limit
    times = np.geomspace(min(0.01, limit / 10), limit, 200)
    for index, (family, group) in enumerate(families.items(), start=1):
        ax = figure.add_subplot(rows, columns, index, title=family, xscale="log")
        gaps = [_percent((case.ours_at(time)[0], case.bound) for case in group) for time in times]
        ax.step(times, gaps, where="post", label="tending, one core")
        for peer, marker in zip(group[0].peers, "os^", strict=False):
            gap = _percent((case.makespan(peer), case.bound) for case in group)
            label = f"{PEERS[peer]}, two workers"
            ax.plot(group[0].runs[peer].limit, gap, marker, fillstyle="none", label=label)
        ax.set_ylim(bottom=0)
        ax.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        ax.tick_params(axis="x", which="minor", labelbottom=False)
        ax.spines[["top", "right"]].set_visible(False)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel("seconds")
    figure.supylabel("mean gap to the best bound, %")
    figure.savefig(path, dpi=120)


def _gap(makespan: float, bound: float) -> float:
    return (makespan - bound) / bound


def _percent(answers: Iterable[tuple[float, float]]) -> float:
    return 100 * fmean(_gap(*answer) for answer in answers)


def _label(cases: list[Case], peer: str) -> str:
    return f"{PEERS[peer]}, {cases[0].runs[peer].limit:g} s"


def _families(cases: list[Case]) -> dict[str, list[Case]]:
    return {
        case.family: [other for other in cases if other.family == case.family] for case in cases
    }


def _print_by_family(
    cases: list[Case], header: list[str], cells: Callable[[list[Case]], list[str]]
) -> None:
    groups = _families(cases)
    unit = [case for case in cases if case.family.startswith("unit")]
    if 0 < len(unit) < len(cases):
        groups |= {"**all unit**": unit, "**all others**": [c for c in cases if c not in unit]}
    groups["**all**"] = cases
    rows = [[name, len(group), *cells(group)] for name, group in groups.items()]
    print_table(["family", "instances", *header], rows)
