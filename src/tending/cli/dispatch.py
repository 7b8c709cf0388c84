"""Run one subcommand, and turn whatever ends it into a message and an exit code."""

import sys
import warnings
from argparse import Namespace

from tending.cli import status
from tending.cli.console import Console
from tending.cli.parser import parse
from tending.model import TendingError, TendingWarning


def dispatch(arguments: list[str]) -> int:
    """Run a command line, and return its exit code."""
    console = Console()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", TendingWarning)
            warnings.showwarning = lambda message, *_where, **_more: console.note(str(message))
            options = parse(arguments, console)
            _reserve_standard_output(options, console)
            code: int = options.run(options, console)
            return max(code, status.BAD_INPUT) if console.failed else code
    except SystemExit as stop:  # argparse has printed the help, the version or an error.
        return status.BAD_INPUT if console.failed or stop.code else status.DONE
    except TendingError as error:
        console.error(_with_flags(str(error)))
        return status.BAD_INPUT
    except KeyboardInterrupt:
        console.note("Interrupted.")
        return status.INTERRUPTED
    except MemoryError:
        console.error("There is not enough memory for this. Give fewer jobs or fewer workers.")
        return status.FAILED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        console.error(
            f"This is a fault in tending ({type(error).__name__}: {error}). "
            "To see where, run the command again with `python -X dev -m tending`."
        )
        return status.FAILED


def _with_flags(message: str) -> str:
    from tending.files import with_flags  # Slow to import, and --help does not need it.

    return with_flags(message)


def _reserve_standard_output(options: Namespace, console: Console) -> None:
    """If "-" is among the files to write, print nothing else there."""
    outputs = (getattr(options, name, None) for name in ("output", "todo", "table"))
    console.muted = any(isinstance(paths, list) and "-" in paths for paths in outputs)
    if console.muted and getattr(options, "json", False):
        raise TendingError(
            '--json and the file "-" would both go to standard output. Give only one of them.'
        )
