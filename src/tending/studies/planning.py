"""From the arguments of `run_study` to its tasks."""

import pickle
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from tending.model import Instance, TendingError, quoted
from tending.studies.arguments import Limits
from tending.studies.tasks import LIST_RULES, PAPERS_RULES, Case, HuntCase, Key, Rule, Task
from tending.theory import hunt

RULES = (*LIST_RULES, "solve")


def plan_tasks(
    cases: Iterable[Case] | Mapping[Any, Case],
    rules: Iterable[Rule] | None,
    limits: Limits,
    keep_starts: bool,
) -> dict[Key, Task]:
    """A task for every case under every rule."""
    chosen = None if rules is None else _checked_rules(rules)
    tasks: dict[Key, Task] = {}
    for name, case in _named_cases(cases):
        seed = case.seed if isinstance(case, HuntCase) and case.seed is not None else limits.seed
        for rule in chosen or _default_rules(case):
            task = Task(name, case, rule, replace(limits, seed=seed), keep_starts)
            if isinstance(case, HuntCase):
                _check_hunt(task)
            if tasks.setdefault(task.key, task) is not task:
                raise TendingError(
                    f'Case "{name}" with rule "{task.key[1]}" comes twice. '
                    "Give every case and every rule a name of its own."
                )
    for machines in {t.case.machines for t in tasks.values() if isinstance(t.case, HuntCase)}:
        hunt("ls", machines, max_iterations=0)  # Takes no step, but refuses too many machines.
    return tasks


def check_importable(tasks: Iterable[Task]) -> None:
    """Refuse a function that a fresh process could not find."""
    for rule in {task.key[1]: task.rule for task in tasks if callable(task.rule)}.values():
        try:
            pickle.dumps(rule)
            importable = rule.__module__ != "__main__"
        except (pickle.PicklingError, AttributeError, TypeError):
            importable = False
        if not importable:
            raise TendingError(
                f"rules: other processes cannot import {getattr(rule, '__name__', rule)}. "
                "Define it at the top of a module that you import, or give workers=1."
            )


def _named_cases(cases: Iterable[Case] | Mapping[Any, Case]) -> Iterable[tuple[str | int, Case]]:
    if isinstance(cases, str) or not isinstance(cases, Iterable):
        raise TendingError(f"cases: {quoted(cases)} is not a list. Give a list, or a dict by name.")
    for key, case in cases.items() if isinstance(cases, Mapping) else enumerate(cases):
        if not isinstance(case, Instance | HuntCase):
            raise TendingError(
                f"cases[{quoted(key)}]: {quoted(case)} is not a case. "
                "Give an Instance or a HuntCase."
            )
        yield key if type(key) is int else str(key), case


def _default_rules(case: Case) -> tuple[str, ...]:
    if isinstance(case, HuntCase):
        return PAPERS_RULES
    return (*PAPERS_RULES, "solve") if case.due is None else RULES


def _checked_rules(rules: Iterable[Rule]) -> list[Rule]:
    way_out = 'Give any of "ls", "lpt", "edd", "solve" and named functions that return a Schedule.'
    chosen: list[Any] = [rules]
    if isinstance(rules, Iterable) and not isinstance(rules, str):
        chosen = list(rules)
    if not chosen:
        raise TendingError(f"rules: there is none. {way_out}")
    for rule in chosen:
        named = callable(rule) and isinstance(getattr(rule, "__name__", None), str)
        if not named and not (isinstance(rule, str) and rule in RULES):
            raise TendingError(f"rules: {quoted(rule)} is not a rule. {way_out}")
    return chosen


def _check_hunt(task: Task) -> None:
    if task.rule not in PAPERS_RULES:
        raise TendingError(f'rules: a hunt is for "ls" or "lpt", not for "{task.key[1]}".')
    if task.limits.time_limit is None and task.limits.max_iterations is None:
        raise TendingError("A hunt never ends by itself. Give time_limit or max_iterations.")
