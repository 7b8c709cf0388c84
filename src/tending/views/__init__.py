"""Pictures of schedules.

Begin at `shared.chart`, which lays a schedule out in lanes and bars. Four media draw that layout:
`terminal` (text), `plots` (Matplotlib), `page` (an HTML file) and `notebook` (Jupyter). `picture`
chooses the medium for a file.

The command imports this package for its text chart, so Matplotlib, `theory` and `studies`
are loaded only inside the functions that use them.
"""

from tending.views.picture import write_picture
from tending.views.plots.gantt import plot_gantt
from tending.views.plots.guarantees import plot_guarantees
from tending.views.plots.profile import plot_profile
from tending.views.plots.progress import plot_progress
from tending.views.plots.sizing import plot_sizing
from tending.views.plots.trace import plot_trace
from tending.views.terminal import text_gantt

__all__ = [
    "plot_gantt",
    "plot_guarantees",
    "plot_profile",
    "plot_progress",
    "plot_sizing",
    "plot_trace",
    "text_gantt",
    "write_picture",
]
