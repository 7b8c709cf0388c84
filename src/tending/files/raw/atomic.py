"""Write a file whole or not at all, and find out beforehand whether that will work."""

import contextlib
import itertools
import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from tending.files.raw import limits
from tending.model import TendingError

PathLike = str | os.PathLike[str]

_inputs: set[str] = set()  # The real paths of the job lists that this process has read.
_written: dict[str, int] = {}  # For each file that it wrote, the modification time just after.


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
    if path == "-":
        _inputs.add("-")
    elif os.path.isfile(real) and not _is_own_output(Path(real)):
        _inputs.add(real)


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Raise unless ``path`` can be written and is none of ``inputs``, under any name."""
    with writing_to(path, inputs) as target:
        if not _is_stream(target):
            # Permission bits miss read-only mounts and access lists; only trying is sure.
            draft = _draft_beside(Path(os.path.realpath(target)))
            draft.touch(exist_ok=False)
            draft.unlink()


def write_atomically(
    path: PathLike, data: bytes, is_expendable: Callable[[bytes], bool] | None = None
) -> Path | None:
    """Replace ``path`` with ``data`` in one step; on any failure the old file stays as it was.

    If ``is_expendable`` is false for the old content, that is kept beside the new file, and its
    path is returned.
    """
    with writing_to(path) as target:
        if _is_stream(target):
            target.write_bytes(data)
            return None
        target = Path(os.path.realpath(target))  # A link keeps pointing at its file.
        back_up = is_expendable is not None and _needs_backup(target, is_expendable)
        return _replace(target, data, back_up)


def _replace(target: Path, data: bytes, back_up: bool) -> Path | None:
    draft = _draft_beside(target)
    try:
        with draft.open("xb") as file:
            _copy_access(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        backup = _back_up(target) if back_up else None
        os.replace(draft, target)
        _inputs.discard(str(target))  # If a job list had this name, the user has deleted it.
        _written[str(target)] = target.stat().st_mtime_ns
        return backup
    finally:
        draft.unlink(missing_ok=True)


def _copy_access(old: Path, new: Path) -> None:
    """Give a file the owner, the group and the permissions of another, as far as is allowed."""
    with contextlib.suppress(OSError):  # There is no old file, or the disk has no permissions.
        status = old.stat()
        for owner, group in (-1, status.st_gid), (status.st_uid, -1):
            with contextlib.suppress(OSError, AttributeError):  # Windows has no chown.
                os.chown(new, owner, group)
        new.chmod(stat.S_IMODE(status.st_mode))


def _needs_backup(target: Path, is_expendable: Callable[[bytes], bool]) -> bool:
    if not target.exists() or not target.stat().st_size or _is_own_output(target):
        return False
    readable = os.access(target, os.R_OK) and target.stat().st_size <= limits.MAX_BYTES
    return not (readable and is_expendable(target.read_bytes()))


def _is_own_output(real: Path) -> bool:
    """Whether this process wrote the file, and nothing has changed it since."""
    return _written.get(str(real)) == real.stat().st_mtime_ns


def _back_up(target: Path) -> Path:
    """Keep a file under a free name. The suffix .bak keeps it out of a script's *.csv."""
    names = (Path(f"{target}.bak{number}") for number in itertools.chain([""], itertools.count(2)))
    backup = next(name for name in names if not os.path.lexists(name))
    try:
        backup.hardlink_to(target)
    except (OSError, NotImplementedError):
        shutil.copy2(target, backup)
    return backup


def _draft_beside(target: Path) -> Path:
    """A temporary name in the same folder, since a rename is atomic only within a file system."""
    return target.parent / f".tending-{os.urandom(6).hex()}.tmp"


@contextlib.contextmanager
def writing_to(path: PathLike, inputs: Iterable[PathLike] = ()) -> Iterator[Path]:
    """Refuse a place that must not be written, and explain a failure to write there."""
    target = as_path(path)
    try:
        was_read = target.exists() and os.path.realpath(target) in _inputs
        protected = [*inputs, "-"] if "-" in _inputs else inputs
        if was_read or any(_same_file(target, name) for name in protected):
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
    """Whether it is a pipe or a device. Those are written in place: a rename would destroy them."""
    return target.exists() and not target.is_file()


def _same_file(target: Path, source: PathLike) -> bool:
    """Whether `target` is the file `source` or, for "-", the file behind standard input."""
    try:
        if source == "-":
            return target.is_file() and os.path.samestat(
                target.stat(), os.fstat(sys.stdin.fileno())
            )
        return target.samefile(as_path(source))
    except (OSError, ValueError, AttributeError):  # There is no such file, or no standard input.
        return source != "-" and os.path.realpath(target) == os.path.realpath(as_path(source))
