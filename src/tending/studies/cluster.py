"""What a study needs to know of Dask: how to connect, and how a task learns that it is unwanted."""

import logging
import re
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager

from tending.model import TendingError, require

_CONNECT_SECONDS = 10
_ADDRESS = re.compile(r"\S+:[0-9]{1,5}/?")


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """An executor on the running Dask scheduler at `address`, for the command."""
    way_out = "Give the address that `dask scheduler` prints, as tcp://HOST:PORT."
    if not _ADDRESS.fullmatch(address):  # Without one, Dask would quietly start a cluster here.
        raise TendingError(f'"{address}" is not the address of a scheduler. {way_out}')
    distributed = require("distributed", "cluster")
    with ExitStack() as stack:
        # Dask logs a lost connection as a traceback. The lost runs' records report it.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.ERROR)
        try:
            client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise TendingError(f"No scheduler answers at {address} ({error}). {way_out}") from None
        stack.enter_context(client)
        # With pure=True, Dask would hash every task and reuse the results of equal ones.
        yield client.get_executor(pure=False)


def cancelled_on_dask() -> bool:
    """Whether this thread runs a Dask task that its client has cancelled, or left by exiting.

    Dask cannot end a thread. It marks the task as cancelled on the worker, and lets it run on.
    """
    try:
        worker = sys.modules["distributed"].get_worker()
        key = worker.get_current_task()
    except (KeyError, ValueError, AttributeError):  # This is no Dask task.
        return False
    task = worker.state.tasks.get(key)
    return task is None or task.state == "cancelled"
