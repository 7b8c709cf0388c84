"""Axis marks that leave each other room. Importing this module imports Matplotlib."""

from matplotlib.axes import Axes
from matplotlib.ticker import Locator

from tending.model import format_time
from tending.views.shared.bars import FloatArray
from tending.views.shared.chart import Chart, round_times


class LaneLocator(Locator):
    """A tick for each lane whose name has room; the servers' names take precedence."""

    def __init__(self, ax: Axes, centre: FloatArray, machines: int) -> None:
        self._ax, self._centre, self._machines = ax, centre, machines

    def __call__(self) -> list[float]:
        """The heights of the lanes to be named."""
        ax = self._ax
        low, high = sorted(ax.get_ylim())
        least_gap = 12 * ax.figure.dpi / 72 * (high - low) / ax.bbox.height
        servers: list[float] = []
        for y in self._centre[self._machines :].tolist():
            if not servers or y - servers[-1] >= least_gap:
                servers.append(y)
        step = int(round_times(0, 10 * least_gap, 10, whole=True)[1]) if least_gap > 1 else 1
        lanes = [0, *range(max(step - 1, 1), self._machines, step)] if self._machines else []
        machines: list[float] = []
        for y in self._centre[lanes].tolist():
            if (not machines or y - machines[-1] >= least_gap) and servers[0] - y >= least_gap:
                machines.append(y)
        return [y for y in machines + servers if low <= y <= high]


class TimeLocator(Locator):
    """Ticks on an axis with dates or folds: at round times of day, at midnights, or after folds."""

    def __init__(self, chart: Chart) -> None:
        self._chart = chart

    def __call__(self) -> list[float]:
        """The values to be marked."""
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        return self._chart.marks_between(low, high, min(self.axis.get_tick_space() // 2, 12))


class NumberLocator(Locator):
    """Ticks at round numbers, far enough apart for all of their digits."""

    def __init__(self, *, whole: bool) -> None:
        self._whole = whole

    def __call__(self) -> list[float]:
        """The values to be marked."""
        assert self.axis is not None
        low, high = sorted(self.axis.get_view_interval())
        most = self.axis.get_tick_space()  # of labels 3 em wide, or 2 em high
        ticks = round_times(low, high, min(most, 14), whole=self._whole)
        if getattr(self.axis, "axis_name", "") == "x" and ticks:
            ems = 0.65 * max(len(format_time(tick)) for tick in ticks) + 1
            ticks = round_times(low, high, min(int(most * 3 / ems), most, 14), whole=self._whole)
        return ticks
