"""How a sheet looks on the screen and on A4: widths, formats, margins and page breaks."""

import heapq
import math
import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import partial
from operator import gt
from textwrap import wrap
from typing import Any, NamedTuple

from tending.files.writing.grids import Grid

# How many characters fit across a page.
_PORTRAIT, _LANDSCAPE = 90, 145
_SMALLEST_SCALE = 0.65  # A sheet that would need smaller print goes on across a further page.
_WIDEST = 70  # Longer text is wrapped.
_PADDING = 2
_LINE = 15  # points
_SAMPLE = 100
_MOST_PAGE_BREAKS = 1000  # Excel takes no more.
_TALLEST = 400  # points; Excel takes little more for a row.
_MARGIN = 0.45  # inches
_DURATION = '[h]" h "mm" min"'


class Style(NamedTuple):
    """How a column looks. Numbers and durations stand on the right, and all else on the left.

    Attributes:
        is_plain: Whether it looks right without `alignment`, which takes time to set.
    """

    width: int
    on_the_right: bool
    is_plain: bool
    alignment: Any
    header_alignment: Any
    number_format: str | None
    date_format: str


def column_styles(openpyxl: Any, grid: Grid, rows: list[list[Any]]) -> list[Style]:
    """A style for each column. Text is wrapped if it makes a sheet too wide for a page."""
    has_seconds = any(type(value) is datetime and value.second for row in rows for value in row)
    date_format = grid.date_format if has_seconds else grid.date_format.removesuffix(":ss")
    samples = [_sample([row[index] for row in rows]) for index in range(len(grid.header))]
    formats = list(map(_number_format, grid.header, samples))
    needed = [
        max((_length(value, number_format, date_format) for value in values), default=0)
        for values, number_format in zip(samples, formats, strict=True)
    ]

    def widths(titles: list[str], widest: int) -> list[int]:
        pairs = zip(titles, needed, strict=True)
        return [_PADDING + min(max(len(title) + 1, length), widest) for title, length in pairs]

    fitted = widths(list(grid.header), _WIDEST)
    if sum(fitted) > _LANDSCAPE:  # Wrap the headers, and long text sooner.
        longest_words = [max(title.split(), key=len, default="") for title in grid.header]
        fitted = widths(longest_words, _WIDEST // 2)
    any_wraps = any(map(gt, needed, fitted))
    styles: list[Style] = []
    for values, number_format, width, length in zip(samples, formats, fitted, needed, strict=True):
        right = bool(values) and all(isinstance(x, int | float | timedelta) for x in values)
        # Text is indented after a column of numbers, which it would otherwise touch.
        indent = int(not right and bool(styles) and styles[-1].on_the_right)
        align = partial(openpyxl.styles.Alignment, "right" if right else "left", indent=indent)
        style = Style(
            width + indent,
            on_the_right=right,
            is_plain=not (any_wraps or indent),
            alignment=align("top", wrap_text=length > width),
            header_alignment=align("bottom", wrap_text=True),
            number_format=number_format,
            date_format=date_format,
        )
        styles.append(style)
    return styles


def date_format_for(value: date, date_format: str) -> str:
    """The format for this value: without the hours, if it is a date with no time."""
    return date_format if isinstance(value, datetime) else date_format.split(" hh")[0]


def row_height(row: Sequence[Any], styles: list[Style]) -> float | None:
    """A row's height in points if some of its text is wrapped. LibreOffice does not work it out."""
    lines = [
        len(wrap(text, style.width - 1))
        for text, style in zip(row, styles, strict=True)
        if isinstance(text, str) and style.alignment.wrap_text
    ]
    return min(_LINE * max(lines), _TALLEST) if max(lines, default=1) > 1 else None


def set_up_pages(
    openpyxl: Any, sheet: Any, grid: Grid, styles: list[Style], rows: int, new_pages: list[int]
) -> None:
    """Fit a sheet to the width of A4. Each page has the title, the header and its number.

    `rows` counts the rows below the header. `new_pages` are the rows that begin a page.
    """
    letter = openpyxl.utils.get_column_letter
    for index, style in enumerate(styles, start=1):
        sheet.column_dimensions[letter(index)].width = style.width
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.oddHeader.left.text, sheet.oddHeader.right.text = "&A", "Page &P of &N"
    printed = styles[: grid.printed_columns]
    printed_rows = min(grid.printed_rows or rows, rows)
    if printed_rows < rows or len(printed) < len(styles):
        sheet.print_area = f"A1:{letter(len(printed))}{printed_rows + 1}"
    if printed_rows < rows:
        sheet.oddHeader.center.text = "First rows only. To print all, clear the print area."
    width = sum(style.width for style in printed)
    pages_across = math.ceil(width * _SMALLEST_SCALE / _LANDSCAPE)
    if pages_across > 1:
        sheet.print_title_cols = "A:A"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = pages_across, 0
    sheet.page_setup.orientation = "landscape" if width > _PORTRAIT else "portrait"
    sheet.page_setup.paperSize = openpyxl.worksheet.worksheet.Worksheet.PAPERSIZE_A4
    margins = sheet.page_margins
    margins.left = margins.right = margins.bottom = margins.header = _MARGIN
    margins.top, margins.footer = 2 * _MARGIN, _MARGIN / 2
    sheet.print_options.gridLines = True
    for row in new_pages[:_MOST_PAGE_BREAKS]:
        sheet.row_breaks.append(openpyxl.worksheet.pagebreak.Break(row - 1))


def _sample(column: list[Any]) -> list[Any]:
    """The values that a column is sized for: the first, the last, and the longest text."""
    values = [value for value in column if value is not None]
    longest = heapq.nlargest(1, (value for value in values if type(value) is str), key=len)
    return values[:_SAMPLE] + values[-_SAMPLE:] + longest


def _number_format(title: str, values: list[Any]) -> str | None:
    if title.endswith(("gap", "utilisation")):
        return "0.0%"
    if any(isinstance(value, timedelta) for value in values):
        return _DURATION
    return "0.00" if title == "runtime" else None


def _length(value: Any, number_format: str | None, date_format: str) -> int:
    """About how many characters a value takes."""
    if isinstance(value, date):
        return len(date_format_for(value, date_format)) + 1
    return len(re.sub(r'["\[\]]', "", number_format)) + 1 if number_format else len(str(value))
