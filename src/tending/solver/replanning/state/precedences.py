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
        self._delays: dict[Batch, tuple[Fraction, Fraction | float]] = {}

    def note_delay(self, name: str, planned: Fraction, real: Fraction | float) -> None:
        """Note that a job was completed later than planned; at infinity, if it has not been."""
        for batch in self._part_of.get(name, ()):
            first, last = self._delays.get(batch, (planned, real))
            self._delays[batch] = min(first, planned), max(last, real)

    def is_held_up(self, name: str, start: Fraction) -> bool:
        """Whether a predecessor that was to be there by a job's start was not, for its delay."""
        job = self._jobs.get(name, {})
        if (delay := self._delays.get(job.get("after", Batch()))) is None:
            return False
        return delay[0] <= start < delay[1] + (time_of(job, "lag") or 0)

    def before(self, names: Iterable[str], is_taken: Callable[[str], bool]) -> Iterator[str]:
        """The predecessors that are taken, then theirs, and so on."""
        queue, seen = list(names), {Batch()}
        for name in queue:
            if (batch := self._jobs.get(name, {}).get("after", Batch())) not in seen:
                seen.add(batch)
                queue += (found := [x for x in sorted(batch) if x in self._jobs and is_taken(x)])
                yield from found

    def after(self, names: Iterable[str], is_taken: Callable[[str, str], bool]) -> Iterator[str]:
        """The successors that are taken, given the job before each; then theirs, and so on."""
        queue, seen = list(names), set[Batch]()
        for name in queue:
            for batch in (batch for batch in self._part_of.get(name, ()) if batch not in seen):
                seen.add(batch)
                queue += (found := [x for x in self._waiting[batch] if is_taken(name, x)])
                yield from found
