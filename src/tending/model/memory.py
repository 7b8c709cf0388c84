"""What a plan remembers of the shop, beyond its open jobs, its cell and the jobs under way."""

import json
from typing import Any, Literal, NamedTuple, TypeAlias

from tending.model.arrays import Time

FactKind: TypeAlias = Literal[
    "finished",
    "none finished",
    "downtime",
    "break",
    "absence",
    "machine break",
    "after",
    "lifted",
    "usual",
    "runs long",
    "scrap",
    "reported",
    "mounted",
    "server",
    "load",
    "unload",
]


class Fact(NamedTuple):
    """One entry of a plan's memory. Jobs and machines go by name, and `details` is JSON.

    By `kind`, it says:

    - "finished": job `name` was on `machine` from `start` to `end`, where that is known. `details`
      has its values, such as its processing time, for as long as the job list has the job.
    - "none finished": no job is finished. Without this, the memory would seem to be lost.
    - "after": job `name` has predecessors that its instance no longer lists. In `details`, "jobs"
      is a list of some of their names, or the name of another job with the same predecessors. If
      their lag has raised the job's release to `end`, "release" is its usual release.
    - "downtime", "machine break", "absence", "break": an event took `machine`, the server `name`
      or all servers from `start` to `end`. `details` may say for what.
    - "lifted": one of the list's own times off, which lasts until `end`, was ended at `start`.
      `details` names the argument that lists it, unless that is `downtime` or `breaks`.
    - "usual": an event has changed the argument `name`. Its value in the list is `details`.
    - "runs long": job `name` is under way with a time of its own. The list's time is `details`.
    - "scrap": the list has reported `details` pieces of the lot `name` as scrap.
    - "reported": the list has said `details` of a running piece of the lot `name`.
    - "mounted": the list has said that the machine `name` is set up for the family `details`.
    - "server": server number `name`, counted from 1, last worked at `machine`, until `end`.
    - "load", "unload": that server was to do this for the job under way on `machine`, until `end`.

    "The list" is the user's job list. If the servers have names, the last three kinds have the
    server's name in `details`, and the number is then ignored.
    """

    kind: FactKind
    name: str = ""
    machine: str = ""
    start: Time | None = None
    end: Time | None = None
    details: str = ""

    @property
    def value(self) -> Any:
        """What `details` holds, or None."""
        return json.loads(self.details or "null")


Memory: TypeAlias = tuple[Fact, ...]


def details_of(value: Any) -> str:
    """A value as the `details` of a fact."""
    return json.dumps(value, ensure_ascii=False, default=float)


def facts_of(memory: Memory, kind: FactKind) -> dict[str, Fact]:
    """The facts of one kind, by their names."""
    return {fact.name: fact for fact in memory if fact.kind == kind}


def plain_time(time: Any) -> Time:
    """An exact time as an int, or as a float of at most six decimals."""
    return int(time) if time == int(time) else round(float(time), 6)
