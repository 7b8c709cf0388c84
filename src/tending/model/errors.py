"""The errors and warnings that the library raises."""

import inspect
import warnings


class TendingError(ValueError):
    """Bad input. The message names the place, the value and the way out."""


class MissingFieldError(TendingError):
    """A file lacks a `field` without which it cannot be read, such as a plan's "start"."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class MissingExtraError(TendingError, ImportError):
    """An optional dependency is needed and is not installed."""


class InternalError(RuntimeError):
    """The library has caught itself in a mistake. No input should cause this."""

    def __str__(self) -> str:
        return f"{super().__str__()} This is a fault in tending: please report the instance."


class TendingWarning(UserWarning):
    """Something that the user should know, although the work could be done."""


def notify(message: str) -> None:
    """Give a `TendingWarning` that points at the caller's line, however deep in the library."""
    frame, level = inspect.currentframe(), 1
    inside = ("tending", "contextlib")  # A context manager of the library may give a notice too.
    while frame and str(frame.f_globals.get("__name__")).partition(".")[0] in inside:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, TendingWarning, stacklevel=level)
