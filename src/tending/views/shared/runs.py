"""Runs in a Gantt chart: each is one named bar, until there is room to name its pieces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from tending.model import (
    OrderBook,
    WorkOrder,
    clock_of,
    due_text,
    moment_text,
    order_book,
    printable,
    status_text,
    with_count,
)
from tending.views.shared.bars import Bars, FloatArray, joined, sorted_bars
from tending.views.shared.calendars import split_at
from tending.views.shared.layers import Layers

Mask = NDArray[np.bool_]

MOST_DUE_MARKS = 60  # More marks would hide the bars.
STANDSTILL_KEY = "pale: machine idle within a run"

_LONGEST_NAME = 16  # A piece with room for so many characters is drawn, whatever its name.
_SHORTEST_LABEL = 3


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of a chart's schedule. The `job` of a run's bar is its first."""

    layers: Layers

    @property
    def book(self) -> OrderBook:
        """The orders and the runs."""
        return order_book(self.layers.schedule)

    @cached_property
    def bars(self) -> Bars:
        """Each run from its first load to its last unload."""
        rows = [(run.start, run.end) for run in self.book.runs]
        start, end = np.array(rows, np.float64).T
        first = np.array([run.jobs[0] for run in self.book.runs], np.int64)
        return sorted_bars(self.layers.machine_lane[first], start, end, first)

    @cached_property
    def label_room(self) -> Bars:
        """The `bars`, each cut to its longest part that no downtime covers."""
        covering = [off for off in self.layers.calendars if off.is_on_top]
        return split_at(self.bars, covering)[0].longest_of_each_job()

    @cached_property
    def standstills(self) -> Bars:
        """The times within a run at which a piece is paused or waits, or the machine is empty."""
        layers, sequence = self.layers, self.book.sequence
        same_run = np.diff(self.book.run_of_job[sequence]) == 0
        old, new = sequence[:-1][same_run], sequence[1:][same_run]
        start, end = layers.span("job")
        empty = Bars(layers.machine_lane[old], end[old], start[new], old)
        return joined(layers.phases["wait"], layers.phases["paused"], empty)

    @cached_property
    def scale_needed(self) -> FloatArray:
        """For each run, the zoom at which its pieces are drawn, in characters per unit of time."""
        book, work = self.book, self.layers.phases["processing"]
        total = np.bincount(book.run_of_job[work.job], work.end - work.start, len(book.runs))
        typical = total / np.bincount(book.run_of_job)
        names = [min(len(book.job_title(run.jobs[-1])), _LONGEST_NAME) + 1 for run in book.runs]
        scale: FloatArray = names / np.maximum(typical, 1e-12)
        return scale

    def in_run_bar(self, scale: float) -> Mask:
        """Which jobs are drawn only as part of their run's bar. See `scale_needed`."""
        return (self.scale_needed > scale)[self.book.run_of_job]

    def machine_bars(self, in_run_bar: Mask, shortest_standstill: float) -> dict[str, Bars]:
        """`Layers.machine_bars` in drawing order, with runs in place of the jobs `in_run_bar`."""
        layers = self.layers
        on_top = {name: layers.machine_bars[name] for name in ("paused", "changeover")}
        below = {
            name: bars.where(~in_run_bar[bars.job])
            for name, bars in layers.machine_bars.items()
            if name not in on_top
        }
        runs = self.bars.where(in_run_bar[self.bars.job])
        for number, name in enumerate(layers.tints):
            below[name] = joined(
                below[name], runs.where(layers.processing_layer[runs.job] == number)
            )
        still = self.standstills
        is_drawn = in_run_bar[still.job] & (still.end - still.start >= shortest_standstill)
        return below | {"standstill": still.where(is_drawn)} | on_top

    def labels(self, job: int, cut_mark: str = ".") -> list[str]:
        """What to write on the bar of a job's run, from the fullest to the shortest."""
        run, word = self.book.run_of(job), self.first_word(job)
        names = printable(run.title), word
        labels = [text for name in names for text in (with_count(name, len(run.jobs)), name)]
        if word.isalpha():  # Only words are cut: a part of a number would be another number.
            lengths = range(min(len(word) - 1, _LONGEST_NAME), _SHORTEST_LABEL - 1, -1)
            labels += [word[: length - len(cut_mark)] + cut_mark for length in lengths]
        return list(dict.fromkeys(labels))

    def first_word(self, job: int) -> str:
        """The first word of the title of a job's run, which is often the order's number."""
        title = printable(self.book.run_of(job).title)
        return title.split(" ")[0] or title

    @cached_property
    def due_marks(self) -> Bars:
        """A bar of no length at each due date shown, in the lane of the order's critical job."""
        first, last = self.layers.window
        orders = [x for x in self.book.orders if x.due is not None and first <= x.due <= last]
        job = np.array([order.critical_job for order in orders], np.int64)
        due = np.array([order.due for order in orders], np.float64)
        return Bars(self.layers.machine_lane[job], due, due, job)


def order_line(book: OrderBook, order: WorkOrder) -> str:
    """What an order's row says: when it is done, and how late that is or when it is due."""
    clock = clock_of(book.instance)
    done = f"done {moment_text(clock, order.end)}"
    if order.late_by:
        return f"{done}, {status_text(book, order)}"
    return done if order.due is None else f"{done}, due {due_text(clock, order.due)}"
