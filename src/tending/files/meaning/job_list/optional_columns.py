"""The columns of a job list that describe a real cell: due dates, machines, families and so on.

Each reader returns a value for each row. Besides the arguments and the columns read so far,
`known` has each row's name under "parts", and under "is_ours" whether tending wrote the table.
"""

from collections.abc import Callable
from typing import Any

from tending.files.meaning.arguments import Arguments
from tending.files.meaning.fields.columns import cells_of, is_chosen, read_flags
from tending.files.meaning.fields.machines import listed, read_machine_lists
from tending.files.meaning.fields.missing import machines_advice
from tending.files.meaning.fields.names import name_in
from tending.files.meaning.fields.optional_times import read_points, read_times
from tending.files.meaning.fields.times import read_numbers
from tending.files.meaning.job_list.families import read_changeovers, read_families
from tending.files.meaning.job_list.progress import read_counts
from tending.files.raw.options import option
from tending.files.raw.source import Unusable
from tending.files.tables.table import InputTable
from tending.files.tables.values import text_of
from tending.model import TendingError


def read_optional_columns(table: InputTable, known: Arguments, given: Arguments) -> dict[str, Any]:
    """The arguments in those columns that `given` does not override."""
    found: dict[str, Any] = {}
    for field, reader in _READERS.items():
        if field not in table.columns or field in given:
            continue
        if field == "release" and "starts_at" not in known:
            continue  # It cannot hold dates, so it was read with the other times.
        column = table.take(field)
        # Without its work centres, a route would run each step on any machine.
        is_work_centre = field == "eligible" and "step" in table.columns
        demanded = field == "release" or is_work_centre or is_chosen(table, field)
        if any(map(text_of, column.cells)):
            with table.source.optional(f"the column {column.title}", demanded):
                found[field] = reader(table, {**known, **found})
    return found


def _release(table: InputTable, known: Arguments) -> list[Any]:
    return [time or 0 for time in read_points(table, "release", known)]


def _weight(table: InputTable, known: Arguments) -> list[Any]:
    demanded = "format_version" in known or is_chosen(table, "weight")
    if "due" not in known and not demanded:
        raise Unusable("a weight is the cost of being late, and no job has a due date.")
    cells = [cell if text_of(cell) else "1" for cell in table.columns["weight"].cells]
    try:
        numbers = read_numbers(table.with_cells({"weight": cells}), ["weight"])["weight"]
    except TendingError as error:
        message = str(error).replace("a time", "a weight").replace(", or h:mm:ss", "")
        raise TendingError(message) from None
    for index, unit in enumerate(numbers.units or ()):
        if unit:
            raise table.error("weight", index, "is not a weight. Give a plain number.")
    return numbers.values


def _machines(table: InputTable, field: str, known: Arguments) -> list[list[int] | None]:
    if known.get("machines") is None:
        cells = dict.fromkeys(table.columns[field].cells)
        names = sorted({name for cell in cells for name in listed(name_in(cell))})[:8]
        by_option = f"name them all, as in {option('machines', names)}, or give their number"
        advice = machines_advice(table.source, by_option)
        raise TendingError(f"{table.place} does not say which machines there are. {advice}")
    return read_machine_lists(table, field, known)


def _times(table: InputTable, field: str, known: Arguments) -> list[Any]:
    """An empty cell has the time that the settings give for all jobs."""
    return [known.get(field, 0) if x is None else x for x in read_times(table, field, known)]


def _lag(table: InputTable, known: Arguments) -> list[Any]:
    has_routes = table.columns.keys() & {"step", "after"} or "after" in known
    if not has_routes and "format_version" not in known:
        raise Unusable('a lag follows an earlier step, and there is no column "step" or "after".')
    return _times(table, "lag", known)


def _started(table: InputTable, known: Arguments) -> list[tuple[Any, ...] | None]:
    """Each running job's machine and start. A job with one eligible machine runs on that."""
    if "running_on" not in table.columns and "now" not in known:
        raise Unusable(
            'a running job needs a column "running on", and the present time, '
            f"as in {option('now', '2026-03-03 10:15')}."
        )
    empty = [None] * len(table.rows)
    starts = read_points(table, "started", known)
    machines = zip(known.get("running_on", empty), known.get("eligible", empty), strict=False)
    running: list[tuple[Any, ...] | None] = []
    for index, (start, (on, eligible)) in enumerate(zip(starts, machines, strict=True)):
        if start is None and on:
            raise table.error("started", index, "is empty for a running job. Give its start.")
        if start is not None and len(on or eligible or ()) != 1:
            raise table.error("started", index, 'has no machine. Give one under "running on".')
        unloading = known.get("unloading", empty)[index]
        running.append(None if start is None else ((on or eligible)[0], start, unloading))
    return running


def _unloading(table: InputTable, known: Arguments) -> list[Any]:
    if "started" not in table.columns:
        raise Unusable('a job that is being unloaded needs its start under "running since".')
    return read_points(table, "unloading", known)


def _running_on(table: InputTable, known: Arguments) -> list[list[int] | None]:
    if not any(map(text_of, cells_of(table, "started"))):
        raise TendingError(f'{table.place}: a running job needs its start under "running since".')
    return _machines(table, "running_on", known)


# In the order in which they are read: each may need those before it.
_READERS: dict[str, Callable[[InputTable, Arguments], Any]] = {
    "release": _release,
    "due": lambda table, known: read_points(table, "due", known),
    "weight": _weight,
    "eligible": lambda table, known: _machines(table, "eligible", known),
    "family": read_families,
    "changeover": read_changeovers,
    "max_wait": lambda table, known: _times(table, "max_wait", known),
    "pausable": lambda table, known: read_flags(table, "pausable", known.get("pausable") is True),
    "lag": _lag,
    "work_order": lambda table, _: list(map(name_in, table.columns["work_order"].cells)),
    "running_on": _running_on,
    "unloading": _unloading,
    "started": _started,
    "running_until": lambda table, known: read_points(table, "running_until", known),
    "open": lambda table, _: read_counts(table, "open"),
    "done": lambda table, _: read_counts(table, "done"),
    "scrap": lambda table, _: read_counts(table, "scrap"),
}
