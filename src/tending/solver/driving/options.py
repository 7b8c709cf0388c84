"""The checks on `solve`'s arguments."""

import math
from dataclasses import dataclass
from numbers import Real

from tending.model import (
    RIGID,
    Instance,
    Schedule,
    TendingError,
    format_time,
    quoted,
    read_count,
    schedule_of,
    solution_of,
    ticks_of,
    violations,
)

METHODS = ("auto", "cpsat")

_MAX_WORKERS = 256
"""Each worker is a whole interpreter, so a mistyped number could exhaust the memory."""


@dataclass(frozen=True)
class Options:
    """How to search. A limit that was not given is stored as infinity."""

    time_limit: float
    seed: int
    max_iterations: float
    method: str
    workers: int


def check_options(
    time_limit: object, seed: object, max_iterations: object, method: object, workers: object
) -> Options:
    """Turn the arguments into plain numbers, or refuse the first that makes no sense."""
    if not isinstance(method, str) or method not in METHODS:
        raise TendingError(
            f'method: {quoted(method)} is not a method. Give "auto" or "cpsat"; '
            "for the rules alone, call list_schedule or lpt_schedule."
        )
    return Options(
        time_limit=_seconds(time_limit),
        seed=read_count("seed", seed, least=0),
        max_iterations=_iterations(max_iterations),
        method=method,
        workers=read_count("workers", workers, least=1, most=_MAX_WORKERS),
    )


def check_callback(on_improve: object) -> None:
    """Refuse an `on_improve` that cannot be called."""
    if on_improve is not None and not callable(on_improve):
        raise TendingError(
            f"on_improve: {quoted(on_improve)} cannot be called. "
            "Give a function that takes a Schedule, or None."
        )


def check_initial(initial: Schedule, instance: Instance) -> None:
    """Refuse a starting schedule that is infeasible, or was made for another instance."""
    if not isinstance(initial, Schedule):
        raise TendingError(
            f"initial: {quoted(initial)} is not a Schedule. "
            "Give result.schedule, or Schedule(instance, start=...)."
        )
    if initial.instance != instance:
        raise TendingError(
            f"initial: the schedule is for another instance. {_misfit(initial, instance)}"
        )
    if found := violations(initial):
        raise TendingError(
            f"initial: the schedule is infeasible. {found[0]} Repair it, or leave initial out."
        )
    ticks, exact = ticks_of(instance), solution_of(initial)
    if (
        exact.division > 1
        and ticks.pausable is not None
        and violations(schedule_of(instance, exact))
    ):
        raise TendingError(
            f"initial: a job pauses with less than {format_time(ticks.to_user(1))} of its work "
            "left, which is the step of the search. Start it a little later, or leave initial out."
        )


def _misfit(initial: Schedule, instance: Instance) -> str:
    """The first thing wrong with a schedule's starts when they are put on `instance`."""
    if initial.instance.jobs != instance.jobs:
        return f"It has {initial.instance.jobs} jobs, not {instance.jobs}. Leave initial out."
    rigid = ticks_of(instance).features in RIGID
    further = {} if rigid else {"machine": initial.machine, "unload_start": initial.unload_start}
    if found := violations(Schedule(instance, initial.start, **further)):
        return f"On this one: {found[0]} Leave initial out."
    call = ", ".join(["instance", "initial.start", *(f"{key}=initial.{key}" for key in further)])
    return f"Its starts fit this one too; to use them, give Schedule({call})."


def _iterations(value: object) -> float:
    return math.inf if value is None else read_count("max_iterations", value, least=0)


def _seconds(value: object) -> float:
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) >= 0:
        raise TendingError(
            f"time_limit: {quoted(value)} is not a time limit. "
            "Give 0 or more seconds, or None for no limit."
        )
    return float(value)
