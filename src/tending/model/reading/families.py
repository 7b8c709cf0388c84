"""Reading the jobs' families, the changeovers between them, and what each machine is set up for."""

from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.changeovers import Changeovers
from tending.model.choices import Choices
from tending.model.errors import TendingError, notify
from tending.model.reading.arguments import Names, is_blank, is_single, label_text
from tending.model.reading.columns import Jobs
from tending.model.reading.conversion import FieldsAndGiven, Reading, lossless_list, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.machines import Machines
from tending.model.text import quoted

_Key = tuple[str, ...]
"""What a time is for: any changeover (), one into a family (to,), or a pair (from, to)."""

_WAY_OUT = "Give one time, {to: time} or {from: {to: time}}."


def read_changeovers(
    arguments: Mapping[str, Any], jobs: Jobs, machines: Machines, scale: Scale
) -> Reading:
    """`family`, `changeover`, `mounted` and `attended_changeover`, out of these arguments."""
    family = _read_family(arguments["family"], jobs)
    attended = arguments["attended_changeover"]
    if not isinstance(attended, bool | np.bool_):
        raise TendingError(
            f"attended_changeover: {quoted(attended)} will not do. Give True or False."
        )
    mounted = _read_mounted(arguments["mounted"], machines)
    table = _flatten(arguments["changeover"])
    keys = list(table)
    times = read_times(list(table.values()), lambda index: _place(keys[index]), scale)
    if family is None and jobs.count and (times.counts.any() or mounted):
        argument = "changeover" if times.counts.any() else "mounted"
        raise TendingError(f"{argument}: the jobs have no families. Give family=, one per job.")

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        exact = dict(zip(keys, counts.tolist(), strict=True))
        changeovers = _changeovers(family, exact, mounted, bool(attended)) if family else None
        check_pairs = partial(_check_pairs, exact, family, mounted)
        shown = dict(zip(keys, lossless_list(counts, tick), strict=True))
        given = {
            "family": family or None,
            "changeover": _nest(shown) if counts.any() else 0,
            "mounted": mounted or None,
            "attended_changeover": bool(attended),
        }
        return {"changeovers": changeovers, "check_pairs": check_pairs}, given

    return Reading(times, finish)


def _check_pairs(
    table: dict[_Key, int], family: Names | None, mounted: dict[int, str], choices: Choices | None
) -> None:
    """Refuse a table of pairs that lacks two families which could meet on a machine."""
    if not family or not any(len(key) == 2 for key in table):
        return
    places: dict[str, set[int | None]] = {}  # Each family's machines, with None for all.
    rows = choices.row.tolist() if choices else [0] * len(family)
    for name, row in dict.fromkeys(zip(family, rows, strict=True)):
        places.setdefault(name, set()).update((choices and choices.rows[row]) or [None])
    origins = list(places.items())
    origins += [(name, {machine}) for machine, name in mounted.items()]
    for origin, here in origins:
        for to, there in places.items():
            may_meet = origin != to and (None in here | there or here & there)
            if may_meet and (origin, to) not in table:
                raise _missing((origin, to))


def _missing(key: _Key) -> TendingError:
    return TendingError(f"{_place(key)}: no time is given. Give one, 0 if there is none.")


def _read_family(family: Any, jobs: Jobs) -> Names | None:
    if family is None:
        return None
    column, place = jobs.column(family, "family")
    for job, name in enumerate(column):
        if is_blank(name) or not is_single(name):
            raise TendingError(f"{place(job)}: {quoted(name)} is not a family. Give every job one.")
    names = tuple(map(label_text, column))
    return names * jobs.count if is_single(family) else names


def _read_mounted(mounted: Any, machines: Machines) -> dict[int, str]:
    entries = [] if mounted is None else machines.entries(mounted, "mounted")
    for machine, name in entries:
        if not is_single(name):
            raise TendingError(
                f"mounted on {machines.name(machine)}: {quoted(name)} is not a family. "
                "Give one, or None."
            )
    return {machine: label_text(name) for machine, name in entries if not is_blank(name)}


def _flatten(changeover: Any) -> dict[_Key, Any]:
    """The given times in one flat dict, without those from a family to itself."""
    if is_single(changeover):
        return {(): changeover}
    if not hasattr(changeover, "items"):
        raise TendingError(f"changeover: {quoted(changeover)} names no families. {_WAY_OUT}")
    # A DataFrame's rows are the families changed from, but its items are its columns.
    rows = dict((changeover.T if hasattr(changeover, "columns") else changeover).items())
    if all(map(is_single, rows.values())):
        return {(label_text(to),): time for to, time in rows.items() if not is_blank(time)}
    table: dict[_Key, Any] = {}
    for origin, row in rows.items():
        if not hasattr(row, "items"):
            raise TendingError(f'changeover from "{origin}": {quoted(row)} is no row. {_WAY_OUT}')
        table |= {
            (label_text(origin), label_text(to)): time
            for to, time in row.items()
            if not is_blank(time)
        }
    within = {key: table.pop(key) for key in list(table) if key[0] == key[1]}
    if ignored := [key for key, time in within.items() if time != 0]:
        notify(f"{_place(ignored[0])}: 0 is used, as there is no changeover within a family.")
    return table or {(): 0}


def _nest(table: dict[_Key, Any]) -> Any:
    """The inverse of `_flatten`."""
    if () in table:
        return table[()]
    nested: dict[str, Any] = {}
    for (*origin, to), time in table.items():
        (nested.setdefault(origin[0], {}) if origin else nested)[to] = time
    return nested


def _changeovers(
    family: Names, table: dict[_Key, int], mounted: dict[int, str], attended: bool
) -> Changeovers | None:
    """The changeovers between the families; None if all are 0.

    A pair that the table lacks gets the longest time into its second family.
    """
    needed = list(dict.fromkeys(family))
    number = {name: index for index, name in enumerate(dict.fromkeys([*needed, *mounted.values()]))}
    by_pair = any(len(key) == 2 for key in table)

    def time(*key: str) -> int:
        if key not in table:
            raise _missing(key)
        return table[key]

    matrix = None
    if not by_pair:
        dearest = [time() if () in table else time(to) for to in needed]
    else:
        # A machine whose set-up is unknown may hold any family of the table, even one with no job.
        longest = dict.fromkeys(needed, 0)
        for (_, to), each in table.items():
            longest[to] = max(longest.get(to, 0), each)
        dearest = [longest[to] for to in needed]
        rows = [
            [0 if origin == to else table.get((origin, to), longest[to]) for to in needed]
            for origin in number
        ]
        matrix = np.array([*rows, dearest], np.int64)
    if not any(dearest):
        return None
    numbers = np.array([number[name] for name in family], np.int64)
    initial_family = {machine: number[name] for machine, name in mounted.items()}
    return Changeovers(numbers, np.array(dearest, np.int64), matrix, initial_family, attended)


def _place(key: _Key) -> str:
    words = zip(("from", "to")[2 - len(key) :], key, strict=True)
    return " ".join(["changeover", *(f'{word} "{name}"' for word, name in words)])
