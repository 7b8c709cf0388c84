"""Instances and schedules as rows, and rows as CSV or a workbook in which text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, zip_longest
from types import MappingProxyType
from typing import Any, NamedTuple

from tending.files.meaning.names import protect
from tending.files.raw import limits
from tending.files.raw.options import shown
from tending.files.tables.units import unit_named
from tending.files.tables.vocabulary import JOBS
from tending.model import (
    Instance,
    Schedule,
    TendingError,
    format_time,
    given_names,
    operations,
    require,
)

_EXCEL_TEXT = 32_767
_EXCEL_DIGITS = 10**15
# XML cannot hold control characters, so workbooks write them as _x0001_.
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


class Grid(NamedTuple):
    """A header and its rows. Values are text, numbers, or None for an empty cell."""

    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


class Plan(NamedTuple):
    """A schedule, what to call it, and facts such as its lower bound as plain JSON values."""

    label: str
    schedule: Schedule
    summary: Mapping[str, object] = MappingProxyType({})


def instance_grid(instance: Instance) -> Grid:
    """One row a job. What holds for all jobs is in the first row of columns of its own."""
    unit = instance.unit if instance.unit == unit_named(instance.unit) else None
    columns: dict[str, Sequence[Any]] = {"name": instance.names} if given_names(instance) else {}
    for field in JOBS.times:
        if field != "release" or instance.release.any():
            columns[_headed(field, unit)] = getattr(instance, field).tolist()
    settings = {
        "machines": instance.machines,
        "servers": instance.servers if instance.servers != "shared" else None,
        "breaks": "; ".join(" to ".join(map(format_time, span)) for span in instance.breaks),
        "resolution": instance.resolution,
        "time unit": None if unit else instance.unit,
    }
    columns |= {header: [value] for header, value in settings.items() if value}
    return Grid(list(columns), zip_longest(*columns.values()))


def jobs_grid(schedule: Schedule, unit: str | None) -> Grid:
    """One row a job, in job order."""
    fields = "start", "unload_start", "completion"
    times = [getattr(schedule, field).tolist() for field in fields]
    header = ["job", "machine", *(_headed(field.replace("_", " "), unit) for field in fields)]
    return Grid(header, zip(schedule.instance.names, _machines(schedule), *times, strict=True))


def server_grid(schedule: Schedule, unit: str | None) -> Grid:
    """The to-do list of the server, or of both servers, in time order."""
    names, machines = schedule.instance.names, _machines(schedule)
    steps = zip(*(column.tolist() for column in operations(schedule)), strict=True)
    rows = (
        (start, end, "load" if is_load else "unload", names[job], machines[job])
        for start, end, job, is_load in steps
    )
    return Grid([_headed("from", unit), _headed("to", unit), "action", "job", "machine"], rows)


def stacked(plans: Sequence[Plan], lay_out: Callable[[Schedule, str | None], Grid]) -> Grid:
    """The grids of all plans under one header, with a column of units if those differ."""
    units = [plan.schedule.instance.unit for plan in plans]
    mixed = len(set(units)) > 1
    grids = [lay_out(plan.schedule, None if mixed else units[0]) for plan in plans]
    if len(plans) == 1:
        return grids[0]
    rows = (
        (plan.label, *row, *[unit] * mixed)
        for plan, grid, unit in zip(plans, grids, units, strict=True)
        for row in grid.rows
    )
    return Grid(["instance", *grids[0].header, *["unit"] * mixed], rows)


def summary_grid(plans: Sequence[Plan]) -> Grid:
    """One row a plan."""
    facts = [
        {
            **({"instance": label} if label else {}),
            "jobs": schedule.instance.jobs,
            "machines": schedule.instance.machines,
            "makespan": schedule.makespan,
            **({"unit": schedule.instance.unit} if schedule.instance.unit else {}),
            **summary,
        }
        for label, schedule, summary in plans
    ]
    keys = list({key: None for row in facts for key in row})
    header = [key.replace("_", " ") for key in keys]
    return Grid(header, [[row.get(key) for key in keys] for row in facts])


def _machines(schedule: Schedule) -> list[str]:
    return [f"M{machine + 1}" for machine in schedule.machine.tolist()]


def _headed(title: str, unit: str | None) -> str:
    """The title with its unit, unless the unit has characters that would not read back."""
    return f"{title} ({unit})" if unit and re.fullmatch(r"[\w ./%-]{1,30}", unit) else title


def delimited_bytes(grid: Grid, separator: str, decimal: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is more than ASCII."""
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator)
    writer.writerows([_as_text(v, decimal) for v in row] for row in chain([grid.header], grid.rows))
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def workbook_bytes(sheets: Mapping[str, Grid]) -> bytes:
    """A sheet for each grid, with a bold header that stays in view."""
    openpyxl = require("openpyxl", "excel")
    # Check every cell first: openpyxl leaves temporary files behind if it is stopped halfway.
    prepared = {title: _prepared(title, grid) for title, grid in sheets.items()}
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "tending"
    for title, rows in prepared.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, column in enumerate(zip(*rows[:200], strict=True), start=1):
            width = 3 + max(len(str(value)) for value in column)
            sheet.column_dimensions[openpyxl.utils.get_column_letter(index)].width = min(width, 50)
        header = [_text_cell(openpyxl, sheet, text) for text in rows[0]]
        for cell in header:
            cell.font = openpyxl.styles.Font(bold=True)
        sheet.append(header)
        for row in rows[1:]:
            sheet.append([_text_cell(openpyxl, sheet, v) if type(v) is str else v for v in row])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _as_text(value: Any, decimal: str) -> Any:
    if isinstance(value, str):
        return protect(value, formulas=True)
    if not isinstance(value, float):
        return value
    text = format_time(value).replace(".", decimal)
    return text + "0" if text[-4:-3] == "," else text  # 1,125 could be read back as 1125.


def _prepared(title: str, grid: Grid) -> list[list[Any]]:
    rows = [list(map(_for_excel, grid.header))]
    for row in grid.rows:
        if len(rows) == limits.EXCEL_ROWS:
            raise TendingError(
                f"the sheet {shown(title)} needs more than Excel's {limits.EXCEL_ROWS:,} rows. "
                "Write .csv or .json."
            )
        rows.append(list(map(_for_excel, row)))
    return rows


def _for_excel(value: Any) -> Any:
    if value is None or isinstance(value, float):
        return value
    if isinstance(value, int):
        return value if abs(value) < _EXCEL_DIGITS else str(value)
    text = _NOT_XML.sub("\ufffd", protect(str(value), formulas=False))
    text = _CONTROLS.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    if len(text) > _EXCEL_TEXT:  # openpyxl would cut it short in silence.
        raise TendingError(f"{shown(value)} is too long for a cell of Excel. Write .json.")
    return text


def _text_cell(openpyxl: Any, sheet: Any, text: str) -> Any:
    """openpyxl takes "=1+2" for a formula and "#N/A" for an error, unless it is told."""
    cell = openpyxl.cell.WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # It then stays text when someone edits the cell, too.
    return cell
