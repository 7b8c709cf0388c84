"""Putting an instance's ticks together from the user's arguments."""

from collections.abc import Iterator, Mapping
from numbers import Number
from typing import Any

import numpy as np

from tending.model.calendar.clock import read_clock
from tending.model.errors import TendingError
from tending.model.reading.arguments import (
    as_column,
    job_place,
    labels_of,
    names_in,
    read_names,
)
from tending.model.reading.calendars import read_shifts, with_calendars
from tending.model.reading.columns import (
    Jobs,
    default_name,
    one_or_each,
    read_column,
    read_limit,
    read_pausable,
    read_weights,
)
from tending.model.reading.conversion import (
    Reading,
    check_horizon,
    common_ticks,
    read_resolution,
    read_times,
)
from tending.model.reading.dates import Scale
from tending.model.reading.families import read_changeovers
from tending.model.reading.intervals import read_breaks, read_times_off
from tending.model.reading.machines import Machines
from tending.model.reading.memory import read_memory
from tending.model.reading.processing import read_processing
from tending.model.reading.routes import read_routes
from tending.model.reading.staff import Staff, read_servers, read_skills, refuse_untended
from tending.model.reading.started import read_started, with_state_of_started
from tending.model.reading.travel import read_travel
from tending.model.reading.work_orders import read_work_orders
from tending.model.ticks import Ticks


def read_arguments(arguments: Mapping[str, Any]) -> tuple[Ticks, Machines, dict[str, Any]]:
    """The ticks, the machines, and the normal form of each argument that those cannot give back."""
    machines = Machines.read(arguments["machines"])
    servers, staff = read_servers(arguments["servers"])
    skills = read_skills(arguments["skills"], staff, machines)
    clock = read_clock(arguments["unit"], arguments["starts_at"], arguments["date_order"])
    scale = Scale(read_resolution(arguments["resolution"]), clock)
    processing = machines.rows_of(arguments["processing"], "processing")
    column = as_column(processing, "processing")
    jobs = _read_jobs(processing, len(column), arguments["names"])
    readings = [
        read_processing(column, arguments["eligible"], jobs, machines, scale),
        *(read_column(arguments[key], key, jobs, scale) for key in ("load", "unload", "release")),
        *_optional_readings(arguments, jobs, machines, staff, scale),
    ]
    counts, tick = common_ticks([reading.times for reading in readings])
    fields: dict[str, Any] = {"separate": servers == "separate", "tick": tick}
    fields["crew"] = 1 if fields["separate"] else staff.count
    fields["people"] = servers if isinstance(servers, tuple) else None
    if skills and fields["crew"] > 1:  # A single server must tend all that needs tending.
        fields["skills"] = {server: frozenset(own) for server, own in skills.items()}
    fields["weight"], fields["weight_step"] = read_weights(arguments["weight"], jobs)
    has_default_names = all(name == default_name(job) for job, name in enumerate(jobs.names or ()))
    given: dict[str, Any] = {"servers": servers, "names": None if has_default_names else jobs.names}
    given |= {"resolution": scale.resolution, "unit": clock.unit, "starts_at": clock.origin}
    given["work_order"] = read_work_orders(arguments["work_order"], jobs)
    given["skills"] = skills or None
    for reading, times in zip(readings, counts, strict=True):
        new_fields, new_given = reading.finish(times, tick)
        fields |= new_fields
        given |= new_given
    if check_pairs := fields.pop("check_pairs", None):  # It needs the jobs' machines too.
        check_pairs(fields.get("choices"))
    if "positions" in fields:
        fields["positions"] = _positions_of_use(fields)
    if not fields.get("started"):
        fields["pinned_order"] = ()
    if not (fields.get("machine_breaks") or _machines_with_shifts(fields)):
        fields["pausable"] = None
    ticks = Ticks(**fields, machines=_machines_of_use(machines.count, jobs.count, fields))
    if not ticks.length.all():
        raise TendingError(
            f"{job_place('processing', jobs.names)(int(ticks.length.argmin()))}: the job takes no "
            "time, as its load, processing and unload are all 0. Remove it, or give it a time."
        )
    if skills:
        refuse_untended(ticks, skills, staff, machines)
    check_horizon(ticks)
    return with_state_of_started(with_calendars(ticks), jobs, machines, clock), machines, given


def _optional_readings(
    arguments: Mapping[str, Any], jobs: Jobs, machines: Machines, staff: Staff, scale: Scale
) -> Iterator[Reading]:
    """Only what is given is read, so that a plain instance pays for no feature."""

    def given(key: str, default: object) -> bool:
        return type(arguments[key]) is not type(default) or arguments[key] != default

    for key, default in ("max_wait", 0), ("due", None):
        if given(key, default):
            yield read_limit(arguments[key], key, jobs, scale)
    if given("breaks", ()):
        yield read_breaks(arguments["breaks"], scale)
    if given("shifts", None) or given("machine_shifts", None):
        yield read_shifts(arguments["shifts"], arguments["machine_shifts"], staff, machines, scale)
    for key, owners in ("downtime", machines), ("machine_breaks", machines), ("absences", staff):
        if given(key, ()):
            yield read_times_off(arguments[key], key, owners, scale)
    if given("pausable", False):
        may_wait = arguments["max_wait"] is None
        stops = given("machine_breaks", ()) or given("machine_shifts", None)
        yield _read_pauses(arguments["pausable"], jobs, scale, stops and not may_wait)
    if given("after", None) or given("lag", 0):
        yield read_routes(arguments["after"], arguments["lag"], jobs, scale)
    about_families = {"family": None, "changeover": 0, "mounted": None, "attended_changeover": True}
    if any(given(key, default) for key, default in about_families.items()):
        yield read_changeovers(arguments, jobs, machines, scale)
    if given("now", 0) or given("started", None):
        yield read_started(arguments["now"], arguments["started"], jobs, machines, scale)
    if given("travel", 0):
        yield read_travel(arguments["travel"], machines, scale)
    if given("memory", ()) and arguments["memory"] is not None:
        yield read_memory(arguments["memory"], machines, staff, scale)


def _read_pauses(pausable: Any, jobs: Jobs, scale: Scale, needs_unit_tick: bool) -> Reading:
    """Which jobs may pause.

    A job that may not wait for a server can gain by leaving a little of its work for after a pause,
    and the less it leaves the better. The optimum then depends on the tick. So the tick must be no
    longer than the unit, or than the resolution if one is given.
    """
    flags = read_pausable(pausable, jobs)
    column = jobs.spread(np.array(flags)) if any(flags) else None
    given = {"pausable": one_or_each(flags, False)}
    unit_tick = [scale.resolution or 1] if needs_unit_tick and any(flags) else []
    times = read_times(unit_tick, str, scale)
    return Reading(times, lambda *_: ({"pausable": column}, given))


def _machines_with_shifts(fields: dict[str, Any]) -> list[int]:
    """The machines that have weekly hours."""
    return list(weekly.machine_shifts) if (weekly := fields.get("weekly")) else []


def _positions_of_use(fields: dict[str, Any]) -> dict[int, tuple[int, int]] | None:
    """The remembered positions that matter. None do without travel, or if `now` is 0."""
    now = fields.get("now", 0)
    if not (fields.get("travel") and now):
        return None
    servers = 2 if fields["separate"] else fields["crew"]
    absences = fields.get("absences") or {}
    positions = {}
    for server, (machine, until) in fields["positions"].items():
        if server < servers:
            # A server stays beyond `now` only for a changeover under way, which is an absence.
            stays = any(start <= now < until <= end for start, end in absences.get(server, ()))
            positions[server] = machine, until if stays else min(until, now)
    return positions or None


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


def _machines_of_use(machines: int, jobs: int, fields: dict[str, Any]) -> int:
    """How many machines a plan could use.

    Those after the last that any argument mentions are alike, so one for each job is enough.
    """
    if isinstance(fields.get("travel"), tuple):
        return machines
    choices, changeovers = fields.get("choices"), fields.get("changeovers")
    now = fields.get("now", 0)
    named = [machine for machine, _, end in fields.get("downtime", ()) if end > now]
    named += [each.machine for each in fields.get("started", ())]
    named += [machine for machine, _ in (fields.get("positions") or {}).values()]
    named += [max(row) for row in choices.rows if row] if choices else []
    named += changeovers.mounted if changeovers else []
    named += [*(fields.get("machine_breaks") or ()), *_machines_with_shifts(fields)]
    named += [max(own, default=-1) for own in fields.get("skills", {}).values()]
    return max(1, min(machines, max(named, default=-1) + 1 + jobs))
