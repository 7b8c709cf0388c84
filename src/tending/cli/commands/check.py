"""Check that a schedule keeps every rule of its instance.

If it does not, this prints every violation and exits with code 1. If it does,
this prints the makespan and a quick lower bound to compare it with. The search
of `solve` may prove a higher bound."""

import warnings
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import asdict
from functools import partial

from tending.cli import flags, inputs, report, status
from tending.cli.calendar import calendar_lines
from tending.cli.console import Console
from tending.cli.outputs import check_outputs, write_charts
from tending.files import FIELDS, read_schedule
from tending.model import Schedule, TendingError, Violation, counted, violations
from tending.solver import Result, assess
from tending.solver.result import quality

EXAMPLES = """\
examples:
  tending check plan.xlsx
  tending check plan.csv jobs.csv -m 3
  tending check plan.json --breaks 240-270 --plot clashes.html"""

_QUICK_BOUNDS_ONLY = (
    "A check computes only the quick bounds. The search of `tending solve` may prove that less "
    "can be gained, or nothing."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s SCHEDULE [INSTANCE] [-m N] [flags]"
    parser.add_argument("schedule", metavar="SCHEDULE", help="a plan, as `solve -o` writes it")
    parser.add_argument(
        "instance",
        nargs="?",
        metavar="INSTANCE",
        help="the job list; not needed for a plan in .xlsx or .json, which contains it",
    )
    inputs.add_reading(parser)
    group = parser.add_argument_group("results")
    flags.add_plot(group, "the schedule, even if it is infeasible")
    flags.add_chart_options(group)
    flags.add_json(group, "with the verdict")


def run(options: Namespace, console: Console) -> int:
    sources = [options.schedule, *filter(None, [options.instance])]
    inputs.check_one_standard_input(sources)
    check_outputs([], "schedule", options.plot, sources)
    _mention_unused_chart_flags(options, console)
    schedule = _read_plan(options)
    found = violations(schedule)
    result = None if found else assess(schedule)

    if options.json:
        facts = {"makespan": schedule.makespan, "tardiness": schedule.tardiness}
        if result is not None:
            facts = quality(result)
        console.say_json({"feasible": not found, "violations": [*map(asdict, found)], **facts})
    else:
        label = "standard input" if options.schedule == "-" else options.schedule
        console.say(report.title(label, schedule.instance), *_verdict(found, result, console))
    write_charts(result or schedule, options, console)
    return status.INFEASIBLE if found else status.DONE


def _mention_unused_chart_flags(options: Namespace, console: Console) -> None:
    if options.plot:
        return
    for name, value in flags.chart_options(options).items():
        if value is not None:
            flag = f"--no-{name}" if value is False else f"--{name}"
            console.note(f"{flag} has no effect without a chart. Add --plot plan.html to draw one.")


def _verdict(found: list[Violation], result: Result | None, console: Console) -> list[str]:
    if result is None:
        return [f"Infeasible, with {counted(len(found), 'violation')}:", *map("  {}".format, found)]
    reasons = report.reasons(result, searched=False)
    if result.status != "optimal":
        reasons.append(_QUICK_BOUNDS_ONLY)
    return [
        "Feasible.",
        *report.orders(console, result.schedule, "--plot plan.html lists them"),
        *calendar_lines(result.schedule.instance, console.width),
        *report.figures(result),
        *console.wrap(*reasons),
    ]


def _read_plan(options: Namespace) -> Schedule:
    if options.instance is None:
        return _read_alone(options)
    try:
        return _read_pair(options.schedule, options.instance, options)
    except TendingError:
        if not _are_swapped(options):
            raise
    raise TendingError(
        f"The schedule comes first: tending check {options.instance} {options.schedule}"
    )


def _are_swapped(options: Namespace) -> bool:
    if "-" not in (options.schedule, options.instance):
        with suppress(TendingError), warnings.catch_warnings(action="ignore"):
            _read_pair(options.instance, options.schedule, options)
            return True
    return False


def _read_alone(options: Namespace) -> Schedule:
    """A plan with the instance that it carries, changed as the flags say."""
    keywords = inputs.file_flags(options)
    schedule = read_schedule(options.schedule, date_order=options.date_order, **keywords)
    instance = inputs.with_changes(schedule.instance, inputs.cell_flags(options), options)
    if instance is schedule.instance:
        return schedule
    # Keep the plan's own decisions, and let all else follow from the changed instance. The time
    # of an unload is a decision only if jobs may wait.
    kept = ["unload_start"] if schedule.instance.max_wait.any() else []
    old, new = schedule.instance.server_names, instance.server_names
    is_same_or_renamed = old == new or set(old).isdisjoint(new)
    if instance.servers == schedule.instance.servers and is_same_or_renamed:
        kept += ["load_server", "unload_server"]
    decisions = {name: getattr(schedule, name) for name in kept}
    return Schedule(instance, schedule.start, schedule.machine, **decisions)


def _read_pair(plan: str, jobs: str, options: Namespace) -> Schedule:
    """A plan with its job list. The reading flags apply to the plan only if it needs them."""
    of_jobs = {field: header for field, header in options.column if field in FIELDS}
    of_plan = {field: header for field, header in options.column if field not in FIELDS}
    instance = inputs.read_one(jobs, options, columns=of_jobs or None).instance
    dialect = inputs.given(options, (*inputs.TEXT_FLAGS, "date_order"))
    read = partial(read_schedule, plan, instance, columns=of_plan or None)
    if plan != "-" and dialect:
        with suppress(TendingError, Warning), warnings.catch_warnings(action="error"):
            return read()
    return read(**dialect)
