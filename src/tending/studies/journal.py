"""A study's JSON Lines file: what an earlier run left in it, and adding to it."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import BinaryIO

from tending.model import TendingError
from tending.studies.tasks import RECORD_VERSION, Key, Record, Task

_RECORD_START = b'{"format_version": '
_ELSEWHERE = "Choose another file for this study."
_LOCKED: set[BinaryIO] = set()

if sys.platform != "win32":
    import fcntl

    # A forked worker shares the lock, and would keep it if the study's own process were killed.
    os.register_at_fork(after_in_child=lambda: [file.close() for file in _LOCKED])


@contextmanager
def open_journal(
    path: str, tasks: Mapping[Key, Task]
) -> Iterator[tuple[list[Record], Callable[[Record], None]]]:
    """Yield the records that the file holds already, and a function that appends one.

    The file is changed only once all of it is known to belong to `tasks`.
    """
    if os.path.exists(path) and not os.path.isfile(path):
        raise TendingError(f"{path} is not a regular file. {_ELSEWHERE}")
    with _os_errors_explained(path):
        file = open(path, "a+b", buffering=0)  # noqa: SIM115 (closed by the `with` below)
    with file, _locked(file, path):

        def append(record: Record) -> None:
            with _os_errors_explained(path):
                _write_all(file, json.dumps(record).encode() + b"\n")

        with _os_errors_explained(path):
            records = _recover(file, path, tasks)
        yield records, append


def _recover(file: BinaryIO, path: str, tasks: Mapping[Key, Task]) -> list[Record]:
    """Read the records, and leave the file ending in a whole line."""
    records: list[Record] = []
    size = 0
    line = b"\n"  # An empty file needs no line ending.
    file.seek(0)
    with open(file.fileno(), "rb", closefd=False) as lines:
        for number, line in enumerate(lines, start=1):
            if _is_cut_off(line):
                file.truncate(size)
                return records
            if line.strip():
                records.append(_checked_record(line, f"{path}, line {number}", tasks))
            size += len(line)
    if not line.endswith(b"\n"):
        _write_all(file, b"\n")
    return records


def _is_cut_off(line: bytes) -> bool:
    """Whether a record's writing was cut off. A power cut may leave zero bytes after it."""
    begun = line.rstrip(b"\0")[: len(_RECORD_START)]
    return not line.endswith(b"\n") and _RECORD_START.startswith(begun) and not _parsed(line)


def _parsed(line: bytes) -> Record:
    """The object on a line, or an empty one."""
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def _checked_record(line: bytes, place: str, tasks: Mapping[Key, Task]) -> Record:
    record = _parsed(line)
    version = record.get("format_version")
    if isinstance(version, int) and version > RECORD_VERSION:
        raise TendingError(
            f"{place}: format_version {version} is newer than {RECORD_VERSION}, the latest that "
            "this version of tending reads. Upgrade tending, or choose another file."
        )
    match record:
        case {"case": str() | int() as name, "rule": str(rule), "status": str(status)} if version:
            task = tasks.get((name, rule))
        case _:
            raise TendingError(
                f"{place} is not a record of a study. Delete the line if it is damaged, "
                "or choose another file."
            )
    if task is None:
        raise TendingError(
            f'{place} is from another study: this one has no case "{name}" with rule "{rule}". '
            f"{_ELSEWHERE}"
        )
    blank = task.record(status)
    if record.get("fingerprint") != blank["fingerprint"]:
        raise TendingError(
            f"{place} is from another study: {_difference(record, blank)}. {_ELSEWHERE}"
        )
    return blank | record


def _difference(old: Record, new: Record) -> str:
    for setting in "time_limit", "seed", "max_iterations", "machines":
        if old.get(setting) != new[setting]:
            return f"it has {setting} {old.get(setting)}, not {new[setting]}"
    if ("start" in old) != ("start" in new):
        return "only one of the two keeps the starts"
    return f'its case "{new["case"]}" is not the same instance'


def _write_all(file: BinaryIO, data: bytes) -> None:
    while data:
        data = data[file.write(data) :]


@contextmanager
def _locked(file: BinaryIO, path: str) -> Iterator[None]:
    """Keep a second run from appending the same records. The system unlocks when a run dies.

    `flock` belongs to this open file. `lockf` would belong to the process, and be dropped when
    any part of it closed the same path.
    """
    if sys.platform == "win32":
        yield
        return
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise TendingError(f"{path} is in use by a running study. {_ELSEWHERE}") from None
    except OSError:
        pass  # A file system without locks, as many clusters have.
    _LOCKED.add(file)
    try:
        yield
    finally:
        _LOCKED.remove(file)
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_UN)


@contextmanager
def _os_errors_explained(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise TendingError(
            f"{path} cannot be written: {error.strerror or error}. Put that right and run the "
            "study again, or choose another file."
        ) from None
