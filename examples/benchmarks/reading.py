"""How long job lists take to read, up to a million rows.

    python examples/benchmarks/reading.py [--rows N]

Each file is read at a tenth of the size too: equal times a row mean that the growth is linear.
Every instance is compared with the numbers that were written.
"""

import argparse
import json
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from harness import print_table, timed

import tending

Rows = list[tuple[int, int, int]]
"""Load, processing and unload of each job, in hundredths of a second."""


def table(rows: Rows, separator: str, spell: Callable[[int], str]) -> str:
    lines = [separator.join(["Part", "Load (s)", "Cycle time (s)", "Unload (s)"])]
    lines += (separator.join([f"part {k}", *map(spell, row)]) for k, row in enumerate(rows))
    return "\n".join(lines)


def point(hundredths: int) -> str:
    return str(hundredths / 100)


def comma(hundredths: int) -> str:
    return point(hundredths).replace(".", ",")


def clock(hundredths: int) -> str:
    minutes, rest = divmod(hundredths, 6000)
    return f"{minutes // 60}:{minutes % 60:02}:{rest / 100:05.2f}"


def document(rows: Rows) -> str:
    columns = (np.array(rows) / 100).T.tolist()
    return json.dumps(dict(zip(("load", "processing", "unload"), columns, strict=True)))


FORMS: dict[str, Callable[[Rows], str]] = {
    "CSV: a name and three times": lambda rows: table(rows, ",", point),
    "CSV: semicolons and decimal commas": lambda rows: table(rows, ";", comma),
    "CSV: durations as h:mm:ss": lambda rows: table(rows, ",", clock),
    "JSON: three lists": document,
}


def measure(form: Callable[[Rows], str], count: int, path: Path) -> list[str]:
    times = np.random.default_rng(0).integers(1, [3_000, 60_000, 3_000], size=(count, 3))
    path.write_text(form(times.tolist()))
    instance, seconds = timed(tending.read_instance, path, machines=3)
    read = np.column_stack([instance.load, instance.processing, instance.unload])
    if not np.array_equal(read, times / 100):
        raise SystemExit("The instance differs from the file.")
    size, each = path.stat().st_size / 1e6, seconds / count * 1e6
    return [f"{count:,}", f"{size:.1f}", f"{seconds:.2f}", f"{each:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the readers.")
    parser.add_argument("--rows", type=int, default=1_000_000)
    largest = parser.parse_args().rows
    warnings.simplefilter("error", tending.TendingWarning)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.txt"
        print_table(
            ["File", "Rows", "MB", "Seconds", "Microseconds a row"],
            (
                [name, *measure(form, count, path)]
                for name, form in FORMS.items()
                for count in (max(1, largest // 10), largest)
            ),
        )


if __name__ == "__main__":
    main()
