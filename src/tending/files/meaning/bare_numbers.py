"""Text that holds only numbers: a list of processing times, or the benchmark layout.

The benchmark layout is the number of instances and then, for each, a line with the numbers of jobs
and machines and three lines with the processing, loading and unloading times.
"""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from tending.files.meaning.fields.times import read_numbers
from tending.files.raw import limits
from tending.files.raw.options import column_option, option, shown
from tending.files.raw.source import Source
from tending.files.tables.table import Column, InputTable
from tending.files.tables.values import CellValue, duration_parts, is_number
from tending.model import TendingError, counted

_Line = tuple[int, str]
_LINE = re.compile(r"[^\r\n]*+(?:\r\n|\r|\n|\Z)")
_COUNT = re.compile(r"\d{1,9}", re.ASCII)
_SIZES = re.compile(r"(\d{1,9})[ \t]+(\d{1,9})", re.ASCII)
_GAP = re.compile(r",?[ \t]++(?![A-Za-z]++\b)")  # But "12 min" stays together.
_COMMENT = re.compile(r"#(?!#+$|N/A|NV|[A-Z/0]+[!?])")  # Not Excel's ####, #N/A or #REF!.
_ONE_COMMA = re.compile(r"\d+,\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(\.\d+)?")


def is_benchmark(source: Source) -> bool:
    """Whether the text starts as the benchmark layout does, with or without its first line."""
    lines = [text for _, text in islice(_lines(source), 5)]
    if len(lines) > 2 and _COUNT.fullmatch(lines[0]) and _SIZES.fullmatch(lines[1]):
        return True
    sizes = _SIZES.fullmatch(lines[0]) if len(lines) > 3 else None
    # With one or two jobs, the four lines could as well be a list or a table.
    return bool(sizes and len(lines[1].split(None, limits.MAX_ROWS)) == int(sizes[1]) > 2)


def is_list(source: Source) -> bool:
    """Whether the text starts with a number."""
    first = next(_lines(source), (0, ""))[1]
    return is_number(re.split(r"[\s;]|,(?!\d+$)", first[:100], maxsplit=1)[0])


def read_benchmark(source: Source) -> list[dict[str, Any]]:
    """The arguments of each instance in the benchmark layout."""
    lines = list(_lines(source))
    count = int(lines.pop(0)[1]) if lines and _COUNT.fullmatch(lines[0][1]) else None
    instances = [_instance(source, lines[at : at + 4]) for at in range(0, len(lines), 4)]
    if count not in (None, len(instances)) or not instances:
        raise TendingError(
            f"{source.name} announces {counted(count or 0, 'instance')} and holds "
            f"{len(instances):,}. Correct its first line, or give {option('format', 'list')}."
        )
    return instances


def read_list(source: Source) -> InputTable:
    """A bare list of numbers, as a table with one column."""
    _check_size(source, source.text)
    rows: list[int] = []
    cells: list[CellValue] = []
    widths = []
    trailing_commas = 0
    # Where semicolons or tabs do the separating, a comma between digits is part of a number.
    keep_commas = source.options.decimal == "," or ";" in source.text or "\t" in source.text
    for number, text in _lines(source):
        words = [text] if text.isdigit() else _words(source, number, text, keep_commas)
        trailing_commas += text.endswith(",")
        widths.append(len(words))
        rows += [number] * len(words)
        cells += words
    if not cells:
        raise TendingError(f"{source.name} holds no numbers. Give one time per job.")
    # Commas at the ends of lines continue a list, but a table has one on its last line too.
    joined = len(widths) == 1 or (trailing_commas == len(widths) - 1 and not text.endswith(","))
    if max(widths) > 1 and not joined and source.options.format != "list":
        _check_wrapped(source, widths)
    separator = ";" if ";" in source.text else " "
    return InputTable(source, source.name, rows, {"processing": Column(cells)}, separator)


def _lines(source: Source) -> Iterator[_Line]:
    """The lines that are neither empty nor comments, with their numbers."""
    limits.check_lines(source.name, source.text)
    for number, line in enumerate(_LINE.finditer(source.text), start=1):
        if (text := line[0].strip()) and not (text[0] == "#" and _COMMENT.match(text)):
            yield number, text


def _check_size(source: Source, text: str) -> None:
    if len(text) > 2 * limits.MAX_ROWS:
        values = islice(re.finditer(r"[^\s;,]+", text), limits.MAX_ROWS + 1)
        limits.check_limit(source.name, sum(1 for _ in values), limits.MAX_ROWS, "jobs")


def _words(source: Source, number: int, text: str, keep_commas: bool) -> list[str]:
    """The times in one line, each as text."""
    words = []
    for part in text.rstrip(",; \t").split(";"):
        is_whole_list = "," not in part and part == source.text[:200].strip()
        for word in _split(part.strip(), is_whole_list):
            if keep_commas or _THOUSANDS.fullmatch(word):
                words.append(word)
            elif _ONE_COMMA.fullmatch(word) and source.options.decimal is None:
                raise TendingError(
                    f"{source.name}, row {number}: {shown(word)} may be one number or two. "
                    f"Give {option('decimal', ',')} for one or {option('decimal', '.')} for two."
                )
            else:
                words += word.split(",")
    return words


def _split(text: str, is_whole_list: bool) -> list[str]:
    """Split at spaces, but keep "1h 30m" together unless it is the whole list."""
    if not is_whole_list and re.search("[A-Za-z]", text):
        items = re.split(r", |\t", text)
        if all(map(duration_parts, items)):
            return items
    return _GAP.split(text)


def _check_wrapped(source: Source, widths: list[int]) -> None:
    """Lines of several numbers are a list only if they look wrapped, and not like a table."""
    if len(set(widths)) == 1 or widths[0] < max(widths) or 1 in widths[:-1]:
        raise TendingError(
            f"{source.name} has several rows and columns of numbers, but no header. Add one; or "
            f"give each column's position, as in {column_option('processing', 1)}; or, if every "
            f"number is a job, give {option('format', 'list')}."
        )
    source.note(f"read each of the {sum(widths):,} numbers as a job.")


def _instance(source: Source, lines: list[_Line]) -> dict[str, Any]:
    (number, text), *rest = lines
    sizes = _SIZES.fullmatch(text)
    if not sizes or len(rest) < 3:
        raise TendingError(
            f"{source.name}, row {number}: {shown(text)} does not start a whole instance. Give the "
            "numbers of jobs and machines, then a line each of processing, load and unload times."
        )
    arguments: dict[str, Any] = {"machines": int(sizes[2])}
    for field, (number, text) in zip(("processing", "load", "unload"), rest, strict=True):
        _check_size(source, text)
        cells: list[CellValue] = [*text.split()]
        if len(cells) != int(sizes[1]):
            raise TendingError(
                f"{source.name}, row {number}: {counted(len(cells), f'{field} time')} for "
                f"{counted(int(sizes[1]), 'job')}. Give one per job, all on one line."
            )
        columns = {field: Column(cells)}
        table = InputTable(source, source.name, [number] * len(cells), columns, separator=",")
        numbers = read_numbers(table, [field])[field]
        if numbers.units:
            index = next(index for index, unit in enumerate(numbers.units) if unit)
            raise table.error(field, index, "is not a plain number. This layout has no units.")
        arguments[field] = numbers.values
    return arguments
