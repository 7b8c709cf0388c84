"""One case under one rule: the unit of work of a study, and the record that it leaves."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from time import perf_counter
from typing import Any

from tending.engine import edd_schedule, list_schedule, lpt_schedule
from tending.model import (
    RIGID,
    Instance,
    Schedule,
    TendingError,
    arguments_of,
    read_count,
    ticks_of,
)
from tending.runtime.interrupt import Stop, stopping_when
from tending.solver import Result, assess, solve
from tending.studies.arguments import Limits
from tending.theory import guarantee, hunt

RECORD_VERSION = 1

GRACE_SECONDS = 2
"""How long a stopped study waits for its running searches to return their best so far."""

LIST_RULES = {"ls": list_schedule, "lpt": lpt_schedule, "edd": edd_schedule}
PAPERS_RULES = ("ls", "lpt")

Key = tuple[str | int, str]
Record = dict[str, Any]
Deliver = Callable[[Record], None]
Rule = str | Callable[[Instance], Schedule | Result]

_MEASURES = (
    *("makespan", "lower_bound", "gap", "proof", "guarantee", "tardiness", "tardiness_bound"),
    *("stopped_by", "iterations", "runtime", "error"),
)
# The arguments of `Instance` in the first release.
_FIRST_ARGUMENTS = {
    *("processing", "machines", "load", "unload", "release", "servers", "breaks"),
    *("names", "resolution", "unit"),
}


@dataclass(frozen=True)
class HuntCase:
    """A case for `run_study` that hunts for a rule's worst instance.

    Attributes:
        machines: The number of machines to hunt on.
        seed: The hunt's own seed. None takes the study's.
    """

    machines: int
    seed: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "machines", read_count("machines", self.machines, least=1))
        if self.seed is not None:
            object.__setattr__(self, "seed", read_count("seed", self.seed, least=0))


Case = Instance | HuntCase


@dataclass(frozen=True)
class Task:
    """All that a worker needs to know. `progress` shows the search's own bar."""

    name: str | int
    case: Case
    rule: Rule
    limits: Limits
    keep_starts: bool
    progress: bool = False

    @property
    def key(self) -> Key:
        """The names of the case and the rule, which no other task of the study has."""
        return self.name, self.rule if isinstance(self.rule, str) else self.rule.__name__

    def fingerprint(self) -> str:
        """A digest of the case and the settings. Study files hold it, so it must never change."""
        limits, case = self.limits, self.case
        facts = [limits.time_limit, limits.seed, limits.max_iterations, self.keep_starts]
        digest = hashlib.sha256(json.dumps([*facts, case.machines]).encode())
        if isinstance(case, Instance):
            edges = [float(edge) for pair in case.breaks for edge in pair]
            digest.update(json.dumps([case.servers, edges]).encode())
            for column in case.processing, case.load, case.unload, case.release:
                digest.update(column.astype("<f8").tobytes())
            digest.update(_later_arguments(case))
        return digest.hexdigest()[:16]

    def record(self, status: str, **measures: object) -> Record:
        """A record with every column, in which what is not given is None."""
        case = self.case
        if isinstance(case, Instance):
            extras = _schedule_keys(case) if self.keep_starts else []
        else:
            extras = ["ratio", "processing", "witness_start"]
        return {
            "format_version": RECORD_VERSION,
            "case": self.name,
            "rule": self.key[1],
            "machines": case.machines,
            "jobs": case.jobs if isinstance(case, Instance) else None,
            "servers": case.servers if isinstance(case, Instance) else "shared",
            "features": _features(case) if isinstance(case, Instance) else "",
            "status": status,
            **dict.fromkeys(_MEASURES),
            **asdict(self.limits),
            "fingerprint": self.fingerprint(),
            **dict.fromkeys(extras),
            **measures,
        }


def perform(task: Task, stop: Stop | None = None) -> Record:
    """Do a task. Whatever goes wrong in it becomes its record, so that the others go on."""
    began = perf_counter()
    with stopping_when(stop) as interrupt:
        try:
            if isinstance(task.case, HuntCase):
                record = _hunt_record(task, task.case)
            else:
                record = _schedule_record(task, task.case)
        except Exception as error:
            record = task.record("error", error=describe(error))
        # A user's rule may have cut its search short without saying so.
        if record["stopped_by"] == "interrupt" or interrupt.requested:
            record["status"] = "interrupted"
    return record | {"runtime": round(perf_counter() - began, 6)}


def describe(error: BaseException) -> str:
    """An exception as text for a record."""
    return f"{type(error).__name__}: {error}".removesuffix(": ")


def _later_arguments(instance: Instance) -> bytes:
    """The arguments that came after the first release, for the fingerprint.

    It is empty if the instance uses none, so that fingerprints in older files still match.
    """
    later = {
        key: value
        for key, value in arguments_of(instance).items()
        if key not in _FIRST_ARGUMENTS or (key == "processing" and isinstance(value, tuple))
    }
    ticks = ticks_of(instance)
    if ticks.people:
        later["servers"] = ticks.people
    if ticks.routes:  # by number, as the digest does not have the jobs' names
        later["after"] = ticks.routes.awaits, ticks.routes.batches
    text = json.dumps(later, sort_keys=True, default=_plain)
    return text.encode() if later else b""


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _features(instance: Instance) -> str:
    return ", ".join(ticks_of(instance).features.words)


def _schedule_keys(instance: Instance) -> list[str]:
    """The arguments of `Schedule` that determine a schedule of this cell."""
    if ticks_of(instance).features in RIGID:
        return ["start", "machine"]
    return ["start", "machine", "unload_start", "load_server", "unload_server"]


def _schedule_record(task: Task, instance: Instance) -> Record:
    answer = _apply(task, instance)
    result = answer if isinstance(answer, Result) else assess(answer)
    if result.schedule.instance != instance:
        raise TendingError("The rule returned a schedule of another instance.")
    measures = {
        name: getattr(result, name)
        for name in ("makespan", "lower_bound", "gap", "proof", "stopped_by", "iterations")
    }
    if result is not answer:
        measures["stopped_by"] = measures["iterations"] = None
    if instance.due is not None:
        measures |= {"tardiness": result.tardiness, "tardiness_bound": result.tardiness_bound}
    if task.rule in PAPERS_RULES and ticks_of(instance).is_unit:
        measures["guarantee"] = _proven_ratio(task, instance.jobs)
    if task.keep_starts:
        measures |= {
            name: getattr(result.schedule, name).tolist() for name in _schedule_keys(instance)
        }
    return task.record(result.status, **measures)


def _apply(task: Task, instance: Instance) -> Schedule | Result:
    if task.rule == "solve":
        return solve(instance, progress=task.progress, **asdict(task.limits))
    if isinstance(task.rule, str):
        return LIST_RULES[task.rule](instance)
    try:
        return task.rule(instance)
    except (Exception, KeyboardInterrupt):
        raise
    except BaseException as error:  # Such as the SystemExit of sys.exit().
        raise TendingError(f"The rule raised {describe(error)}") from error


def _hunt_record(task: Task, case: HuntCase) -> Record:
    found = hunt(task.key[1], case.machines, progress=task.progress, **asdict(task.limits))
    worst = found.worst
    return task.record(
        "found",
        jobs=worst.instance.jobs,
        makespan=worst.schedule.makespan,
        guarantee=_proven_ratio(task, worst.instance.jobs),
        stopped_by=found.stopped_by,
        iterations=found.iterations,
        ratio=float(worst.ratio),
        **worst.record(),
    )


def _proven_ratio(task: Task, jobs: int) -> float | None:
    proven = guarantee(task.key[1], machines=task.case.machines, jobs=jobs)
    return None if proven is None else float(proven)
