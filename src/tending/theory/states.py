"""LS on symbolic jobs: finitely many strings stand for all that any list can lead to.

A state spells the server's slots from the time when the first machine is free: "L" for a load,
"U" for an unload, "." for a free slot, and "*" for any number of free slots, none included. It
always ends in "*". It is all that LS remembers, since a machine is free just after its "U".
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
        shortest: Whether the job has p = 1.
        backlog: A lower bound on the machines' total remaining time, counted from the same time.
        state: The state afterwards.
    """

    wait: int
    shortest: bool
    backlog: int
    state: str


def transitions(state: str, machines: int, detail: int) -> Iterator[Transition]:
    """Every insertion of a job of any length. Runs of `detail` or more free slots get a "*"."""

    def widen(run: re.Match[str]) -> str:
        known = run[0].count(".")
        return run[0] if known == len(run[0]) < detail else "." * min(known, detail) + "*"

    for shortest, head, tail in _offsets(state):
        for passed, between, rest in _first_fits("", head, tail):
            tightest = f"{passed}.{between}.{rest}".replace("*", "")
            backlog = sum(end for end, slot in enumerate(tightest, start=1) if slot == "U")
            after = f"{passed}L{between}U{rest}"
            if after.count("U") == machines:
                after = after.partition("U")[2]
            after = _FREE_RUN.sub(widen, after.rstrip(".*")) + "*"
            yield Transition(len(passed), shortest, backlog, after)


def _first_slot(slots: str) -> Iterator[tuple[str, str]]:
    """What the first slot can be, with what then follows it."""
    if slots[0] != "*":
        yield slots[0], slots[1:]
        return
    yield ".", slots
    if slots[1:]:
        yield from _first_slot(slots[1:])


def _offsets(state: str) -> Iterator[tuple[bool, str, str]]:
    """Every cut of the state at an offset d >= 2: whether d = 2, the first d slots, the rest."""
    for first, after_one in _first_slot(state):
        for second, after_two in _first_slot(after_one):
            yield True, first + second, after_two
            for third, rest in _first_slot(after_two):
                for index, slot in enumerate(rest):
                    # A cut inside a "*" leaves a "*" on either side.
                    head = rest[: index + (slot == "*")]
                    yield False, first + second + third + head, rest[index:]


def _first_fits(passed: str, head: str, tail: str) -> Iterator[tuple[str, str, str]]:
    """Slide load and unload along until both are free: the slots before, between and after them.

    `head` is the d slots from the candidate load up to the candidate unload. Each step needs a
    blocker, and an operation blocks at most twice, so this ends.
    """
    for at_load, between in _first_slot(head):
        for at_unload, rest in _first_slot(tail):
            if at_load == at_unload == ".":
                yield passed, between, rest
            else:
                yield from _first_fits(passed + at_load, between + at_unload, rest)
