"""Grids as CSV or TSV, in which text stays text."""

import csv
import io
from collections.abc import Mapping
from datetime import datetime, timedelta
from fractions import Fraction
from itertools import chain
from typing import Any

from tending.files.meaning.fields.names import protect
from tending.files.tables.vocabulary import sheet_kind
from tending.files.writing.grids import Grid
from tending.model import format_moment, format_time


def delimited_bytes(sheets: Mapping[str, Grid], separator: str, decimal: str) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is more than ASCII.

    Each grid after the first stands under its title in brackets.
    """
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter=separator)
    for number, (title, grid) in enumerate(sheets.items()):
        if number:
            writer.writerows([[], [f"[{title}]"]])
        rows = chain([grid.header], grid.rows)
        writer.writerows([_as_text(value, decimal) for value in row] for row in rows)
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig", "replace")


def _as_text(value: Any, decimal: str) -> Any:
    if isinstance(value, str):
        text = protect(value, formulas=True)
        # A space keeps a name such as [Travel] from being read as the title of a table.
        return f"{text} " if value.startswith("[") and sheet_kind(value[1:-1]) else text
    if isinstance(value, datetime):
        return format_moment(value, exact=True).removesuffix("000")
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if not isinstance(value, float | Fraction):
        return value
    text = format_time(float(value)).replace(".", decimal)
    return text + "0" if text[-4:-3] == "," else text  # 1,125 could be read back as 1125.
