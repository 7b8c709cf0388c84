"""What `study` and `hunt` share: their flags, and the call of `run_study`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from functools import partial

from tending.cli import flags, status
from tending.cli.console import Console
from tending.cli.outputs import write_each, write_records
from tending.files import check_output, check_writable
from tending.model import TendingError
from tending.studies import run_study
from tending.studies.cluster import dask_executor
from tending.studies.tasks import Case, Record


def add_study_flags(parser: ArgumentParser, scope: str) -> flags.Flags:
    """Add the flags for where to run and what to keep, and return the group "results"."""
    flags.add_limits(parser, scope, workers=None).add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster at this address, not locally",
    )
    group = parser.add_argument_group("results")
    group.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="append each record to this .jsonl file, from which a stopped run resumes",
    )
    flags.add_output(group, "--table", what="write all records at the end: .csv, .tsv or .xlsx")
    flags.add_csv_decimal(group)
    flags.add_json(group, "for each record")
    return group


def check_study_flags(options: Namespace, sources: list[str]) -> None:
    """Before the study begins, refuse flags that clash and files that cannot be written."""
    if options.scheduler is not None and options.workers is not None:
        raise TendingError("--workers is for local processes. Leave it out with --scheduler.")
    if options.output is not None:
        if not options.output.lower().endswith(".jsonl"):
            raise TendingError(
                f"-o writes JSON Lines, so {options.output} must end in .jsonl. "
                "For a spreadsheet, give --table instead."
            )
        check_writable(options.output, sources)
    for path in options.table:
        check_output(path, "table", sources)


def run_and_report(
    cases: Mapping[str, Case],
    options: Namespace,
    console: Console,
    print_summary: Callable[[Console, list[Record]], None],
) -> int:
    """Run the study, print and write its records, and return the exit code."""
    local = options.scheduler is None
    with nullcontext() if local else dask_executor(options.scheduler) as executor:
        records = run_study(
            cases,
            options.rules,
            executor=executor,
            output=options.output,
            keep_starts=getattr(options, "keep_starts", False),
            progress=console.wants_progress(options.progress),
            **flags.limits(options),
        )
    if options.json:
        for record in records:
            console.say_json(record)
    else:
        print_summary(console, records)
    write_each(options.table, partial(write_records, records, decimal=options.csv_decimal), console)

    statuses = {record["status"] for record in records}
    if "interrupted" in statuses:
        return status.INTERRUPTED
    return status.FAILED if statuses & {"error", "lost"} else status.DONE
