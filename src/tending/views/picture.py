"""Write a picture to a file whose suffix chooses the format."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterable
from typing import TYPE_CHECKING

from tending.files.raw.atomic import PathLike, as_path, check_writable, write_atomically
from tending.model import Schedule, TendingError, require
from tending.solver import Result
from tending.views.plots.gantt import gantt_size, plot_gantt
from tending.views.plots.sizing import SIZING_SIZE, plot_sizing
from tending.views.shared.chart import chart_of, check_kind

if TYPE_CHECKING:
    from tending.studies import Sizing

_PICTURE_FORMATS = ("png", "svg", "pdf", "html")
# These keep text searchable, and make a file the same from run to run.
_SETTINGS: dict[str, dict[str, object]] = {
    "png": {"svg.fonttype": "path"},
    "svg": {"svg.fonttype": "none", "svg.hashsalt": "tending"},
    "pdf": {"svg.fonttype": "path", "pdf.fonttype": 42},
}
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def check_picture_path(
    path: PathLike, inputs: Iterable[PathLike] = (), *, of_plan: bool = False
) -> None:
    """Raise now what `write_picture` would raise later about the path or a missing extra."""
    if _picture_format(path) != "html" or not of_plan:
        require("matplotlib", "plot")
    check_writable(path, inputs)


def write_picture(
    subject: Schedule | Result | Sizing,
    path: PathLike,
    *,
    fold: bool | None = None,
    follow: str | int | None = None,
) -> None:
    """Write a Gantt chart or the plot of a sizing.

    This needs the extra `plot`, except for a plan's HTML page. No window opens, and the file is
    written whole or not at all.

    Args:
        subject: A schedule, or the result of `solve` or `studies.size_cell`.
        path: Ends in .png, .svg or .pdf for a plot, or in .html for a page that works offline.
        fold: As for `plot_gantt`. On the page it can be switched.
        follow: As for `plot_gantt`. The page opens with that order chosen.
    """
    from tending.studies import Sizing
    from tending.views.page import plan_page, sizing_page

    check_kind(subject, (Schedule, Result, Sizing), "a Schedule, a Result or a Sizing")
    kind = _picture_format(path)
    check_writable(path)
    if kind != "html":
        data = _plot(subject, kind, fold, follow)
    elif isinstance(subject, Sizing):
        data = sizing_page(subject, _plot(subject, "svg").decode()).encode()
    else:
        data = plan_page(subject, fold, follow).encode()
    write_atomically(path, data)


def _picture_format(path: PathLike) -> str:
    kind = as_path(path).suffix.lower().removeprefix(".")
    if kind not in _PICTURE_FORMATS:
        raise TendingError(
            f"{path} does not say what picture to write. End it in .png, .svg, .pdf or .html."
        )
    return kind


def _plot(
    subject: Schedule | Result | Sizing,
    kind: str,
    fold: bool | None = None,
    follow: str | int | None = None,
) -> bytes:
    """Draw on a bare Figure: pyplot would choose a GUI toolkit and keep the figure alive."""
    size = (
        gantt_size(chart_of(subject, follow=follow))
        if isinstance(subject, Schedule | Result)
        else SIZING_SIZE
    )
    buffer = io.BytesIO()
    with require("matplotlib", "plot").rc_context(_SETTINGS[kind]), warnings.catch_warnings():
        if kind == "svg":  # glyphs are only measured here; the viewer's fonts draw them
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = require("matplotlib.figure", "plot").Figure(figsize=size, layout="constrained")
        if isinstance(subject, Schedule | Result):
            plot_gantt(subject, figure.subplots(), fold=fold, follow=follow)
        else:
            plot_sizing(subject, figure.subplots())
        figure.savefig(buffer, format=kind, dpi=150, metadata=_UNDATED.get(kind))
    return buffer.getvalue()
