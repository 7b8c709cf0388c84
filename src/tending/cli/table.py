"""Aligned tables, printed whole or row by row."""

from collections.abc import Sequence

from tending.cli.console import Console
from tending.model import display_width
from tending.views.shared.wording import shortened

_NARROWEST_NAME = 12


class TextTable:
    """Columns as wide as the header and the sample rows need.

    The first column holds names. It is flush left, and is shortened on a narrow terminal.
    """

    def __init__(
        self, console: Console, header: Sequence[str], samples: Sequence[Sequence[str]]
    ) -> None:
        self._console = console
        self._widths = [
            max(display_width(console.showable(cell)) for cell in column)
            for column in zip(header, *samples, strict=True)
        ]
        if console.on_screen:
            room = console.width - 1 - sum(width + 2 for width in self._widths[1:])
            self._widths[0] = min(self._widths[0], max(room, _NARROWEST_NAME))
        self.add(header)

    def add(self, *rows: Sequence[str]) -> None:
        """Print rows."""
        self._console.say(*map(self._line, rows))

    def _line(self, row: Sequence[str]) -> str:
        name = shortened(self._console.showable(row[0]), self._widths[0])
        padding = " " * (self._widths[0] - display_width(name))
        return "  ".join([name + padding, *map(str.rjust, row[1:], self._widths[1:])]).rstrip()


def print_table(console: Console, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table whose rows are all known."""
    TextTable(console, header, rows).add(*rows)
