"""Pictures of schedules: text, Matplotlib plots, an offline web page and Jupyter's display.

The command imports this package for its text chart, so Matplotlib, Plotly, `theory` and `studies`
are loaded only inside the functions that use them.
"""

from tending.views.gantt import plot_gantt
from tending.views.guarantees import plot_guarantees
from tending.views.picture import check_picture_path, write_picture
from tending.views.profile import plot_profile
from tending.views.progress import plot_progress
from tending.views.sizing import plot_sizing
from tending.views.text import text_gantt
from tending.views.trace import plot_trace
from tending.views.wording import display_width, printable, time_text

__all__ = [
    "check_picture_path",
    "display_width",
    "plot_gantt",
    "plot_guarantees",
    "plot_profile",
    "plot_progress",
    "plot_sizing",
    "plot_trace",
    "printable",
    "text_gantt",
    "time_text",
    "write_picture",
]
