"""The arguments that the functions of this layer share: a rule, a job, a list order."""

from collections.abc import Iterable
from typing import SupportsIndex, TypeAlias

import numpy as np

from tending.engine import list_schedule, lpt_schedule
from tending.model import (
    Feature,
    Instance,
    IntArray,
    Schedule,
    TendingError,
    quoted,
    read_count,
    read_order,
    ticks_of,
)

Order: TypeAlias = Iterable[SupportsIndex] | Iterable[str] | None
"""Every job once, by number or by name. None is the input order."""


def checked_rule(rule: object) -> str:
    """The rule's name in lower case."""
    if callable(rule):
        raise TendingError(
            'rule: give the name "ls" or "lpt", not a function. To measure a rule of your own, '
            "divide rule(instance).makespan by the makespan and the lower bound of solve(instance)."
        )
    if not isinstance(rule, str) or rule.lower() not in ("ls", "lpt"):
        raise TendingError(f'rule: {quoted(rule)} is not a rule. Give "ls" or "lpt".')
    return rule.lower()


def checked_published(published: object) -> bool:
    """Accept only True or False, because a text such as "no" would count as True."""
    if not isinstance(published, bool | np.bool_):
        raise TendingError(f"published: {quoted(published)} will not do. Give True or False.")
    return bool(published)


def check_covered(
    instance: Instance, covered: Feature, claim: str, way_out: str, argument: str = "instance"
) -> None:
    """Refuse an instance that has a feature outside `covered`, and name that feature."""
    if beyond := ticks_of(instance).features & ~covered:
        raise TendingError(f"{argument}: {claim}, not {', '.join(beyond.words)}. {way_out}")


def rule_schedule(instance: Instance, rule: str) -> Schedule:
    """The schedule that "ls" or "lpt" makes for the instance."""
    return lpt_schedule(instance) if checked_rule(rule) == "lpt" else list_schedule(instance)


def checked_index(noun: str, value: object, count: int) -> int:
    """The number of a job or of a machine."""
    index = read_count(noun, value, least=0)
    if index >= count:
        raise TendingError(f"{noun}: there is no {noun} {index} among {count}. Count from 0.")
    return index


def checked_job(instance: Instance, job: int | str) -> int:
    """The number of a job that is given by number or by name."""
    if not isinstance(job, str):
        return checked_index("job", job, instance.jobs)
    if job not in instance.names:
        raise TendingError(
            f"job: no job is called {quoted(job)}. Give one of instance.names, or a number."
        )
    return instance.names.index(job)


def checked_order(instance: Instance, order: Order) -> IntArray:
    """The list as job numbers; the input order if none is given."""
    if order is None:
        return np.arange(ticks_of(instance).jobs, dtype=np.int64)
    if isinstance(order, str) and order.lower() in ("ls", "lpt"):
        raise TendingError(
            f"order: {quoted(order)} is a rule, but a list of the jobs is needed. For LS, leave it "
            "out. For LPT, list the jobs longest first. In the unit model, that is "
            'order=(-instance.processing).argsort(kind="stable").'
        )
    return read_order(instance, order)
