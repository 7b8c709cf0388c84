"""Which pieces wait for which: along an order's steps, by the column "after", and in transfers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate, chain, pairwise, repeat
from typing import Any, NamedTuple

from tending.files.meaning.arguments import JOB_ROWS
from tending.files.meaning.fields.columns import cells_of
from tending.files.meaning.fields.machines import listed
from tending.files.meaning.fields.names import name_in, normalised
from tending.files.meaning.job_list.progress import read_counts
from tending.files.meaning.job_list.steps import Route
from tending.files.raw.options import shown, some
from tending.files.tables.table import InputTable, rows_named
from tending.files.tables.values import text_of
from tending.model import CircleError, TendingError, part_name

SAME_AS = "same as "
"""In the column "after", this and a row's name stand for that row's predecessors."""

_MOST_LINKS_PER_PIECE = 100
_PIECES = re.compile(r"(.+) #(\d{1,9})\.\.#(\d{1,9})", re.DOTALL)


class Lots(NamedTuple):
    """For each row: its name, its number of pieces, and how many are done, if the list says so.

    `is_open_only` means that the counts leave out the pieces that are finished.
    """

    names: Sequence[str]
    counts: Sequence[int]
    done: Sequence[int | None] | None
    is_open_only: bool


def read_routes(table: InputTable, routes: list[Route], lots: Lots) -> dict[str, Any]:
    """The argument `after` for the pieces of these lots. Equal entries are one object."""
    before = _rows_under_after(table, routes, lots)
    for route in routes:
        for earlier, later in pairwise(index for index in route.rows if lots.counts[index]):
            before[later] = (earlier, *(row for row in before[later] if row != earlier))
            _note_if_ahead(table, lots, earlier, later)
    if not any(before):
        return {}
    transfers = _transfers(table, routes)
    first = [*accumulate(lots.counts, initial=0)]  # Each row's first job.

    @cache
    def pieces(*spans: tuple[int, int]) -> tuple[int, ...]:
        return tuple(job for span in spans for job in range(*span))

    # All jobs of a tuple of rows. The key is its id, since hashing a long tuple again is slow.
    whole: dict[int, tuple[int, ...]] = {}
    after: list[tuple[int, ...]] = []
    for index, (rows, count) in enumerate(zip(before, lots.counts, strict=True)):
        if transfers and any(transfers[row] for row in rows):
            by_row = (_batches(lots, row, transfers[row], first[row], count) for row in rows)
            spans = list(zip(*by_row, strict=True))
            links = sum(end - begin for own in set(spans) for begin, end in own)
            if links <= _MOST_LINKS_PER_PIECE * (count + sum(lots.counts[row] for row in rows)):
                after += [pieces(*own) for own in spans]
                continue
            table.note(
                f"row {table.rows[index]} waits for whole lots: their transfers differ too much."
            )
        if id(rows) not in whole:
            whole[id(rows)] = pieces(*((first[row], first[row + 1]) for row in rows))
        after += repeat(whole[id(rows)], count)
    rows_of_jobs = list(chain.from_iterable(map(repeat, table.rows, lots.counts)))
    return {"after": after, JOB_ROWS: rows_of_jobs}


def _batches(lots: Lots, row: int, transfer: int, first: int, count: int) -> list[tuple[int, int]]:
    """For each of the `count` pieces of a later step, the range of jobs in `row` that it awaits.

    A piece needs its proportional share of the row's pieces, rounded outwards to whole transfer
    batches. If only open pieces are listed and the later step has more of them, the surplus has
    arrived already and awaits nothing.
    """
    total = lots.counts[row]
    size = transfer or total or 1
    arrived = max(count - total, 0) if lots.is_open_only else 0
    spans = [(0, 0)] * arrived
    count -= arrived
    for piece in range(count):
        low = piece * total // count
        high = -(-(piece + 1) * total // count)  # Rounded up.
        spans.append((first + low // size * size, first + min(-(-high // size) * size, total)))
    return spans


def _transfers(table: InputTable, routes: list[Route]) -> list[int]:
    """By row: how many of its pieces move on at a time, or 0 for all."""
    if "transfer" not in table.columns or not any(map(text_of, table.take("transfer").cells)):
        return []
    transfers = [count or 0 for count in read_counts(table, "transfer")]
    if "after" not in table.columns:  # Then nothing follows the last step of a route.
        for rows in (route.rows for route in routes):
            if len(rows) > 1 and transfers[rows[-1]] and not transfers[rows[-2]]:
                row = table.rows[rows[-1]]
                table.note(
                    f"the transfer in row {row} has no effect. Put it on the step that sends."
                )
                break
    return transfers


def _note_if_ahead(table: InputTable, lots: Lots, earlier: int, later: int) -> None:
    if not lots.done or lots.counts[earlier] != lots.counts[later]:
        return
    if min(lots.done[later] or 0, lots.counts[later]) > (lots.done[earlier] or 0):
        table.note(
            f"row {table.rows[later]} has more pieces done than the step before it, in row "
            f"{table.rows[earlier]}. That step is planned as its own row says."
        )


def _rows_under_after(table: InputTable, routes: list[Route], lots: Lots) -> list[tuple[int, ...]]:
    """By row: the rows that its cell under "after" names."""
    before: list[tuple[int, ...]] = [()] * len(table.rows)
    if "after" not in table.columns:
        return before
    texts = list(map(name_in, table.take("after").cells))
    exact = _rows_by_part(table, routes, texts) | _rows_by_name(routes, lots)
    loose = {normalised(name): rows for name, rows in exact.items()}
    route_of = {index: route.order for route in routes for index in route.rows}

    @cache
    def find(text: str, order: str | None) -> tuple[int, ...] | str:
        """The rows that a cell names or, if no row has one of its names, that name."""
        found: list[int] = []
        for name in chain.from_iterable(map(_each_piece, listed(text, loose))):
            own_step = f"{order} {normalised(name)}" if order else ""
            if (rows := exact.get(name, loose.get(normalised(name), exact.get(own_step)))) is None:
                return name
            found += rows
        return tuple(dict.fromkeys(found))

    for index, text in enumerate(texts):
        same = exact.get(text.removeprefix(SAME_AS)) if text.startswith(SAME_AS) else None
        found = find(texts[same[0]] if same else text, route_of.get(index)) if text else ()
        if isinstance(found, str):
            where = rows_named([row for row, x in zip(table.rows, texts, strict=True) if x == text])
            raise TendingError(
                f"{table.place}, {where}, column {table.columns['after'].title}: no row is called "
                f"{shown(found)}. Give {'an order, or ' if routes else ''}a name such as "
                f"{some([*dict.fromkeys(lots.names)], 3)}. Remove what is finished."
            )
        before[index] = found
    return before


def _each_piece(name: str) -> Iterable[str]:
    """The names that one stands for: "Hub #1..#3" is three."""
    if not (match := _PIECES.fullmatch(name)):
        return [name]
    return (f"{match[1]} #{piece}" for piece in range(int(match[2]), int(match[3]) + 1))


def _rows_by_part(table: InputTable, routes: list[Route], texts: list[str]) -> dict[str, list[int]]:
    """For each part that only one route makes, the last step that has the part's name."""
    cells = cells_of(table, "part")
    last = [{name_in(cells[index]): index for index in route.rows} for route in routes if cells]
    counts = Counter(name for names in last for name in names)
    parts = {name: [row] for names in last for name, row in names.items() if counts[name] == 1}
    if parts.keys() & {name for text in set(texts) for name in listed(text)}:
        table.take("part")
    return parts


def _rows_by_name(routes: list[Route], lots: Lots) -> dict[str, list[int]]:
    """The rows that each name stands for. An order stands for the last of its steps."""
    called: dict[str, list[int]] = {}
    for route in routes:
        open_rows = [index for index in route.rows if lots.counts[index]]
        called[route.order] = open_rows[-1:]
        for index, step in zip(route.rows, route.steps, strict=True):
            for number in step, step.zfill(4):
                for mark in " ", "/", "-", " op ":
                    called[f"{route.order}{mark}{number}"] = [index]
    for name_of in part_name, str:  # "Hub" means all of "Hub #1", ..., unless a row is called so.
        rows: dict[str, list[int]] = {}
        for index, name in enumerate(lots.names):
            rows.setdefault(name_of(name), []).append(index)
        called |= rows
    return called


def circle_error(error: CircleError, place: str, rows: Sequence[int]) -> TendingError:
    """The model's error, with the rows of the jobs that wait for each other."""
    where = rows_named(sorted({rows[job] for job in error.jobs}))
    return CircleError(f"{place}, {where}: {str(error).removeprefix('after: ')}", error.jobs)
