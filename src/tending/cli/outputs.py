"""Files to be written: checked before the work, and each written even if another fails."""

import io
import os
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from typing import Any

from tending.cli.console import Console
from tending.files import check_output, write_table
from tending.model import TendingError
from tending.views.picture import check_picture_path


def check_outputs(
    files: list[str], kind: str, plots: list[str], sources: list[str], several: bool = False
) -> None:
    """Refuse any file or plot that cannot be written, or would replace a source or another."""
    seen = set()
    for path in files + plots:
        if (real := os.path.normcase(os.path.realpath(os.path.expanduser(path)))) in seen:
            raise TendingError(f"{path} is named for two outputs. Give each its own file.")
        seen.add(real)
    for path in files:
        check_output(path, kind, sources, several=several)
    for path in plots:
        check_picture_path(path, sources, of_plan=kind == "schedule")


def write_each(paths: Iterable[str], write: Callable[[str], None], console: Console) -> None:
    """Call `write` on every path, and report those on which it fails."""
    for path in paths:
        try:
            if path == "-":  # Through the console, which knows what to do with a closed pipe.
                with redirect_stdout(io.TextIOWrapper(data := io.BytesIO())):
                    write(path)
                    content = data.getvalue()
                console.write(content)
            else:
                write(path)
        except TendingError as error:
            console.error(str(error))


def write_records(records: list[dict[str, Any]], path: str, decimal: str) -> None:
    """Write flat records as a table. Their lists do not fit a cell, and are left out."""
    names = dict.fromkeys(name for record in records for name in record)
    header = [name for name in names if not any(isinstance(r.get(name), list) for r in records)]
    write_table(path, header, ([r.get(name) for name in header] for r in records), decimal)
