"""Self-contained web pages: a plan for the shop floor, and a sizing report.

`lists` and `changes` make the tables, and `data` makes the JSON that the scripts read. In the
browser, axis.js has the time axis, chart.js draws the chart, and page.js has the controls.
"""

import json
from collections.abc import Sequence
from html import escape
from importlib.resources import files

from tending.model import (
    Schedule,
    headline,
    moment_text,
    order_book,
    printable,
    verdict,
    violations,
)
from tending.solver import Result
from tending.studies import CellSize, Sizing
from tending.studies.rows import rate_title, row_cells
from tending.studies.sizing import other_servers
from tending.views.page.changes import changes_html
from tending.views.page.data import chart_data, days
from tending.views.page.lists import Listing, machine_lists, order_lists, server_lists
from tending.views.shared.bars import SHARES_NOTE
from tending.views.shared.chart import Chart, chart_of
from tending.views.shared.summary import caption, paragraph_html, summary_html, table_html
from tending.views.shared.wording import axis_title

# With this policy, the browser refuses any network request by the page.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_SCRIPTS = ("axis.js", "chart.js", "page.js")
_MOST_MACHINES_ABOVE_CHART = 12


def plan_page(subject: Schedule | Result, fold: bool | None = None, follow: object = None) -> str:
    """The verdict, the orders, each machine's runs, the chart and each server's to-do list."""
    chart = chart_of(subject, fold=True, follow=follow)
    title, figures = caption(subject), summary_html(subject)
    if not len(chart.machine_lane):
        return _document(title, f"<h1>{title}</h1>{figures}{changes_html(subject)}")
    orders, machines, servers = order_lists(chart), machine_lists(chart), server_lists(chart)
    is_folded = chart.runs is not None if fold is None else fold
    data = chart_data(chart) | {"lists": [each.rows for each in (*orders, *machines, *servers)]}
    # Without "<", no name can close the script element or open a comment in it.
    plan = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    # The figures lead if they list violations, or if the plan has neither orders nor dates.
    is_infeasible = isinstance(subject, Schedule) and bool(violations(subject))
    figures_lead = is_infeasible or not (chart.runs or chart.clock.origin)
    if figures_lead:
        heading, footer = f"<h1>{escape(title)}</h1>{figures}", ""
    else:
        title = printable(" ".join(verdict(order_book(chart.schedule))))
        heading = _heading(chart, title)
        footer = f"<details><summary>How good is this plan?</summary>{figures}</details>"
    runs, gantt = _section("machines", "Next on each machine", machines), _chart(chart, is_folded)
    is_chart_first = figures_lead or len(machines) > _MOST_MACHINES_ABOVE_CHART
    parts = [
        heading,
        _filters(chart),
        _section("orders", "Orders", orders) if orders else "",
        changes_html(subject),
        *((gantt, runs) if is_chart_first else (runs, gantt)),
        _section("servers", "To do", servers),
        footer,
        f'<script type="application/json" id="plan">{plan}</script>',
        *(f"<script>{_asset(name)}</script>" for name in _SCRIPTS),
    ]
    return _document(title, "\n".join(parts))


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


def _heading(chart: Chart, title: str) -> str:
    instance = chart.schedule.instance
    start = moment_text(chart.clock, instance.now)
    about = headline(instance) + (f", from {start}" if instance.now or instance.starts_at else "")
    kind = "late" if chart.schedule.late_by.any() else "plain"
    return f'<h1 class="{kind}">{escape(title)}</h1><p class="hint">{escape(printable(about))}</p>'


def _filters(chart: Chart) -> str:
    """The form is hidden until the script shows it, since it does nothing without JavaScript."""

    def choice(name: str, everything: str, labels: Sequence[str]) -> str:
        options = "".join(f'<option value="{k}">{escape(x)}</option>' for k, x in enumerate(labels))
        attributes = f'id="{name}" aria-label="{name}"' + (" hidden" if len(labels) < 2 else "")
        return f'<select {attributes}><option value="">{everything}</option>{options}</select>'

    find = "Find an order" if chart.runs else "Find a job"
    return f"""<form id="filters" hidden>
<input id="find" type="search" placeholder="{find}" aria-label="{find}" autocomplete="off">
{choice("machine", "All machines", chart.machines)}
{choice("operator", "All operators", chart.servers)}
{choice("day", "All days", [label for label, _, _ in days(chart)])}
<button type="reset">Clear</button>
</form>
<noscript><p>The chart, the filters and the rest of each list need JavaScript.</p></noscript>"""


def _section(name: str, title: str, lists: list[Listing]) -> str:
    body = "\n".join(each.html() for each in lists)
    return f'<section id="{name}"><h2>{title}</h2><div class="lists">{body}</div></section>'


def _chart(chart: Chart, is_folded: bool) -> str:
    buttons = {"earlier": "&larr;", "later": "&rarr;", "zoom out": "&minus;", "zoom in": "+"}
    buttons |= {"show all": "Show all", "save": "Save as PNG"}
    tools = "".join(
        f'<button aria-label="{name}">{text}</button>' for name, text in buttons.items()
    )
    box = '<input id="fold" type="checkbox"' + (" checked" if is_folded else "") + ">"
    switch = f"<label{'' if chart.folds.spans else ' hidden'}>{box} Fold closed times</label>"
    return f"""<section id="gantt" hidden><h2>Chart</h2>
<div id="tools">{tools}{switch}</div>
<div id="frame"><svg id="chart" role="img" aria-label="Gantt chart"></svg></div>
<div id="tip" hidden></div>
<p class="hint" id="help">Point at a bar for its times, and click it to find its order.
Drag to zoom, or on a touch screen to move.</p>
<p class="hint" id="crowded" hidden>{SHARES_NOTE}.</p><p class="hint">{chart.left_out()}</p>
</section>"""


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
