"""Reading a plan's memory. Only the servers' positions in it bear on what is feasible."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from numbers import Real
from typing import Any, get_args

from tending.model.arrays import IntArray, Time
from tending.model.errors import TendingError
from tending.model.limits import MAX_HORIZON
from tending.model.memory import Fact, FactKind, plain_time
from tending.model.news import CELL_SETTINGS, TIMES_OFF
from tending.model.reading.arguments import is_single
from tending.model.reading.conversion import Reading, read_times
from tending.model.reading.dates import Scale, as_number
from tending.model.reading.machines import Machines
from tending.model.reading.staff import Staff
from tending.model.text import quoted

_OF_SERVERS = ("server", "load", "unload")
_WAY_OUT = "Leave the memory as it was saved, or replan from an earlier plan."

JOB_DEFAULTS: dict[str, Any] = {"processing": None, "load": 1, "unload": 1, "release": 0}
JOB_DEFAULTS |= {"max_wait": 0, "weight": 1, "pausable": False, "lag": 0}
JOB_DEFAULTS |= dict.fromkeys(["due", "eligible", "family", "work_order", "after"])
"""The arguments of `Instance` that are about one job, each with its default."""


def read_memory(memory: Any, machines: Machines, staff: Staff, scale: Scale) -> Reading:
    """The facts, and for `Ticks` what they say of the servers."""
    if is_single(memory) or isinstance(memory, Mapping):
        raise TendingError(f"memory: {quoted(memory)} is not a list of facts. {_WAY_OUT}")
    facts = tuple(_fact(row, f"memory[{index}]", scale) for index, row in enumerate(memory))
    visits = [
        (fact.kind, server, machine, fact.end)
        for fact in facts
        if fact.kind in _OF_SERVERS and (machine := machines.called(fact.machine)) is not None
        if (server := staff.called(fact.value) if fact.details else int(fact.name) - 1) is not None
    ]
    stops = [visit[1:] for visit in visits if visit[0] == "server"]
    order = tuple((at, kind == "unload", who) for kind, who, at, _ in visits if kind != "server")

    def finish(counts: IntArray, _: Fraction) -> tuple[dict[str, Any], dict[str, Any]]:
        ends = zip(stops, counts.tolist(), strict=True)
        positions = {server: (machine, end) for (server, machine, _), end in ends}
        return {"positions": positions, "pinned_order": order}, {"memory": facts}

    times = read_times([end for *_, end in stops], lambda _: "memory", scale, signed=True)
    return Reading(times, finish)


def _fact(row: Any, place: str, scale: Scale) -> Fact:
    try:
        fact = Fact(**row) if isinstance(row, Mapping) else Fact(*row)
        start, end = (_time(time, place, scale) for time in (fact.start, fact.end))
        if _is_whole(fact := fact._replace(start=start, end=end)):
            return fact
    except TendingError:
        raise
    except (TypeError, ValueError, KeyError, RecursionError):
        pass
    raise TendingError(f"{place}: {quoted(row)} is not a fact that a plan remembers. {_WAY_OUT}")


def _time(value: Any, place: str, scale: Scale) -> Time | None:
    time = as_number(value, place, scale.clock, "exact")
    if time is not None and not (isinstance(time, Real) and abs(float(time)) < MAX_HORIZON):
        raise ValueError(value)
    return None if time is None else plain_time(time)


def _is_whole(fact: Fact) -> bool:
    """Whether a fact has what its kind needs, so that no later code has to check."""
    texts = fact.kind, fact.name, fact.machine, fact.details
    if not all(isinstance(text, str) for text in texts) or fact.kind not in get_args(FactKind):
        return False
    if fact.kind in _OF_SERVERS:
        is_known = fact.name.isdecimal() and int(fact.name) > 0 and fact.end is not None
        return is_known and isinstance(fact.value if fact.details else "", str)
    if fact.kind == "usual" and fact.name not in CELL_SETTINGS:
        return False
    has_span = fact.start is not None and fact.end is not None and fact.start <= fact.end
    needs_span = fact.machine or fact.kind in (
        "downtime",
        "machine break",
        "absence",
        "break",
        "lifted",
    )
    return (has_span or not needs_span) and _suits(fact.kind, fact.details)


@lru_cache(maxsize=256)  # The pieces of a lot have the same details.
def _suits(kind: FactKind, details: str) -> bool:
    value = Fact(kind, details=details).value
    if kind == "finished" and value is not None:
        return isinstance(value, dict) and {"processing"} <= value.keys() <= JOB_DEFAULTS.keys()
    if kind == "after":
        names, release = value["jobs"], value.get("release", 0)
        are_texts = isinstance(names, str | list) and all(isinstance(x, str) for x in names)
        return are_texts and type(release) in (int, float) and 0 <= release < MAX_HORIZON
    if kind == "lifted":
        return value is None or value in TIMES_OFF
    if kind == "scrap":
        return type(value) in (int, float) and 0 <= value < MAX_HORIZON
    return True
