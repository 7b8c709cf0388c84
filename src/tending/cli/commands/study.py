"""Run many instances under many rules, in local processes or on a Dask cluster.

Each instance gives one record for each rule. With -o, a record is saved as
soon as it is ready, and running the same command again resumes a stopped
study."""

from argparse import ArgumentParser, Namespace
from operator import itemgetter
from statistics import fmean

from tending.cli import inputs, status, study_runner, values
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
        help=f"the rules to run: any of {','.join(RULES)} (default: all that apply)",
    )
    inputs.add_reading(parser)
    study_runner.add_study_flags(parser, "on each instance").add_argument(
        "--keep-starts", action="store_true", help="keep each schedule in its record"
    )


def run(options: Namespace, console: Console) -> int:
    study_runner.check_study_flags(options, options.files)
    cases = dict(inputs.read_batch(options.files, options, console))
    return (
        study_runner.run_and_report(cases, options, console, _print_gaps) if cases else status.DONE
    )


def _print_gaps(console: Console, records: list[Record]) -> None:
    """A row for each rule. Every rule is measured against the best bound that any has proven."""
    measured = [record for record in records if record["makespan"] is not None]
    # A bound on the makespan need not hold for a schedule that is more tardy, so a bound is shared
    # only among records of equal tardiness.
    key = itemgetter("case", "tardiness")
    ascending = sorted(measured, key=itemgetter("lower_bound"))
    best_bound = {key(record): record["lower_bound"] for record in ascending}
    rows = []
    for rule in dict.fromkeys(record["rule"] for record in measured):
        own = [record for record in measured if record["rule"] == rule]
        gaps = [relative_gap(record["makespan"], best_bound[key(record)]) for record in own]
        optimal = sum(
            gap == 0 and record["tardiness"] == record["tardiness_bound"]
            for record, gap in zip(own, gaps, strict=True)
        )
        seconds = f"{sum(record['runtime'] for record in own):.2f}"
        mean, worst = format_gap(fmean(gaps)), format_gap(max(gaps))
        rows.append([rule, str(len(own)), str(optimal), mean, worst, seconds])
    print_table(console, ["rule", "instances", "optimal", "mean gap", "worst gap", "seconds"], rows)
