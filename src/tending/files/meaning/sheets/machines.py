"""The sheet Machines, which may also list work centres."""

import re
from dataclasses import replace
from typing import Any

from tending.files.meaning.arguments import WORK_CENTRES, Arguments
from tending.files.meaning.fields.names import name_in, unique_names
from tending.files.tables.further import headed, name_list
from tending.files.tables.table import Column, InputTable
from tending.files.tables.values import text_of

_LARGEST_COUNT = 999


def read_machines(table: InputTable, _: Arguments) -> dict[str, Any]:
    """A name in each row, perhaps with a work centre, a count, and the family that is mounted."""
    columns = headed(table, "machines").columns
    if "centre" in columns and ("machine" not in columns or _has_counts(columns["machine"])):
        # Each row is a work centre, and its machines are named after it.
        counts = {"count": columns["machine"]} if "machine" in columns else {}
        table = replace(table, columns=columns | counts | {"machine": columns["centre"]})
    else:
        table = name_list(table, "machines", "machine")
    texts = {field: [*map(name_in, table.take(field).cells)] for field in table.columns}
    machines: list[str] = []
    mounted: dict[str, str] = {}
    centres: dict[str, list[str]] = {}
    for index, name in enumerate(unique_names(table, "machine")):
        row = {field: column[index] for field, column in texts.items()}
        count = row.get("count") or "1"
        if not (count.isdecimal() and len(count) < 9 and 0 < int(count) <= _LARGEST_COUNT):
            complaint = f"is no number of machines. Give 1 to {_LARGEST_COUNT}."
            raise table.error("count", index, complaint)
        own = [name]
        own_centres = {part.strip() for part in re.split("[,;]", row.get("centre", ""))} - {""}
        if int(count) > 1:
            own = [f"{name} {number + 1}" for number in range(int(count))]
            own_centres.add(name)
        machines += own
        if row.get("family"):
            mounted |= dict.fromkeys(own, row["family"])
        for centre in own_centres:
            centres.setdefault(centre, []).extend(own)
    found = {"machines": machines, "mounted": mounted, WORK_CENTRES: centres}
    return {key: value for key, value in found.items() if value}


def _has_counts(column: Column) -> bool:
    """Whether a column "machines" says how many each work centre has."""
    is_plural = column.header.casefold().endswith(("s", "en"))
    return is_plural and all(text_of(x).isdecimal() and len(text_of(x)) < 3 for x in column.cells)
