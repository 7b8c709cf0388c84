"""A cell with one more person or one more machine, and what that gains."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain, count
from typing import Any, NamedTuple

from tending.model import (
    Instance,
    TendingError,
    Time,
    arguments_of,
    is_single,
    machines_of,
    quoted,
    staff_of,
    ticks_of,
)
from tending.studies.rows import CellSize, machine_differences, people_differ


@dataclass(frozen=True)
class Addition:
    """What one more person or one more machine gains.

    Attributes:
        name: What is added, as in "a person like Bob".
        cell: The best schedule found with it, which is never longer than the one `before`.
        before: The best schedule found without it.
    """

    name: str
    cell: CellSize
    before: CellSize

    @property
    def gain(self) -> float:
        """The share of the plan's `span` that it saves, in the best schedule found."""
        return self._share(self.cell.makespan)

    @property
    def most_gain(self) -> float:
        """A proven limit on the share by which it can beat the schedule `before`."""
        return self._share(self.cell.lower_bound)

    @property
    def is_proven(self) -> bool:
        """Whether both schedules are proven optimal, so that `gain` is exact."""
        return self.cell.status == self.before.status == "optimal"

    def _share(self, makespan: Time) -> float:
        return (self.before.makespan - makespan) / self.before.span if self.before.span else 0.0


class LargerCell(NamedTuple):
    """A cell whose last server or last machine is new. All others keep their numbers."""

    name: str
    instance: Instance


def larger_cells(cell: Instance, like: Any, new_shifts: Any) -> list[LargerCell]:
    """The cells with the additions that `like` and `new_shifts` ask for.

    If neither is given, there is one for each kind of person and each kind of machine.
    """
    ticks = ticks_of(cell)
    shifts = _texts("new_shifts", new_shifts)
    people, machines = list[int](), list[int]()
    if like is None and not shifts:
        if not ticks.separate and (ticks.people or people_differ(cell)):
            people = _one_of_each(range(ticks.crew), lambda server: _person(cell, server))
        if machine_differences(cell):
            machines = _one_of_each(range(ticks.machines), lambda k: _machine_kind(cell, k))
    for name in _texts("like", like):
        server, machine = staff_of(cell).called(name), machines_of(cell).called(name)
        if server is None and machine is None:
            raise TendingError(
                f"like: {quoted(name)} is no machine and no server. Give a name, such as "
                f"{quoted(machines_of(cell).name(0))} or {quoted(cell.server_names[0])}."
            )
        if server is not None:
            people.append(server)
        if machine is not None:
            machines.append(machine)
    if ticks.separate and (people or shifts):
        raise TendingError(
            'servers: with "separate" there is one loader and one unloader, and no third can be '
            "added. Give names or a number of servers."
        )
    newcomers = {f"a person like {ticks.server_in_words(x)}": _person(cell, x) for x in people}
    newcomers |= {f"a person on {hours}": _Person(hours, None, ()) for hours in shifts}
    return [
        *(LargerCell(name, _with_person(cell, person)) for name, person in newcomers.items()),
        *(
            LargerCell(f"a machine like {machines_of(cell).name(k)}", _with_machine(cell, k))
            for k in machines
        ),
    ]


class _Person(NamedTuple):
    shifts: str | None
    skills: tuple[int, ...] | None
    absences: tuple[Any, ...]


def _person(cell: Instance, server: int) -> _Person:
    shifts, absences = _hours(cell, "shifts", "absences", server)
    return _Person(shifts, cell.skills[server] if cell.skills else None, absences)


def _machine_kind(cell: Instance, machine: int) -> tuple[Any, ...]:
    """A key that two machines share if a copy of one is as good as a copy of the other.

    Where they stand is ignored.
    """
    choices = ticks_of(cell).choices
    times = tuple(row.get(machine) for row in choices.rows) if choices else ()
    tended = tuple(own is None or machine in own for own in cell.skills or ())
    return times, tended, _hours(cell, "machine_shifts", "machine_breaks", machine)


def _hours(cell: Instance, weekly: str, times_off: str, owner: int) -> tuple[Any, tuple[Any, ...]]:
    """The hours that a copy gets: the weekly ones or, if there are none, the times off.

    If there are weekly hours, a time off is the owner's own holiday, and is not copied. The events
    of a replanning are never copied.
    """
    arguments = arguments_of(cell)
    events = {(fact.start, fact.end) for fact in cell.memory}
    hours = arguments.get(weekly)
    hours = hours.get(owner) if isinstance(hours, dict) else hours
    spans = (row[1:] for row in arguments.get(times_off, ()) if row[0] == owner and not hours)
    return hours, tuple(span for span in spans if span not in events)


def _with_person(cell: Instance, person: _Person) -> Instance:
    arguments, ticks = arguments_of(cell), ticks_of(cell)
    new = ticks.crew
    shifts = arguments.get("shifts")
    if person.shifts != shifts:
        shifts = shifts if isinstance(shifts, dict) else dict.fromkeys(range(new), shifts)
        arguments["shifts"] = shifts | {new: person.shifts}
    arguments["servers"] = _one_more(ticks.people, "New person") if ticks.people else new + 1
    arguments["skills"] = arguments.get("skills", {}) | {new: person.skills}
    arguments["absences"] = [*arguments.get("absences", ()), *((new, *x) for x in person.absences)]
    return Instance(**arguments)


def _with_machine(cell: Instance, original: int) -> Instance:
    """The new machine is empty, is set up for nothing, and stands beside its original."""
    arguments = arguments_of(cell)
    new = cell.machines
    names = machines_of(cell).names

    def extended(own: Any) -> Any:
        """A dict by machine or a tuple of machines, with the new one where the original is."""
        if isinstance(own, dict) and original in own:
            return own | {new: own[original]}
        return (*own, new) if isinstance(own, tuple) and original in own else own

    arguments["machines"] = _one_more(names, f"New {names[original]}") if names else new + 1
    for key in "processing", "eligible":
        if isinstance(arguments.get(key), tuple):
            arguments[key] = list(map(extended, arguments[key]))
    arguments["skills"] = {who: extended(own) for who, own in arguments.get("skills", {}).items()}
    arguments["machine_shifts"] = extended(arguments.get("machine_shifts"))
    _, breaks = _hours(cell, "machine_shifts", "machine_breaks", original)
    arguments["machine_breaks"] = [
        *arguments.get("machine_breaks", ()),
        *((new, *x) for x in breaks),
    ]
    if isinstance(trips := arguments.get("travel"), tuple):
        nearest = min((time for k, time in enumerate(trips[original]) if k != original), default=0)
        rows = [[*row, row[original]] for row in (*trips, trips[original])]
        rows[original][new] = rows[new][original] = nearest
        arguments["travel"] = rows
    return Instance(**arguments)


def _one_more(names: tuple[str, ...], name: str) -> list[str]:
    """The names and a new one, which gets a number if it is taken."""
    candidates = chain([name], (f"{name} {number}" for number in count(2)))
    return [*names, next(each for each in candidates if each not in names)]


def _one_of_each(numbers: Iterable[int], kind: Callable[[int], Any]) -> list[int]:
    first: dict[Any, int] = {}
    for number in numbers:
        first.setdefault(kind(number), number)
    return list(first.values())


def _texts(argument: str, given: Any) -> list[str]:
    if given is None:
        return []
    texts = [given] if is_single(given) else list(given)
    for text in texts:
        if not isinstance(text, str):
            raise TendingError(f"{argument}: {quoted(text)} is not a text. Give one, or a list.")
    return list(dict.fromkeys(texts))
