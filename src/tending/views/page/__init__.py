"""Self-contained web pages: a plan with a chart to zoom and hover over, and a sizing report."""

import json
from html import escape
from importlib.resources import files

from tending.model import Schedule, printable, require
from tending.solver import Result
from tending.studies import CellSize, Sizing
from tending.studies.rows import rate_title, row_cells
from tending.studies.sizing import other_servers
from tending.views.shared import palette
from tending.views.shared.bars import SHARES_NOTE, Bars
from tending.views.shared.chart import Chart, chart_of
from tending.views.shared.dates import wall_clock
from tending.views.shared.summary import caption, paragraph_html, summary_html, table_html
from tending.views.shared.wording import axis_title, shortened

# The browser itself keeps the page offline, whatever a later Plotly might ask for.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_LONGEST_LANE_NAME = 24
_ROWS_PER_TABLE = 500  # a long list is cut up, so that only the part in view is laid out


def plan_page(subject: Schedule | Result) -> str:
    """The summary, the Gantt chart and each server's to-do list."""
    plotly = require("plotly.offline", "plot").get_plotlyjs()
    chart = chart_of(subject)
    # Without "<", no name can close the script element or open a comment in it.
    data = json.dumps(_chart_data(chart), separators=(",", ":")).replace("<", "\\u003c")
    body = f"""<h1>Schedule</h1>
{summary_html(subject)}
<div id="chart" role="img" aria-label="Gantt chart"></div>
<p class="hint">Drag to zoom, double-click to zoom out, and point at a bar for its times.</p>
<p id="crowded">{SHARES_NOTE}.</p>
<noscript><p>The chart needs JavaScript.</p></noscript>
<p>{chart.left_out()}</p>
{_to_do_lists(chart)}
<script type="application/json" id="plan">{data}</script>
<script>{plotly}</script>
<script>{_asset("page.js")}</script>"""
    return _document(f"Schedule: {caption(subject)}", body)


def sizing_page(sizing: Sizing, svg: str) -> str:
    """The findings, the plot as SVG, and the table."""
    unit = sizing.rows[0].schedule.instance.unit
    header = ["Machines", axis_title("Makespan", unit), axis_title("Lower bound", unit), "Status"]
    header += ["Machines busy", "Server busy", printable(rate_title(sizing.rows[0])).capitalize()]

    def table(rows: tuple[CellSize, ...]) -> str:
        return table_html(header, list(map(row_cells, rows)), "list")

    parts = ["<h1>How many machines?</h1>", *(paragraph_html([line]) for line in sizing.findings())]
    parts += [f"<figure>{svg[svg.index('<svg') :]}</figure>", table(sizing.rows)]
    for title, rows in other_servers(sizing).items():
        servers = "a second server" if rows is sizing.two_servers else f"a {title}"
        parts += [f"<h2>With {servers}</h2>", table(rows)]
    return _document("How many machines?", "\n".join(parts))


def _chart_data(chart: Chart) -> dict[str, object]:
    """What page.js draws from; the lists from `names` on have one entry per job."""
    schedule, layers = chart.schedule, chart.layers
    centre, height = chart.lane_geometry()
    present, family = layers.present(), schedule.instance.family
    groups = {"held": layers.held, "served": layers.served, "marks": layers.marks}
    return {
        "colours": {layer: layers.colour(layer) for layer in present}
        | {"break": palette.SHADE, "bound": palette.BOUND, "now": palette.INK},
        "extents": {layer: palette.extent(layer) for layer in present},
        "unit": printable(chart.unit or ""),
        "timeTitle": chart.time_title,
        "clock": chart.clock.origin and wall_clock(chart.clock, chart.origin, chart.end),
        "now": chart.now,
        "range": [chart.origin, chart.end + (chart.end - chart.origin) / 100],
        "end": chart.end,
        "bound": {"time": chart.lower_bound, "label": chart.bound_label},
        "breaks": chart.breaks,
        "machines": len(chart.machines),
        "lanes": {
            "name": chart.lanes,
            "title": [shortened(name, _LONGEST_LANE_NAME) for name in chart.lanes],
            "centre": centre.tolist(),
            "height": height.tolist(),
        },
        "layers": present,
        "families": list(layers.families),
        **{
            group: {layer: _columns(bars) for layer, bars in own.items() if layer in present}
            for group, own in groups.items()
        },
        "names": [chart.name(job) for job in range(schedule.instance.jobs)],
        "family": family and list(map(printable, family)),
        "lateBy": None if schedule.instance.due is None else schedule.late_by.tolist(),
    }


def _columns(bars: Bars) -> dict[str, list[float]]:
    return {name: column.tolist() for name, column in bars._asdict().items()}


def _to_do_lists(chart: Chart) -> str:
    """For each server, its operations and breaks in time order."""
    now = chart.schedule.instance.now
    tasks: dict[int, list[tuple[float, float, str, str, str]]] = {
        lane: [(start, end, "break", "", "") for start, end in chart.breaks if end > now]
        for lane in range(len(chart.machines), len(chart.lanes))
    }
    family = chart.schedule.instance.family
    for phase, bars in chart.layers.operations.items():
        for lane, start, end, job in bars.each():
            action = phase
            if family and phase == "changeover":
                action = f"change over to {printable(family[job])}"
            machine = chart.machines[chart.lane[job]]
            tasks[lane].append((start, end, action, chart.name(job), machine))

    header = [*(axis_title(x, chart.moment_unit) for x in ("From", "To")), "Do", "Job", "Machine"]
    kind = "list to-do" + " dated" * bool(chart.clock.origin)
    parts = []
    for lane, own in tasks.items():
        own.sort(key=lambda task: task[0])
        rows = [[chart.moment(start), chart.moment(end), *rest] for start, end, *rest in own]
        parts.append(f"<h2>{chart.lanes[lane]}'s to-do list</h2>")
        for first in range(0, len(rows), _ROWS_PER_TABLE):
            table = table_html(header, rows[first : first + _ROWS_PER_TABLE], kind)
            parts.append(f'<div class="{"later" if first else "first"}">{table}</div>')
        if not rows:
            parts.append("<p>Nothing to do.</p>")
    return "\n".join(parts)


def _document(title: str, body: str) -> str:
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{escape(title)}</title>
<style>{_asset("page.css")}</style>
</head>
<body>
{body}
</body>
</html>
"""


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text(encoding="utf-8")
