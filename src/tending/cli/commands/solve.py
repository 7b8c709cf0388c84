"""Find the best schedule, and say how much better one could be.

The best schedule has the least tardiness, and of such schedules it ends first.
For one instance, this prints a summary, a Gantt chart and the first jobs. For
several, it prints a table. Ctrl-C stops the search; the best schedule so far
is then printed and written."""

from argparse import ArgumentParser, Namespace

from tending.cli import flags, inputs, status
from tending.cli.console import Console
from tending.cli.displays import choose_display
from tending.cli.outputs import check_outputs, write_results
from tending.engine import edd_schedule, list_schedule, lpt_schedule
from tending.files import Labelled, check_room, read_schedule
from tending.model import Instance, TendingError, counted
from tending.runtime.progress import counting_bar
from tending.solver import Result, assess, solve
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
    search = flags.add_limits(parser, "for each instance")
    flags.add_method(search)
    add = search.add_argument
    add("--initial", metavar="SCHEDULE", help="a feasible schedule for the search to start from")
    text = (
        "do not search, but take the jobs as listed (ls), longest first (lpt) "
        "or earliest due date first (edd)"
    )
    add("--rule", choices=_LIST_RULES, type=str.lower, help=text)
    text = "with --rule, also use this project's own guarantees, which are not in the paper"
    add("--unpublished", action="store_true", help=text)
    flags.add_plan_results(parser, "for each instance")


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
        unsolved = f", with {counted(left, 'instance')} not begun" if left else ""
        console.note(f"Interrupted{unsolved}.")
    return code


def _check_flags(options: Namespace, several: bool) -> None:
    sources = [*options.files, *filter(None, [options.initial])]
    if options.rule and (options.initial or options.method != "auto"):
        raise TendingError(
            "--rule does not search, so --initial and --method do not apply. Leave them out."
        )
    if options.unpublished and not options.rule:
        raise TendingError("--unpublished is for the guarantee of a rule. Give --rule ls or lpt.")
    for flag in "plot", "initial":
        if several and getattr(options, flag):
            raise TendingError(
                f"--{flag} is for one instance, but several were given. Give only one."
            )
    check_outputs(options.output + options.todo, "schedule", options.plot, sources, several)


def _solve_all(
    items: list[Labelled], results: dict[str, Result], options: Namespace, console: Console
) -> None:
    """Fill `results`, printing each as it comes. On Ctrl-C, store the best plan and then raise."""
    show = choose_display(items, options, console)
    progress = console.wants_progress(options.progress)
    several = len(items) > 1
    with counting_bar(len(items), "instance", progress and several) as advance:
        for label, instance in items:
            if console.closed and not (options.output or options.todo or options.plot):
                break
            try:
                results[label] = result = _solve_one(instance, options, progress)
            except TendingError as error:
                # A missing extra is an ImportError too, and would stop every other instance.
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
    initial = None
    if options.initial is not None:
        initial = read_schedule(options.initial, instance, date_order=options.date_order)
    settings = flags.limits(options)
    return solve(instance, initial=initial, method=options.method, progress=progress, **settings)
