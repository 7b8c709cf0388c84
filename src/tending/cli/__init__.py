"""The `tending` command: arguments in, library calls, text out."""

from tending.cli.entry import main

__all__ = ["main"]
