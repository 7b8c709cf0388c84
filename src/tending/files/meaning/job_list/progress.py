"""What a job list says of the work so far: the pieces that are done, scrap, or running."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from itertools import accumulate, zip_longest
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.argument_times import with_times_read
from tending.files.meaning.fields.columns import word_in
from tending.files.meaning.fields.times import Numbers, read_numbers
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.units import entries
from tending.files.tables.values import NOT_A_QUANTITY, is_number, text_of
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
    without_finished,
)

COUNTS = ("open", "done", "scrap")
_ALL = 10**18  # The count that a yes stands for: more pieces than any row has.
_WORDS = dict.fromkeys([*entries(YES), "x", "done"], _ALL) | dict.fromkeys(entries(NO), 0)
del _WORDS["1"]  # Here it is one piece, and not a yes.

Row = tuple[range, Progress]
"""The numbers of a row's jobs, and their progress. It has no names yet, and its times as typed."""


def read_counts(table: InputTable, field: str) -> list[int | None]:
    """A column of numbers of pieces. Under "done", a yes or an x means all of them."""
    column = table.columns[field]
    texts = list(map(word_in, column.cells))
    words: dict[str, int | None] = {"": None, **(_WORDS if field == "done" else {})}
    if "%" in column.header or not any(x in words or is_number(x.split()[0]) for x in texts if x):
        raise Unusable(
            f"{table.place}: the column {column.title} has no numbers of pieces. "
            "Give whole numbers, or leave it empty."
        )
    cells = ["0" if text in words else cell for text, cell in zip(texts, column.cells, strict=True)]
    # They are read as quantities, beside the times that may show which mark is the decimal one.
    times = table.columns.get("processing", column)
    times = replace(times, cells=[cell if is_number(cell) else "0" for cell in times.cells])
    both = replace(table, columns={"quantity": replace(column, cells=cells), "processing": times})
    counts = whole_quantities(both, read_numbers(both, [*both.columns])["quantity"])
    return [words.get(text, count) for text, count in zip(texts, counts, strict=True)]


def whole_quantities(table: InputTable, numbers: Numbers) -> list[int]:
    """The numbers of the column of quantities, which must be whole and have no unit."""
    counts = list(map(int, numbers.values))
    if counts != numbers.values or numbers.units:
        cells = enumerate(zip_longest(numbers.values, numbers.units or ()))
        index = next(index for index, (value, unit) in cells if value % 1 or unit)
        raise table.error("quantity", index, NOT_A_QUANTITY)
    return counts


def progress_rows(
    table: InputTable, columns: Mapping[str, Any], quantities: list[int], is_open_only: bool
) -> list[Row]:
    """The rows that report any progress in these columns. An open quantity overrides `done`."""
    rows = []
    empty = [None] * len(quantities)
    fields = (columns.get(field) or empty for field in (*COUNTS, "started", "running_until"))
    by_row = zip(accumulate(quantities, initial=0), quantities, *fields, strict=False)
    for index, (first, quantity, still_open, done, scrap, running, ends) in enumerate(by_row):
        scrap = scrap or 0
        if is_open_only:
            done = 0
        elif still_open is not None:
            done = quantity - still_open
        elif done is not None:
            if done >= _ALL:
                done = quantity
            if done > quantity:
                table.source.note(f"row {table.rows[index]} has more pieces done than ordered.")
            done = min(max(done - scrap, 0), quantity)
        if quantity and (done is not None or scrap or running or ends is not None):
            progress = Progress((), done, is_open_only, scrap, running, ends)
            rows.append((range(first, first + quantity), progress))
    return rows


def started_rows(started: Any, instance: Instance) -> list[Row]:
    """The argument `started`, as a row for each running job."""
    if not started:
        return []
    advice = "started: give each job by its name, with its machine and its start."
    if not isinstance(started, dict):
        raise TendingError(advice)
    number = {name: job for job, name in enumerate(instance.names)}
    rows = []
    for name, at in started.items():
        if name not in number or not isinstance(at, list | tuple) or len(at) < 2 or None in at[:2]:
            raise TendingError(advice)
        rows.append((range(number[name], number[name] + 1), Progress((), running=tuple(at))))
    return rows


def named_rows(
    rows: Sequence[Row], instance: Instance, known: Arguments, plan: Instance | None
) -> tuple[Progress, ...]:
    """The rows with their jobs' names, and with numbers for their times.

    In a list that updates a `plan`, a start such as 10:15 means the last time that the clock
    showed it, unless the plan already has that start.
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
        names = instance.names[jobs.start : jobs.stop]
        typed = [] if row.ends is None else [row.ends]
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
    """Move each row's first `done` pieces from the instance's jobs into its memory.

    `with_running` also starts the next piece of each row that says it is running.
    """
    jobs = jobs_of(instance)
    facts = list(instance.memory)
    started = instance.started or {}
    finished = []
    for row in rows:
        done, part = row.done or 0, part_name(row.names[0])
        finished += [Fact("finished", name) for name in row.names[:done]]
        if row.scrap and done:
            facts.append(Fact("scrap", part, details=details_of(row.scrap)))
        if row.running and row.names[done:] and with_running:
            name = row.names[done]
            started[name] = row.running
            if row.ends is not None:
                machine, start = machines_of(instance).name(row.running[0]), row.running[1]
                jobs[name], fact = ending_at(instance, name, jobs[name], machine, start, row.ends)
                facts += [fact, Fact("reported", part, details=details_of(row.text))]
    left, past = without_finished(jobs, finished, started, Fraction(str(instance.now)))
    return with_jobs(instance, left, started=started, memory=[*past, *facts])
