"""The lots of a shop with routes, which the model knows only as single jobs."""

from collections.abc import Generator, Hashable
from dataclasses import replace

from tending.model import Ticks
from tending.solver.kinds import group_jobs


class Lots:
    """Equal pieces at the same step of equal routes, whether they move on together or one by one.

    Attributes:
        jobs: By lot: its pieces. A lot comes after the lots of its predecessors.
        of_job: The lot of each job that may move.
        arcs: An upper bound on the number of precedences between lots.
    """

    def __init__(self) -> None:
        self.jobs: list[list[int]] = []
        self.of_job: dict[int, int] = {}
        self.arcs = 0

    def gather(self, ticks: Ticks, movable: set[int]) -> Generator[int, None, None]:
        """Sort the movable jobs into lots, yielding the work.

        A backward pass gives two jobs the same `future` if they and all their successors are
        equal. A forward pass joins those of them whose predecessors are in the same lots.
        """
        routes = ticks.routes
        numbers: dict[Hashable, int] = {}
        assert routes is not None
        kind = group_jobs(replace(ticks, routes=None)).of_job.tolist()
        future, of_batch = [0] * ticks.jobs, [0] * len(routes.batches)
        for batch in reversed(routes.batch_order):
            for job in (waiting := routes.waiting[batch]):
                ahead = kind[job], frozenset(of_batch[each] for each in routes.part_of[job])
                future[job] = numbers.setdefault(ahead, len(numbers))
            futures = frozenset(future[job] for job in waiting)
            of_batch[batch] = numbers.setdefault(futures, len(numbers))
            yield 2 + len(waiting)
        lots: dict[Hashable, int] = {}
        for batch in routes.batch_order:
            before = frozenset(self.of_job[job] for job in routes.batches[batch] if job in movable)
            for job in filter(movable.__contains__, routes.waiting[batch]):
                self.of_job[job] = lot = lots.setdefault((future[job], before), len(lots))
                if lot == len(self.jobs):
                    self.jobs.append([])
                    self.arcs += len(before)
                self.jobs[lot].append(job)
            yield 2 + len(routes.waiting[batch])
