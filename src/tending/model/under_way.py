"""A job that is on its machine when the plan begins, in ticks."""

from typing import Literal, NamedTuple


class UnderWay(NamedTuple):
    """The state of a started job at `now`.

    Attributes:
        start: When its load begins. That may be before 0. During a changeover, it is after `now`.
        done: When its processing ends.
        unload_start: None unless the unload has begun.
        doing: The operation that is under way at `now`, if any.
        tended_until: Until when that operation keeps a server from other work. It runs to its end
            whatever happens, but counts only up to a break, or until its server leaves.
        server: Who is at that operation, if the plan remembers it and the crew is not alike.
    """

    job: int
    machine: int
    start: int
    done: int = 0
    unload_start: int | None = None
    doing: Literal["load", "unload"] | None = None
    tended_until: int = 0
    server: int | None = None
