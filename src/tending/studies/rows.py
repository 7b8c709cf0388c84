"""One row of a sizing: a cell of one size, and how it performs."""

from dataclasses import dataclass

from tending.model import (
    Instance,
    Schedule,
    Time,
    format_time,
    ticks_of,
    units_per_hour,
    utilisation,
)


@dataclass(frozen=True)
class CellSize:
    """The best schedule found for one number of machines, beside its lower bound."""

    schedule: Schedule
    lower_bound: Time

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self.schedule.instance.machines

    @property
    def makespan(self) -> Time:
        """The makespan of the schedule."""
        return self.schedule.makespan

    @property
    def span(self) -> Time:
        """The time from when work can first begin to the makespan."""
        ticks = ticks_of(self.schedule.instance)
        return max(self.makespan - ticks.to_user(ticks.earliest_start), 0)

    @property
    def status(self) -> str:
        """``"optimal"`` if the makespan meets the bound, else ``"feasible"``."""
        return "optimal" if self.makespan == self.lower_bound else "feasible"

    @property
    def throughput(self) -> float:
        """The jobs done in one unit of time, over the `span`."""
        return self.schedule.instance.jobs / self.span if self.span else 0.0

    @property
    def parts_per_hour(self) -> float | None:
        """The jobs done in an hour; None unless the instance's unit says what an hour is."""
        hour = units_per_hour(self.schedule.instance.unit)
        return None if hour is None else self.throughput * hour

    @property
    def machine_utilisation(self) -> float:
        """The share of the machines' time in which they hold a job."""
        return utilisation(self.schedule).machines

    @property
    def server_utilisation(self) -> float:
        """The share of its time in which the busiest server works."""
        return max(utilisation(self.schedule).servers.values())

    @property
    def bottleneck(self) -> str:
        """The busiest resource."""
        return utilisation(self.schedule).bottleneck


Rows = tuple[CellSize, ...]


def fewest_for_deadline(rows: Rows, deadline: Time | None) -> int | None:
    """The fewest machines among `rows` with which the schedule meets the deadline."""
    if deadline is None:
        return None
    return next((row.machines for row in rows if row.makespan <= deadline), None)


def row_cells(row: CellSize) -> list[str]:
    """The machines, makespan, bound, status, utilisations and rate, as a table shows them."""
    times = format_time(row.makespan), format_time(row.lower_bound)
    shares = f"{row.machine_utilisation:.0%}", f"{row.server_utilisation:.0%}"
    rate = row.throughput if row.parts_per_hour is None else row.parts_per_hour
    return [str(row.machines), *times, row.status, *shares, format_time(float(f"{rate:.3g}"))]


def rate_title(row: CellSize) -> str:
    """The heading of the last of `row_cells`."""
    unit = row.schedule.instance.unit
    return "parts/h" if units_per_hour(unit) else f"parts/{unit or 'time'}"


def machine_differences(instance: Instance) -> list[str]:
    """What tells the machines apart, other than their names; empty if they are alike."""
    ticks = ticks_of(instance)
    found = {
        "the jobs that they run": ticks.choices or instance.eligible,
        "the jobs under way": ticks.started,
        "downtime": ticks.downtime,
        "what is mounted": instance.mounted,
        "the travel between them": isinstance(ticks.travel, tuple),
        "who may tend them": instance.skills,
        "their hours": instance.machine_breaks or isinstance(instance.machine_shifts, dict),
    }
    return [words for words, present in found.items() if present]


def people_differ(instance: Instance) -> bool:
    """Whether any server has hours or skills of its own."""
    return bool(instance.absences or instance.skills or isinstance(instance.shifts, dict))
