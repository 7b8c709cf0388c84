"""Plan again from now, and say what has changed for each order.

The old plan is taken to have been followed so far. It remembers what is finished
and every event, so JOBS may be the same list each time. Jobs are matched by name:
a new one is a rush order, and a missing one is cancelled."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from datetime import timedelta
from typing import Any

from tending.cli import flags, inputs, report, status, values
from tending.cli.calendar import calendar_lines
from tending.cli.console import Console
from tending.cli.displays import result_object
from tending.cli.outputs import check_outputs
from tending.cli.solve import add_results, write_results
from tending.files import check_room, is_moment, read_schedule, with_times_read
from tending.model import (
    CELL_SETTINGS,
    TIMES_OFF,
    Instance,
    MissingFieldError,
    Schedule,
    TendingError,
    clock_of,
    machines_of,
    news_of,
    notify,
    read_point,
    staff_of,
    with_jobs,
    with_news,
)
from tending.solver import replan
from tending.solver.driving.options import METHODS
from tending.solver.replanning.changes import changes_object
from tending.solver.replanning.replan import read_now
from tending.solver.replanning.state.events import without_events
from tending.solver.replanning.state.settings import given_setting, people_of, servers_of
from tending.solver.replanning.state.times_off import times_off_of

EXAMPLES = """\
examples:
  tending replan plan.xlsx jobs.xlsx --now "Tue 10:15" --tolerance 2% -o new.xlsx
  tending replan plan.xlsx --now 10:15 --downtime Lathe=10:15-14:00 --redo Shaft
  tending replan new.xlsx --now 12:00 --lift Lathe --done Hub=4 --ends Mill=12:40
  tending replan plan.xlsx --now 06:00 --absences Bob=06:00-22:00
  tending replan plan.json --now 240 --servers 1"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PLAN [JOBS] --now T [flags]"
    parser.add_argument("plan", metavar="PLAN", help="the old plan, as `solve -o` writes it")
    text = "the job list as it is now, finished pieces included"
    parser.add_argument("jobs", nargs="?", metavar="JOBS", help=text)
    add = parser.add_argument_group(
        "what has happened (each but --now may be repeated)"
    ).add_argument
    add("--now", type=values.point, required=True, metavar="T", help="the present time")
    many: dict[str, Any] = {"action": "append", "default": []}
    text = "begin this job again, though it is under way or finished"
    add("--redo", **many, metavar="JOB", help=text)
    pieces = values.named(values.count(0), "Hub=4")
    add("--done", **many, type=pieces, metavar="LOT=N", help="so many of its pieces are finished")
    add("--scrap", **many, type=pieces, metavar="LOT=N", help="so many finished pieces are scrap")
    text = "when the processing of a running piece ends; JOB may be its lot or its machine"
    add("--ends", **many, type=values.named(values.point, "Hub=11:20"), metavar="JOB=T", help=text)
    text = "end an event now: a machine's or a person's name, or a flag's, as shifts"
    add("--lift", **many, metavar="WHAT", help=text)
    add = parser.add_argument_group(
        "keeping the old plan (default: as in Settings, or 0)"
    ).add_argument
    text = "accept a plan that is this much worse, as 2%%, if it moves fewer jobs"
    add("--tolerance", type=_tolerance, metavar="SHARE", help=text)
    text = "keep the machine and turn of the jobs that were to start within this time, as 2h"
    add("--freeze", type=values.time, metavar="T", help=text)
    inputs.add_reading(parser, now=False)
    add = flags.add_limits(parser, "for the search").add_argument
    add("--method", choices=METHODS, default="auto", help="cpsat hands over to OR-Tools")
    add_results(parser, "with the plan and its changes")
    parser.set_defaults(rule=None)


def _tolerance(text: str) -> float:
    if (share := values.percentage(text)) > 1 and not text.endswith("%"):
        raise ArgumentTypeError(f'"{text}" is {share:.0%}. Give a percentage, such as 2%')
    return round(share, 12)


def run(options: Namespace, console: Console) -> int:
    sources = [options.plan, *filter(None, [options.jobs])]
    inputs.check_one_standard_input(sources)
    check_outputs(options.output + options.todo, "schedule", options.plot, sources)
    old = _read_plan(options)
    now = _point(options.now, "--now", old.instance, options)
    if isinstance(now, str):
        now = old.instance.moment(read_now(old, now, old.instance))
    changed = _changed(old.instance, now, options)
    for path in options.output + options.todo:
        check_room(path, [changed])
    search: dict[str, Any] = flags.limits(options) | {
        "progress": console.wants_progress(options.progress)
    }
    result = replan(old, now, changed, method=options.method, **search, **_told(changed, options))

    label, changes = options.jobs or options.plan, result.changes
    assert changes is not None
    if options.json:
        console.say_json(result_object(label, result) | {"changes": changes_object(changes)})
    else:
        instance = result.schedule.instance
        title = f"{report.title(label, instance)}, from {clock_of(instance).text(instance.now)}"
        lines = [title, *str(changes).split("\n"), "", *calendar_lines(instance, console.width)]
        lines += [*report.figures(result), *console.wrap(*report.reasons(result))]
        report.print_plan(console, lines, result, options.rows, **flags.chart_options(options))
    write_results({label: result}, options, console)
    return status.INTERRUPTED if result.stopped_by == "interrupt" else status.DONE


def _read_plan(options: Namespace) -> Schedule:
    try:
        return read_schedule(options.plan, date_order=options.date_order)
    except MissingFieldError as error:
        if error.field == "start":
            raise TendingError(
                f"{options.plan} is no plan, as it has no start for each job. Give first the plan "
                "that `tending solve -o` wrote, and then the job list."
            ) from None
        if error.field == "instance":
            raise TendingError(
                f"{options.plan} does not say what the jobs were when it was made. "
                "Give a plan that was written as .xlsx or .json."
            ) from None
        raise


def _point(value: Any, flag: str, instance: Instance, options: Namespace) -> Any:
    """A point in time as `replan` takes it, which knows neither "2h" nor a date order."""
    known = {"unit": instance.unit, "starts_at": instance.starts_at}
    value = with_times_read({"now": value}, known, None)["now"]
    if not isinstance(value, str):
        return value
    clock = replace(clock_of(instance), date_order=options.date_order)
    week = clock.duration(timedelta(days=7), flag)
    first, later = (clock.read(value, flag, after=after) for after in (0, week))
    return clock.moment(first) if first == later else value


def _told(changed: Instance, options: Namespace) -> dict[str, Any]:
    """The keywords of `replan` on single jobs, on the events that end, and on stability."""
    stability = {
        key: x for key in ("tolerance", "freeze") if (x := getattr(options, key)) is not None
    }
    told = with_times_read(
        {**news_of(changed).settings, **stability}, {"unit": changed.unit}, options.clock
    )
    told |= {"redo": options.redo, "done": dict(options.done), "scrap": dict(options.scrap)}
    told["ends"] = {job: _point(time, "--ends", changed, options) for job, time in options.ends}
    return told | {"lift": [*options.lift, *_cleared(options)]}


def _cleared(options: Namespace) -> list[str]:
    """The times off whose flags say "none". The list's own go too."""
    return [name for name in TIMES_OFF if None in (getattr(options, name, None) or ())]


def _changed(old: Instance, now: Any, options: Namespace) -> Instance:
    """The job list as it is now, with the flags that tell of events beside it."""
    given, usual = inputs.cell_flags(options), without_events(old)
    told = {name: given.pop(name) for name in TIMES_OFF | CELL_SETTINGS if name in given}
    given |= {name: [] for name in _cleared(options)}
    if options.jobs is None:
        del given["now"]
        listed = inputs.changed(usual, given, options)
    else:
        overrides = dict.fromkeys(told) | given | {"now": now, "like": usual}
        listed = inputs.read_one(options.jobs, options, **overrides).instance
    for name in told.keys() & TIMES_OFF.keys():
        if isinstance(spans := told[name], list):
            told[name] = [_dated(span, name, listed, old, now, options) for span in spans]
    events = _events(told, listed, old, usual, options) if told else {}
    return with_news(listed, news_of(listed)._replace(events=events))


def _events(
    told: dict[str, Any], listed: Instance, old: Instance, usual: Instance, options: Namespace
) -> dict[str, Any]:
    """The flags as `News.events`. They may name someone who has joined by an earlier event."""
    has_joined = servers_of(listed) == servers_of(usual) and "servers" not in options.lift
    bare = dict.fromkeys(TIMES_OFF | CELL_SETTINGS) | {
        "servers": servers_of(old if has_joined else listed)
    }
    cell = with_jobs(listed, {}, **bare, started=None, mounted=None, memory=())
    flags = told | {"date_order": options.date_order}
    if isinstance(shifts := told.get("shifts"), dict):  # So that nobody is said to lack hours.
        cell = inputs.changed(cell, {"servers": told.get("servers", bare["servers"])}, options)
        flags["shifts"] = dict.fromkeys(cell.server_names) | shifts
    flagged, events = inputs.changed(cell, flags, options), {}
    for name in told.keys() & CELL_SETTINGS.keys():
        events[name] = value = given_setting(flagged, name)
        if isinstance(told[name], dict):  # Whoever it does not name is left as they are.
            roster = staff_of(flagged) if CELL_SETTINGS[name] == "server" else machines_of(flagged)
            names = people_of(flagged) if CELL_SETTINGS[name] == "server" else flagged.machine_names
            owners = (names[roster.number(key, name)] for key in told[name])
            events[name] = {x: value.get(x) if isinstance(value, dict) else value for x in owners}
    spans = times_off_of(flagged, flagged)
    return events | {
        x: [span for span in spans if span.argument == x] for x in TIMES_OFF if x in told
    }


def _dated(
    span: Any, name: str, instance: Instance, old: Instance, now: Any, options: Namespace
) -> Any:
    """A span with no date is the first such that was not over before now, or today's weekday."""
    *machine, start, end = span
    if not (instance.starts_at and is_moment(start, True) and is_moment(end, True)):
        return span
    clock, flag = replace(clock_of(instance), date_order=options.date_order), inputs.flag_of(name)
    present, day = read_point(now, "--now", instance), clock.duration(timedelta(days=1), flag)
    first = clock.read(start, flag, after=present - day)
    if (
        not is_moment(start, False)
        and clock.read(end, flag, end_of_day=True, after=first) < present
    ):
        first = clock.read(start, flag, after=present)
    earlier = clock.read(start, flag, after=old.now)
    if earlier < present < first and earlier != first:
        notify(
            f'{flag}: "{start}" is taken as {clock.text(first)}. '
            "For a time that is past, give its date."
        )
    return *machine, clock.moment(first), end
