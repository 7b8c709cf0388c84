"""The command's entry point. It handles Ctrl-C before it imports anything slow."""

import sys
from collections.abc import Sequence

from tending.cli import status
from tending.runtime.signals import ctrl_c_blocked


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, by default the process's, and return its exit code."""
    try:
        with ctrl_c_blocked():  # NumPy reports an interrupted import as a broken installation.
            from tending.cli.dispatch import dispatch
        return dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        return status.INTERRUPTED
