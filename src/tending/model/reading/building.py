"""Putting an instance's ticks together from the user's arguments."""

from collections.abc import Iterator, Mapping
from itertools import starmap
from numbers import Number
from typing import Any

from tending.model.calendar.clock import read_clock
from tending.model.errors import TendingError
from tending.model.limits import MAX_SERVERS
from tending.model.reading.arguments import (
    as_column,
    is_whole,
    job_place,
    labels_of,
    names_in,
    read_names,
)
from tending.model.reading.columns import Jobs, default_name, read_column, read_limit, read_weights
from tending.model.reading.conversion import Reading, check_horizon, common_ticks, read_resolution
from tending.model.reading.dates import Scale
from tending.model.reading.families import check_pairs, read_changeovers
from tending.model.reading.intervals import read_breaks, read_downtime
from tending.model.reading.machines import Machines
from tending.model.reading.memory import read_memory
from tending.model.reading.processing import read_processing
from tending.model.reading.rota import read_shifts, with_first_weeks
from tending.model.reading.started import read_started, settled
from tending.model.reading.travel import read_travel
from tending.model.reading.work_orders import read_work_orders
from tending.model.text import quoted
from tending.model.ticks import Ticks


def read_arguments(arguments: Mapping[str, Any]) -> tuple[Ticks, Machines, dict[str, Any]]:
    """The ticks, the machines, and in a normal form the arguments that those do not hold whole."""
    machines, servers = Machines.read(arguments["machines"]), _read_servers(arguments["servers"])
    clock = read_clock(arguments["unit"], arguments["starts_at"], arguments["date_order"])
    scale = Scale(read_resolution(arguments["resolution"]), clock)
    processing = machines.rows_of(arguments["processing"], "processing")
    column = as_column(processing, "processing")
    jobs = _read_jobs(processing, len(column), arguments["names"])
    readings = [
        read_processing(column, arguments["eligible"], jobs, machines, scale),
        *(read_column(arguments[key], key, jobs, scale) for key in ("load", "unload", "release")),
        *_optional_readings(arguments, jobs, machines, scale),
    ]
    counts, tick = common_ticks([reading.times for reading in readings])
    fields: dict[str, Any] = {"separate": servers == "separate", "tick": tick}
    fields["crew"] = servers if isinstance(servers, int) else 1
    fields["weight"], fields["weight_step"] = read_weights(arguments["weight"], jobs)
    plain = all(name == default_name(job) for job, name in enumerate(jobs.names or ()))
    given: dict[str, Any] = {"servers": servers, "names": None if plain else jobs.names}
    given |= {"resolution": scale.resolution, "unit": clock.unit, "starts_at": clock.origin}
    given["work_order"] = read_work_orders(arguments["work_order"], jobs)
    for reading, times in zip(readings, counts, strict=True):
        new_fields, new_given = reading.finish(times, tick)
        fields |= new_fields
        given |= new_given
    check_pairs(fields.pop("given_changeovers", None), fields.get("choices"))
    if "positions" in fields:
        fields["positions"] = _positions_of_use(fields)
        fields["pinned_order"] *= bool(fields.get("started"))
    ticks = Ticks(**fields, machines=_machines_of_use(machines.count, jobs.count, fields))
    if not ticks.length.all():
        raise TendingError(
            f"{job_place('processing', jobs.names)(int(ticks.length.argmin()))}: the job takes no "
            "time, as its load, processing and unload are all 0. Remove it, or give it a time."
        )
    check_horizon(ticks)
    return settled(with_first_weeks(ticks), jobs, machines, clock), machines, given


def _optional_readings(
    arguments: Mapping[str, Any], jobs: Jobs, machines: Machines, scale: Scale
) -> Iterator[Reading]:
    """Only what is given is read, so that a plain instance pays for no feature."""

    def given(key: str, default: object) -> bool:
        return type(arguments[key]) is not type(default) or arguments[key] != default

    for key, default in ("max_wait", 0), ("due", None):
        if given(key, default):
            yield read_limit(arguments[key], key, jobs, scale)
    if given("breaks", ()):
        yield read_breaks(arguments["breaks"], scale)
    if given("shifts", None):
        yield read_shifts(arguments["shifts"], scale)
    if given("downtime", ()):
        yield read_downtime(arguments["downtime"], machines, scale)
    about_families = {"family": None, "changeover": 0, "mounted": None, "attended_changeover": True}
    if any(starmap(given, about_families.items())):
        yield read_changeovers(arguments, jobs, machines, scale)
    if given("now", 0) or given("started", None):
        yield read_started(arguments["now"], arguments["started"], jobs, machines, scale)
    if given("travel", 0):
        yield read_travel(arguments["travel"], machines, scale)
    if given("memory", ()) and arguments["memory"] is not None:
        yield read_memory(arguments["memory"], machines, scale)


def _positions_of_use(fields: dict[str, Any]) -> dict[int, tuple[int, int]] | None:
    """The positions of the servers that there are, if they have to travel after a later `now`."""
    servers, now = fields["crew"] + fields["separate"], fields.get("now", 0)
    stops = fields["positions"].items() if fields.get("travel") and now else ()
    return {who: (at, min(end, now)) for who, (at, end) in stops if who < servers} or None


def _read_jobs(processing: Any, count: int, names: Any) -> Jobs:
    labels: list[Any] = [] if (own := labels_of(processing)) is None else [own]
    if isinstance(names, Mapping) and all(
        isinstance(key, str) and isinstance(value, Number) for key, value in names.items()
    ):
        names = list(names)  # A dict of times by name, as `processing` may be, gives its keys.
    elif labels_of(names) is not None:
        names, _ = Jobs(count, None, labels).column(names, "names")
    known = names_in(processing) if names is None else read_names(names, count)
    return Jobs(count, known, labels if known is None else [*labels, known])


def _read_servers(servers: Any) -> str | int:
    if isinstance(servers, str) and servers in ("shared", "separate"):
        return str(servers)
    if is_whole(servers) and 1 <= int(servers) <= MAX_SERVERS:
        return "shared" if servers == 1 else int(servers)
    raise TendingError(
        f'servers: {quoted(servers)} is unknown. Give "shared", "separate", '
        f"or a number of alike servers from 1 to {MAX_SERVERS:,}."
    )


def _machines_of_use(machines: int, jobs: int, fields: dict[str, Any]) -> int:
    """Those up to the last that some argument tells apart, and then one for each job."""
    if isinstance(fields.get("travel"), tuple):
        return machines
    choices, changeovers = fields.get("choices"), fields.get("changeovers")
    named = [
        machine for machine, _, end in fields.get("downtime", ()) if end > fields.get("now", 0)
    ]
    named += [each.machine for each in fields.get("started", ())]
    named += [machine for machine, _ in (fields.get("positions") or {}).values()]
    named += [max(row) for row in choices.rows if row] if choices else []
    named += changeovers.mounted if changeovers else []
    return max(1, min(machines, max(named, default=-1) + 1 + jobs))
