"""Bad lists of any size: equal "filler" jobs, a repeated pattern of short jobs, and a long job.

The rule runs these three parts one after another. An optimal schedule, the witness, runs them side
by side. It has the long job on one machine, the pattern on a few, and the fillers on the others.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from tending.model import MAX_JOBS, Instance, Schedule, TendingError, as_column, quoted, read_count
from tending.theory.arguments import checked_rule
from tending.theory.worst_cases import WorstCase


@dataclass(frozen=True)
class Block:
    """Short jobs in list order, and a feasible start for each on `block_machines` machines."""

    processing: tuple[int, ...]
    start: tuple[int, ...]
    block_machines: int

    @property
    def span(self) -> int:
        """When the last of them ends."""
        return max(start + p + 2 for start, p in zip(self.start, self.processing, strict=True))


# For each rule, the patterns that it runs slowly, each packed so that the server never rests.
_BLOCKS: dict[str, dict[tuple[int, ...], Block]] = {
    "ls": {
        (2, 1): Block((2, 1) * 2, start=(1, 0, 3, 5), block_machines=2),
        (5, 4, 4, 1, 1): Block(
            (5, 4, 4, 1, 1) * 2, (0, 8, 10, 1, 2, 5, 12, 14, 7, 16), block_machines=3
        ),
        (7, 7, 5, 5, 1, 1): Block(
            (7, 7, 5, 5, 1, 1) * 2, (0, 1, 6, 14, 2, 3, 7, 10, 16, 17, 11, 19), block_machines=4
        ),
    },
    "lpt": {(1,): Block((1, 1), start=(0, 1), block_machines=2)},
}
_PAIR_ON_ONE_MACHINE = Block((2, 1), start=(0, 4), block_machines=1)


def worst_case_family(
    rule: str, machines: int, size: int, *, pattern: Iterable[int] | None = None
) -> WorstCase:
    """Return a member of a family whose ratio is proven to tend to a limit as `size` grows.

    ====  ==================  ======  ===========
    rule  pattern             needs   limit
    ====  ==================  ======  ===========
    ls    (2, 1)              m = 2   12/7
    ls    (2, 1)              m >= 3  13/4 - 3/m
    ls    (5, 4, 4, 1, 1)     m >= 4  33/10 - 4/m
    ls    (7, 7, 5, 5, 1, 1)  m >= 5  10/3 - 5/m
    lpt   (1,)                m >= 3  2 - 2/m
    ====  ==================  ======  ===========

    `pattern` holds the processing times that the list repeats; by default the rule's first. For LS
    the second has the largest limit from 21 machines on, and the third from 31.

    Each witness is optimal: it is as long as the long job, or it never lets the server rest.
    For LS on three machines the list is k = 2 * size copies of (2, 1) and then 4k, which LS ends
    at 9k - 2 and the witness at 4k + 2. The proofs are in docs/worst-cases.md.

    >>> case = worst_case_family("ls", machines=3, size=2)
    >>> case.instance.processing.tolist(), case.schedule.makespan, case.witness.makespan
    ([2, 1, 2, 1, 2, 1, 2, 1, 16], 34, 18)
    """
    rule = checked_rule(rule)
    known = list(_BLOCKS[rule])
    chosen = known[0] if pattern is None else pattern
    times = tuple(read_count("pattern", p, least=1) for p in as_column(chosen, "pattern"))
    if times not in known:
        raise TendingError(
            f"pattern: {quoted(pattern)} has no family under {rule.upper()}. "
            f"Give {' or '.join(map(str, known))}."
        )
    block = _BLOCKS[rule][times]
    machines = read_count(
        "machines", machines, least=2 if times == (2, 1) else block.block_machines + 1
    )
    size = read_count("size", size, least=1)
    if machines == 2:
        block = _PAIR_ON_ONE_MACHINE
    spare, rounds = filler_layout(rule, machines, block.block_machines)
    if rounds * (spare + size * len(block.processing)) >= MAX_JOBS:
        raise TendingError(
            f"size: {size} on {machines} machines makes more than {MAX_JOBS:,} jobs. "
            "Give a smaller size, or fewer machines."
        )
    return build_case(rule, machines, block, size)


def filler_layout(rule: str, machines: int, block_machines: int) -> tuple[int, int]:
    """The number of machines that run fillers in the witness, and the fillers on each of them.

    Each runs m fillers. The rule then runs the fillers in full groups of m, so that no short job
    can start beside them. Only LS needs a machine for a long job. LPT would run that job first,
    where it does no harm.
    """
    spare = machines - block_machines - (rule == "ls")
    return spare, machines if spare else 1


def build_case(rule: str, machines: int, block: Block, repeats: int) -> WorstCase:
    """Build the list and its witness from a block.

    A round of the witness loads a filler on each spare machine, runs the block `repeats` times and
    unloads the fillers. The long job is loaded before the first round and unloaded after the last.
    """
    spare, rounds = filler_layout(rule, machines, block.block_machines)
    has_long_job, span = rule == "ls", block.span
    period = repeats * span + 2 * spare
    round_starts = [has_long_job + index * period for index in range(rounds)]

    processing = [repeats * span + spare - 1] * (rounds * spare)
    start = [round_start + machine for round_start in round_starts for machine in range(spare)]
    processing += block.processing * (rounds * repeats)
    start += [
        round_start + spare + copy * span + offset
        for round_start in round_starts
        for copy in range(repeats)
        for offset in block.start
    ]
    if has_long_job:
        processing.append(rounds * period)
        start.append(0)
    return WorstCase(rule, Schedule(Instance(processing, machines=machines), start))
