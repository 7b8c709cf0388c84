"""Search for the instances of the unit model on which LS or LPT does worst.

Each instance that is found comes with a better schedule, its witness. The
rule's makespan divided by the witness's is a proven lower bound on the rule's
worst-case ratio. Hunts with different seeds run in parallel, here or on a Dask
cluster."""

from argparse import ArgumentParser, Namespace
from functools import partial
from operator import itemgetter

from tending.cli import flags, study_runner, values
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
    flags.add_machine_counts(parser, "the numbers of machines, such as 3 or 2-8", required=True)
    parser.add_argument(
        "--rules",
        type=values.some_of(*PAPERS_RULES),
        default="ls",
        help="the rules to test: ls, lpt or ls,lpt (default: ls)",
    )
    text = "also show this project's own guarantees, which are not in the paper"
    parser.add_argument("--unpublished", action="store_true", help=text)
    flags.add_repeats(parser, "hunts to run for each rule and number of machines")
    study_runner.add_study_flags(parser, "in each hunt")


def run(options: Namespace, console: Console) -> int:
    study_runner.check_study_flags(options, [])
    cases = {
        f"m{machines}-s{seed}": HuntCase(machines, seed)
        for seed in range(options.seed, options.seed + options.count)
        for machines in options.machines
    }
    return study_runner.run_and_report(
        cases, options, console, partial(_print_finds, options.unpublished)
    )


def _print_finds(unpublished: bool, console: Console, records: list[Record]) -> None:
    """A row with the worst find for each rule and machine count. A single one is shown in full."""
    worst: dict[tuple[str, int], Record] = {}
    finds = [record for record in records if record["ratio"] is not None]
    for record in sorted(finds, key=itemgetter("ratio"), reverse=True):
        worst.setdefault((record["rule"], record["machines"]), record)
    rows = []
    for (rule, machines), record in sorted(worst.items()):
        ratios = [record["ratio"], record["guarantee"]]
        if unpublished:
            ratios.append(guarantee(rule, machines, record["jobs"], published=False))
        texts = ["" if ratio is None else f"{float(ratio):.4f}" for ratio in ratios]
        rows.append([rule, str(machines), *texts, str(record["jobs"]), str(record["seed"])])
    guarantees = ["guarantee", "unpublished"] if unpublished else ["guarantee"]
    print_table(console, ["rule", "machines", "ratio found", *guarantees, "jobs", "seed"], rows)
    if len(worst) == 1:
        (record,) = worst.values()
        console.say("", *str(WorstCase.from_record(record)).split("\n"))
