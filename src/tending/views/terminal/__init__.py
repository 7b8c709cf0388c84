"""A Gantt chart made of characters, for a terminal.

`grid` cuts the time into columns, `lanes` fills them, and `footer` has the axis and the key.
"""

from tending.model import Schedule, display_width, read_count, ticks_of
from tending.solver import Result
from tending.views.shared.chart import Chart, chart_of
from tending.views.shared.wording import shortened
from tending.views.terminal.footer import key_lines, route_lines, ruler
from tending.views.terminal.grid import Grid, in_characters
from tending.views.terminal.lanes import draw_lanes, due_lane

_FEWEST_COLUMNS = 10


def text_gantt(
    schedule: Schedule | Result,
    *,
    width: int = 80,
    max_machines: int = 12,
    color: bool = False,
    unicode: bool = True,
    fold: bool | None = None,
    follow: str | int | None = None,
) -> str:
    """Return a Gantt chart as lines of text. It needs no extra.

    A lane whose jobs are too many to tell apart shows how busy it is in each column instead. With
    lots or due dates, a run is one named bar until there is room to name its pieces.

    Args:
        schedule: A schedule, or the result of `solve`.
        width: The most terminal columns that a line may take; the chart itself takes at least ten.
        max_machines: Only so many machines get a lane; a note counts the rest.
        color: Whether to use ANSI colours.
        unicode: If false, the text is pure ASCII, and job names that are not ASCII are left off.
        fold: As for `plot_gantt`.
        follow: As for `plot_gantt`. The order's runs are also listed under the chart.

    >>> import tending
    >>> plan = tending.lpt_schedule(tending.Instance({"gear": 6, "hub": 5}, machines=2))
    >>> print(text_gantt(plan, width=41, unicode=False))
    M1     >>>=======gear=======<<<   |
    M2           >>>======hub======<<<|
    Server >>>   >>>            <<<<<<|
           +-----+-----+-----+-----+--^
           0     2     4     6     8
           > load  = processing  < unload
           ^| lower bound 9
    """
    width = read_count("width", width, least=1)
    max_machines = read_count("max_machines", max_machines, least=1)
    chart = chart_of(schedule, fold, follow=follow)
    if chart.schedule.instance.jobs == 0:
        return "No jobs."
    shown = chart.first_lanes(max_machines)
    names = [chart.lanes[lane] for lane in shown]
    names = [shortened(in_characters(name, unicode), max(width // 5, 12)) for name in names]
    margin = max(map(display_width, names)) + 1
    columns = _columns(chart, max(width - margin - 1, _FEWEST_COLUMNS))
    grid = Grid(chart, chart.column_edges(columns), unicode, color, max_machines)

    rows = draw_lanes(grid, shown)
    lines = [
        name + " " * (margin - display_width(name)) + grid.paint(rows[lane])
        for name, lane in zip(names, shown, strict=True)
    ]
    if chart.runs and len(chart.due_marks.job):
        lines.append("Due".ljust(margin) + grid.paint(due_lane(grid, chart.runs)))
    room = max(width - margin, columns + 1)
    if max_machines < len(chart.machines):
        lines.insert(max_machines, "...")
    below = [*ruler(grid, room), *key_lines(grid, rows, room)]
    lines += [" " * margin + line for line in below] + route_lines(grid, margin + room)
    return "\n".join(line.rstrip() for line in lines)


def _columns(chart: Chart, room: int) -> int:
    """Give each tick equally many columns, so that the chart is exact, if that wastes little."""
    ticks = max(round(chart.length / ticks_of(chart.schedule.instance).tick), 1)
    exact = room // ticks * ticks
    return exact if exact >= _FEWEST_COLUMNS else room
