"""The arguments that the functions of this layer share: a rule, a count, a list order."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np

from tending.engine import list_schedule, lpt_schedule
from tending.model import Instance, IntArray, Schedule, TendingError
from tending.model.arguments import as_column, read_indices
from tending.model.text import quoted


def checked_rule(rule: object) -> str:
    """The rule's name in lower case."""
    if not isinstance(rule, str) or rule.lower() not in ("ls", "lpt"):
        raise TendingError(f'rule: {quoted(rule)} is not a rule. Give "ls" or "lpt".')
    return rule.lower()


def rule_schedule(instance: Instance, rule: str) -> Schedule:
    """What the rule makes of the instance."""
    return lpt_schedule(instance) if checked_rule(rule) == "lpt" else list_schedule(instance)


def checked_count(place: str, value: object, least: int) -> int:
    """A whole number as a Python int."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise TendingError(
            f"{place}: {quoted(value)} will not do. Give a whole number, {least} or more."
        )
    return int(value)


def checked_index(noun: str, value: object, count: int) -> int:
    """The number of a job or of a machine."""
    index = checked_count(noun, value, least=0)
    if index >= count:
        raise TendingError(f"{noun}: there is no {noun} {index} among {count}. Count from 0.")
    return index


def checked_order(order: Iterable[int] | None, jobs: int) -> IntArray:
    """The list as job numbers; the input order if none is given."""
    if order is None:
        return np.arange(jobs, dtype=np.int64)
    chosen = read_indices(as_column(order, "order"), lambda place: f"order[{place}]", "job")
    if not np.array_equal(np.sort(chosen), np.arange(jobs)):
        raise TendingError(
            f"order: {quoted(chosen.tolist())} is not a list of all {jobs} jobs. "
            "Give each job once, counted from 0."
        )
    return chosen
