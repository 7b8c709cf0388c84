"""The options for reading a file, and how messages quote options and values."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tending.model import TendingError

WORKBOOKS = ("xlsx", "xls", "ods")
FORMATS = ("csv", "tsv", *WORKBOOKS, "json", "jsonl", "list", "benchmark")
CLOCKS = ("h:mm", "m:ss")
# For each argument that a message of the model may advise, the command's flag.
_ADVISED = {
    "resolution=": "--resolution",
    "date_order=": "--date-order",
    "starts_at": "--starts-at",
    "max_wait": "--max-wait, with unlimited for no limit",
    "redo": "--redo JOB",
}


@dataclass(frozen=True)
class ReadOptions:
    """The arguments of `read_instance` that concern the file rather than the instance."""

    format: str | None = None
    sheet: str | int | None = None
    columns: Mapping[str, str | int | None] | None = None
    decimal: str | None = None
    clock: str | None = None
    encoding: str | None = None

    def check(self, fields: Sequence[str]) -> None:
        """Refuse a value that means nothing. `fields` are those that `columns` may map."""
        for name, choices in ("format", FORMATS), ("decimal", (".", ",")), ("clock", CLOCKS):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        if not _is_name_or_position(self.sheet):
            raise TendingError(f"sheet: {shown(self.sheet)} is neither a name nor a position.")
        if not isinstance(self.columns, Mapping | None):
            raise TendingError(
                f"columns: {shown(self.columns)} is not a dict. "
                f"Give {column_option(fields[1], 'Header')}."
            )
        for field, header in (self.columns or {}).items():
            check_choice("columns", field, fields)
            if not _is_name_or_position(header):
                raise TendingError(f"columns: {shown(header)} is neither a header nor a position.")
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            raise TendingError(
                f"encoding: {shown(self.encoding)} is unknown. "
                'Give one such as "utf-8" or "cp1250".'
            ) from None


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse a value that is none of `choices`."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(shown, choices))
        raise TendingError(f"{name}: {shown(value)} is unknown. Give one of {listed}.")


def position_in(locator: str | int | None) -> int | None:
    """The index that a position counted from 1 stands for, or None if `locator` is a name."""
    text = str(locator).strip()
    return int(text) - 1 if text.isdecimal() and len(text) < 10 and int(text) else None


def option(name: str, value: str | float | list[str]) -> str:
    """An option as it is written in Python and on the command line.

    >>> print(option("decimal", ","))
    decimal="," (--decimal ,)
    """
    typed = _for_shell(",".join(value) if isinstance(value, list) else str(value))
    return f"{name}={json.dumps(value, ensure_ascii=False)} (--{name.replace('_', '-')} {typed})"


def with_flags(message: str) -> str:
    """A message of the model, followed by the flags for the arguments that it advises."""
    # An argument at the very start of a message is what is at fault, and not advice.
    advised = (flag for word, flag in _ADVISED.items() if word in message[1:])
    flags = [flag for flag in advised if flag.split()[0].rstrip(",") not in message]
    return f"{message} The command's flag is {' or '.join(flags)}." if flags else message


def column_option(field: str, header: str | int) -> str:
    """`option` for one entry of `columns`."""
    mapping = json.dumps({field: header}, ensure_ascii=False)
    return f"columns={mapping} (--column {field}={_for_shell(str(header))})"


def shown(value: object) -> str:
    """A value from a file as a message shows it: short, and with no control characters."""
    text = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(value)[:61])
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def some(values: Sequence[object], most: int = 8) -> str:
    """The first few of `values` as a message shows them, and how many more there are."""
    more = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(shown, values[:most])) + more


def noun_and_some(noun: str, values: Sequence[object], most: int = 8) -> str:
    """`some` of the values after their noun, as in "row 4" or "rows 4, 7"."""
    return f"{noun}{'s' if len(values) > 1 else ''} {some(values, most)}"


def _for_shell(text: str) -> str:
    return text if all(c.isalnum() or c in ".,:-_" for c in text) else shown(text)


def _is_name_or_position(value: object) -> bool:
    return isinstance(value, str | int | None) and not isinstance(value, bool)
