"""Search for the unit instances on which LS or LPT does worst.

Each find comes with a feasible witness schedule, so its ratio is a proven lower
bound on the rule's worst case. Hunts with different seeds run side by side,
here or on a Dask cluster."""

from argparse import ArgumentParser, Namespace
from functools import partial

from tending.cli import flags, runs, values
from tending.cli.console import Console
from tending.cli.table import print_table
from tending.studies import HuntCase
from tending.studies.tasks import PAPERS_RULES, Record
from tending.theory import WorstCase, guarantee

EXAMPLES = """\
examples:
  tending hunt -m 3
  tending hunt -m 2-8 --rules ls,lpt --count 10 --time-limit 60 -o hunts.jsonl
  tending hunt -m 4 --count 500 --scheduler tcp://127.0.0.1:8786 -o hunts.jsonl"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s -m COUNTS [--rules RULES] [--count N] [flags]"
    flags.add_machine_counts(parser, "the numbers of machines, as 3 or 2-8", required=True)
    parser.add_argument(
        "--rules",
        type=values.some_of(*PAPERS_RULES),
        default="ls",
        help="ls, lpt or ls,lpt (default: ls)",
    )
    parser.add_argument(
        "--unpublished", action="store_true", help="add a column for the unpublished guarantees"
    )
    flags.add_repeats(parser, "hunts for each rule and count")
    runs.add_study_flags(parser, "for each hunt")


def run(options: Namespace, console: Console) -> int:
    runs.check_study_flags(options, [])
    cases = {
        f"m{machines}-s{seed}": HuntCase(machines, seed)
        for seed in range(options.seed, options.seed + options.count)
        for machines in options.machines
    }
    return runs.run_and_report(cases, options, console, partial(_print_finds, options.unpublished))


def _print_finds(unpublished: bool, console: Console, records: list[Record]) -> None:
    """The worst find for each rule and count, and in full if there is only one."""
    finds = sorted((r for r in records if r["ratio"] is not None), key=lambda r: -r["ratio"])
    worst = {(record["rule"], record["machines"]): record for record in reversed(finds)}
    rows = [
        [
            rule,
            str(machines),
            f"{record['ratio']:.4f}",
            "" if record["guarantee"] is None else f"{record['guarantee']:.4f}",
            str(record["jobs"]),
            str(record["seed"]),
        ]
        for (rule, machines), record in sorted(worst.items())
    ]
    header = ["rule", "machines", "ratio found", "guarantee", "jobs", "seed"]
    if unpublished:
        header.insert(4, "unpublished")
        for row, (key, record) in zip(rows, sorted(worst.items()), strict=True):
            ratio = guarantee(*key, record["jobs"], published=False)
            row.insert(4, "" if ratio is None else f"{float(ratio):.4f}")
    print_table(console, header, rows)
    if len(worst) == 1:
        console.say("", *str(WorstCase.from_record(finds[0])).split("\n"))
