"""Plan again from now, and say what has changed for each order.

This assumes that the old plan was followed until now. A plan remembers what is
finished and every event that you reported, so JOBS may be the same list each
time. Jobs are matched by name: a new name is a rush order, and a job that is
missing from JOBS is cancelled."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from tending.cli import events, flags, inputs, report, status, values
from tending.cli.calendar import calendar_lines
from tending.cli.console import Console
from tending.cli.displays import result_object
from tending.cli.outputs import check_outputs, write_results
from tending.cli.screen import print_plan
from tending.files import check_room, read_schedule
from tending.model import MissingFieldError, Schedule, TendingError, clock_of
from tending.solver import replan
from tending.solver.replanning.changes import changes_object
from tending.solver.replanning.replan import read_now
from tending.views.shared.routes import job_to_follow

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
    text = "the job list as it is now, including the finished pieces (default: the plan's own)"
    parser.add_argument("jobs", nargs="?", metavar="JOBS", help=text)
    title = "what has happened (all but --now may be repeated)"
    description = "Report other events with the flags for the shop, such as --downtime."
    add = parser.add_argument_group(title, description).add_argument
    add("--now", type=values.point, required=True, metavar="T", help="the present time")
    many: dict[str, Any] = {"action": "append", "default": []}
    text = "begin this job again, though it is under way or finished"
    add("--redo", **many, metavar="JOB", help=text)
    pieces = values.named(values.count(0), "Hub=4")
    add("--done", **many, type=pieces, metavar="LOT=N", help="N pieces of this lot are finished")
    text = "N finished pieces of this lot are scrap, and must be made again"
    add("--scrap", **many, type=pieces, metavar="LOT=N", help=text)
    text = "when a running job's processing will end; you may name its lot or its machine instead"
    add("--ends", **many, type=values.named(values.point, "Hub=11:20"), metavar="JOB=T", help=text)
    text = "end an event early: name its machine, its person, or its flag, such as shifts"
    add("--lift", **many, metavar="WHAT", help=text)
    title = "staying close to the old plan (default: as in the sheet Settings, or else 0)"
    add = parser.add_argument_group(title).add_argument
    text = "accept a plan that is this much worse, such as 2%%, if it moves fewer jobs"
    add("--tolerance", type=_tolerance, metavar="SHARE", help=text)
    text = "do not move the jobs that were to start within this time from now, such as 2h"
    add("--freeze", type=values.time, metavar="T", help=text)
    inputs.add_reading(parser, now=False)
    flags.add_method(flags.add_limits(parser, "for the new plan"))
    flags.add_plan_results(parser, "with the plan and its changes")
    parser.set_defaults(rule=None)


def _tolerance(text: str) -> float:
    if (share := values.percentage(text)) > 1 and not text.endswith("%"):
        raise ArgumentTypeError(f'"{text}" would mean {share:.0%}. Give a percentage, such as 2%')
    return round(share, 12)


def run(options: Namespace, console: Console) -> int:
    sources = [options.plan, *filter(None, [options.jobs])]
    inputs.check_one_standard_input(sources)
    check_outputs(options.output + options.todo, "schedule", options.plot, sources)
    old = _read_plan(options)
    now = events.point_in_time(options.now, "--now", old.instance, options)
    if isinstance(now, str):
        now = old.instance.moment(read_now(old, now, old.instance))
    changed = events.changed_instance(old.instance, now, options)
    for path in options.output + options.todo:
        check_room(path, [changed])
    keywords = flags.limits(options) | events.replan_keywords(changed, options)
    progress = console.wants_progress(options.progress)
    result = replan(old, now, changed, method=options.method, progress=progress, **keywords)
    instance = result.schedule.instance
    if options.follow is not None:
        try:  # Only now is it known which orders are left, and the plan must not be lost.
            job_to_follow(instance, options.follow)
        except TendingError as error:
            console.error(str(error))
            options.follow = None

    label, changes = options.jobs or options.plan, result.changes
    assert changes is not None
    if options.json:
        console.say_json(result_object(label, result) | {"changes": changes_object(changes)})
    else:
        title = f"{report.title(label, instance)}, from {clock_of(instance).text(instance.now)}"
        lines = [title, *str(changes).split("\n"), "", *calendar_lines(instance, console.width)]
        lines += [*report.figures(result), *console.wrap(*report.reasons(result))]
        print_plan(console, lines, result, options)
    write_results({label: result}, options, console)
    return status.INTERRUPTED if result.stopped_by == "interrupt" else status.DONE


def _read_plan(options: Namespace) -> Schedule:
    try:
        return read_schedule(options.plan, date_order=options.date_order)
    except MissingFieldError as error:
        if error.field == "start":
            raise TendingError(
                f"{options.plan} is not a plan, because its jobs have no start times. Give the "
                "plan that `tending solve -o` wrote first, and the job list after it."
            ) from None
        if error.field == "instance":
            raise TendingError(
                f"{options.plan} does not say what the jobs were when it was made. "
                "Give a plan that was written as .xlsx or .json."
            ) from None
        raise
