"""List the lower bounds on the makespan, the strongest first. No search is run.

No schedule can end before a lower bound. With due dates, this also gives a
lower bound on the weighted tardiness. For several instances, it prints a table
with the strongest bound of each."""

from argparse import ArgumentParser, Namespace

from tending.bounds import explain, lower_bounds, tardiness_bound
from tending.cli import flags, inputs, report, status
from tending.cli.console import Console
from tending.cli.table import print_table
from tending.model import Instance, Time, clock_of, format_time, ticks_of
from tending.model.scaling import scaled

EXAMPLES = """\
examples:
  tending bounds jobs.csv -m 3
  tending bounds week/*.json --json"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [-m N] [flags]"
    parser.add_argument("files", nargs="+", metavar="FILE", help=inputs.FILE_HELP)
    inputs.add_reading(parser)
    flags.add_json(parser.add_argument_group("results"), "for each instance")


def run(options: Namespace, console: Console) -> int:
    items = inputs.read_batch(options.files, options, console)
    rows = []
    has_due_dates = any(instance.due is not None for _, instance in items)
    for label, instance in items:
        ranked = sorted(lower_bounds(instance).items(), key=lambda pair: -pair[1])
        proof, best = ranked[0]
        if options.json:
            facts = {"name": label, "lower_bound": best, "proof": proof}
            more = {"tardiness_bound": _least_tardiness(instance), "lower_bounds": dict(ranked)}
            console.say_json(facts | more)
        elif len(items) == 1:
            _print_all(console, label, instance, ranked)
        else:
            size = str(instance.jobs), str(instance.machines)
            rows.append([label, *size, format_time(best), proof])
            if has_due_dates:
                rows[-1].append(format_time(_least_tardiness(instance)))
    if rows:
        header = ["instance", "jobs", "m", "bound", "from"]
        print_table(console, [*header, "tardiness"] if has_due_dates else header, rows)
    return status.DONE


def _least_tardiness(instance: Instance) -> Time:
    ticks = ticks_of(instance)
    return scaled(least, ticks.tick * ticks.weight_step) if (least := tardiness_bound(ticks)) else 0


def _print_all(
    console: Console, label: str, instance: Instance, ranked: list[tuple[str, Time]]
) -> None:
    proof, best = ranked[0]
    makespan = clock_of(instance).end_text(best)
    sentences = [f"The makespan is at least {makespan}, because {explain(proof)}."]
    if instance.due is not None:
        tardiness = format_time(_least_tardiness(instance))
        sentences.append(f"The weighted tardiness is at least {tardiness}.")
    console.say(report.title(label, instance), *console.wrap(*sentences), "")
    print_table(console, ["bound", "value"], [[name, format_time(value)] for name, value in ranked])
