"""The columns of a job list that are headed with a machine's name.

Such a column holds the processing times on that machine, or check marks for the jobs it may run.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.columns import with_column, without_columns, word_in
from tending.files.meaning.fields.machines import as_list, machine_numbers
from tending.files.meaning.fields.optional_times import read_times
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import entries, states_time
from tending.files.tables.values import text_of
from tending.files.tables.vocabulary import TIME_ON, remark_in
from tending.files.tables.words import CHECK_MARKS, NO, YES
from tending.model import Machines

_CANNOT_RUN = ("n/a", "na", "nan", "none")
_YES_MARKS = frozenset(entries(f"{YES},{CHECK_MARKS},1.0"))
_NO_MARKS = frozenset(entries(f"{NO},0.0"))


def machine_columns(
    table: InputTable, settings: dict[str, Any], given: Arguments
) -> tuple[InputTable, dict[str, int]]:
    """The table with its check marks read, and the machine of each column that holds times.

    If no machines are known yet, those in the headers are entered in `settings`.
    """
    fields = [field for field in table.columns if field.startswith(TIME_ON)]
    if not fields:
        return table, {}
    for field in fields:
        cells = ["" if text_of(c).lower() in _CANNOT_RUN else c for c in table.take(field).cells]
        table = with_column(table, field, cells)
    has_general_time = "processing" in table.columns
    titles = " and ".join(table.columns[field].title for field in fields[:3])
    with table.source.optional(f"the times in {titles}", not has_general_time):
        places = {field.removeprefix(TIME_ON): table.place for field in fields}
        machines = {"machines": [*places], **settings, **given}["machines"]
        numbers = machine_numbers(table, places, Machines.read(machines))
        on = {field: numbers[field.removeprefix(TIME_ON)] for field in fields}
        marked = [f for f in fields if has_general_time and _has_only_marks(table.columns[f])]
        timed = {field: on[field] for field in fields if field not in marked}
        for field in timed:  # Only a trial, so that a faulty column can still be left out.
            read_times(table, field, {"resolution": None})
        settings["machines"] = machines
        if marked:
            table = _with_eligibility(table, on, marked, Machines.read(machines))
        return table, timed
    return without_columns(table, fields), {}  # They were faulty, and a notice says so.


def _has_only_marks(column: Column) -> bool:
    """Whether a column under a machine's bare name has only marks such as x, 1 and 0."""
    marks = set(map(word_in, set(column.cells))) - {""}
    says_time = states_time(remark_in(column.header)) or "time" in column.header.lower()
    return not says_time and bool(marks) and marks <= _YES_MARKS | _NO_MARKS


def _with_eligibility(
    table: InputTable, on: dict[str, int], marked: list[str], machines: Machines
) -> InputTable:
    """The table with one column of eligible machines in place of the `marked` columns.

    A row with no check mark keeps what the list's own column of machines says. If that is empty,
    it may use the machines that have no marked column or, failing those, all that do not say no.
    """
    columns = without_columns(table, marked).columns
    own = table.take("eligible").cells if "eligible" in columns else [""] * len(table.rows)
    unmarked = set(range(machines.distinct)) - {on[field] for field in marked}
    cells = []
    for index, cell in enumerate(own):
        marks = {field: word_in(table.columns[field].cells[index]) for field in on}
        allowed = {on[field] for field in marked if marks[field] in _YES_MARKS}
        if allowed:
            allowed |= {on[field] for field in on if field not in marked and marks[field]}
        elif not text_of(cell):
            allowed = unmarked or {on[field] for field in marked if not marks[field]}
            if not allowed:
                raise table.error(marked[0], index, "rules out the job's last machine. Tick one.")
        cells.append(as_list(map(machines.name, sorted(allowed))) if allowed else cell)
    titles = " and ".join(table.columns[field].title for field in marked[:3])
    table.source.note(
        f"took the marks in {titles} as the machines that each job may use. "
        "If they are times, put a unit in the headers, as in (min)."
    )
    eligible = replace(columns.get("eligible", table.columns[marked[0]]), cells=cells)
    return replace(table, columns=columns | {"eligible": eligible})


def rows_by_machine(
    table: InputTable,
    columns: dict[str, Any],
    gaps: Mapping[str, list[int]],
    on_machines: dict[str, int],
    known: Arguments,
) -> list[Any]:
    """Each row's processing times by machine. Their columns are removed from `columns`.

    The time in the general processing column holds on each machine that has none of its own.
    """
    rows: list[Any] = [{} for _ in table.rows]
    for field, machine in on_machines.items():
        empty = set(gaps[field])
        for index, time in enumerate(columns.pop(field)):
            if index not in empty:
                rows[index][machine] = time
    empty = set(gaps.get("processing", range(len(rows))))
    every = range(Machines.read(known["machines"]).distinct)
    for index, row in enumerate(rows):
        if index not in empty:
            time = columns["processing"][index]
            rows[index] = dict.fromkeys(every, time) | row if row else time
        elif not row:
            complaint = "is empty, as on every machine. Give the job a time on one."
            raise table.error(next(iter(on_machines)), index, complaint)
    return rows
