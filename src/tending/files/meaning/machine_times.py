"""The columns of a job list that hold the processing times on one machine each."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tending.files.meaning.loose_times import read_times
from tending.files.meaning.machines import machine_numbers
from tending.files.tables.table import InputTable
from tending.files.tables.values import text_of
from tending.files.tables.vocabulary import ON
from tending.model import Machines

_CANNOT_RUN = ("n/a", "na", "nan", "none")


def machine_columns(
    table: InputTable, settings: dict[str, Any], given: Mapping[str, Any]
) -> tuple[InputTable, dict[str, int]]:
    """The machine of each column of times. If no machines are known, these become the setting."""
    fields = [field for field in table.columns if field.startswith(ON)]
    if fields:
        cells = {field: column.cells for field, column in table.columns.items()}
        for field in fields:
            cells[field] = ["" if text_of(c).lower() in _CANNOT_RUN else c for c in cells[field]]
        table = table.with_cells(cells)
        titles = " and ".join(table.columns[field].title for field in fields[:3])
        with table.source.optional(f"the times in {titles}", "processing" not in table.columns):
            places = {field.removeprefix(ON): table.place for field in fields}
            machines = {"machines": [*places], **settings, **given}["machines"]
            numbers = machine_numbers(table, places, Machines.read(machines))
            for field in fields:
                read_times(table, field, {})
            settings["machines"] = machines
            return table, {field: numbers[field.removeprefix(ON)] for field in fields}
    return replace(table, columns={f: c for f, c in table.columns.items() if f not in fields}), {}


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
