"""What each part of the search for real cells is worth, on the same counted work.

    python examples/benchmarks/cells.py --seed 3 > fresh.jsonl
    python examples/benchmarks/ablation_cells.py fresh.jsonl

A part is taken out on the cells that it can act on. The table has the score without it over the
score with it: a plan's score is its makespan plus its tardiness per job.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from random import Random
from statistics import geometric_mean

from ablation import Change, dropping, tuned
from harness import checked, instance_of, print_table, read_lines

import tending
from tending.model import FREEDOMS, UNLIMITED, Ticks, schedule_of, ticks_of
from tending.solver.building.priced_beam.tuning import TUNING
from tending.solver.driving import portfolio
from tending.solver.driving.methods import METHODS, traits_of
from tending.solver.driving.opening import open_incumbent
from tending.solver.improving import tuning as local

WORK = 500_000


def has_short_waits(ticks: Ticks) -> bool:
    """Whether jobs may wait, but not for ever."""
    return ticks.max_wait is not None and bool((ticks.max_wait < UNLIMITED).all())


def has_lots(ticks: Ticks) -> bool:
    """Whether the local search gets its large share of the work, for the sake of lots."""
    return traits_of(ticks)["lots"]


# For each part, the cells that it can act on, and the change that takes it out.
WITHOUT: dict[str, tuple[Callable[[Ticks], object], Change]] = {
    "priced beam": (bool, dropping("priced beam")),
    "adjusting the prices": (bool, tuned(TUNING, price_step=0)),
    "redoing the last jobs": (bool, tuned(TUNING, ends_share=0)),
    "local search": (bool, dropping("local search")),
    "its reordered visits": (has_lots, tuned(local.TUNING, visit_reorderings=0)),
    "its decoded moves": (has_lots, tuned(local.TUNING, decoded_moves=0)),
    "its removing and reinserting": (has_lots, tuned(local.TUNING, reinsertion_chance=0)),
    "leaving short waits unbooked": (has_short_waits, tuned(TUNING, unbooked_chance=0)),
    "the rigid methods": (
        lambda ticks: METHODS["rigid beam"].scope.may_offer(ticks.features),
        dropping(*(name for name, x in METHODS.items() if x.scope.offers_despite == FREEDOMS)),
    ),
}


def search(instance: tending.Instance) -> tuple[float, float]:
    """The score and the tardiness of the best plan after the portfolio has done `WORK`."""
    ticks = ticks_of(instance)
    incumbent = open_incumbent(ticks)
    steps, spent = portfolio.search(ticks, incumbent, Random(0)), 0
    while not incumbent.closed and spent < WORK:
        spent += next(steps, WORK)
    checked(schedule := schedule_of(instance, incumbent.solution))
    return schedule.makespan + schedule.tardiness / instance.jobs, schedule.tardiness


def main() -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description="Search real cells without each part in turn.")
    parser.add_argument("cells", type=Path, help="a .jsonl file")
    cells = [instance_of(line) for line in read_lines(parser.parse_args().cells)]
    whole, rows = list(map(search, cells)), []
    for name, (acts_on, change) in WITHOUT.items():
        with change:
            pairs = zip(cells, whole, strict=True)
            runs = [(search(cell), usual) for cell, usual in pairs if acts_on(ticks_of(cell))]
        if ratios := [found[0] / usual[0] for found, usual in runs]:
            later = f"{sum(a[1] > b[1] for a, b in runs)} / {sum(a[1] < b[1] for a, b in runs)}"
            figures = geometric_mean(ratios), min(ratios), max(ratios)
            rows.append([name, str(len(ratios)), *(f"{figure:.3f}" for figure in figures), later])
    print_table(["Without", "cells", "geometric mean", "least", "most", "more / less tardy"], rows)


if __name__ == "__main__":
    main()
