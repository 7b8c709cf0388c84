"""Plan again from now, and say what has moved and what is late.

The old plan is taken to have been followed so far. Its jobs are matched to JOBS
by name: a new one is a rush order, a missing one is cancelled, and a longer one
runs long. Whatever JOBS and the flags leave unsaid of the cell stays as it was."""

from argparse import ArgumentParser, Namespace
from dataclasses import fields, replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

from tending.cli import flags, inputs, report, status, values
from tending.cli.console import Console
from tending.cli.displays import result_object
from tending.cli.outputs import check_outputs
from tending.cli.solve import add_results, write_results
from tending.files import check_room, is_moment, read_schedule, with_times_read
from tending.model import Instance, Schedule, TendingError, clock_of, read_point
from tending.solver import PlanChanges, plan_changes, replan
from tending.solver.driving.options import METHODS

EXAMPLES = """\
examples:
  tending replan plan.xlsx jobs.xlsx --now "2026-03-03 10:15" -o new.xlsx
  tending replan plan.xlsx --now 10:15 --downtime Lathe=10:15-14:00 --redo Shaft
  tending replan plan.json --now 240 --servers 1"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s PLAN [JOBS] --now T [flags]"
    parser.add_argument("plan", metavar="PLAN", help="the old plan, as `solve -o` writes it")
    text = "the job list as it is now, finished pieces included"
    parser.add_argument("jobs", nargs="?", metavar="JOBS", help=text)
    add = parser.add_argument_group("what has happened").add_argument
    add("--now", type=values.point, required=True, metavar="T", help="the present time")
    text = "begin this job again, though it is under way or finished"
    add("--redo", action="append", default=[], metavar="JOB", help=text)
    add = parser.add_argument_group("keeping the old plan").add_argument
    text = "accept a plan that is this much worse, as 2%%, if it moves fewer jobs"
    add("--tolerance", type=values.percentage, metavar="SHARE", help=text)
    text = "keep the machine and turn of the jobs that were to start within this time, as 2h"
    add("--freeze", type=values.time, metavar="T", help=text)
    inputs.add_reading(parser, now=False)
    add = flags.add_limits(parser, "for the search").add_argument
    add("--method", choices=METHODS, default="auto", help="cpsat hands over to OR-Tools")
    add_results(parser, "with the plan and its changes")
    parser.set_defaults(rule=None)


def run(options: Namespace, console: Console) -> int:
    sources = [options.plan, *filter(None, [options.jobs])]
    inputs.check_one_standard_input(sources)
    check_outputs(options.output + options.todo, "schedule", options.plot, sources)
    old = _read_plan(options)
    now = _now(old.instance, options)
    changed = _changed(old.instance, now, options)
    for path in options.output + options.todo:
        check_room(path, [changed])
    search = flags.limits(options) | {"progress": console.wants_progress(options.progress)}
    search["tolerance"] = options.tolerance or 0
    given = {"freeze": options.freeze or 0}
    search |= with_times_read(given, {"unit": changed.unit}, options.clock)
    result = replan(old, now, changed, redo=options.redo, method=options.method, **search)

    label, changes = options.jobs or options.plan, plan_changes(old, result.schedule)
    if options.json:
        console.say_json(result_object(label, result) | {"changes": _plain(changes)})
    else:
        instance = result.schedule.instance
        title = f"{report.title(label, instance)}, from {clock_of(instance).text(instance.now)}"
        lines = [title, *report.figures(result), *console.wrap(*report.reasons(result))]
        report.print_plan(
            console, [*lines, "", *str(changes).split("\n")], result, options.rows, options.fold
        )
    write_results({label: result}, options, console)
    return status.INTERRUPTED if result.stopped_by == "interrupt" else status.DONE


def _read_plan(options: Namespace) -> Schedule:
    try:
        return read_schedule(options.plan, date_order=options.date_order)
    except TendingError as error:
        if "does not carry" not in str(error):
            raise
    raise TendingError(
        f"{options.plan} does not say what the jobs were when it was made. "
        "Give a plan that was written as .xlsx or .json."
    )


def _now(old: Instance, options: Namespace) -> Any:
    """A time of day is the first such since the old plan began."""
    known = {"unit": old.unit, "starts_at": old.starts_at}
    now = with_times_read({"now": options.now}, known, None)["now"]
    if not isinstance(now, str):
        return now
    clock = replace(clock_of(old), date_order=options.date_order)
    return clock.moment(clock.read(now, "--now", after=old.now))


def _changed(old: Instance, now: Any, options: Namespace) -> Instance:
    """The jobs and the cell as they are now. Breaks and downtime add to those that are known."""
    given = inputs.cell_flags(options)
    added = {
        name: given.pop(name)
        for name in inputs.SPANS
        if name in given and None not in getattr(options, name)
    }
    if options.jobs is None:
        del given["now"]
        # What was under way at an earlier replanning, the old plan knows better by now.
        instance = inputs.changed(old.replace(started=None), given, options)
    else:
        overrides = dict.fromkeys(added) | {"now": now, "like": old}
        instance = _named_as_before(
            inputs.read_one(options.jobs, options, **overrides).instance, old
        )
    if not added:
        return instance
    dated = {name: _from_now(name, spans, instance, now, options) for name, spans in added.items()}
    more = inputs.changed(instance.replace(started=None), dated, options)
    spans = {name: [*getattr(instance, name), *getattr(more, name)] for name in added}
    running = {job: at for job, at in (instance.started or {}).items() if job not in options.redo}
    return instance.replace(**spans, started=running)


def _named_as_before(instance: Instance, old: Instance) -> Instance:
    """A lone piece has no number, so Hub is Hub #1 when its quantity changes from or to 1."""
    gone = set(old.names) - set(instance.names)
    forms = {name: {f"{name} #1", name.removesuffix(" #1")} & gone for name in instance.names}
    known = {name: min(same, default=name) for name, same in forms.items()}
    if gone.isdisjoint(known.values()):
        return instance
    started = {known[name]: at for name, at in (instance.started or {}).items()}
    return instance.replace(names=list(known.values()), started=started)


def _from_now(name: str, spans: Any, instance: Instance, now: Any, options: Namespace) -> Any:
    """A span that is given by times of day is the first such that is not over by now."""
    if isinstance(spans, str) or not instance.starts_at:
        return spans
    clock, dated = replace(clock_of(instance), date_order=options.date_order), []
    present = read_point(now, "--now", instance, Fraction(0))
    day = clock.duration(timedelta(days=1), "unit")
    for *machine, start, end in spans:
        if is_moment(start, True) and is_moment(end, True):
            for after in present - day, present:  # It may have begun a while ago.
                first = clock.read(start, f"--{name}", after=after)
                if clock.read(end, f"--{name}", end_of_day=True, after=first) > present:
                    break
            start = clock.moment(first)
        dated.append((*machine, start, end))
    return dated


def _plain(changes: PlanChanges) -> dict[str, Any]:
    lists = {f.name: getattr(changes, f.name) for f in fields(changes) if f.repr}
    return {k: [x if isinstance(x, str) else x._asdict() for x in v] for k, v in lists.items()}
