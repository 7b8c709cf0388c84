"""The lanes of a text chart."""

from itertools import groupby, pairwise, product

import numpy as np

from tending.model import display_width
from tending.views.shared.bars import NO_BARS, Bars, FloatArray, joined, stacked_shares
from tending.views.shared.calendars import TimeOff
from tending.views.shared.runs import Mask, Runs
from tending.views.terminal.grid import IDLE, Grid, Spot, in_characters

_COLUMNS_PER_JOB = 3  # what it takes to show a load, the processing and an unload

_Rows = dict[int, list[Spot]]


def draw_lanes(grid: Grid, shown: list[int]) -> _Rows:
    """The columns of each of these lanes."""
    chart, layers = grid.chart, grid.chart.layers
    rows = {lane: [IDLE] * (grid.columns + 1) for lane in shown}
    _draw_times_off(grid, rows, layers.calendars)
    if chart.followed and chart.runs:
        _draw_route(grid, rows, chart.runs, chart.followed.has_job)
    else:
        _draw_work(grid, rows)
    for row in rows.values():
        if row[grid.bound_column][1] in ("idle", *chart.off_labels):
            row[grid.bound_column] = grid.spots("bound")[0]
    return rows


def _draw_times_off(grid: Grid, rows: _Rows, calendars: list[TimeOff]) -> None:
    for off in calendars:
        own = [row for lane, row in rows.items() if lane in off.lanes]
        for row, (start, end) in product(own, off.each()):
            _fill(grid, row, off.kind, start, end)


def _draw_route(grid: Grid, rows: _Rows, runs: Runs, is_followed: Mask) -> None:
    """Draw the followed runs and their operations over all other work. Each gets a column."""
    layers = grid.chart.layers
    _draw_layer(grid, rows, "other", joined(layers.work, *layers.server_bars.values()))
    for role, bars in (*layers.operations.items(), ("processing", runs.bars)):
        for lane, start, end, job in bars.where(is_followed[bars.job]).each():
            first, last = _columns(grid, start, end)
            spots = grid.spots(role if role in layers.operations else _tint(grid, job))
            if lane in rows:
                rows[lane][first : max(last, first + 1)] = spots * max(last - first, 1)
    _draw_layer(grid, rows, "paused", grid.chart.of_followed(layers.phases["paused"]))
    _name_runs(grid, rows, runs, is_followed & np.isin(grid.chart.machine_lane, list(rows)))


def _draw_work(grid: Grid, rows: _Rows) -> None:
    """Draw each lane by job or by run if there is room, and else as its busy share by column."""
    chart, layers = grid.chart, grid.chart.layers
    job_lengths = layers.span("unload")[1] - layers.span("load")[0]
    jobs_fit = np.median(job_lengths) >= (_COLUMNS_PER_JOB - 1e-9) * grid.step
    most_operations = np.bincount(joined(*layers.operations.values()).lane).max(initial=0)
    in_run_bar = np.zeros(len(chart.machine_lane), bool)
    by_run: _Rows = {}
    if chart.runs:
        counts = np.bincount(chart.runs.bars.lane, minlength=len(chart.lanes))
        runs_fit = (counts > 0) & (counts * _COLUMNS_PER_JOB <= grid.columns)
        by_run = {lane: row for lane, row in rows.items() if runs_fit[lane]}
        in_run_bar = np.isin(chart.machine_lane, list(by_run))
        if jobs_fit:
            in_run_bar &= chart.runs.in_run_bar(1 / grid.step)
        _draw_runs(grid, by_run, chart.runs, in_run_bar)
    crowded = []
    if not jobs_fit:
        crowded = [lane for lane in rows if lane not in by_run]
    elif most_operations > grid.columns:
        crowded = [lane for lane in rows if lane >= len(chart.machines)]
    if roomy := {lane: row for lane, row in rows.items() if lane not in crowded}:
        for role in "travel", "changeover":
            _draw_layer(grid, roomy, role, layers.server_bars.get(role, NO_BARS))
        _draw_layer(grid, roomy, "changeover", layers.phases["changeover"])
        _draw_jobs(grid, roomy, in_run_bar)
    if crowded:
        work = layers.work.where(layers.work.lane < grid.max_machines)
        shares = stacked_shares(len(chart.lanes), layers.server_bars | {"work": work}, grid.edges)
        for lane in crowded:
            _draw_shares(grid, rows[lane], shares["work"][lane])
    if chart.runs:
        _name_runs(grid, by_run, chart.runs, in_run_bar)


def _fill(grid: Grid, row: list[Spot], role: str, start: float, end: float) -> None:
    """Fill an interval's columns. A very short one gets none, as a column would overstate it."""
    first, last = _columns(grid, start, end)
    row[first:last] = grid.spots(role, last - first)


def _columns(grid: Grid, start: float, end: float) -> tuple[int, int]:
    """An interval's range of columns, clipped: an infeasible job may reach beyond the chart."""
    first, last = (min(max(grid.column(time), 0), grid.columns) for time in (start, end))
    return first, last


def _draw_layer(grid: Grid, rows: _Rows, role: str, bars: Bars) -> None:
    for lane, start, end, _ in bars.where(np.isin(bars.lane, list(rows))).each():
        _fill(grid, rows[lane], role, start, end)


def _draw_runs(grid: Grid, rows: _Rows, runs: Runs, in_run_bar: Mask) -> None:
    """Draw the runs of the jobs `in_run_bar`."""
    layers, bars = grid.chart.layers, runs.bars.where(in_run_bar[runs.bars.job])
    for lane, start, end, job in bars.each():
        _fill(grid, rows[lane], _tint(grid, job), start, end)
    _draw_layer(grid, rows, "wait", runs.machine_bars(in_run_bar, 2 * grid.step)["standstill"])
    _draw_times_off(grid, rows, [off for off in layers.calendars if off.is_on_top])
    for role in "paused", "changeover":
        _draw_layer(grid, rows, role, layers.phases[role])


def _name_runs(grid: Grid, rows: _Rows, runs: Runs, in_run_bar: Mask) -> None:
    """Write as much of each run's name as fits on its bar, and mark its end if it is late."""
    for lane, start, end, job in runs.bars.where(in_run_bar[runs.bars.job]).each():
        first, last = _columns(grid, start, end)
        late = int(runs.book.run_of(job).late_by > 0 and last - first > 1)  # the mark's columns
        labels = (in_characters(label, grid.unicode) for label in runs.labels(job, cut_mark=""))
        label = next((x for x in labels if display_width(x) < last - first - late), "")
        spots = [(grid.glyphs["start mark"], _tint(grid, job)), *_written(label)][: last - first]
        _overwrite(grid, rows[lane], first, spots)
        _overwrite(grid, rows[lane], last - late, grid.spots("late", late))


def due_lane(grid: Grid, runs: Runs) -> list[Spot]:
    """A mark at each due date and, where there is room after it, the orders that are due then."""
    titles: dict[int, list[str]] = {}
    for _, due, _, job in grid.chart.due_marks.each():
        titles.setdefault(grid.column(due), []).append(runs.first_word(job))
    row = [IDLE] * (grid.columns + 1)
    for column, following in pairwise([*sorted(titles), grid.columns + 2]):
        names = [in_characters(title, grid.unicode) for title in titles[column]]
        labels = ", ".join(names), f"{names[0]} +{len(names) - 1}" if names[1:] else ""
        label = next((x for x in labels if display_width(x) + 2 <= following - column), "")
        row[column : column + 1 + display_width(label)] = grid.spots("due") + _written(label)
    return row


def _draw_jobs(grid: Grid, rows: _Rows, in_run_bar: Mask) -> None:
    """Draw each job from its load on, and its operations in the same columns of their servers.

    The jobs `in_run_bar` have been drawn in their machines' lanes already.
    """
    layers = grid.chart.layers
    started, loaded = layers.span("load")
    done, unloading = layers.span("wait")
    loader, unloader = layers.server_lane("load"), layers.server_lane("unload")
    jobs = layers.on_machines("job")
    has_server_load = layers.server_span("load")[1] > started
    pauses: dict[int, list[tuple[int, int]]] = {}
    for _, start, end, job in layers.machine_bars["paused"].each():
        pauses.setdefault(job, []).append(_columns(grid, start, end))
    lanes = np.stack([jobs.lane, loader[jobs.job], unloader[jobs.job]])
    for lane, _, end, job in jobs.where(np.isin(lanes, list(rows)).sum(axis=0) > 0).each():
        first = min(grid.column(started[job]), grid.columns - 1)
        last = max(grid.column(end), first + 1)
        # An operation gets a column however short it is, and processing what then remains.
        load = max(grid.column(loaded[job]) - first, int(loaded[job] > started[job]))
        unload = max(last - grid.column(unloading[job]), int(end > unloading[job]))
        if loader[job] in rows and has_server_load[job]:
            rows[loader[job]][first : first + load] = grid.spots("load", load)
        if unloader[job] in rows:
            rows[unloader[job]][last - unload : last] = grid.spots("unload", unload)
        if lane in rows and not in_run_bar[job]:
            wait = grid.column(unloading[job]) - grid.column(done[job])
            paused = {x - first for span in pauses.get(job, ()) for x in range(*span)}
            spots = _job(grid, job, last - first, (load, wait, unload), paused)
            _overwrite(grid, rows[lane], first, spots)


def _job(
    grid: Grid, job: int, columns: int, asked: tuple[int, int, int], paused: set[int]
) -> list[Spot]:
    """One job, drawn so many columns wide. `paused` has the offsets at which it pauses.

    `asked` says how many columns the load, the wait and the unload should get if there is room.
    """
    load, wait, unload = asked
    if columns == 1:  # a lone load or unload would look like half a job
        load = unload = 0
    load = min(load, columns - min(unload, 1))
    unload = min(unload, columns - load)
    # A job without a load opens with a mark, or it would merge with the job before it.
    opening = grid.spots("load", load) or [(grid.glyphs["start mark"], "processing")]
    opening = opening[: columns - unload]
    room = columns - len(opening) - unload
    late = grid.spots("late", min(room, int(grid.chart.schedule.late_by[job] > 0)))
    waiting = grid.spots("wait", min(wait, room) - len(late))  # the mark takes its last column
    middle: list[Spot] = []
    between = range(len(opening), len(opening) + room - len(late) - len(waiting))
    for is_paused, stretch in groupby(between, key=paused.__contains__):
        size = len(list(stretch))
        middle += grid.spots("paused", size) if is_paused else _processing(grid, job, size)
    return opening + middle + waiting + late + grid.spots("unload", unload)


def _overwrite(grid: Grid, row: list[Spot], first: int, spots: list[Spot]) -> None:
    """Put a job in a lane. If it overlaps a name, erase the lane's names rather than split one."""
    if any(role == "name" for _, role in row[first : first + len(spots)]):
        row[:] = [grid.spots("processing")[0] if spot[1] == "name" else spot for spot in row]
    row[first : first + len(spots)] = spots


def _processing(grid: Grid, job: int, columns: int) -> list[Spot]:
    """A stretch of a job's processing, with its name if that fits."""
    name, role = grid.chart.name(job), _tint(grid, job)
    size = display_width(name)
    if not 0 < size <= columns or not (grid.unicode or name.isascii()):
        return grid.spots(role, columns)
    left = (columns - size) // 2
    return grid.spots(role, left) + _written(name) + grid.spots(role, columns - size - left)


def _tint(grid: Grid, job: int) -> str:
    layers = grid.chart.layers
    return list(layers.tints)[layers.processing_layer[job]] if grid.color else "processing"


def _written(name: str) -> list[Spot]:
    size = display_width(name)
    return ([(name, "name")] + [("", "name")] * size)[:size]


def _draw_shares(grid: Grid, row: list[Spot], shares: FloatArray) -> None:
    ramp = grid.glyphs["busy"]
    for column, share in enumerate(shares.tolist()):
        if share > 1e-6 and (row[column] == IDLE or share > 0.5):
            level = min(max(round(share * len(ramp)), 1), len(ramp))
            row[column] = (ramp[level - 1], "busy")
