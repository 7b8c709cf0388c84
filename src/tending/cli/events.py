"""What the flags of `tending replan` report, turned into the arguments of `replan`."""

from argparse import Namespace
from dataclasses import replace
from datetime import timedelta
from typing import Any

from tending.cli import inputs
from tending.files import is_moment, with_times_read
from tending.model import (
    CELL_SETTINGS,
    TIMES_OFF,
    Instance,
    clock_of,
    machines_of,
    news_of,
    notify,
    read_point,
    staff_of,
    with_jobs,
    with_news,
)
from tending.solver.replanning.state.events import without_events
from tending.solver.replanning.state.settings import given_setting, people_of, servers_of
from tending.solver.replanning.state.times_off import times_off_of


def point_in_time(value: Any, flag: str, instance: Instance, options: Namespace) -> Any:
    """A flag's point in time in a form that `replan` reads: it knows no "2h" or --date-order.

    A full date becomes a datetime. A text such as "Tue 10:15" stays: its day depends on the plan.
    """
    known = {"unit": instance.unit, "starts_at": instance.starts_at}
    value = with_times_read({"now": value}, known, None)["now"]
    if not isinstance(value, str):
        return value
    clock = replace(clock_of(instance), date_order=options.date_order)
    week = clock.duration(timedelta(days=7), flag)
    first, a_week_later = (clock.read(value, flag, after=after) for after in (0, week))
    return clock.moment(first) if first == a_week_later else value


def replan_keywords(changed: Instance, options: Namespace) -> dict[str, Any]:
    """The keywords of `replan` about single jobs, events that end, the tolerance and the freeze."""
    settings = {**news_of(changed).settings, **inputs.given(options, ("tolerance", "freeze"))}
    return with_times_read(settings, {"unit": changed.unit}, options.clock) | {
        "redo": options.redo,
        "done": dict(options.done),
        "scrap": dict(options.scrap),
        "ends": {job: point_in_time(end, "--ends", changed, options) for job, end in options.ends},
        "lift": [*options.lift, *_cleared(options)],
    }


def changed_instance(old: Instance, now: Any, options: Namespace) -> Instance:
    """The job list as it is now. Flags that report events are attached to it as its `News`."""
    changes = inputs.cell_flags(options)
    reported = {name: changes.pop(name) for name in TIMES_OFF | CELL_SETTINGS if name in changes}
    changes |= {name: [] for name in _cleared(options)}
    usual = without_events(old)
    if options.jobs is None:
        del changes["now"]
        listed = inputs.with_changes(usual, changes, options)
    else:
        overrides = dict.fromkeys(reported) | changes | {"now": now, "like": usual}
        listed = inputs.read_one(options.jobs, options, **overrides).instance
    for name in reported.keys() & TIMES_OFF.keys():
        if isinstance(spans := reported[name], list):
            reported[name] = [_with_date(span, name, listed, old, now, options) for span in spans]
    # An event may name a person who joined by an earlier event, and so is only in the old plan.
    has_old_staff = servers_of(listed) == servers_of(usual) and "servers" not in options.lift
    servers = servers_of(old if has_old_staff else listed)
    events = _as_events(reported, listed, servers, options) if reported else {}
    return with_news(listed, news_of(listed)._replace(events=events))


def _cleared(options: Namespace) -> list[str]:
    """The kinds of time off whose flags say "none". That removes those of the job list too."""
    return [name for name in TIMES_OFF if None in (getattr(options, name, None) or ())]


def _as_events(
    reported: dict[str, Any], listed: Instance, servers: Any, options: Namespace
) -> dict[str, Any]:
    """The `reported` flags as `News.events`.

    They are applied to a cell that has no jobs, skills or calendars, and then read back from it.
    """
    blank = dict.fromkeys(TIMES_OFF | CELL_SETTINGS) | {"servers": servers}
    cell = with_jobs(listed, {}, **blank, started=None, mounted=None, memory=())
    changes = reported | {"date_order": options.date_order}
    if isinstance(shifts := reported.get("shifts"), dict):
        # Name every server, or a notice would say that the others have no hours.
        cell = inputs.with_changes(cell, {"servers": reported.get("servers", servers)}, options)
        changes["shifts"] = dict.fromkeys(cell.server_names) | shifts
    cell = inputs.with_changes(cell, changes, options)
    settings = reported.keys() & CELL_SETTINGS.keys()
    events = {name: _setting(cell, name, reported[name]) for name in settings}
    spans = times_off_of(cell, cell)
    for name in TIMES_OFF:
        if name in reported:
            events[name] = [span for span in spans if span.argument == name]
    return events


def _setting(cell: Instance, name: str, flag_value: Any) -> Any:
    """One of the cell's settings. If the flag names people or machines, only their values."""
    value = given_setting(cell, name)
    if not isinstance(flag_value, dict):
        return value
    is_of_servers = CELL_SETTINGS[name] == "server"
    roster = staff_of(cell) if is_of_servers else machines_of(cell)
    names = people_of(cell) if is_of_servers else cell.machine_names
    owners = (names[roster.number(key, name)] for key in flag_value)
    return {owner: value.get(owner) if isinstance(value, dict) else value for owner in owners}


def _with_date(
    span: Any, name: str, instance: Instance, old: Instance, now: Any, options: Namespace
) -> Any:
    """A time off with the date of its start filled in.

    Hours alone mean the first such period that is not over yet. Today's weekday means today.
    """
    *owner, start, end = span
    if not (instance.starts_at and is_moment(start, True) and is_moment(end, True)):
        return span
    clock = replace(clock_of(instance), date_order=options.date_order)
    flag = inputs.flag_of(name)
    present = read_point(now, "--now", instance)
    first = clock.read(start, flag, after=present - clock.duration(timedelta(days=1), flag))
    names_day = is_moment(start, False)
    if not names_day and clock.read(end, flag, end_of_day=True, after=first) < present:
        first = clock.read(start, flag, after=present)
    if clock.read(start, flag, after=old.now) < present < first:  # The past may have been meant.
        notify(
            f'{flag}: "{start}" is taken as {clock.text(first)}. '
            "For a time that is past, give its date."
        )
    return *owner, clock.moment(first), end
