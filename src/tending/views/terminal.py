"""A Gantt chart made of characters, for a terminal."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from tending.model import Schedule, format_time, read_count, ticks_of
from tending.solver import Result
from tending.views.shared.chart import Chart, FloatArray, chart_of, stacked_shares
from tending.views.shared.wording import display_width

_FEWEST_COLUMNS = 10
_COLUMNS_PER_JOB = 3  # what it takes to show a load, the processing and an unload

_ROLES = ("load", "processing", "unload", "break", "bound", "marker", "axis", "tick", "seam")
_UNICODE = dict(zip(_ROLES, "►═◄░│▲─┬╞", strict=True), busy="▁▂▃▄▅▆▇")
_ASCII = dict(zip(_ROLES, ">=</|^-+[", strict=True), busy=".:o#")
# The nearest of the 256 terminal colours to the palette that show on both dark and light.
_COLOURS = {"load": 32, "unload": 214, "processing": 245, "break": 245, "bound": 166, "busy": 67}

# One column's text and role. A name is stored whole in its first column; its others hold "".
_Spot = tuple[str, str]
_IDLE = (" ", "idle")


@dataclass(frozen=True)
class _Raster:
    """The columns that a chart's time is cut into, and the characters to fill them with."""

    chart: Chart
    edges: FloatArray
    unicode: bool
    max_machines: int

    @property
    def columns(self) -> int:
        return len(self.edges) - 1

    @property
    def step(self) -> float:
        return (self.chart.end - self.chart.origin) / self.columns

    @property
    def glyphs(self) -> dict[str, str]:
        return _UNICODE if self.unicode else _ASCII

    def column(self, time: float) -> int:
        """The column whose left edge is nearest; the end of the chart is one past the last."""
        return math.floor((time - self.chart.origin) / self.step + 0.5)

    def spots(self, role: str, count: int = 1) -> list[_Spot]:
        return [(self.glyphs[role], role)] * count


def text_gantt(
    schedule: Schedule | Result,
    *,
    width: int = 80,
    max_machines: int = 12,
    color: bool = False,
    unicode: bool = True,
) -> str:
    """Return a Gantt chart as lines of text. It needs no extra.

    A lane whose jobs are too many to tell apart shows how busy it is in each column instead.

    Args:
        schedule: A schedule, or the result of `solve`.
        width: The most terminal columns that a line may take; the chart itself takes at least ten.
        max_machines: Only so many machines get a lane; a note counts the rest.
        color: Whether to use ANSI colours.
        unicode: If false, the text is pure ASCII, and other names are left off.

    >>> import tending
    >>> plan = tending.lpt_schedule(tending.Instance({"gear": 6, "hub": 5}, machines=2))
    >>> print(text_gantt(plan, width=41, unicode=False))
    M1     >>>=======gear=======<<<   |
    M2           >>>======hub======<<<|
    Server >>>   >>>            <<<<<<|
           +-----+-----+-----+-----+--^
           0     2     4     6     8
           > load  = processing  < unload
           ^ lower bound 9
    """
    width = read_count("width", width, least=1)
    max_machines = read_count("max_machines", max_machines, least=1)
    chart = chart_of(schedule)
    if chart.schedule.instance.jobs == 0:
        return "No jobs."
    shown = chart.first_lanes(max_machines)
    margin = max(len(chart.lanes[lane]) for lane in shown) + 1
    columns = _columns(chart, max(width - margin - 1, _FEWEST_COLUMNS))
    grid = _Raster(chart, np.linspace(chart.origin, chart.end, columns + 1), unicode, max_machines)

    rows = _lanes(grid, shown)
    lines = [f"{chart.lanes[lane]:<{margin}}{_paint(rows[lane], color)}" for lane in shown]
    room = max(width - margin, columns + 1)
    if len(shown) < len(chart.lanes):
        lines.insert(max_machines, "...")
    below = [*_ruler(grid, room, color), *_key_lines(grid, rows, room, color)]
    return "\n".join(line.rstrip() for line in lines + [" " * margin + line for line in below])


def _columns(chart: Chart, room: int) -> int:
    """Give each tick equally many columns, so that the chart is exact, if that wastes little."""
    ticks = max(round((chart.end - chart.origin) / ticks_of(chart.schedule.instance).tick), 1)
    exact = room // ticks * ticks
    return exact if exact >= _FEWEST_COLUMNS else room


def _lanes(grid: _Raster, shown: list[int]) -> dict[int, list[_Spot]]:
    chart = grid.chart
    rows = {lane: [_IDLE] * (grid.columns + 1) for lane in shown}
    for pause, resume in chart.breaks:
        # A very short break gets no column: a whole one would overstate it.
        first, last = grid.column(pause), grid.column(resume)
        for row in rows.values():
            row[first:last] = grid.spots("break", last - first)

    jobs = chart.on_machines("job")
    jobs = jobs.where(jobs.lane < grid.max_machines)
    operations = chart.server_phases()
    start, end = chart.span("job")
    legible = np.median(end - start) >= (_COLUMNS_PER_JOB - 1e-9) * grid.step
    served = np.concatenate([bars.lane for bars in operations.values()])
    crowded = [lane for lane in shown if not legible or np.sum(served == lane) > grid.columns]
    if legible:
        _draw_jobs(grid, {lane: row for lane, row in rows.items() if lane not in crowded})
    if crowded:
        shares = stacked_shares(chart, operations | {"job": jobs}, grid.edges)["job"]
        for lane in crowded:
            _draw_shares(grid, rows[lane], shares[lane])

    bound = _bound_column(grid)
    for row in rows.values():
        if row[bound][1] in ("idle", "break"):
            row[bound : bound + 1] = grid.spots("bound")
    return rows


def _draw_jobs(grid: _Raster, rows: dict[int, list[_Spot]]) -> None:
    """Draw each job in its machine's lane, and its operations in the same columns below."""
    chart = grid.chart
    loaded, unloading = chart.span("processing")
    load_row = rows.get(chart.server_lane("load"))
    unload_row = rows.get(chart.server_lane("unload"))
    jobs = chart.on_machines("job")
    if load_row is None and unload_row is None:
        jobs = jobs.where(jobs.lane < grid.max_machines)
    for lane, start, end, job in jobs.each():
        first = min(grid.column(start), grid.columns - 1)
        last = max(grid.column(end), first + 1)
        # An operation gets a column however short it is, and processing what then remains.
        load = max(grid.column(loaded[job]) - first, int(loaded[job] > start))
        unload = max(last - grid.column(unloading[job]), int(end > unloading[job]))
        if load_row is not None:
            load_row[first : first + load] = grid.spots("load", load)
        if unload_row is not None:
            unload_row[last - unload : last] = grid.spots("unload", unload)
        if lane in rows:
            if last - first == 1:  # a lone load or unload would look like half a job
                load = unload = 0
            load = min(load, last - first - min(unload, 1))
            unload = min(unload, last - first - load)
            # A job without a load opens with a seam, or it would merge with the job before it.
            opening = grid.spots("load", load) or [(grid.glyphs["seam"], "processing")]
            opening = opening[: last - first - unload]
            middle = _processing(grid, chart.name(job), last - first - len(opening) - unload)
            _overwrite(grid, rows[lane], first, opening + middle + grid.spots("unload", unload))


def _overwrite(grid: _Raster, row: list[_Spot], first: int, spots: list[_Spot]) -> None:
    """Put a job in a lane. If it overlaps a name, erase the lane's names rather than split one."""
    if any(role == "name" for _, role in row[first : first + len(spots)]):
        row[:] = [grid.spots("processing")[0] if spot[1] == "name" else spot for spot in row]
    row[first : first + len(spots)] = spots


def _processing(grid: _Raster, name: str, columns: int) -> list[_Spot]:
    """The middle of a job, with its name if that fits."""
    size = display_width(name)
    if not 0 < size <= columns or not (grid.unicode or name.isascii()):
        return grid.spots("processing", columns)
    left = (columns - size) // 2
    label = [(name, "name")] + [("", "name")] * (size - 1)
    return grid.spots("processing", left) + label + grid.spots("processing", columns - size - left)


def _draw_shares(grid: _Raster, row: list[_Spot], shares: FloatArray) -> None:
    ramp = grid.glyphs["busy"]
    for column, share in enumerate(shares.tolist()):
        if share > 1e-6 and (row[column] == _IDLE or share > 0.5):
            level = min(max(round(share * len(ramp)), 1), len(ramp))
            row[column] = (ramp[level - 1], "busy")


def _bound_column(grid: _Raster) -> int:
    return min(max(grid.column(grid.chart.lower_bound), 0), grid.columns)


def _ruler(grid: _Raster, room: int, color: bool) -> list[str]:
    """Two lines: the time axis with its ticks and the bound, and the ticks' times."""
    chart = grid.chart
    rule, times = grid.spots("axis", grid.columns + 1), ""
    for time in chart.marks(grid.columns):
        column, label = grid.column(time), format_time(time)
        rule[column : column + 1] = grid.spots("tick")
        if (not times or column > len(times)) and column + len(label) <= room:
            times = times.ljust(column) + label
    rule[_bound_column(grid)] = (grid.glyphs["marker"], "bound")
    return [_paint(rule, color), times]


def _key_lines(grid: _Raster, rows: dict[int, list[_Spot]], room: int, color: bool) -> list[str]:
    chart, glyphs = grid.chart, grid.glyphs
    drawn = {role for row in rows.values() for _, role in row}
    keys = [(glyphs[role], role, role) for role in _ROLES[:4] if role in drawn]
    if "busy" in drawn:
        keys.append((glyphs["busy"], "busy", "little to fully busy"))
    keys.append((glyphs["marker"], "bound", chart.bound_label))
    entries = [f"{glyph} {meaning}" for glyph, _, meaning in keys]
    entries.append(chart.left_out(grid.max_machines))
    if not grid.unicode:
        entries = [entry.encode("ascii", "backslashreplace").decode() for entry in entries]
    pieces = [
        piece
        for entry in filter(None, entries)
        for piece in _wrap(entry.split(" "), room, " ")  # only a narrow terminal splits an entry
    ]
    lines = _wrap(pieces, room, "  ")
    # Colour after wrapping, since the codes take no room. Each glyph first occurs as its key.
    text = "\n".join(lines)
    for glyph, role, _ in keys:
        text = text.replace(glyph, _paint([(glyph, role)], color), 1)
    return text.split("\n")


def _wrap(words: list[str], room: int, space: str) -> list[str]:
    lines = words[:1]
    for word in words[1:]:
        if display_width(lines[-1] + space + word) <= room:
            lines[-1] += space + word
        else:
            lines.append(word)
    return lines


def _paint(spots: list[_Spot], color: bool) -> str:
    painted = []
    for role, run in groupby(spots, key=lambda spot: spot[1]):
        text = "".join(piece for piece, _ in run)
        tinted = color and role in _COLOURS
        painted.append(f"\x1b[38;5;{_COLOURS[role]}m{text}\x1b[0m" if tinted else text)
    return "".join(painted)
