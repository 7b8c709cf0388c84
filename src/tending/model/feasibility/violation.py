"""One way in which a schedule breaks the rules."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from tending.model.arrays import Time
from tending.model.instance import clock_of, machines_of
from tending.model.schedule import Schedule, solution_of

Kind: TypeAlias = Literal[
    "release",
    "break",
    "server",
    "machine",
    "processing",
    "wait",
    "eligibility",
    "changeover",
    "travel",
    "downtime",
    "now",
    "started",
    "absence",
    "shift",
    "skill",
    "machine_break",
    "route",
]


@dataclass(frozen=True)
class Violation:
    """One way in which a schedule breaks the rules. `str()` gives it as a sentence.

    Attributes:
        kind: Which rule: "release", "break", "server", "machine", "processing", "wait",
            "eligibility", "changeover", "travel", "downtime", "now", "started", "absence",
            "shift", "skill", "machine_break" or "route".
        jobs: The one or two jobs involved, counted from 0.
        time: When the trouble begins.
        message: The sentence.
    """

    kind: Kind
    jobs: tuple[int, ...]
    time: Time
    message: str

    def __str__(self) -> str:
        return self.message


def violation_at(
    schedule: Schedule, kind: Kind, jobs: tuple[Any, ...], steps: int, text: str
) -> Violation:
    """A violation that begins so many steps into the schedule's solution."""
    time = solution_of(schedule).time(steps)
    return Violation(kind, tuple(map(int, jobs)), time, f"At {when(schedule, time)}, {text}.")


def when(schedule: Schedule, time: Time) -> str:
    """A point in time: its date, if it has one."""
    return clock_of(schedule.instance).text(time)


def between(schedule: Schedule, span: tuple[int, int]) -> str:
    """A span of ticks as its two ends in words."""
    to_user = solution_of(schedule).ticks.to_user
    return " to ".join(when(schedule, to_user(edge)) for edge in span)


def machine_of(schedule: Schedule, job: Any) -> str:
    """The name of a job's machine."""
    return machines_of(schedule.instance).name(int(schedule.machine[job]))
