"""Each job's predecessors for a file, in which a long list stands only once."""

from collections.abc import Iterator

from tending.model import Instance, arguments_of, ticks_of

_LONGEST_REPEATED = 3


def predecessors(instance: Instance) -> Iterator[tuple[str, ...] | int | None]:
    """By job: the names of the jobs and lots that it awaits, or an earlier job with the same."""
    routes, first = ticks_of(instance).routes, dict[int, int]()
    assert routes is not None
    labels = arguments_of(instance)["after"]
    for job, (names, batch) in enumerate(zip(labels, routes.awaits.tolist(), strict=True)):
        is_repeat = first.setdefault(batch, job) != job and len(names or ()) > _LONGEST_REPEATED
        yield first[batch] if is_repeat else names
