"""The sheet Changes: what a replanning means for each work order, and then for the whole plan."""

from tending.files.writing.grids import Grid, point_header, points
from tending.model import Instance, clock_of
from tending.solver.replanning.changes import PlanChanges, general_news


def change_sheet(changes: PlanChanges, instance: Instance) -> Grid:
    """A row for each order of which there is news. The readers take no header here for a time."""
    orders, clock = changes.work_orders, clock_of(instance)
    ends = [points(instance, [getattr(x, key) for x in orders]) for key in ("end", "was_end")]
    rows: list[tuple[object, ...]] = [
        (order.change, order.name, order.text(clock, with_end=False), end, was_end)
        for order, end, was_end in zip(orders, *ends, strict=True)
    ]
    for label, lines in general_news(changes).items():
        rows += [(label, None, line, None, None) for line in lines]
    titles = [point_header(title, instance, instance.unit) for title in ("done", "was to be done")]
    return Grid(["change", "order", "news", *titles], rows, date_format="ddd d mmm hh:mm")
