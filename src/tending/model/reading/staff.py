"""Reading who the servers are, and which machines each of them may tend."""

from collections.abc import Set
from itertools import islice
from typing import Any

import numpy as np

from tending.model.errors import TendingError
from tending.model.limits import MAX_SERVERS
from tending.model.reading.arguments import Names, is_blank, is_single, is_whole
from tending.model.reading.machines import Machines
from tending.model.reading.roster import Roster
from tending.model.resources import default_server_names
from tending.model.text import quoted
from tending.model.ticks import Ticks

Skills = dict[int, tuple[int, ...]]
"""For each server that may not tend all machines: those that it may, in rising order."""


class Staff(Roster):
    """The servers, with the names that messages give them."""

    noun, prefix, most_names = "server", "server ", MAX_SERVERS


def read_servers(servers: Any) -> tuple[str | int | Names, Staff]:
    """The argument in its normal form, and the servers that it stands for."""
    if not is_single(servers) and not isinstance(servers, Set):
        names = Staff.read_names(servers)
        return names, Staff(len(names), names)
    if is_whole(servers) and 1 <= int(servers) <= MAX_SERVERS:
        crew = int(servers)
        return crew if crew > 1 else "shared", Staff(crew, default_server_names(crew, False))
    if isinstance(servers, str) and servers in ("shared", "separate"):
        names = default_server_names(1, servers == "separate")
        return str(servers), Staff(len(names), names)
    raise TendingError(
        f'servers: {quoted(servers)} is unknown. Give "shared", "separate", '
        f"a number of alike servers from 1 to {MAX_SERVERS:,}, or a list of names."
    )


def read_skills(skills: Any, staff: Staff, machines: Machines) -> Skills:
    """From a list or a dict by server. One who is left out, or has None, may tend all machines."""
    found = {}
    for server, entry in () if skills is None else staff.entries(skills, "skills"):
        if not is_blank(entry):
            numbers = _read_machines(entry, machines, f"skills of {staff.name(server)}")
            if len(numbers) < machines.count:
                found[server] = numbers
    return found


def refuse_untended(ticks: Ticks, skills: Skills, staff: Staff, machines: Machines) -> None:
    """Refuse a machine at which a job could need a server, and for which there is none."""
    attended = bool(ticks.changeovers and ticks.changeovers.attended)
    loading, unloading = (ticks.load > 0) | attended, ticks.unload > 0
    if ticks.separate:
        duties = [([0], loading), ([1], unloading)]
    else:
        duties = [(list(range(staff.count)), loading | unloading)]
    choices = ticks.choices
    for servers, served in duties:
        if not served.any() or not all(server in skills for server in servers):
            continue
        tended = {machine for server in servers for machine in skills[server]}
        rows = [choices.rows[row] for row in np.unique(choices.row[served])] if choices else [{}]
        in_use = (machine for row in rows for machine in row or range(machines.count))
        if (machine := next((k for k in in_use if k not in tended), None)) is not None:
            who = f"the {staff.name(servers[0])} may not" if ticks.separate else "nobody may"
            raise TendingError(
                f'skills: {who} tend "{machines.name(machine)}". Add that machine to a server\'s '
                "skills, or leave it out of the machines."
            )


def _read_machines(entry: Any, machines: Machines, place: str) -> tuple[int, ...]:
    """From one machine, several, or a True or False for each."""
    if is_single(entry):
        return (machines.number(entry, place),)
    if not hasattr(entry, "items"):
        entry = list(islice(entry, machines.distinct + 1))
    values = [flag for _, flag in entry.items()] if hasattr(entry, "items") else entry
    if values and all(isinstance(value, bool | np.bool_) for value in values):
        return tuple(machine for machine, flag in machines.entries(entry, place) if flag)
    return tuple(sorted({machines.number(machine, place) for machine in values}))
