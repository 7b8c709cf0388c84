"""The `tending` command: arguments in, library calls, text out.

A command line passes through `entry`, `dispatch` and `parser` to a module of `commands`. The other
modules are what the commands share:

- Flags: `flags` and `inputs` declare them, `values` parses them, and `events` reads `replan`'s.
- Text: `displays` chooses how a result is shown. `screen` lays out a plan, with parts from
  `report`, `calendar` and `table`. All text is printed through `console`.
- Files: `inputs` reads them, and `outputs` writes them.
- `study_runner` runs a study for both `study` and `hunt`, and `status` has the exit codes.
"""

from tending.cli.entry import main

__all__ = ["main"]
