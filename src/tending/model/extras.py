"""Optional dependencies, imported at the moment they are needed."""

import importlib
from types import ModuleType

from tending.model.errors import MissingExtraError


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say how to install the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(
            f"This needs {package}, which could not be imported ({error}). "
            f'In tending\'s source folder, run: pip install ".[{extra}]"'
        ) from error
