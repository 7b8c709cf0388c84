"""Write random instances. The same flags give the same instances on any computer."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from functools import partial
from inspect import signature

from tending import studies
from tending.cli import flags, status, values
from tending.cli.console import Console
from tending.cli.outputs import check_outputs, write_each
from tending.files import Labelled, render_instances, write_instances
from tending.model import Instance

EXAMPLES = """\
examples:
  tending generate uniform -n 50 -m 3 -o jobs.json
  tending generate ratio -n 100 -m 5 --ratio 1 --count 20 -o balanced.jsonl
  tending generate langford -n 12 | tending solve -
  tending generate 3-partition -m 5 --seed 7 --format csv"""


_FAMILIES: dict[str, tuple[Callable[..., Instance], str]] = {
    "uniform": (
        studies.uniform_instance,
        "loads and unloads of 1, and uniformly random processing times",
    ),
    "ratio": (studies.ratio_instance, "a chosen ratio of the server's workload to a machine's"),
    "langford": (studies.langford_instance, "processing times 1 to n on n machines"),
    "3-partition": (
        studies.three_partition_instance,
        "the paper's reduction of a solvable 3-Partition instance",
    ),
}
# A family has the flags that its generator has arguments for.
_FLAGS = {
    "jobs": (["-n", "--jobs"], "the number of jobs"),
    "machines": (["-m", "--machines"], "the number of machines"),
    "longest": (["--longest"], "the longest processing time"),
    "ratio": (["--ratio"], "the server's workload divided by each machine's"),
    "handling": (["--handling"], "the longest load or unload"),
    "triple_sum": (["--triple-sum"], "what each triple adds up to"),
    "seed": (["--seed"], "the first instance's seed"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(has_subcommands=True, count=1)
    families = parser.add_subparsers(
        title="families", dest="family", metavar="FAMILY", required=True
    )
    for name, (generator, summary) in _FAMILIES.items():
        own = families.add_parser(name, help=summary, description=summary)
        parameters = signature(generator).parameters
        for argument, parameter in parameters.items():
            names, text = _FLAGS[argument]
            required = parameter.default is parameter.empty
            own.add_argument(
                *names,
                type=values.nonnegative if argument == "ratio" else values.count(0),
                required=required,
                default=parameter.default,
                metavar="R" if argument == "ratio" else "N",
                help=text if required else f"{text} (default: {parameter.default})",
            )
        if "seed" in parameters:
            flags.add_repeats(own, "instances to write")
        flags.add_csv_decimal(own)
        where = own.add_mutually_exclusive_group()
        flags.add_output(
            where,
            "-o",
            "--output",
            what="write the instances: .json, .jsonl, .csv, .tsv, .xlsx or .txt",
        )
        where.add_argument(
            "--format",
            choices=("json", "jsonl", "csv", "tsv", "benchmark"),
            help="the format to print if there is no -o (default: jsonl)",
        )


def run(options: Namespace, console: Console) -> int:
    check_outputs(options.output, "instance", [], [], several=options.count > 1)
    items = list(_generated(options))
    if not options.output:
        console.write(render_instances(items, options.format or "jsonl", options.csv_decimal))
    write = partial(write_instances, items, decimal=options.csv_decimal)
    write_each(options.output, write, console)
    return status.DONE


def _generated(options: Namespace) -> Iterator[Labelled]:
    generator, _ = _FAMILIES[options.family]
    arguments = {name: getattr(options, name) for name in signature(generator).parameters}
    for offset in range(options.count):
        suffix = ""
        if "seed" in arguments:
            arguments["seed"] = options.seed + offset
            suffix = f"-s{arguments['seed']}"
        instance = generator(**arguments)
        yield Labelled(f"{options.family}-m{instance.machines}-n{instance.jobs}{suffix}", instance)
