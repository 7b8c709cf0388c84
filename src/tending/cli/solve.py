"""Find the shortest schedule, with a lower bound that says how good it is.

One instance gives a summary, a Gantt chart and the first jobs; several give a
table. Ctrl-C stops the search, and prints and writes the best so far."""

import sys
from argparse import ArgumentParser, Namespace
from functools import partial

from tending.cli import flags, inputs, status, values
from tending.cli.console import Console
from tending.cli.displays import choose_display
from tending.cli.outputs import check_outputs, write_each
from tending.engine import edd_schedule, list_schedule, lpt_schedule
from tending.files import Labelled, Plan, check_room, read_schedule, write_schedules
from tending.model import Instance, TendingError
from tending.runtime.progress import counting_bar
from tending.solver import Result, assess, solve
from tending.solver.driving.options import METHODS
from tending.solver.result import provenance, quality
from tending.views import write_picture
from tending.views.shared.routes import job_to_follow

EXAMPLES = """\
examples:
  tending solve jobs.csv -m 3
  tending solve jobs.xlsx -m 4 --breaks 240-270 -o plan.xlsx --plot plan.html
  tending solve prints.csv -m Big,Small --max-wait unlimited --todo todo.csv
  tending solve week/*.json --time-limit 1 --json > plans.jsonl
  echo 12 7 30 9 | tending solve - -m 2 --rule lpt"""

_LIST_RULES = {"ls": list_schedule, "lpt": lpt_schedule, "edd": edd_schedule}


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [-m N] [flags]"
    parser.add_argument("files", nargs="+", metavar="FILE", help=inputs.FILE_HELP)
    inputs.add_reading(parser)
    add = flags.add_limits(parser, "for each instance").add_argument
    add("--rule", choices=_LIST_RULES, type=str.lower, help="apply this rule instead of searching")
    add("--unpublished", action="store_true", help="with --rule: use unpublished guarantees too")
    add("--method", choices=METHODS, default="auto", help="cpsat hands over to OR-Tools")
    add("--initial", metavar="SCHEDULE", help="a feasible schedule to start from")
    add_results(parser, "for each instance")


def add_results(parser: ArgumentParser, json_subject: str) -> None:
    """Add the flags that say how to show and write a plan."""
    group = parser.add_argument_group("results (each file flag may be repeated)")
    flags.add_output(group, "-o", "--output", what="write the plan: .csv .tsv .xlsx .json .jsonl -")
    flags.add_output(group, "--todo", what="write the servers' to-do lists: .csv .tsv .xlsx")
    flags.add_csv_decimal(group)
    flags.add_plot(group, "the Gantt chart")
    flags.add_fold(group)
    flags.add_json(group, json_subject)
    group.add_argument(
        "--rows",
        type=lambda text: sys.maxsize if text == "all" else values.count(0)(text),
        metavar="N",
        help='jobs to list, or "all" (default: what fits the screen)',
    )


def run(options: Namespace, console: Console) -> int:
    inputs.check_one_standard_input([*options.files, options.initial])
    _check_flags(options, several=False)
    items = inputs.read_batch(options.files, options, console)
    if len(items) > 1:
        _check_flags(options, several=True)
    for path in options.output + options.todo:
        check_room(path, [item.instance for item in items])

    results: dict[str, Result] = {}
    code = status.DONE
    try:
        _solve_all(items, results, options, console)
    except KeyboardInterrupt:
        code = status.INTERRUPTED
    if results:
        write_results(results, options, console)
    if code == status.INTERRUPTED:
        left = len(items) - len(results)
        console.note(f"Interrupted, with {left:,} not begun." if left else "Interrupted.")
    return code


def _check_flags(options: Namespace, several: bool) -> None:
    sources = [*options.files, *filter(None, [options.initial])]
    if options.rule and (options.initial or options.method != "auto"):
        raise TendingError("--rule does not search, so takes no --initial or --method. Give one.")
    if options.unpublished and not options.rule:
        raise TendingError("--unpublished is for the guarantee of a rule. Give --rule ls or lpt.")
    for flag in "plot", "initial":
        if several and getattr(options, flag):
            raise TendingError(f"--{flag} is for one instance, not several. Solve that one alone.")
    check_outputs(options.output + options.todo, "schedule", options.plot, sources, several)


def _solve_all(
    items: list[Labelled], results: dict[str, Result], options: Namespace, console: Console
) -> None:
    """Fill `results`, printing each as it comes. Ctrl-C raises once the best so far is in."""
    show = choose_display(items, options, console)
    progress, several = console.wants_progress(options.progress), len(items) > 1
    with counting_bar(len(items), "instance", progress and several) as advance:
        for label, instance in items:
            if console.closed and not (options.output or options.todo or options.plot):
                break
            try:
                results[label] = result = _solve_one(instance, options, progress)
            except TendingError as error:
                if not several or isinstance(error, ImportError):
                    raise
                console.error(f"{label}: {error}")
                continue
            show(label, result)
            if result.stopped_by == "interrupt":
                raise KeyboardInterrupt
            advance()


def _solve_one(instance: Instance, options: Namespace, progress: bool) -> Result:
    if options.follow is not None:  # A wrong name is refused before the search.
        job_to_follow(instance, options.follow)
    if options.rule:
        return assess(_LIST_RULES[options.rule](instance))
    read = partial(read_schedule, instance=instance, date_order=options.date_order)
    initial = None if options.initial is None else read(options.initial)
    settings = flags.limits(options)
    return solve(instance, initial=initial, method=options.method, progress=progress, **settings)


def write_results(results: dict[str, Result], options: Namespace, console: Console) -> None:
    """Write the files that the flags of `add_results` name."""
    plans = [
        Plan(
            label,
            result.schedule,
            quality(result) | provenance(result, options.rule),
            result.changes,
        )
        for label, result in results.items()
    ]
    write = partial(write_schedules, plans, decimal=options.csv_decimal)
    write_each(options.output, write, console)
    for path in options.todo:  # A workbook is for people, and CSV for programs.
        table = "todo" if path.lower().endswith(".xlsx") else "server"
        write_each([path], partial(write, table=table), console)
    write_each(
        options.plot,
        partial(write_picture, next(iter(results.values())), **flags.chart_options(options)),
        console,
    )
