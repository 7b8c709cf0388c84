"""The routes by the jobs' names, and which steps a delay holds up."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction

from tending.model import Job, time_of

Batch = frozenset[str]
"""The predecessors that some jobs share. A walk visits each batch once, so it takes linear time."""


class Precedences:
    """Who waits for whom among the jobs of a list."""

    def __init__(self, jobs: dict[str, Job]) -> None:
        self._jobs = jobs
        self._waiting = defaultdict[Batch, list[str]](list)
        self._part_of = defaultdict[str, list[Batch]](list)
        for name, job in jobs.items():
            if batch := job.get("after"):
                self._waiting[batch].append(name)
        for batch in self._waiting:
            for name in batch:
                self._part_of[name].append(batch)
        # Of each batch's late jobs: the first planned completion, and the last real one.
        self._delays: dict[Batch, tuple[Fraction, Fraction | float]] = {}

    def note_delay(self, name: str, planned: Fraction, real: Fraction | float) -> None:
        """Note that a job was completed later than planned. `real` is infinite if it is not yet."""
        for batch in self._part_of.get(name, ()):
            first, last = self._delays.get(batch, (planned, real))
            self._delays[batch] = min(first, planned), max(last, real)

    def is_held_up(self, name: str, start: Fraction) -> bool:
        """Whether a job could not start at this time, because a predecessor was late."""
        job = self._jobs.get(name, {})
        if (delay := self._delays.get(job.get("after", Batch()))) is None:
            return False
        planned, real = delay
        return planned <= start < real + (time_of(job, "lag") or 0)

    def ancestors(self, names: Iterable[str], select: Callable[[str], bool]) -> Iterator[str]:
        """The predecessors that `select` accepts, then their predecessors, and so on."""
        queue, seen = list(names), {Batch()}
        for name in queue:
            if (batch := self._jobs.get(name, {}).get("after", Batch())) not in seen:
                seen.add(batch)
                found = [x for x in sorted(batch) if x in self._jobs and select(x)]
                queue += found
                yield from found

    def descendants(
        self, names: Iterable[str], select: Callable[[str, str], bool]
    ) -> Iterator[str]:
        """The successors that `select(predecessor, successor)` accepts, then theirs, and so on."""
        queue, seen = list(names), set[Batch]()
        for name in queue:
            for batch in (batch for batch in self._part_of.get(name, ()) if batch not in seen):
                seen.add(batch)
                found = [x for x in self._waiting[batch] if select(name, x)]
                queue += found
                yield from found
