"""LS on symbolic jobs, so that finitely many states cover every list.

A state is a string that describes the server's slots, from the time when the first machine is free.
"L" is a load, "U" is an unload, "." is a free slot, and "*" is zero or more free slots. A state
always ends in "*". LS needs to know nothing else, because each machine is free just after its "U".
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

EMPTY = "*"

_FREE_RUN = re.compile(r"[.*]+")


class Transition(NamedTuple):
    """One way in which a job can be inserted into a state.

    Attributes:
        wait: The job's start, counted from the time when the first machine is free.
        length: The job's length p + 2, or `long` if it is at least that.
        backlog: A lower bound on the machines' total remaining time, counted from the same time.
        state: The state afterwards.
    """

    wait: int
    length: int
    backlog: int
    state: str


def transitions(state: str, machines: int, detail: int, long: int = 4) -> Iterator[Transition]:
    """Every insertion of a job of any length. Runs of `detail` or more free slots get a "*"."""

    def widen(run: re.Match[str]) -> str:
        known = run[0].count(".")
        return run[0] if known == len(run[0]) < detail else "." * min(known, detail) + "*"

    for length, head, tail in _cuts("", state, long):
        for passed, between, rest in _first_fits("", head, tail):
            tightest = f"{passed}.{between}.{rest}".replace("*", "")
            backlog = sum(end for end, slot in enumerate(tightest, start=1) if slot == "U")
            after = f"{passed}L{between}U{rest}"
            if after.count("U") == machines:
                after = after.partition("U")[2]
            after = _FREE_RUN.sub(widen, after.rstrip(".*")) + "*"
            yield Transition(len(passed), length, backlog, after)


def _first_slot(slots: str) -> Iterator[tuple[str, str]]:
    """Each possible value of the first slot, with the slots that then follow it."""
    if slots[0] != "*":
        yield slots[0], slots[1:]
        return
    yield ".", slots
    if slots[1:]:
        yield from _first_slot(slots[1:])


def _cuts(head: str, tail: str, long: int) -> Iterator[tuple[int, str, str]]:
    """Split a state after d slots, for every offset d >= 2 that the new job could have.

    Yields the job's length min(d + 1, long), the first d slots, and the remaining slots.
    """
    length = len(head) + 1
    if length == long:
        for index, slot in enumerate(tail):
            # A cut inside a "*" leaves a "*" on either side.
            yield length, head + tail[: index + (slot == "*")], tail[index:]
        return
    if length >= 3:
        yield length, head, tail
    for slot, rest in _first_slot(tail):
        yield from _cuts(head + slot, rest, long)


def _first_fits(passed: str, head: str, tail: str) -> Iterator[tuple[str, str, str]]:
    """Move the load and the unload later together, until both their slots are free.

    `head` is the d slots from the candidate load up to the candidate unload. For each case, this
    yields the slots before the load, between the two operations, and after the unload. The
    recursion ends because each step needs a blocker, and an operation can block at most twice.
    """
    for at_load, between in _first_slot(head):
        for at_unload, rest in _first_slot(tail):
            if at_load == at_unload == ".":
                yield passed, between, rest
            else:
                yield from _first_fits(passed + at_load, between + at_unload, rest)
