"""What a Gantt chart shows, whichever way it is drawn: lanes, bars, breaks and the bound."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tending.bounds import lower_bound as best_bound
from tending.model import (
    IntArray,
    Schedule,
    TendingError,
    Time,
    counted,
    format_time,
    job_name,
    operations,
    quoted,
)
from tending.solver import Result
from tending.views.shared.palette import PHASES
from tending.views.shared.wording import printable, time_text

FloatArray = NDArray[np.float64]

SHARES_NOTE = "Crowded lanes show shares of time"

# Past this many machines, those without a job get no lane.
_MOST_LANES_WITH_IDLE = 12


class Bars(NamedTuple):
    """Intervals of positive length as parallel arrays, ordered by lane and then by time."""

    lane: IntArray
    start: FloatArray
    end: FloatArray
    job: IntArray

    def where(self, keep: NDArray[np.bool_] | IntArray | slice) -> "Bars":
        """The bars that a mask, a list of indices or a slice picks."""
        return Bars(self.lane[keep], self.start[keep], self.end[keep], self.job[keep])

    def between(self, left: float, right: float) -> "Bars":
        """The bars that reach into a span of time."""
        return self.where((self.end > left) & (self.start < right))

    def each(self) -> Iterator[tuple[int, float, float, int]]:
        """Each bar's lane, start, end and job, as plain numbers."""
        return zip(*(column.tolist() for column in self), strict=True)


@dataclass(frozen=True)
class Chart:
    """A schedule laid out in lanes: the machines from the top, then the servers."""

    schedule: Schedule
    lower_bound: Time
    machines: tuple[str, ...]
    servers: tuple[str, ...]
    lane: IntArray  # the machine lane of each job
    loaded: FloatArray  # when each job's load ends
    breaks: tuple[tuple[float, float], ...]  # merged, and cut to the time shown
    origin: float  # the time shown is origin..end, which is never empty
    end: float

    @property
    def lanes(self) -> tuple[str, ...]:
        """The names of all lanes."""
        return self.machines + self.servers

    @property
    def unit(self) -> str | None:
        """The user's unit of time."""
        return self.schedule.instance.unit

    @property
    def whole(self) -> bool:
        """Whether all times are whole numbers."""
        return isinstance(self.schedule.makespan, int)

    @property
    def bound_label(self) -> str:
        """The legend's words for the lower bound."""
        return f"lower bound {time_text(self.lower_bound, self.unit)}"

    def first_lanes(self, machines: int) -> list[int]:
        """The lanes of at most so many machines, and those of the servers."""
        return [*range(len(self.machines))[:machines], *range(len(self.machines), len(self.lanes))]

    def left_out(self, lanes: int | None = None) -> str:
        """A note on the machines not shown, if only the first `lanes` are; empty if all are."""
        shown = len(self.machines[:lanes])
        rest = self.schedule.instance.machines - shown
        kind = "idle machine" if shown == len(self.machines) else "more machine"
        return f"{counted(rest, kind)} not shown" if rest > 0 else ""

    def marks(self, characters: int) -> list[float]:
        """Round times whose labels fit side by side on an axis so many characters long."""
        most = min(characters // (len(format_time(self.end)) + 4), 12)
        return round_times(self.origin, self.end, most, whole=self.whole)

    def lane_geometry(self) -> tuple[FloatArray, FloatArray]:
        """Each lane's middle, counted downwards, and its height; a machine's is 1.

        However many machines there are, the servers keep enough of the height to be read.
        """
        machines, tall = len(self.machines), max(len(self.machines) / 16, 1.0)
        servers = machines - 0.5 + tall * (0.7 + np.arange(len(self.servers)))
        height = np.array([1.0] * machines + [tall] * len(self.servers))
        return np.concatenate([np.arange(machines), servers]), height

    def name(self, job: int) -> str:
        """A job's name, fit to be shown."""
        return printable(job_name(self.schedule.instance, job))

    def span(self, phase: str) -> tuple[FloatArray, FloatArray]:
        """When each job's "load", "processing" or "unload", or the whole "job", starts and ends."""
        schedule = self.schedule
        start, end = {
            "job": (schedule.start, schedule.completion),
            "load": (schedule.start, self.loaded),
            "processing": (self.loaded, schedule.unload_start),
            "unload": (schedule.unload_start, schedule.completion),
        }[phase]
        return start.astype(np.float64), end.astype(np.float64)

    def server_lane(self, phase: str) -> int:
        """The lane of the server that does the "load" or the "unload"."""
        return len(self.machines) if phase == "load" else len(self.lanes) - 1

    def on_machines(self, phase: str) -> Bars:
        """The bars of one phase, or of the whole "job", in the machines' lanes."""
        return _sorted_bars(self.lane, *self.span(phase))

    def machine_phases(self) -> dict[str, Bars]:
        """All that the machines' lanes hold, by phase."""
        return {phase: self.on_machines(phase) for phase in PHASES}

    def server_phases(self) -> dict[str, Bars]:
        """All that the servers' lanes hold, by phase."""
        return {
            phase: _sorted_bars(np.full_like(self.lane, self.server_lane(phase)), *self.span(phase))
            for phase in ("load", "unload")
        }

    def phases_present(self) -> list[str]:
        """The phases that take time in some job, which are those that a legend lists."""
        return [phase for phase in PHASES if np.less(*self.span(phase)).any()]


def chart_of(subject: Schedule | Result) -> Chart:
    """Lay out a schedule, feasible or not. A bare schedule gets its instance's lower bound."""
    schedule = subject.schedule if isinstance(subject, Result) else subject
    expect(schedule, Schedule, "a Schedule or the Result of solve()")
    instance = schedule.instance
    lower_bound = subject.lower_bound if isinstance(subject, Result) else best_bound(instance)
    always = instance.machines if instance.machines <= _MOST_LANES_WITH_IDLE else 0
    shown = np.union1d(np.arange(always), schedule.machine)
    origin, end = _time_shown(schedule, lower_bound)
    breaks = [(float(start), float(stop)) for start, stop in instance.breaks]
    return Chart(
        schedule=schedule,
        lower_bound=lower_bound,
        machines=tuple(f"M{machine + 1}" for machine in shown.tolist()),
        servers=("Loader", "Unloader") if instance.servers == "separate" else ("Server",),
        lane=np.searchsorted(shown, schedule.machine).astype(np.int64),
        loaded=_load_ends(schedule),
        breaks=tuple((max(a, origin), min(b, end)) for a, b in breaks if a < end and b > origin),
        origin=origin,
        end=end,
    )


def expect(subject: object, kind: type | tuple[type, ...], wanted: str) -> None:
    """Refuse to draw a thing of the wrong kind."""
    if not isinstance(subject, kind):
        raise TendingError(f"This picture cannot show {quoted(subject)}. Give {wanted}.")


def stacked_shares(
    chart: Chart, phases: dict[str, Bars], edges: FloatArray
) -> dict[str, FloatArray]:
    """By lane and column, the share of the time that each phase and those before it take.

    This is how bars too narrow to be drawn one by one are shown. Columns lie between `edges`.
    """
    level = np.zeros((len(chart.lanes), len(edges) - 1))
    levels = {}
    for phase, bars in phases.items():
        for lane in np.unique(bars.lane).tolist():
            own = bars.where(slice(*np.searchsorted(bars.lane, [lane, lane + 1])))
            covered = _elapsed(own.start, edges) - _elapsed(own.end, edges)
            level[lane] += np.diff(covered) / np.diff(edges)
        levels[phase] = np.clip(level, 0, 1)  # only an infeasible schedule has more than 1
    return levels


def round_times(origin: float, end: float, most: int, *, whole: bool) -> list[float]:
    """At most `most` + 1 axis marks in origin..end, 1, 2 or 5 times a power of ten apart."""
    least = max((end - origin) / max(most, 1), 1 if whole else 0)
    power = math.floor(math.log10(least))
    step = next(factor * 10**power for factor in (1, 2, 5, 10) if factor * 10**power >= least)
    counts = range(math.ceil(origin / step - 1e-9), math.floor(end / step + 1e-9) + 1)
    return [round(count * step, -power) for count in counts]


def _elapsed(times: FloatArray, edges: FloatArray) -> FloatArray:
    """For each edge, the sum over the earlier times of how long ago they were."""
    times, edges = np.sort(times) - edges[0], edges - edges[0]  # shifted, for precision
    earlier = np.searchsorted(times, edges)
    total: FloatArray = earlier * edges - np.concatenate([[0.0], np.cumsum(times)])[earlier]
    return total


def _sorted_bars(lane: IntArray, start: FloatArray, end: FloatArray) -> Bars:
    job = np.lexsort((start, lane)).astype(np.int64)
    job = job[end[job] > start[job]]
    return Bars(lane[job], start[job], end[job], job)


def _load_ends(schedule: Schedule) -> FloatArray:
    """When each load ends, from the exact operations: start + load in floats would be noisy."""
    work = operations(schedule)
    ends = schedule.start.astype(np.float64)
    ends[work.job[work.is_load]] = work.end[work.is_load]
    return ends


def _time_shown(schedule: Schedule, lower_bound: Time) -> tuple[float, float]:
    if schedule.instance.jobs == 0:
        return 0.0, 1.0
    first = float(min(schedule.start.min(), lower_bound))
    end = float(max(schedule.makespan, lower_bound))
    # Start at the first job, not at 0, if all the work lies in the second half, as when releases
    # are clock times. But not if the span is so small that floats could not cut it into columns.
    late = 1e-12 * end < end - first < end / 2
    return first if late else min(first, 0.0), end
