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
from tending.model.reading.conversion import FieldsAndGiven, Reading, read_times
from tending.model.reading.dates import Scale, as_number
from tending.model.reading.machines import Machines
from tending.model.reading.staff import Staff
from tending.model.text import quoted

_OF_SERVERS = ("server", "load", "unload")
_WITH_SPAN = ("downtime", "machine break", "absence", "break", "lifted")
_WAY_OUT = "Leave the memory as it was saved, or replan from an earlier plan."

JOB_DEFAULTS: dict[str, Any] = {
    "processing": None,
    "load": 1,
    "unload": 1,
    "release": 0,
    "max_wait": 0,
    "weight": 1,
    "pausable": False,
    "lag": 0,
    **dict.fromkeys(["due", "eligible", "family", "work_order", "after"]),
}
"""The arguments of `Instance` that are about one job, each with its default."""


def read_memory(memory: Any, machines: Machines, staff: Staff, scale: Scale) -> Reading:
    """The facts, and for `Ticks` what they say of the servers."""
    if is_single(memory) or isinstance(memory, Mapping):
        raise TendingError(f"memory: {quoted(memory)} is not a list of facts. {_WAY_OUT}")
    facts = tuple(_fact(row, f"memory[{index}]", scale) for index, row in enumerate(memory))
    last_visits, order = [], []
    for fact in (fact for fact in facts if fact.kind in _OF_SERVERS):
        machine = machines.called(fact.machine)
        server = staff.called(fact.value) if fact.details else int(fact.name) - 1
        if machine is None or server is None:  # It is no longer in the cell.
            continue
        if fact.kind == "server":
            last_visits.append((server, machine, fact.end))
        else:
            order.append((machine, fact.kind == "unload", server))

    def finish(counts: IntArray, _: Fraction) -> FieldsAndGiven:
        ends = zip(last_visits, counts.tolist(), strict=True)
        positions = {server: (machine, end) for (server, machine, _), end in ends}
        return {"positions": positions, "pinned_order": tuple(order)}, {"memory": facts}

    times = read_times([end for *_, end in last_visits], lambda _: "memory", scale, signed=True)
    return Reading(times, finish)


def _fact(row: Any, place: str, scale: Scale) -> Fact:
    try:
        fact = Fact(**row) if isinstance(row, Mapping) else Fact(*row)
        start, end = (_time(time, place, scale) for time in (fact.start, fact.end))
        if _is_complete(fact := fact._replace(start=start, end=end)):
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


def _is_complete(fact: Fact) -> bool:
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
    needs_span = fact.machine or fact.kind in _WITH_SPAN
    return (has_span or not needs_span) and _has_valid_details(fact.kind, fact.details)


@lru_cache(maxsize=256)  # The pieces of a lot have the same details.
def _has_valid_details(kind: FactKind, details: str) -> bool:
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
