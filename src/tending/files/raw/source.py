"""A file, a stream or a data frame: its bytes, its text, its format, and the notices about it."""

import contextlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import IO, Any, Protocol, TypeAlias

from tending.files.raw import limits
from tending.files.raw.account import Account
from tending.files.raw.atomic import PathLike, as_path
from tending.files.raw.decoding import decode
from tending.files.raw.options import WORKBOOKS, ReadOptions, option, with_flags
from tending.model import TendingError, notify

_UNREADABLE = {
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
    b"\x89PNG": "a picture",
}
_MARKUP = re.compile(
    r"\s*+(<(!doctype|html|head|body|meta|table|style|div|\?xml)|MIME-Version)", re.I
)
_JSON_START = re.compile(r'\s*+(\{\s*+["}]|\[\s*+[-\d\[{"\]])')
_TUPLE_ADVICE = re.compile(r"Give (pairs|triples) of .*")
_FENCE = re.compile(r"\s*+(```\w*+)[ \t]*+[\r\n]")


class Frame(Protocol):
    """A data frame of pandas or polars."""

    @property
    def columns(self) -> Any: ...


Readable: TypeAlias = PathLike | IO[str] | IO[bytes] | Frame


class Unusable(TendingError):
    """A column or a sheet is not meant for the plan, or needs something that was not given."""


@dataclass
class Source:
    """What is being read. `name` starts every message about it.

    Attributes:
        frame: The data frame, if it is one.
        notices: What to tell the user, as the keys of a dict, which keeps order and drops repeats.
        strict: Whether a fault in an optional column or sheet is an error, rather than a notice.
            It is false for a list that an earlier release could plan by ignoring such parts,
            because that list must still be read.
        accounts: For the workbook and for each table, its parts and which of them were used.
        places: Where in the file each argument came from. A key is the text with which an error
            of the model begins, such as "breaks[2]".
    """

    name: str
    suffix: str
    data: bytes
    options: ReadOptions
    notices: dict[str, None] = field(default_factory=dict)
    frame: Frame | None = None
    strict: bool = False
    accounts: dict[str, Account] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)

    def note(self, text: str) -> None:
        """Keep a notice for the user. Each is given once, and only if the reading succeeds."""
        self.notices[f"{self.name}: {text}"] = None

    @contextlib.contextmanager
    def optional(self, part: str, demanded: bool = False) -> Iterator[None]:
        """Turn an error in a column or a sheet into a notice, unless the user asked for it."""
        try:
            yield
        except TendingError as error:
            if demanded or (self.strict and not isinstance(error, Unusable)):
                raise
            reason = str(error).removeprefix(self.name).lstrip(",: ")
            self.note(f"left out {part}, since it cannot be used: {reason}")

    @cached_property
    def text(self) -> str:
        """The decoded text, without a code fence around it or an end-of-file character."""
        text = decode(self.data, self.options.encoding, self.name, self.note).rstrip("\x1a")
        if (fence := _FENCE.match(text)) and text.rstrip().endswith("```"):
            text = text[: fence.start(1)] + text[fence.end(1) :].rstrip().removesuffix("```")
        if not text or text.isspace():
            raise TendingError(f"{self.name} is empty. Save or export it again.")
        return text

    @cached_property
    def format(self) -> str | None:
        """The format that was given or that the file shows; None for a table or plain numbers."""
        if self.frame is not None:
            return "frame"
        if self.options.format:
            return self.options.format
        for start, kind in _UNREADABLE.items():
            if self.data.startswith(start):
                raise TendingError(f"{self.name} is {kind}. Save it as .csv or as a plain .xlsx.")
        if self.data.startswith(b"\xd0\xcf\x11\xe0"):  # An .xlsx with a password starts so too.
            return "xls"
        if self.data.startswith(b"PK\x03\x04"):
            return "ods" if b"META-INF/manifest.xml" in self.data else "xlsx"
        head = self.data[:400].replace(b"\0", b"").decode("ascii", "ignore")
        if _MARKUP.match(head):
            kind = "XML" if "<?xml" in head and "html" not in head.lower() else "HTML, a web page"
            raise TendingError(
                f"{self.name} is really {kind}, and not a workbook or a table. "
                "Open it in a spreadsheet program, and save it as .xlsx or .csv."
            )
        if self.suffix in (".xlsx", ".xlsm"):
            return "xlsx"
        if self.suffix in (".csv", ".tsv"):
            return None
        is_json = self.suffix in (".json", ".jsonl", ".ndjson") or _JSON_START.match(self.text)
        return "json" if is_json else None


@contextlib.contextmanager
def opened(path: Readable, options: ReadOptions) -> Iterator[Source]:
    """Read `path`, or standard input for "-". The notices are given when the block succeeds."""
    source = _read(path, options)
    if not source.data and source.frame is None:
        raise TendingError(f"{source.name} is empty. Save or export it again.")
    if options.sheet is not None and source.format not in WORKBOOKS:
        source.note(f"this is not a workbook, so {option('sheet', options.sheet)} has no effect.")
    yield source
    accounts = (account.notice(account) for account in source.accounts.values())
    for notice in [*(f"{source.name}: {text}" for text in accounts if text), *source.notices]:
        notify(notice)


@contextlib.contextmanager
def located(place: str, places: Mapping[str, str] | None = None) -> Iterator[None]:
    """Begin any error of the model with its place in the file, and add the flags that it advises.

    The place is `place`, unless the error begins with a key of `places`. See `Source.places`.
    """
    try:
        yield
    except TendingError as error:
        message = with_flags(str(error))
        keys = (key for key in places or () if message.startswith(key))
        if places and (key := max(keys, key=len, default="")):
            place = places[key]
            if key.endswith("]"):  # A row of a table, where advice on Python's tuples is no help.
                message = _TUPLE_ADVICE.sub("Give a later end.", message.removeprefix(f"{key}: "))
        raise TendingError(f"{place}: {message}" if place else str(error)) from None


def _read(path: Any, options: ReadOptions) -> Source:
    if hasattr(path, "columns"):
        return Source("the data frame", "", b"", options, frame=path)
    if hasattr(path, "read"):
        return _read_stream(path, options)
    file = None if isinstance(path, str) and path == "-" else as_path(path)
    name = "standard input" if file is None else os.fspath(path)
    try:
        if file is None:
            if sys.stdin is None or sys.stdin.closed:
                raise OSError("it is closed")
            return Source(
                name, "", _read_all(getattr(sys.stdin, "buffer", sys.stdin), name), options
            )
        if file.is_dir():
            raise TendingError(f"{name} is a folder. Give a file in it.")
        limits.check_limit(name, file.stat().st_size, limits.MAX_BYTES, "bytes")
        with file.open("rb") as stream:
            return Source(name, file.suffix.lower(), _read_all(stream, name), options)
    except FileNotFoundError:
        raise TendingError(f"{name}: there is no such file. Check the name and folder.") from None
    except OSError as error:
        raise TendingError(f"{name} cannot be read: {error.strerror or error}.") from None


def _read_stream(stream: IO[Any], options: ReadOptions) -> Source:
    name = getattr(stream, "name", None)
    if not isinstance(name, str):
        name = "the file"
    try:
        if isinstance(stream.read(0), str):  # It has been decoded already.
            options = replace(options, encoding="utf-8")
        return Source(name, Path(name).suffix.lower(), _read_all(stream, name), options)
    except (OSError, ValueError) as error:
        raise TendingError(f'{name} cannot be read: {error}. Open it with the mode "rb".') from None


def _read_all(stream: IO[Any], name: str) -> bytes:
    """All bytes of a stream. A pipe does not tell its size, so the limit is checked on the way."""
    pieces, size = [], 0
    while piece := stream.read(1 << 20):
        pieces.append(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        size += len(piece)
        limits.check_limit(name, size, limits.MAX_BYTES, "bytes")
    return b"".join(pieces)
