"""The lines under a text chart: the time axis, what each character means, and a route."""

import re

from tending.model import aligned, counted, display_width, moment_text, printable, with_count
from tending.views.shared.calendars import BREAK, OFF_DUTY
from tending.views.shared.wording import shortened
from tending.views.terminal.grid import Grid, Spot, in_characters

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_MOST_RUNS = 20


def ruler(grid: Grid, room: int) -> list[str]:
    """Two lines: the time axis with its ticks and the bound, and the ticks' times."""
    chart = grid.chart
    rule = grid.spots("axis", grid.columns + 1)
    times = ""
    for time in chart.marks(grid.columns):
        column, label = grid.column(time), chart.label(time)
        rule[column : column + 1] = grid.spots("tick")
        if (not times or column > len(times)) and column + len(label) <= room:
            times = times.ljust(column) + label
    if chart.now is not None:
        rule[min(grid.column(chart.now), grid.columns)] = grid.spots("now")[0]
    rule[grid.bound_column] = grid.spots("bound mark")[0]
    return [grid.paint(rule), times]


def key_lines(grid: Grid, rows: dict[int, list[Spot]], room: int) -> list[str]:
    """The key to the roles that are drawn, and a note on the lanes that are not."""
    chart = grid.chart
    drawn = {role for row in rows.values() for _, role in row}
    processing = ["processing"]
    if chart.layers.order_tints:
        drawn.add("processing")  # One entry stands for the tints of all orders.
    elif grid.color:
        processing = list(chart.layers.tints)
    roles = ["changeover", "load", *processing, "paused", "wait", "unload", "travel", "late"]
    meanings = {role: role for role in roles}
    meanings |= chart.off_labels | {"other": "other orders", "busy": "how busy"}
    meanings = {role: meaning for role, meaning in meanings.items() if role in drawn}
    if BREAK in meanings and OFF_DUTY in meanings:  # They look the same.
        meanings[BREAK] = f"{meanings.pop(OFF_DUTY)} or {meanings[BREAK]}"
    # A start mark has the role of its bar, so it is found by its character.
    if any(text == grid.glyphs["start mark"] for row in rows.values() for text, _ in row):
        meanings = {"start mark": "start"} | meanings
    entries = [
        f"{grid.paint(grid.spots(role))} {in_characters(meaning, grid.unicode)}"
        for role, meaning in meanings.items()
    ]
    bound = grid.spots("bound mark") + (grid.spots("bound") if "bound" in drawn else [])
    entries.append(f"{grid.paint(bound)} {in_characters(chart.bound_label, grid.unicode)}")
    if chart.now is not None:
        entries.append(f"{grid.glyphs['now']} now")
    if chart.clock.origin:
        entries.append(in_characters(chart.time_title, grid.unicode))
    entries.append(chart.left_out(grid.max_machines))
    pieces = [
        piece
        for entry in filter(None, entries)
        for piece in _wrap(entry.split(" "), room, " ")  # only a narrow terminal splits an entry
    ]
    return _wrap(pieces, room, "  ")


def route_lines(grid: Grid, width: int) -> list[str]:
    """An empty line, and a table of the first runs that are followed; nothing if none are."""
    chart = grid.chart
    if not chart.followed:
        return []
    runs, rows = chart.followed.runs, []
    for run in runs[:_MOST_RUNS]:
        start = moment_text(chart.clock, run.start)
        end = moment_text(chart.clock, run.end, since=run.start)
        machine = chart.machines[chart.machine_lane[run.jobs[0]]]
        cells = with_count(run.title, len(run.jobs)), machine, f"{start} to {end}"
        rows.append([in_characters(printable(cell), grid.unicode) for cell in cells])
    lines = ["", *(shortened(line.rstrip(), width) for line in aligned(rows))]
    if len(runs) > _MOST_RUNS:
        lines.append(f"... {counted(len(runs) - _MOST_RUNS, 'more run')}")
    return lines


def _wrap(words: list[str], room: int, space: str) -> list[str]:
    lines = words[:1]
    for word in words[1:]:
        if display_width(_COLOUR_CODE.sub("", lines[-1] + space + word)) <= room:
            lines[-1] += space + word
        else:
            lines.append(word)
    return lines
