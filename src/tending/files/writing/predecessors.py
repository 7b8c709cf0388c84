"""Each job's predecessors in a short form, so that a file does not repeat a long list."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from tending.model import Instance, arguments_of, part_name, ticks_of

_LONGEST_REPEATED = 3


def predecessors(instance: Instance) -> Iterator[tuple[str, ...] | int | None]:
    """For each job, the names of its predecessors, or the first job that has the same ones."""
    routes = ticks_of(instance).routes
    first: dict[int, int] = {}  # For each batch of predecessors, the first job that awaits it.
    assert routes is not None
    labels = arguments_of(instance)["after"]
    for job, (names, batch) in enumerate(zip(labels, routes.awaits.tolist(), strict=True)):
        is_repeat = first.setdefault(batch, job) != job and len(names or ()) > _LONGEST_REPEATED
        yield first[batch] if is_repeat else names


def in_ranges(names: Sequence[str]) -> Iterator[str]:
    """The names, with a run of pieces as "Hub #1..#50", so that they fit a cell of a table."""

    def run_of(entry: tuple[int, str]) -> object:
        """A key that is the same for the consecutive pieces of one lot."""
        index, name = entry
        lot, number = part_name(name), name.rpartition("#")[2]
        return (lot, int(number) - index) if lot != name and len(number) < 10 else index

    for _, entries in groupby(enumerate(names), run_of):
        run = [name for _, name in entries]
        is_long = len(run) > _LONGEST_REPEATED
        yield from [f"{run[0]}..#{run[-1].rpartition('#')[2]}"] if is_long else run
