"""Write a file whole or not at all, and find out beforehand whether that will work."""

import contextlib
import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from tending.model import TendingError

PathLike = str | os.PathLike[str]

_inputs: set[str] = set()  # The real paths of the job lists that this process has read.
_written: dict[str, int] = {}  # For each file that it wrote, the modification time then.


def as_path(path: PathLike) -> Path:
    """Return ``path`` with ``~`` expanded, refusing what cannot name a file."""
    text = os.fspath(path) if isinstance(path, str | os.PathLike) else None
    if not isinstance(text, str) or not text or "\0" in text:
        raise TendingError(f'{path!r:.60} is not the name of a file. Give a path, as "jobs.csv".')
    return Path(os.path.expanduser(text))


def protect_input(path: PathLike) -> None:
    """Refuse from now on to replace this job list, unless this process wrote it last.

    An instance keeps only part of its file: other columns, other sheets and formulas would be lost.
    """
    real = os.path.realpath(as_path(path))
    if path != "-" and os.path.isfile(real) and _written.get(real) != os.stat(real).st_mtime_ns:
        _inputs.add(real)


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise unless ``path`` can be written and is none of ``inputs``, under any name."""
    with writing_to(path, inputs) as target:
        if not _is_stream(target):
            # Permission bits miss read-only mounts and access lists; only trying is sure.
            draft = _draft_beside(Path(os.path.realpath(target)))
            draft.touch(exist_ok=False)
            draft.unlink()


def write_atomically(path: PathLike, data: bytes) -> None:
    """Replace ``path`` with ``data`` in one step; on any failure the old file stays as it was."""
    with writing_to(path) as target:
        if _is_stream(target):
            target.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(target)), data)  # A link keeps pointing at its file.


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
        _inputs.discard(str(target))  # If a job list had this name, the user has deleted it.
        _written[str(target)] = target.stat().st_mtime_ns
    finally:
        draft.unlink(missing_ok=True)


def _draft_beside(target: Path) -> Path:
    """A rename is atomic only within one file system, hence the same folder."""
    return target.parent / f".tending-{os.urandom(6).hex()}.tmp"


@contextlib.contextmanager
def writing_to(path: PathLike, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Refuse a place that must not be written, and explain a failure to write there."""
    target = as_path(path)
    try:
        was_read = target.exists() and os.path.realpath(target) in _inputs
        if was_read or any(name != "-" and _same_file(target, as_path(name)) for name in inputs):
            raise TendingError(f"{path} is an input and is never overwritten. Choose another name.")
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise TendingError(f"{path} is a folder. Give the name of a file.")
        if not target.parent.is_dir():
            raise TendingError(
                f"{path} cannot be written: there is no folder {target.parent}. Create it first."
            )
        # A rename would replace a file that its owner has protected.
        if target.exists() and not (os.access(target, os.W_OK) and target.stat().st_mode & 0o222):
            raise TendingError(f"{path} is read-only. Choose another name.")
        yield target
    except OSError as error:
        raise TendingError(
            f"{path} cannot be written: {error.strerror or error}. "
            "Choose another place, or close the file if a program has it open."
        ) from None


def _is_stream(target: Path) -> bool:
    """A pipe or a device is written to, since a rename would destroy it."""
    return target.exists() and not target.is_file()


def _same_file(first: Path, second: Path) -> bool:
    try:
        return first.samefile(second)
    except OSError:
        return os.path.realpath(first) == os.path.realpath(second)
