"""The public surface as one-line facts, worded so that an addition never changes an old one.

`python -m tests.surface` adds today's facts to the pinned ones. It never takes one away.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
import typing
from pathlib import Path

import tending
from tending import studies, theory
from tending.cli import main, parser
from tending.cli.console import Console

PINNED = Path(__file__).parent / "data" / "public-surface.txt"
# Every other class is only ever returned, so its constructor is free to change.
BUILT_BY_USERS = {tending.Instance, tending.Schedule, theory.WorstCase, studies.HuntCase}


def pinned():
    return set(PINNED.read_text("utf-8").splitlines())


def facts():
    found = {*keys_of_records(), *keys_of_commands()}
    for module in tending, theory, studies:
        for name in module.__all__:
            found.update(of_object(f"{module.__name__}.{name}", getattr(module, name)))
    for command in parser.COMMANDS:
        found.update(of_parser(f"$ tending {command}", parser.build(command, Console())))
    return found


def of_object(name, thing):
    yield name
    if inspect.isclass(thing):
        yield from of_class(name, thing)
    elif inspect.isroutine(thing):
        yield from of_call(name, thing)


def of_class(name, cls):
    if issubclass(cls, Exception):
        yield from (f"{name} is a {base.__name__}" for base in cls.__bases__)
        return
    if cls in BUILT_BY_USERS:
        yield from of_call(name, cls)
    for attribute in dir(cls):
        if not attribute.startswith("_"):
            yield from of_object(f"{name}.{attribute}", _unless_property(getattr(cls, attribute)))
    for field in dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ():
        if not field.name.startswith("_"):
            yield f"{name}.{field.name}"
        if typing.get_origin(field.type) is typing.Literal:
            yield from (f"{name}.{field.name} may be {v!r}" for v in typing.get_args(field.type))


def of_call(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    required = []
    for position, parameter in enumerate(parameters, start=1):
        if parameter.kind is parameter.VAR_KEYWORD:
            for keywords in typing.get_args(parameter.annotation):
                yield from (f"{name} takes {key}=" for key in keywords.__annotations__)
            continue
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"{name} takes {parameter.name}="
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} has {parameter.name} in position {position}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{name} defaults to {parameter.name}={parameter.default!r}"
    yield f"{name} requires only ({', '.join(required)})"


def of_parser(name, command):
    required = []
    for action in command._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, nested in action.choices.items():
                yield from of_parser(f"{name} {word}", nested)
        elif not action.option_strings:
            required.append(f"{action.metavar}{action.nargs or ''}")
        elif not isinstance(action, argparse._HelpAction):
            yield from of_flag(name, action)
            required += action.option_strings[-1:] * action.required
    yield f"{name} requires only ({', '.join(required)})"


def of_flag(name, action):
    for flag in action.option_strings:
        yield f"{name} {flag}{'' if action.nargs == 0 else ' VALUE'}"
    flag = next(flag for flag in action.option_strings if flag.startswith("--"))
    yield from (f"{name} {flag} may be {choice}" for choice in action.choices or ())
    if not action.required:
        yield f"{name} {flag} defaults to {action.default!r}"


def keys_of_records():
    instance = tending.Instance([2, 2, 2], machines=2)
    result = tending.solve(instance)
    cases = [instance, studies.HuntCase(2)]
    study = studies.run_study(cases, ["ls"], max_iterations=1, workers=1, keep_starts=True)
    records = {
        "tending.lower_bounds": tending.lower_bounds(tending.Instance([], machines=1)),
        "tending.Schedule.records": result.schedule.records()[0],
        "tending.Schedule.work_orders": _late_plan().work_orders()[0],
        "tending.Schedule.runs": _late_plan().runs()[0],
        "tending.Result.history": result.history[0]._asdict(),
        "tending.theory.guarantees": {
            name: None for machines in (1, 2, 3) for name in theory.guarantees("lpt", machines)
        },
        "tending.theory.WorstCase.record": theory.worst_case_family("ls", 3, 1).record(),
        "tending.studies.Sizing.records": studies.size_cell(instance, [2]).records()[0],
        "tending.studies.run_study": study[0] | study[1],
    }
    return [f"{name} gives {key}" for name, record in records.items() for key in record]


def keys_of_commands():
    instance = tending.Instance([2, 2, 2], machines=2)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        tending.write_schedule(tending.lpt_schedule(instance), "plan.json")
        tending.write_schedule(tending.Schedule(instance, [0, 0, 0]), "clash.json")
        tending.write_schedule(_late_plan(), "late.json")
        lines = "solve plan.json", "solve late.json", "bounds plan.json", "size plan.json -m 2"
        for line in (*lines, "check plan.json", "check clash.json"):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                main([*line.split(), "--json"])
            for key in _paths(json.loads(printed.getvalue())):
                yield f"$ tending {line.split()[0]} --json gives {key}"


def _late_plan():
    return tending.list_schedule(tending.Instance([2, 2], machines=1, due=4))


def _paths(record):
    for key, value in record.items():
        yield key
        inner = value[0] if isinstance(value, list) and value else value
        # Which of the stronger bounds appear is no promise.
        if isinstance(inner, dict) and key != "lower_bounds":
            yield from (f"{key}.{path}" for path in _paths(inner))


def _unless_property(attribute):
    return attribute if callable(attribute) else None


if __name__ == "__main__":
    PINNED.write_text("".join(f"{fact}\n" for fact in sorted(pinned() | facts())), "utf-8")
