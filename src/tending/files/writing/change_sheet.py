"""The sheet Changes: what a replanning means for each work order, and then for the whole plan."""

from tending.files.writing.grids import SHORT_DATE, Grid, point_header, points
from tending.model import Instance, clock_of
from tending.solver.replanning.changes import PlanChanges, general_news


def change_sheet(changes: PlanChanges, instance: Instance) -> Grid:
    """A row for each order that has news. No header may be one that a reader takes for a time."""
    orders, clock = changes.work_orders, clock_of(instance)
    ends = points(instance, [order.end for order in orders])
    old_ends = points(instance, [order.was_end for order in orders])
    rows: list[tuple[object, ...]] = [
        (order.change, order.name, order.text(clock, with_end=False), end, was_end)
        for order, end, was_end in zip(orders, ends, old_ends, strict=True)
    ]
    for label, lines in general_news(changes).items():
        rows += [(label, None, line, None, None) for line in lines]
    titles = [point_header(title, instance, instance.unit) for title in ("done", "was to be done")]
    return Grid(["change", "order", "news", *titles], rows, date_format=SHORT_DATE)
