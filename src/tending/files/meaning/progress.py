"""What a job list says of the work so far: the pieces that are done, scrap, or running."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import accumulate
from typing import Any

from tending.files.meaning.given_times import with_times_read
from tending.files.meaning.times import read_numbers
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import entries
from tending.files.tables.values import DASHES, text_of
from tending.files.tables.words import NO, YES
from tending.model import (
    ENDS_AHEAD,
    STARTS_AHEAD,
    Fact,
    Instance,
    Progress,
    TendingError,
    clock_of,
    details_of,
    ending_at,
    jobs_of,
    machines_of,
    part_name,
    read_near,
    read_point,
    with_jobs,
)

COUNTS = ("open", "done", "scrap")
_ALL = 10**18
_WORDS = dict.fromkeys([*entries(YES), "x", "done"], _ALL) | dict.fromkeys(entries(NO), 0)

Row = tuple[range, Progress]
"""A row's jobs by number, and what it says of them, with no names yet and its times as typed."""


def read_counts(table: InputTable, field: str) -> list[int | None]:
    """A column of numbers of pieces. Under "done", a yes or an x means all of them."""
    column, counts = table.columns[field], dict[Any, int | None]()
    for cell in dict.fromkeys(column.cells):
        text = text_of(cell).strip(DASHES).casefold()
        if not text or (field == "done" and text in _WORDS and not text.isdecimal()):
            counts[cell] = _WORDS.get(text)
            continue
        try:
            alone = replace(table, columns={"quantity": replace(column, cells=[cell])})
            numbers = read_numbers(alone, ["quantity"])["quantity"]
        except TendingError:
            continue
        if not numbers.units and not numbers.values[0] % 1:
            counts[cell] = int(numbers.values[0])
    if "%" in column.header or set(counts.values()) <= {None}:
        raise Unusable(f"{column.title} holds no numbers of pieces.")
    for index in (index for index, cell in enumerate(column.cells) if cell not in counts):
        raise table.error(field, index, "is not a number of pieces. Give a whole number, or none.")
    return [counts[cell] for cell in column.cells]


def progress_rows(
    table: InputTable, columns: Mapping[str, Any], quantities: list[int], is_open_only: bool
) -> list[Row]:
    """The rows that say anything in these columns. An open quantity overrides `done`."""
    rows, nothing = [], [None] * len(quantities)
    fields = (columns.get(field) or nothing for field in (*COUNTS, "started", "running_until"))
    for index, (first, quantity, still_open, done, scrap, running, ends) in enumerate(
        zip(accumulate(quantities, initial=0), quantities, *fields, strict=False)
    ):
        if still_open is not None or is_open_only:
            done = 0 if is_open_only else quantity - still_open
        elif done is not None:
            if quantity < done < _ALL:
                table.source.note(f"row {table.rows[index]} has more pieces done than ordered.")
            done = max(min(done, quantity + (scrap or 0) * (done < _ALL)) - (scrap or 0), 0)
        if quantity and (done is not None or scrap or running or ends is not None):
            said = Progress((), done, is_open_only, scrap or 0, running, ends)
            rows.append((range(first, first + quantity), said))
    return rows


def started_rows(started: Any, instance: Instance) -> list[Row]:
    """The argument `started` as rows."""
    if not started:
        return []
    number = {name: job for job, name in enumerate(instance.names)}
    for name, at in started.items() if isinstance(started, dict) else [(None, None)]:
        if name not in number or not isinstance(at, list | tuple) or len(at) < 2 or None in at[:2]:
            raise TendingError(
                "started: give each job by its name, with its machine and its start."
            )
    return [
        (range(number[x], number[x] + 1), Progress((), running=at)) for x, at in started.items()
    ]


def named_rows(
    rows: Sequence[Row], instance: Instance, known: Mapping[str, Any], plan: Instance | None
) -> tuple[Progress, ...]:
    """The rows with their jobs' names, and with numbers for their times.

    In a list that updates a `plan`, a new start with no date is the latest such.
    """
    clock = replace(clock_of(instance), date_order=known.get("date_order"))
    now = Fraction(str(instance.now))
    earlier = {Fraction(str(at[1])) for at in (plan.started or {}).values()} if plan else set()

    def read(value: Any, place: str, ahead: timedelta | None) -> Fraction:
        value = with_times_read({"now": value}, known, None)["now"]
        if isinstance(value, str):
            time = clock.read(value, place)
            if ahead and now and time not in earlier:
                time = read_near(clock, value, place, now, ahead)
            value = clock.moment(time)
        return read_point(value, place, instance)

    named = []
    for jobs, row in rows:
        names, typed = instance.names[jobs.start : jobs.stop], [row.ends] * (row.ends is not None)
        place = f'running job "{part_name(names[0])}"'
        row = row._replace(names=names, ends=read(row.ends, place, ENDS_AHEAD) if typed else None)
        if row.running:
            machine, *times = (x for x in row.running if x is not None)
            machine = machines_of(instance).number(machine, place)
            typed = [machines_of(instance).name(machine), *times, *typed]
            exact = [read(time, place, STARTS_AHEAD if plan else None) for time in times]
            row = row._replace(running=(machine, *exact))
        named.append(row._replace(text=", ".join(map(text_of, typed))))
    return tuple(named)


def without_done(instance: Instance, rows: Sequence[Progress], with_running: bool) -> Instance:
    """The instance with each row's first `done` pieces in its memory, and the next one running."""
    jobs, facts, started = jobs_of(instance), list(instance.memory), instance.started or {}
    for row in rows:
        done, part = row.done or 0, part_name(row.names[0])
        facts += [Fact("finished", x, details=details_of(jobs.pop(x))) for x in row.names[:done]]
        if row.scrap and done:
            facts.append(Fact("scrap", part, details=details_of(row.scrap)))
        if row.running and row.names[done:] and with_running:
            started[name := row.names[done]] = row.running
            if row.ends is not None:
                machine, start = machines_of(instance).name(row.running[0]), row.running[1]
                jobs[name], fact = ending_at(instance, name, jobs[name], machine, start, row.ends)
                facts += [fact, Fact("reported", part, details=details_of(row.text))]
    return with_jobs(instance, jobs, started=started, memory=facts)
