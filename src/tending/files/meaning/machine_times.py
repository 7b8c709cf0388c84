"""The columns of a job list for one machine each: its processing times, or ticks."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tending.files.meaning.loose_times import read_times
from tending.files.meaning.machines import as_list, machine_numbers
from tending.files.tables.table import Column, InputTable
from tending.files.tables.units import entries, folded, states_time
from tending.files.tables.values import DASHES, text_of
from tending.files.tables.vocabulary import ON, remark_in
from tending.files.tables.words import NO, TICKS, YES
from tending.model import Machines

_CANNOT_RUN = ("n/a", "na", "nan", "none")
_TICKS, _CROSSES = frozenset(entries(f"{YES},{TICKS},1.0")), frozenset(entries(f"{NO},0.0"))


def machine_columns(
    table: InputTable, settings: dict[str, Any], given: Mapping[str, Any]
) -> tuple[InputTable, dict[str, int]]:
    """The machine of each column of times. If no machines are known, these become the setting."""
    fields = [field for field in table.columns if field.startswith(ON)]
    if fields:
        cells = {field: column.cells for field, column in table.columns.items()}
        for field in fields:
            cells[field] = [
                "" if text_of(c).lower() in _CANNOT_RUN else c for c in table.take(field).cells
            ]
        table = table.with_cells(cells)
        titles = " and ".join(table.columns[field].title for field in fields[:3])
        with table.source.optional(f"the times in {titles}", "processing" not in table.columns):
            places = {field.removeprefix(ON): table.place for field in fields}
            machines = {"machines": [*places], **settings, **given}["machines"]
            numbers = machine_numbers(table, places, Machines.read(machines))
            on = {field: numbers[field.removeprefix(ON)] for field in fields}
            ticked = [
                f for f in fields if "processing" in table.columns and _has_ticks(table.columns[f])
            ]
            for field in (field for field in fields if field not in ticked):
                read_times(table, field, {"resolution": None})
            settings["machines"] = machines
            if ticked:
                table = _with_eligibility(table, on, ticked, Machines.read(machines))
            return table, {field: on[field] for field in fields if field not in ticked}
    return replace(table, columns={f: c for f, c in table.columns.items() if f not in fields}), {}


def _has_ticks(column: Column) -> bool:
    """Whether a column under a machine's bare name has only marks such as x, 1 and 0."""
    marks = {folded(text_of(cell)).strip(DASHES) for cell in set(column.cells)} - {""}
    says_time = states_time(remark_in(column.header)) or "time" in column.header.lower()
    return not says_time and bool(marks) and marks <= _TICKS | _CROSSES


def _with_eligibility(
    table: InputTable, on: dict[str, int], ticked: list[str], machines: Machines
) -> InputTable:
    """The table with a column of each row's machines in place of the columns of ticks.

    A row with no tick keeps what another column says, or else may use the machines that have no
    column of ticks. If there are none, it may use all that it does not rule out.
    """
    columns = {field: column for field, column in table.columns.items() if field not in ticked}
    own = table.take("eligible").cells if "eligible" in columns else [""] * len(table.rows)
    unticked = set(range(machines.distinct)) - {on[field] for field in ticked}
    cells = []
    for index, cell in enumerate(own):
        marks = {f: folded(text_of(table.columns[f].cells[index])).strip(DASHES) for f in on}
        allowed = {on[field] for field in ticked if marks[field] in _TICKS}
        if allowed:
            allowed |= {on[field] for field in on if field not in ticked and marks[field]}
        elif not text_of(cell):
            allowed = unticked or {on[field] for field in ticked if not marks[field]}
            if not allowed:
                raise table.error(ticked[0], index, "rules out the job's last machine. Tick one.")
        cells.append(as_list(map(machines.name, sorted(allowed))) if allowed else cell)
    titles = " and ".join(table.columns[field].title for field in ticked[:3])
    table.source.note(
        f"took the marks in {titles} as the machines that each job may use. "
        "If they are times, put a unit in the headers, as in (min)."
    )
    model = columns.get("eligible", table.columns[ticked[0]])
    return replace(table, columns=columns | {"eligible": replace(model, cells=cells)})


def rows_by_machine(
    table: InputTable,
    columns: dict[str, Any],
    gaps: Mapping[str, list[int]],
    on_machines: dict[str, int],
    machines: Any,
) -> list[Any]:
    """Each row's times by machine, taken out of `columns`. A general time fills its gaps."""
    rows: list[Any] = [{} for _ in table.rows]
    for field, machine in on_machines.items():
        empty = set(gaps[field])
        for index, time in enumerate(columns.pop(field)):
            rows[index] |= {} if index in empty else {machine: time}
    empty, every = (
        set(gaps.get("processing", range(len(rows)))),
        range(Machines.read(machines).distinct),
    )
    for index, row in enumerate(rows):
        if index not in empty:
            time = columns["processing"][index]
            rows[index] = dict.fromkeys(every, time) | row if row else time
        elif not row:
            complaint = "is empty, as on every machine. Give the job a time on one."
            raise table.error(next(iter(on_machines)), index, complaint)
    return rows
