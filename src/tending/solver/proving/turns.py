"""Running the parts of one method side by side."""

from collections.abc import Iterator

from tending.solver.incumbent import Incumbent

_TURN = 1200
"""The work of one turn, in nominal microseconds."""


def take_turns(parts: list[Iterator[int]], incumbent: Incumbent) -> Iterator[int]:
    """Run the parts in turn until all have ended or the incumbent is proven optimal.

    A part that is listed k times gets k turns in each round.
    """
    while parts and not incumbent.closed:
        part = parts.pop(0)
        work = 0
        for amount in part:
            work += amount
            if work >= _TURN or incumbent.closed:
                parts.append(part)
                break
        yield max(1, work)
