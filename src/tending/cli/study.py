"""Run many instances under many rules, in local processes or on a Dask cluster.

With -o, each record is saved as it is ready, and the same command resumes a
stopped run."""

from argparse import ArgumentParser, Namespace
from itertools import compress
from statistics import fmean

from tending.cli import inputs, runs, status, values
from tending.cli.console import Console
from tending.cli.table import print_table
from tending.solver.gaps import format_gap, relative_gap
from tending.studies.planning import RULES
from tending.studies.tasks import Record

EXAMPLES = """\
examples:
  tending generate ratio -n 100 -m 5 --count 50 -o balanced.jsonl
  tending study balanced.jsonl --time-limit 1 -o results.jsonl
  tending study week/*.csv -m 3 --scheduler tcp://127.0.0.1:8786"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE... [--rules RULES] [-o OUT] [flags]"
    parser.add_argument("files", nargs="+", metavar="FILE", help=inputs.FILE_HELP)
    parser.add_argument(
        "--rules",
        type=values.some_of(*RULES),
        help=f"any of {','.join(RULES)} (default: all that apply)",
    )
    inputs.add_reading(parser)
    runs.add_study_flags(parser, "for each solve").add_argument(
        "--keep-starts", action="store_true", help="keep each schedule in its record"
    )


def run(options: Namespace, console: Console) -> int:
    runs.check_study_flags(options, options.files)
    cases = dict(inputs.read_batch(options.files, options, console))
    return runs.run_and_report(cases, options, console, _print_gaps) if cases else status.DONE


def _print_gaps(console: Console, records: list[Record]) -> None:
    """A row for each rule. Every rule is measured against the best bound that any has proven."""
    measured = [record for record in records if record["makespan"] is not None]
    ascending = sorted(measured, key=lambda record: record["lower_bound"])
    # A bound on the makespan need not hold for a schedule that is more tardy.
    bounds = {(record["case"], record["tardiness"]): record["lower_bound"] for record in ascending}
    rows = []
    for rule in dict.fromkeys(record["rule"] for record in measured):
        own = [record for record in measured if record["rule"] == rule]
        gaps = [
            relative_gap(each["makespan"], bounds[each["case"], each["tardiness"]]) for each in own
        ]
        punctual = [each["tardiness"] == each["tardiness_bound"] for each in own]
        seconds = f"{sum(record['runtime'] for record in own):.2f}"
        counts = str(len(own)), str(list(compress(gaps, punctual)).count(0))
        rows.append([rule, *counts, format_gap(fmean(gaps)), format_gap(max(gaps)), seconds])
    print_table(console, ["rule", "instances", "optimal", "mean gap", "worst gap", "seconds"], rows)
