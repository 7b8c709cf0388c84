"""Write random instances. The same flags give the same instances on any machine."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from inspect import signature
from typing import Any

from tending import studies
from tending.cli import flags, status, values
from tending.cli.console import Console
from tending.cli.outputs import check_distinct, write_each
from tending.files import Labelled, check_output, render_instances, write_instances
from tending.model import Instance

EXAMPLES = """\
examples:
  tending generate uniform -n 50 -m 3 -o jobs.json
  tending generate ratio -n 100 -m 5 --ratio 1 --count 20 -o balanced.jsonl
  tending generate langford -n 12 | tending solve -
  tending generate 3-partition -m 5 --seed 7 --format csv"""


@dataclass(frozen=True)
class _Family:
    generator: Callable[..., Instance]
    summary: str


_FAMILIES = {
    "uniform": _Family(studies.uniform_instance, "unit loads and unloads, uniform processing"),
    "ratio": _Family(studies.ratio_instance, "a chosen ratio of server load to machine load"),
    "langford": _Family(studies.langford_instance, "processing times 1 to n on n machines"),
    "3-partition": _Family(studies.three_partition_instance, "the paper's reduction, solvable"),
}
# A family has the flags that its generator has arguments for.
_FLAGS = {
    "jobs": (["-n", "--jobs"], "the number of jobs"),
    "machines": (["-m", "--machines"], "the number of machines"),
    "longest": (["--longest"], "the longest processing time"),
    "ratio": (["--ratio"], "the server's workload over each machine's"),
    "handling": (["--handling"], "the longest load or unload"),
    "triple_sum": (["--triple-sum"], "what each triple adds up to"),
    "seed": (["--seed"], "the first instance's seed"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.set_defaults(nested=True, count=1)
    families = parser.add_subparsers(
        title="families", dest="family", metavar="FAMILY", required=True
    )
    for name, family in _FAMILIES.items():
        own = families.add_parser(name, help=family.summary, description=family.summary)
        parameters = signature(family.generator).parameters
        for argument, parameter in parameters.items():
            names, text = _FLAGS[argument]
            required = parameter.default is parameter.empty
            own.add_argument(
                *names,
                type=values.number if argument == "ratio" else values.count(0),
                required=required,
                default=parameter.default,
                metavar="R" if argument == "ratio" else "N",
                help=text if required else f"{text} (default: {parameter.default})",
            )
        if "seed" in parameters:
            text = "how many instances, each with the next seed (default: 1)"
            own.add_argument("--count", type=values.count(1), default=1, metavar="N", help=text)
        where = own.add_mutually_exclusive_group()
        flags.add_output(where, "-o", "--output", what="write .json .jsonl .csv .tsv .xlsx or .txt")
        where.add_argument(
            "--format",
            choices=("json", "jsonl", "csv", "tsv", "benchmark"),
            help="what to print if there is no -o (default: jsonl)",
        )


def run(options: Namespace, console: Console) -> int:
    check_distinct(options.output)
    for path in options.output:
        check_output(path, "instance", several=options.count > 1)
    generator = _FAMILIES[options.family].generator
    arguments = {name: getattr(options, name) for name in signature(generator).parameters}
    items = [_item(options.family, arguments, offset) for offset in range(options.count)]
    if not options.output:
        console.write(render_instances(items, options.format or "jsonl"))
    written = write_each(options.output, lambda path: write_instances(items, path), console)
    return status.DONE if written else status.BAD_INPUT


def _item(family: str, arguments: dict[str, Any], offset: int) -> Labelled:
    seeded = {"seed": arguments["seed"] + offset} if "seed" in arguments else {}
    instance = _FAMILIES[family].generator(**arguments | seeded)
    name = f"{family}-m{instance.machines}-n{instance.jobs}"
    return Labelled(f"{name}-s{seeded['seed']}" if seeded else name, instance)
