"""Files to be written: checked before the work, and each written even if another fails."""

import os
from collections.abc import Callable, Iterable
from typing import Any

from tending.cli.console import Console
from tending.files import write_table
from tending.model import TendingError


def check_distinct(paths: Iterable[str]) -> None:
    """Refuse two outputs of which one would replace the other."""
    seen = set()
    for path in paths:
        if (real := os.path.normcase(os.path.realpath(os.path.expanduser(path)))) in seen:
            raise TendingError(f"{path} is named for two outputs. Give each its own file.")
        seen.add(real)


def write_each(paths: Iterable[str], write: Callable[[str], None], console: Console) -> bool:
    """Call `write` on every path, and return whether all went well."""
    complete = True
    for path in paths:
        try:
            write(path)
        except TendingError as error:
            console.error(str(error))
            complete = False
    return complete


def write_records(records: list[dict[str, Any]], path: str) -> None:
    """Write flat records as a table. Their lists do not fit a cell, and are left out."""
    names = dict.fromkeys(name for record in records for name in record)
    header = [name for name in names if not any(isinstance(r.get(name), list) for r in records)]
    write_table(path, header, ([record.get(name) for name in header] for record in records))
