"""Which pieces of the old plan a changed lot stands for.

A list numbers the pieces of a lot from 1 to its quantity, but a plan makes them in any order. So a
lower quantity must cancel the pieces that are furthest from being made, whatever their numbers.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from tending.model import Job, Progress, TendingError, counted, notify, part_name
from tending.solver.replanning.planned import piece_number
from tending.solver.replanning.state.reports import Counts


class PlannedProgress(NamedTuple):
    """How far the jobs would have come by now if the old plan had been followed.

    Attributes:
        order: The finished jobs, the remembered ones included, and then the others by their start.
    """

    order: list[str]
    finished: set[str]
    under_way: set[str]


class Matched(NamedTuple):
    """A list under the old plan's names.

    Attributes:
        surplus: The old plan's pieces that the list's lower quantities cancel.
    """

    jobs: dict[str, Job]
    rows: list[Progress]
    surplus: set[str]


def by_part(names: Iterable[str]) -> dict[str, list[str]]:
    """The pieces of each lot."""
    lots = defaultdict(list)
    for name in names:
        lots[part_name(name)].append(name)
    return dict(lots)


def match_lots(
    jobs: dict[str, Job],
    rows: list[Progress],
    progress: PlannedProgress,
    counts: Counts,
    *,
    strict: bool,
) -> Matched:
    """Rename the pieces of each lot whose numbers are no longer those that the plan knows.

    A row that lists only its open pieces gets its finished ones back. `counts` has the numbers of
    finished pieces that were given beside the list. If `strict`, a quantity that seems to count
    only the open pieces is refused.
    """
    renamed: dict[str, str] = {}
    surplus: set[str] = set()
    earlier: dict[str, list[str]] = {}  # By lot, the finished pieces that its row leaves out.
    known_lots = by_part(progress.order)
    done = defaultdict[str, int](int)
    open_only = {part_name(row.names[0]) for row in rows if row.is_open_only}
    for pieces, count in ({x.names: x.done for x in rows if x.done is not None} | counts).items():
        done[part_name(pieces[0])] += count
    for part, listed in by_part(jobs).items():
        known = known_lots.get(part, [])
        count = len(listed)
        dropped = set(known) - set(listed)
        unknown = sorted(set(listed) - set(known), key=piece_number)
        if not dropped or sorted(map(piece_number, listed)) != list(range(1, count + 1)):
            continue  # Nothing is missing, or the list names its pieces one by one.
        # The lot keeps `count` of the known pieces, from the one at index `first` on.
        if part in open_only:
            first = max(len(known) - count, 0)
            earlier[part] = known[:first]
        elif not unknown and dropped <= progress.finished and part not in done:
            continue  # The list merely leaves out finished pieces.
        elif part in done:
            # Finished pieces beyond `done` have left the order.
            finished = len(progress.finished.intersection(known))
            first = max(min(finished - done[part], len(known) - count), 0)
        else:
            first = 0
            _check_lowered_quantity(part, count, known, progress, strict)
        taken = set(map(piece_number, known))
        fresh = [name for name in unknown if piece_number(name) not in taken]
        kept = sorted([*known[first:], *fresh, *unknown][:count], key=piece_number)
        renamed.update(zip(sorted(listed, key=piece_number), kept, strict=True))
        surplus.update(set(known).difference(kept, earlier.get(part, ())))
    return Matched(*_with_names(jobs, rows, renamed, earlier), surplus)


def _with_names(
    jobs: dict[str, Job],
    rows: list[Progress],
    renamed: dict[str, str],
    earlier: dict[str, list[str]],
) -> tuple[dict[str, Job], list[Progress]]:
    """The jobs and the rows under their new names, with the `earlier` pieces put back."""
    matched = {renamed.get(name, name): job for name, job in jobs.items()}
    renamed_batch = cache(lambda after: frozenset(renamed.get(name, name) for name in after))
    matched |= {
        x: job | {"after": renamed_batch(job["after"])}
        for x, job in matched.items()
        if "after" in job
    }
    new_rows = []
    for row in rows:
        names = tuple(renamed.get(name, name) for name in row.names)
        before = earlier.pop(part_name(names[0]), []) if row.is_open_only else []
        matched |= dict.fromkeys(before, matched[names[0]])
        count_done = len(before) if row.is_open_only else row.done
        new_rows.append(row._replace(names=(*before, *names), done=count_done))
    return matched, new_rows


def _check_lowered_quantity(
    part: str, quantity: int, known: list[str], progress: PlannedProgress, strict: bool
) -> None:
    """Refuse a lowered quantity, or give a notice, if it may be meant as the open pieces."""
    finished, running = (
        len(x.intersection(known)) for x in (progress.finished, progress.under_way)
    )
    if not finished or quantity >= len(known):
        return
    text = (
        f'The quantity of "{part}" has gone from {len(known):,} to {quantity:,}, and the plan has '
        f"finished {counted(finished, 'piece')}. A quantity is the number ordered, so only "
        f"{max(quantity - finished, 0):,} would be left to make. If {quantity:,} are still open, "
        'keep the quantity and give the finished pieces under "done"'
    )
    looks_open = len(known) - quantity in (finished, finished + running)
    if quantity < finished + max(running, 1) or (strict and looks_open):
        raise TendingError(f'{text}. If the order is smaller now, give "done" too.')
    notify(f"{text}.")
