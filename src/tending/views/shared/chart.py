"""What a Gantt chart shows, whichever way it is drawn: lanes, bars, times off and the bound."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tending.bounds import lower_bound as best_bound
from tending.model import (
    Clock,
    IntArray,
    Schedule,
    TendingError,
    Time,
    clock_of,
    counted,
    format_time,
    has_orders,
    job_name,
    machines_of,
    order_book,
    printable,
    quoted,
    server_titles,
    ticks_of,
)
from tending.solver import Result
from tending.views.shared.bars import NO_BARS, Bars, FloatArray
from tending.views.shared.dates import date_label, dates_title, round_dates
from tending.views.shared.folds import Folds, find_folds
from tending.views.shared.layers import Layers
from tending.views.shared.routes import Followed, job_to_follow
from tending.views.shared.runs import Runs
from tending.views.shared.wording import axis_title, time_text

# Past this many machines or servers, those with nothing to do get no lane.
_MOST_LANES_WITH_IDLE = 12


@dataclass(frozen=True)
class Chart:
    """A schedule laid out in lanes: the machines from the top, then the servers."""

    schedule: Schedule
    lower_bound: Time
    machines: tuple[str, ...]
    servers: tuple[str, ...]
    layers: Layers
    origin: float  # the time shown is origin..end, which is never empty
    end: float
    clock: Clock  # with an origin if the time shown has dates
    folds: Folds
    runs: Runs | None  # if the schedule is shown by order
    followed: Followed | None

    @cached_property
    def lanes(self) -> tuple[str, ...]:
        """The names of all lanes."""
        return self.machines + self.servers

    @property
    def machine_lane(self) -> IntArray:
        """The machine lane of each job."""
        return self.layers.machine_lane

    @property
    def unit(self) -> str | None:
        """The user's unit of time."""
        return self.schedule.instance.unit

    @property
    def has_whole_times(self) -> bool:
        """Whether all times are whole numbers."""
        return isinstance(self.schedule.makespan, int)

    @property
    def bound_label(self) -> str:
        """The legend's words for the lower bound."""
        if self.clock.origin:
            return f"lower bound {self.moment(self.lower_bound)}"
        return f"lower bound {time_text(self.lower_bound, self.unit)}"

    @property
    def off_labels(self) -> dict[str, str]:
        """The legend's words for each kind of time off that is shown."""
        labels = {off.kind: off.kind for off in self.layers.calendars}
        if self.folds.spans:
            labels[self.layers.common_breaks[0].kind] += " (long ones drawn shorter)"
        return labels

    @property
    def due_marks(self) -> Bars:
        """The `Runs.due_marks` that are shown."""
        return self.of_followed(self.runs.due_marks if self.runs else NO_BARS)

    def of_followed(self, bars: Bars) -> Bars:
        """The bars of the orders that are followed; all bars if no order is."""
        return bars.where(self.followed.has_job[bars.job]) if self.followed else bars

    @property
    def now(self) -> Time | None:
        """Where the past ends, if any of it is shown."""
        now = self.schedule.instance.now
        return now if len(self.machine_lane) and now > self.origin else None

    @property
    def length(self) -> float:
        """The length of the axis, in time. A fold counts only with its drawn width."""
        return float(self.folds.place(self.end) - self.folds.place(self.origin))

    @property
    def time_title(self) -> str:
        """The title of the time axis."""
        if self.clock.origin:
            return dates_title(self.clock, self.origin, self.end)
        return axis_title("Time", self.unit)

    def first_lanes(self, machines: int) -> list[int]:
        """The lanes of the first `machines` machines, and of as many servers or else of twelve."""
        servers = range(len(self.machines), len(self.lanes))[: max(machines, _MOST_LANES_WITH_IDLE)]
        return [*range(len(self.machines))[:machines], *servers]

    def left_out(self, machines: int | None = None) -> str:
        """A note on the machines and servers that are not drawn, or "" if all are.

        With `machines`, only the `first_lanes` for that number are taken to be drawn.
        """
        instance = self.schedule.instance
        machines_drawn = len(self.machines[:machines])
        servers_drawn = len(self.first_lanes(machines or len(self.lanes))) - machines_drawn
        notes = []
        for noun, total, with_lane, drawn in (
            ("machine", instance.machines, len(self.machines), machines_drawn),
            ("server", ticks_of(instance).crew, len(self.servers), servers_drawn),
        ):
            if total > drawn:
                adjective = "idle" if drawn == with_lane else "more"
                notes.append(counted(total - drawn, f"{adjective} {noun}"))
        return f"{' and '.join(notes)} not shown" if notes else ""

    def moment(self, time: Time) -> str:
        """A point in time, as every tooltip and to-do list shows it."""
        return self.clock.text(time)

    def label(self, time: Time) -> str:
        """A mark on the time axis, as text."""
        if not self.clock.origin:
            return format_time(time)
        begin = next((begin for begin, end in self.folds.spans if end == time), time)
        return date_label(self.clock, time, since=begin)

    def marks(self, characters: int) -> list[float]:
        """Round times whose labels fit side by side on an axis so many characters long."""
        most = min(characters // (len(self.label(self.end)) + 4), 12)
        return self.marks_between(self.origin, self.end, most)

    def marks_between(self, left: float, right: float, most: int) -> list[float]:
        """At most `most` + 1 round times. A time in a fold moves to the fold's end."""
        first, last = self.folds.place(left), self.folds.place(right)
        count = round(most * (right - left) / (last - first))
        if self.clock.origin:
            times = round_dates(self.clock, left, right, count)
        else:
            times = round_times(left, right, count, whole=self.has_whole_times)
        if not self.folds.spans:
            return times
        # Drop the marks that folding has brought too close. Those at a fold's end are kept first.
        kept: list[float] = []
        ends = {end for _, end in self.folds.spans}
        for time in sorted(map(self.folds.after, times), key=lambda time: time not in ends):
            gaps = np.abs(self.folds.place(np.array(kept)) - self.folds.place(time))
            if time <= right and (gaps * max(most, 1) >= 1.1 * (last - first)).all():
                kept.append(time)
        return sorted(kept)

    def column_edges(self, count: int) -> FloatArray:
        """The times that cut the axis into so many columns of equal width."""
        first, last = self.folds.place(self.origin), self.folds.place(self.end)
        return np.asarray(self.folds.time(np.linspace(first, last, count + 1)))

    def lane_geometry(self) -> tuple[FloatArray, FloatArray]:
        """Each lane's middle, counted downwards, and its height; a machine's is 1.

        However many machines there are, the servers keep enough of the height to be read.
        """
        machines = len(self.machines)
        server_height = max(machines / 16, 1.0)
        servers = machines - 0.5 + server_height * (0.7 + np.arange(len(self.servers)))
        height = np.array([1.0] * machines + [server_height] * len(self.servers))
        return np.concatenate([np.arange(machines), servers]), height

    def name(self, job: int) -> str:
        """A job's name, fit to be shown."""
        instance = self.schedule.instance
        return printable(self.runs.book.job_title(job) if self.runs else job_name(instance, job))


def chart_of(
    subject: Schedule | Result,
    fold: bool | None = None,
    *,
    by_order: bool = True,
    follow: object = None,
) -> Chart:
    """Lay out a schedule, feasible or not. A bare schedule gets its instance's lower bound.

    The chart is by order if `by_order` allows it, and the schedule has orders or one is to be
    followed. By default, only a chart by order is folded.
    """
    schedule = subject.schedule if isinstance(subject, Result) else subject
    check_kind(schedule, Schedule, "a Schedule or the Result of solve()")
    instance = schedule.instance
    lower_bound = subject.lower_bound if isinstance(subject, Result) else best_bound(instance)
    machines = _with_lanes(instance.machines, schedule.machine)
    known = ticks_of(instance).server_names
    servers = _with_lanes(len(known), np.union1d(schedule.load_server, schedule.unload_server))
    origin, end = _time_shown(schedule, lower_bound)
    book = order_book(schedule)
    followed = None if follow is None else Followed(book, job_to_follow(instance, follow))
    by_order = by_order and (has_orders(instance) or followed is not None)
    layers = Layers(schedule, machines, servers, (origin, end), by_order)
    is_folded = by_order if fold is None else fold
    return Chart(
        schedule=schedule,
        lower_bound=lower_bound,
        machines=tuple(printable(machines_of(instance).name(each)) for each in machines.tolist()),
        servers=tuple(map(printable, server_titles(instance, servers.tolist()))),
        layers=layers,
        origin=origin,
        end=end,
        clock=_clock(schedule, origin, end),
        folds=find_folds(layers) if is_folded else Folds(),
        runs=Runs(layers) if by_order else None,
        followed=followed,
    )


def check_kind(subject: object, kind: type | tuple[type, ...], wanted: str) -> None:
    """Refuse to draw a thing of the wrong kind."""
    if not isinstance(subject, kind):
        raise TendingError(f"This picture cannot show {quoted(subject)}. Give {wanted}.")


def round_times(origin: float, end: float, most: int, *, whole: bool) -> list[float]:
    """At most `most` + 1 axis marks in origin..end, 1, 2 or 5 times a power of ten apart."""
    least = max((end - origin) / max(most, 1), 1 if whole else 0)
    power = math.floor(math.log10(least))
    step = next(factor * 10**power for factor in (1, 2, 5, 10) if factor * 10**power >= least)
    counts = range(math.ceil(origin / step - 1e-9), math.floor(end / step + 1e-9) + 1)
    return [round(count * step, -power) for count in counts]


def _with_lanes(count: int, used: IntArray) -> IntArray:
    """The numbers of the machines, or of the servers, that get a lane."""
    if count <= _MOST_LANES_WITH_IDLE:
        used = np.append(used, np.arange(count))
    return np.unique(used).astype(np.int64) if len(used) else np.zeros(1, np.int64)


def _clock(schedule: Schedule, origin: float, end: float) -> Clock:
    """The instance's clock, but without dates if the axis comes near the year 1 or 9999."""
    clock = clock_of(schedule.instance)
    try:
        clock.moment(2 * origin - end), clock.moment(2 * end - origin)
    except TendingError:
        return Clock(clock.unit)
    return clock


def _time_shown(schedule: Schedule, lower_bound: Time) -> tuple[float, float]:
    if schedule.instance.jobs == 0:
        return 0.0, 1.0
    first = float(min(schedule.changeover_start.min(), lower_bound))
    end = float(max(schedule.makespan, lower_bound))
    # Start at the first job, not at 0, after a replanning or if all the work lies in the second
    # half, as when releases are clock times. But floats must be able to cut that span into columns.
    starts_late = schedule.instance.now or end - first < end / 2
    if starts_late and end - first > 1e-12 * end:
        return first, end
    return min(first, 0.0), end
