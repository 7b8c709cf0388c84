"""The reduction from 3-Partition, which makes the problem strongly NP-hard when m is input."""

from collections.abc import Iterable
from dataclasses import dataclass

from tending.model import (
    Instance,
    Schedule,
    TendingError,
    as_column,
    counted,
    format_time,
    quoted,
    read_count,
    violations,
)


@dataclass(frozen=True)
class Reduction:
    """A 3-Partition instance as jobs: they fit in `target` exactly if the items can be split.

    Build one with `reduce_three_partition`.

    Attributes:
        items: The 3m sizes a_i. Item i is job i.
        triple_sum: B, which each triple must add up to.
        instance: m machines, and jobs of length 2m a_i in the unit model.
        target: T = 2mB + 2m - 2.
    """

    items: tuple[int, ...]
    triple_sum: int
    instance: Instance
    target: int

    def schedule(self, triples: Iterable[Iterable[int]]) -> Schedule:
        """Turn a partition, given as triples of item numbers, into a schedule of makespan T.

        Machine j runs triple j back to back from time 2j. All lengths are multiples of 2m. So
        modulo 2m, its loads are at 2j and its unloads at 2j - 1, and no two operations clash.

        Raises:
            TendingError: If the triples do not use every item once, or one has the wrong sum.
        """
        jobs, stride = len(self.items), 2 * self.instance.machines
        start, machine = [0] * jobs, [0] * jobs
        for index, triple in enumerate(self._checked(triples)):
            time = 2 * index
            for item in triple:
                start[item], machine[item] = time, index
                time += stride * self.items[item]
        return Schedule(self.instance, start, machine)

    def partition(self, schedule: Schedule) -> list[tuple[int, ...]]:
        """Turn any schedule that ends by T into a partition, as triples of item numbers.

        A machine's work is a multiple of 2m and at most T < 2m(B + 1), so its items add up to at
        most B. All items together add up to mB, so each machine has exactly B. Since every item
        lies between B/4 and B/2, that takes exactly three items.

        Raises:
            TendingError: If the schedule is for other jobs, is infeasible, or ends after T.
        """
        if not isinstance(schedule, Schedule) or schedule.instance != self.instance:
            raise TendingError(
                f"schedule: {quoted(schedule)} is not a Schedule of this reduction. "
                "Give solve(reduction.instance).schedule, for example."
            )
        if found := violations(schedule):
            raise TendingError(f"schedule: it is infeasible. {found[0]} Repair it first.")
        if schedule.makespan > self.target:
            raise TendingError(
                f"schedule: it ends at {format_time(schedule.makespan)}, after the target of "
                f"{self.target}. Only a schedule within the target shows a partition."
            )
        triples: list[list[int]] = [[] for _ in range(self.instance.machines)]
        for item, machine in enumerate(schedule.machine.tolist()):
            triples[machine].append(item)
        return sorted(map(tuple, triples))

    def _checked(self, triples: Iterable[Iterable[int]]) -> list[list[int]]:
        unused = set(range(len(self.items)))
        checked = []
        for index, given in enumerate(_listed(triples, "triples")):
            place = f"triples[{index}]"
            triple = [read_count(place, item, least=0) for item in _listed(given, place)]
            if len(triple) != 3 or len(unused.intersection(triple)) != 3:
                raise TendingError(
                    f"{place}: {quoted(triple)} is not three unused items. "
                    f"Give each number from 0 to {len(self.items) - 1} once."
                )
            if (total := sum(self.items[item] for item in triple)) != self.triple_sum:
                raise TendingError(
                    f"{place}: items {triple} add up to {total}. "
                    f"Give triples that add up to {self.triple_sum}."
                )
            unused.difference_update(triple)
            checked.append(triple)
        if unused:
            raise TendingError(f"triples: item {min(unused)} is in no triple. Give every item.")
        return checked


def reduce_three_partition(items: Iterable[int]) -> Reduction:
    """Build the scheduling instance and target of Hasani and Werner for a 3-Partition instance.

    Args:
        items: 3m whole numbers, m >= 2, that add up to mB and lie strictly between B/4 and B/2.

    Raises:
        TendingError: If the items are not such numbers.

    >>> reduction = reduce_three_partition([6, 6, 8, 6, 7, 7])
    >>> reduction.instance.processing.tolist(), reduction.target
    ([22, 22, 30, 22, 26, 26], 82)
    >>> schedule = reduction.schedule([(0, 1, 2), (3, 4, 5)])
    >>> schedule.makespan, reduction.partition(schedule)
    (82, [(0, 1, 2), (3, 4, 5)])
    """
    sizes = tuple(
        read_count(f"items[{index}]", item, least=1)
        for index, item in enumerate(as_column(items, "items"))
    )
    machines, spare = divmod(len(sizes), 3)
    if spare or machines < 2:
        raise TendingError(
            f"items: got {counted(len(sizes), 'item')}. Give a multiple of 3, and at least 6."
        )
    triple_sum, spare = divmod(sum(sizes), machines)
    if spare:
        raise TendingError(
            f"items: their sum of {sum(sizes)} cannot be shared equally by {machines} triples. "
            f"Make it a multiple of {machines}."
        )
    for index, size in enumerate(sizes):
        if not 2 * size < triple_sum < 4 * size:
            raise TendingError(
                f"items[{index}]: {size} is too far from a third of the triple sum B = "
                f"{triple_sum}. Give items strictly between B/4 and B/2."
            )
    stride = 2 * machines
    instance = Instance([stride * size - 2 for size in sizes], machines=machines)
    return Reduction(sizes, triple_sum, instance, stride * (triple_sum + 1) - 2)


def _listed(values: object, place: str) -> list[object]:
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise TendingError(
            f"{place}: {quoted(values)} is not a list. Give triples such as [(0, 1, 2), (3, 4, 5)]."
        )
    return list(values)
