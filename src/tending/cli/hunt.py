"""Search for the unit instances on which LS or LPT does worst.

Each find comes with a feasible witness schedule, so its ratio is a proven lower
bound on the rule's worst case. Hunts with different seeds run side by side,
here or on a Dask cluster."""

from argparse import ArgumentParser, Namespace

from tending.cli import runs, values
from tending.cli.console import Console
from tending.cli.table import print_table
from tending.studies import HuntCase
from tending.studies.tasks import LIST_RULES, Record
from tending.theory import WorstCase

EXAMPLES = """\
examples:
  tending hunt -m 3
  tending hunt -m 2-8 --rules ls,lpt --count 10 --time-limit 60 -o hunts.jsonl
  tending hunt -m 4 --count 500 --scheduler tcp://127.0.0.1:8786 -o hunts.jsonl"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.usage = "%(prog)s -m COUNTS [--rules RULES] [--count N] [flags]"
    add = parser.add_argument
    add(
        "-m",
        "--machines",
        type=values.counts,
        required=True,
        metavar="COUNTS",
        help="the numbers of machines, as 3 or 2-8",
    )
    add(
        "--rules",
        type=values.words(*LIST_RULES),
        default="ls",
        help="ls, lpt or ls,lpt (default: ls)",
    )
    add(
        "--count",
        type=values.count(1),
        default=1,
        metavar="N",
        help="hunts for each rule and count, each with the next seed (default: 1)",
    )
    runs.add_arguments(parser, "for each hunt")


def run(options: Namespace, console: Console) -> int:
    runs.check_flags(options, [])
    cases = {
        f"m{machines}-s{seed}": HuntCase(machines, seed)
        for seed in range(options.seed, options.seed + options.count)
        for machines in options.machines
    }
    return runs.run(cases, options, console, _print_summary)


def _print_summary(console: Console, records: list[Record]) -> None:
    """The worst find for each rule and count, and in full if there is only one."""
    finds = sorted((r for r in records if r["ratio"] is not None), key=lambda r: -r["ratio"])
    worst: dict[tuple[str, int], Record] = {}
    for record in finds:
        worst.setdefault((record["rule"], record["machines"]), record)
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
    print_table(console, ["rule", "machines", "ratio found", "guarantee", "jobs", "seed"], rows)
    if len(worst) == 1:
        console.say("", *str(WorstCase.from_record(finds[0])).split("\n"))
