"""Events that change a setting of the cell: who works there, their skills, or anyone's hours.

A setting has a *usual* value, which is the job list's, and a value in force, which an event may
have changed. Both are kept for each person and each machine separately. So an event that gives Bob
other hours still holds after the job list has changed Ann's.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from tending.model import (
    CELL_SETTINGS,
    Fact,
    Instance,
    details_of,
    facts_of,
    machines_of,
    news_of,
    notify,
    ticks_of,
)

_ByOwner = dict[str, Any]
"""A setting's value by the name of the person or the machine. `servers` has one value, under ""."""


def servers_of(instance: Instance) -> Any:
    """An instance's `servers` as they were given: a list of names, a count or a word."""
    return list(names) if (names := ticks_of(instance).people) else instance.servers


def people(servers: Any) -> Sequence[str]:
    """The names by which events know these `servers`.

    A single server is "server 1", so that it keeps its events when a second one joins.
    """
    if isinstance(servers, list):
        return servers
    if servers == "separate":
        return "loader", "unloader"
    return [f"server {number + 1}" for number in range(1 if servers == "shared" else servers)]


def people_of(instance: Instance) -> Sequence[str]:
    """The names by which events know an instance's servers."""
    return people(servers_of(instance))


def new_numbers(old: Instance, new: Instance) -> dict[int, int]:
    """By old number, the new number of each server that is still there.

    People are matched by name. If either plan has no names, they keep their numbers.
    """
    before = old.server_names
    after = {name: k for k, name in enumerate(new.server_names)}
    if isinstance(servers_of(old), list) and isinstance(servers_of(new), list):
        return {k: after[name] for k, name in enumerate(before) if name in after}
    return {k: k for k in range(min(len(before), len(after)))}


def settings_now(
    old: Instance, changed: Instance, is_from_plan: bool, lift: set[str]
) -> tuple[dict[str, Any], list[Fact]]:
    """The `CELL_SETTINGS` from now on, and facts with the usual values of those that differ."""
    remembered = {name: fact.value for name, fact in facts_of(old.memory, "usual").items()}
    flags = news_of(changed).events
    usual_servers = remembered.get("servers", servers_of(old))
    arguments: dict[str, Any] = {}
    usual_arguments: dict[str, Any] = {}
    for name in CELL_SETTINGS:
        planned, listed = given_setting(old, name), given_setting(changed, name)
        if not (planned or listed or name in remembered or name in (flags or ())):
            continue
        planned = _by_owner(name, planned, servers_of(old), old)
        listed = _by_owner(name, listed, servers_of(changed), changed)
        usual = listed | planned
        if name in remembered:
            usual |= _by_owner(name, remembered[name], usual_servers, old)
        if name == "servers":  # The same people in another order are no event.
            for each in usual, planned:
                if set(people(each[""])) == set(people(listed[""])):
                    each.update(listed)
        if flags is None:  # In Python, an event is how the instance differs from the usual one.
            new_values = {
                x: value for x, value in listed.items() if is_from_plan or value != usual[x]
            }
        else:
            new_values = {x: value for x, value in listed.items() if value != usual[x]}
            usual |= listed
            flagged = flags.get(name, {})
            if not isinstance(flagged, dict):
                flagged = _by_owner(name, flagged, arguments.get("servers"), changed)
            _mention_overruled(
                name, planned, {x: new_values[x] for x in new_values if x not in flagged}
            )
            new_values |= flagged
        values = usual if name in lift else usual | planned | new_values
        arguments[name] = _as_argument(name, values, arguments.get("servers"), changed)
        usual_arguments[name] = _as_argument(name, usual, usual_arguments.get("servers"), changed)
    differing = [name for name in arguments if arguments[name] != usual_arguments[name]]
    return arguments, [Fact("usual", x, details=details_of(usual_arguments[x])) for x in differing]


def given_setting(instance: Instance, name: str) -> Any:
    """One of the `CELL_SETTINGS` as plain values, with people and machines by name."""
    if name == "servers":
        return servers_of(instance)
    value = getattr(instance, name)
    if name == "skills" and value:
        named = (
            None if own is None else sorted(map(machines_of(instance).name, own)) for own in value
        )
        return dict(zip(people_of(instance), named, strict=True))
    if name == "shifts" and isinstance(value, dict):
        return dict(zip(people_of(instance), value.values(), strict=True))
    return value


def for_instance(settings: dict[str, Any], servers: Any) -> dict[str, Any]:
    """Settings as `Instance` takes them: values by person go by the numbers of these `servers`."""
    number = {name: k for k, name in enumerate(people(servers))}
    arguments = dict(settings)
    for name, value in settings.items():
        if isinstance(value, dict) and CELL_SETTINGS[name] == "server":
            arguments[name] = {number[x]: own for x, own in value.items() if x in number} or None
    return arguments


def settings_in_force(instance: Instance) -> Iterator[str]:
    """Each setting that an event has changed, in words."""
    for name, owner, value, usual in _changed_settings(instance):
        yield f"{_setting_text(name, owner, value)} (usually {_value_text(name, usual)})"


def settings_ended(old: Instance, new: Instance) -> Iterator[str]:
    """Each setting that an event had changed, and that is back to its usual value, in words."""
    before, after = ({name for name, *_ in _changed_settings(each)} for each in (old, new))
    for name in sorted(before - after):
        if given_setting(old, name) != given_setting(new, name):  # Else the job list adopted it.
            yield f"the change of {name.replace('_', ' ')}"


def _changed_settings(instance: Instance) -> Iterator[tuple[str, str, Any, Any]]:
    """The name, the owner, the value and the usual value of each setting that an event changed."""
    usual_arguments = {
        name: fact.value for name, fact in facts_of(instance.memory, "usual").items()
    }
    for name, usual in usual_arguments.items():
        value = given_setting(instance, name)
        servers = servers_of(instance)
        if isinstance(value, dict) or isinstance(usual, dict):
            value = _by_owner(name, value, servers, instance)
            usual = _by_owner(name, usual, usual_arguments.get("servers", servers), instance)
        else:
            value, usual = {"": value}, {"": usual}
        for owner in value:
            if value[owner] != usual.get(owner, value[owner]):
                yield name, owner, value[owner], usual[owner]


def _owners(name: str, servers: Any, cell: Instance) -> Sequence[str]:
    """The people or the machines that each have a value of a setting."""
    owner = CELL_SETTINGS[name]
    if owner == "server":
        return people(servers)
    return cell.machine_names if owner == "machine" else [""]


def _by_owner(name: str, value: Any, servers: Any, cell: Instance) -> _ByOwner:
    owners = _owners(name, servers, cell)
    if isinstance(value, dict):
        return dict.fromkeys(owners) | value
    return dict.fromkeys(owners, value)


def _as_argument(name: str, values: _ByOwner, servers: Any, changed: Instance) -> Any:
    """The values of a setting as one argument, which is a single value if all owners have it.

    A newcomer of whom nothing is said gets the hours that all others have, and all skills.
    """
    first, *others = values.values()
    common = first if name != "skills" and all(value == first for value in others) else None
    own = {owner: values.get(owner, common) for owner in _owners(name, servers, changed)}
    if name == "skills":
        called = machines_of(changed).called
        own = {x: some and [k for k in some if called(k) is not None] for x, some in own.items()}
        return own if any(some is not None for some in own.values()) else None
    if common is None and any(values.values()) and (new := [x for x in own if x not in values]):
        notify(f"{name}: {new[0]} has no hours, and is planned day and night. Give the hours too.")
    first, *others = own.values()
    if all(value == first for value in others):
        return first
    return own if name == "shifts" else {owner: hours for owner, hours in own.items() if hours}


def _mention_overruled(name: str, planned: _ByOwner, listed: _ByOwner) -> None:
    """Give a notice if the job list replaces a value that the old plan had."""
    if owners := [x for x, value in listed.items() if value != planned.get(x, value)]:
        first = owners[0]
        owner = first if len(owners) < len(planned) or isinstance(listed[first], list) else ""
        notify(
            f"The old plan has {_setting_text(name, owner, planned[first])}, and the job list has "
            f"{_value_text(name, listed[first])}, which holds from now on. To keep the plan's, "
            f"give --{name.replace('_', '-')}: from then on it is remembered."
        )


def _setting_text(name: str, owner: str, value: Any) -> str:
    whose = f" of {owner}" if owner else ""
    return f"{name.replace('_', ' ')}{whose}: {_value_text(name, value)}"


def _value_text(name: str, value: Any) -> str:
    if value is None:
        return "all machines" if name == "skills" else "day and night"
    text = ", ".join(value) if isinstance(value, list) else value
    return "1" if text == "shared" else str(text or "none")
