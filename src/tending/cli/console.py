"""Standard output and standard error, whether they are a terminal, a pipe or a file."""

import errno
import json
import os
import shutil
import sys
import textwrap
from contextlib import nullcontext, suppress
from typing import TextIO


class Console:
    """Results go to standard output, all else to standard error.

    Attributes:
        closed: Whether the reader of standard output has left, as `head` does. That is no error,
            and files are still written.
        muted: Whether the output file "-" is written there, so that no text may be printed.
        failed: Whether an error has been reported, which the exit code must then show.
        on_screen: Whether standard output is a terminal.
        unicode: Whether standard output can show every character.
        color: Whether standard output is a terminal on which colour may be used.
    """

    def __init__(self) -> None:
        self.closed = sys.stdout is None
        self.muted = False
        self.failed = False
        self._noted: set[str] = set()
        self.on_screen = _is_terminal(sys.stdout)
        self.width, self.height = shutil.get_terminal_size()
        self._encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
        self.unicode = self._encoding.lower().startswith("utf")
        refused = os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb"
        # Of the consoles of Windows, only Windows Terminal is sure to understand colour codes.
        understood = os.name != "nt" or "WT_SESSION" in os.environ
        self.color = self.on_screen and understood and not refused

    def wants_progress(self, flag: bool | None) -> bool:
        """Whether to show a bar: as the flag says, or else if standard error is a terminal."""
        return _is_terminal(sys.stderr) if flag is None else flag

    def showable(self, text: str) -> str:
        """`text` with control characters, and any that the terminal lacks, spelled out."""
        return _encodable(_without_controls(text), self._encoding)

    def wrap(self, *sentences: str) -> list[str]:
        """Each sentence as lines that fit the terminal."""
        wrapper = textwrap.TextWrapper(max(self.width - 1, 20), break_on_hyphens=False)
        return [line for sentence in sentences for line in wrapper.wrap(self.showable(sentence))]

    def say(self, *lines: str) -> None:
        """Print lines. Control characters in them, as from a user's file, are spelled out."""
        self.write("".join(f"{self.showable(line)}\n" for line in lines))

    def say_json(self, value: object) -> None:
        """Print one line of JSON, in ASCII so that it survives any encoding."""
        self.write(json.dumps(value) + "\n")

    def write(self, data: str | bytes) -> None:
        """Print text as it is, colour codes included, or the bytes of a file."""
        if self.closed or (self.muted and isinstance(data, str)):
            return
        try:
            _put(sys.stdout, data)
        except OSError as error:
            self.closed = True
            _discard(sys.stdout)
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # A closed pipe; EINVAL on Windows.
                self.error(f"Standard output cannot be written: {error.strerror}. Redirect it.")

    def note(self, message: str) -> None:
        """Tell the user something that is not a result, once."""
        if message not in self._noted:
            self._noted.add(message)
            self._to_stderr(f"note: {message}")

    def error(self, message: str) -> None:
        """Tell the user what could not be done."""
        self.failed = True
        self._to_stderr(f"error: {message}")

    def _to_stderr(self, message: str) -> None:
        if sys.stderr is not None:
            # A message may go on in indented lines. Any other line break is escaped.
            text = "\n  ".join(map(_without_controls, message.split("\n  ")))
            try:
                _put(sys.stderr, f"tending: {text}\n")
            except OSError:
                _discard(sys.stderr)


def _put(stream: TextIO, data: str | bytes) -> None:
    bars = sys.modules.get("tqdm")  # Any progress bar is wiped first, and redrawn afterwards.
    with bars.tqdm.external_write_mode(file=stream) if bars else nullcontext():
        if isinstance(data, str):
            stream.write(_encodable(data, stream.encoding or "utf-8"))
        elif hasattr(stream, "buffer"):
            stream.buffer.write(data)
        else:
            stream.write(data.decode())
        stream.flush()


def _discard(stream: TextIO) -> None:
    """Send a broken stream to the null device, or Python's last flush would fail on it again."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def _without_controls(text: str) -> str:
    if text.isprintable():
        return text
    from tending.model import printable  # Slow to import, and --help does not need it.

    return printable(text)


def _encodable(text: str, encoding: str) -> str:
    return text if text.isascii() else text.encode(encoding, "backslashreplace").decode(encoding)


def _is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()
