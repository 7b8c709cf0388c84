"""The errors and warnings that the library raises."""


class TendingError(ValueError):
    """Bad input. The message names the place, the value and the way out."""


class MissingExtraError(TendingError, ImportError):
    """An optional dependency is needed and is not installed."""


class TendingWarning(UserWarning):
    """Something that the user should know, although the work could be done."""
