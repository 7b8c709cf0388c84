"""Write a file whole or not at all, and find out beforehand whether that will work."""

import contextlib
import os
import stat
from collections.abc import Iterable
from pathlib import Path

from tending.model import TendingError

PathLike = str | os.PathLike[str]

# By real path: the job lists that this process has read, and when it last wrote each of its files.
_inputs: set[str] = set()
_written: dict[str, int] = {}


def as_path(path: PathLike) -> Path:
    """Return ``path`` with ``~`` expanded, refusing what cannot name a file."""
    text = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise TendingError(f'{path!r:.60} is not the name of a file. Give a path, as "jobs.csv".')
    return Path(os.path.expanduser(text))


def protect_input(path: PathLike) -> None:
    """Refuse from now on to replace this job list, unless it is as this process wrote it.

    An instance keeps only part of its file: other columns, other sheets and formulas would be lost.
    """
    real = os.path.realpath(as_path(path))
    if path != "-" and os.path.isfile(real) and _written.get(real) != os.stat(real).st_mtime_ns:
        _inputs.add(real)


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise unless ``path`` can be written and is none of ``inputs``, under any name."""
    target = as_path(path)
    for source in inputs:
        if source != "-" and _same_file(target, as_path(source)):
            raise _is_input(path)
    try:
        _check_target(target, path)
        if not _is_stream(target):
            # Permission bits miss read-only mounts and access lists; only trying is sure.
            draft = _draft_beside(Path(os.path.realpath(target)))
            draft.touch(exist_ok=False)
            draft.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace ``path`` with ``data`` in one step; on any failure the old file stays as it was."""
    target = as_path(path)
    try:
        _check_target(target, path)
        if _is_stream(target):
            target.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(target)), data)  # a link keeps pointing at its file
    except OSError as error:
        raise _unwritable(path, error) from None


def _replace(target: Path, data: bytes) -> None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):  # a new file, or a disk without permissions
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
        _inputs.discard(str(target))  # It had been deleted.
        _written[str(target)] = target.stat().st_mtime_ns
    finally:
        draft.unlink(missing_ok=True)


def _draft_beside(target: Path) -> Path:
    """A rename is atomic only within one file system, hence the same folder."""
    return target.parent / f".tending-{os.urandom(6).hex()}.tmp"


def _check_target(target: Path, shown: PathLike) -> None:
    if target.is_dir() or os.fspath(shown).endswith(("/", os.sep)):
        raise TendingError(f"{shown} is a folder. Give the name of a file.")
    if not target.parent.is_dir():
        raise TendingError(
            f"{shown} cannot be written: there is no folder {target.parent}. Create it first."
        )
    if target.exists() and os.path.realpath(target) in _inputs:
        raise _is_input(shown)
    # A rename would replace a file that its owner has protected.
    if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
        raise TendingError(f"{shown} is read-only. Choose another name.")


def _is_stream(target: Path) -> bool:
    """A pipe or a device is written to, since a rename would destroy it."""
    return target.exists() and not target.is_file()


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)


def _is_input(path: PathLike) -> TendingError:
    return TendingError(f"{path} is an input and is never overwritten. Choose another name.")


def _unwritable(path: PathLike, error: OSError) -> TendingError:
    return TendingError(
        f"{path} cannot be written: {error.strerror or error}. "
        "Choose another place, or close the file if a program has it open."
    )
