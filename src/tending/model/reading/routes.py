"""Reading which jobs come after which, and refusing a circle."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from tending.model.arrays import IntArray
from tending.model.errors import TendingError
from tending.model.reading.arguments import Names, is_blank, is_single, is_whole, job_place
from tending.model.reading.columns import Jobs, default_name, one_or_each
from tending.model.reading.conversion import FieldsAndGiven, Reading, lossless_list, read_times
from tending.model.reading.dates import Scale
from tending.model.reading.work_orders import part_name
from tending.model.routes import Routes
from tending.model.text import quoted

_WAY_OUT = "Give each job's predecessors by name, or by number from 0."
_NAMED_IN_A_CIRCLE = 8


class CircleError(TendingError):
    """Some `jobs` wait for each other. Each comes after the next, and the last after the first."""

    def __init__(self, message: str, jobs: tuple[int, ...] = ()) -> None:
        super().__init__(message)
        self.jobs = jobs


def read_routes(after: Any, lag: Any, jobs: Jobs, scale: Scale) -> Reading:
    """`after` and `lag`. In the normal form, a lot's name stands for all of its pieces."""
    directory = _Directory(jobs)
    awaits, batches = directory.batches(after)
    times = read_times(*jobs.column(lag, "lag"), scale)

    def finish(counts: IntArray, tick: Fraction) -> FieldsAndGiven:
        routes = Routes.of(awaits, batches, jobs.spread(counts))
        named = None
        if routes:
            _refuse_circle(routes, directory.names)
            labels = [directory.labels(batch) or None for batch in routes.batches]
            named = tuple(map(labels.__getitem__, routes.awaits.tolist()))
        given = {"after": named, "lag": one_or_each(lossless_list(counts, tick), 0)}
        return {"routes": routes}, given

    return Reading(times, finish)


class _Directory:
    """Finds jobs by name, by the name of their lot, or by number."""

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs
        self.names = jobs.names or tuple(map(default_name, range(jobs.count)))
        self._called: dict[str, list[int]] = {}
        for job, name in enumerate(self.names):
            self._called.setdefault(part_name(name), []).append(job)
        self._called |= {name: [job] for job, name in enumerate(self.names)}
        # Where the keys of `processing` are numbers, a number is a name.
        self._numbers_are_names = bool(jobs.names) and any(map(is_whole, next(iter(jobs.keys))))

    def batches(self, after: Any) -> tuple[list[int], list[tuple[int, ...]]]:
        """Each job's batch by number, and the batches. A list that jobs share is read once."""
        if after is None:
            return [0] * self._jobs.count, [()]
        place = job_place("after", self._jobs.names)
        awaits: list[int] = []
        batches: list[tuple[int, ...]] = []
        by_identity: dict[int, int] = {}
        by_content: dict[Names, int] = {}
        for job, entry in enumerate(self._entries(after)):
            if id(entry) not in by_identity:
                labels = _as_labels(entry)
                content = tuple(map(repr, labels))
                if content not in by_content:
                    by_content[content] = len(batches)
                    found = {each for label in labels for each in self._find(label, place(job))}
                    batches.append(tuple(sorted(found)))
                by_identity[id(entry)] = by_content[content]
            awaits.append(by_identity[id(entry)])
        return awaits, batches

    def labels(self, batch: tuple[int, ...]) -> Names:
        """The fewest names that stand for these jobs."""
        lots: dict[str, list[int]] = {}
        for job in batch:
            lots.setdefault(part_name(self.names[job]), []).append(job)
        labels: list[str] = []
        for lot, pieces in lots.items():
            is_whole_lot = len(pieces) > 1 and pieces == self._called[lot]
            labels += [lot] if is_whole_lot else map(self.names.__getitem__, pieces)
        return tuple(labels)

    def _entries(self, after: Any) -> list[Any]:
        if is_single(after):
            raise TendingError(f"after: {quoted(after)} is not a list or a dict. {_WAY_OUT}")
        if not isinstance(after, Mapping):
            if getattr(after, "ndim", 1) == 2:
                after = np.asarray(after).tolist()
            column, _ = self._jobs.column(after, "after")
            return list(column)
        entries: list[Any] = [None] * self._jobs.count
        for key, entry in after.items():
            entry = entry if is_single(entry) or not isinstance(entry, Iterable) else tuple(entry)
            for job in self._find(key, "after"):
                if entries[job] is not None:
                    raise TendingError(
                        f'after: job "{self.names[job]}" is given twice. Give it once.'
                    )
                entries[job] = entry
        return entries

    def _find(self, label: Any, place: str) -> list[int]:
        text = str(int(label)) if is_whole(label) else label
        number = int(text) if isinstance(text, str) and text.isdecimal() and len(text) < 19 else -1
        is_number = 0 <= number < self._jobs.count
        is_name = isinstance(text, str) and text in self._called
        if is_name and (isinstance(label, str) or self._numbers_are_names or not is_number):
            return self._called[text]
        if is_number:
            return [number]
        raise TendingError(f"{place}: there is no job {quoted(label)}. {_WAY_OUT}")


def _as_labels(entry: Any) -> tuple[Any, ...]:
    if is_blank(entry):
        return ()
    return (entry,) if is_single(entry) else tuple(entry)


def _refuse_circle(routes: Routes, names: Names) -> None:
    """Walk back from a job that can never begin, through others that cannot, until one recurs."""
    if len(routes.batch_order) == len(routes.batches):
        return
    stuck = ~np.isin(routes.awaits, routes.batch_order)
    job = int(stuck.argmax())
    path: dict[int, int] = {}  # By job: its place on the walk.
    while job not in path:
        path[job] = len(path)
        job = next(each for each in routes.predecessors(job) if stuck[each])
    circle = tuple(path)[path[job] :]
    shown = [f'"{names[each]}"' for each in circle[1:_NAMED_IN_A_CIRCLE]]
    if len(circle) > _NAMED_IN_A_CIRCLE:
        shown.append("...")
    chain = ", which comes after ".join([*shown, f'"{names[job]}"'])
    raise CircleError(
        f'after: "{names[job]}" comes after {chain}. That is a circle, so none of them could '
        "begin. Remove one of these links.",
        circle,
    )
