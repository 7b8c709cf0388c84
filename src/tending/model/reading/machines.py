"""The machines' names, and reading the arguments that mention machines."""

import re
from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np

from tending.model.errors import TendingError, notify
from tending.model.limits import MAX_NAMED_MACHINES
from tending.model.reading.arguments import (
    Names,
    is_blank,
    is_named,
    is_single,
    is_whole,
    labels_of,
    read_count,
)
from tending.model.text import counted, quoted


@dataclass(frozen=True)
class Machines:
    """How many machines there are, and their names unless these are just M1, M2, ..."""

    count: int
    names: Names | None = None

    @classmethod
    def read(cls, machines: Any) -> Self:
        """From a count, or from a list of names."""
        if is_single(machines) or isinstance(machines, Set):
            return cls(read_count("machines", machines, least=1))
        given = list(islice(machines, MAX_NAMED_MACHINES + 1))
        if not 0 < len(given) <= MAX_NAMED_MACHINES:
            raise TendingError(
                f"machines: there are {'too many' if given else 'no'} names. "
                f"Give from 1 to {MAX_NAMED_MACHINES:,} names, or a count."
            )
        for number, name in enumerate(given):
            if is_blank(name) or not is_single(name) or not str(name).strip():
                raise TendingError(
                    f"machines[{number}]: {quoted(name)} is not a name. Name every machine."
                )
        names = tuple(map(str, given))
        name, count = Counter(names).most_common(1)[0]
        if count > 1:
            raise TendingError(
                f'machines: {count} machines are called "{name}". Give each its own name.'
            )
        if numeric := [x for number, x in enumerate(given) if is_whole(x) and x != number]:
            notify(
                f'machines: {numeric[0]} is taken as the name "{numeric[0]}". Write it so wherever '
                "you give that machine, as a number there counts the machines from 0."
            )
        plain = all(name == f"M{number + 1}" for number, name in enumerate(names))
        return cls(len(names), None if plain else names)

    @property
    def distinct(self) -> int:
        """How many of the machines an argument can refer to."""
        return min(self.count, MAX_NAMED_MACHINES)

    def name(self, number: int) -> str:
        """What tables and messages call a machine, even one that does not exist."""
        return self.names[number] if self.names and number < self.count else f"M{number + 1}"

    def number(self, machine: Any, place: str) -> int:
        """The number of a machine that is given by name, as text, or by its number from 0."""
        number = int(machine) if is_whole(machine) else -1
        if isinstance(machine, str):
            digits = machine if self.names else machine.removeprefix("M")
            if machine in self._numbers:
                number = self._numbers[machine]
            elif digits.isdecimal() and len(digits) < 10:
                number = int(digits) - (digits != machine)
        last = self.distinct - 1
        if 0 <= number <= last:
            return number
        shown = [f'"{self.name(each)}"' for each in range(min(self.count, 4))]
        raise TendingError(
            f"{place}: there is no machine {quoted(machine)}. Give a name "
            f"({', '.join(shown + ['...'] * (self.count > 4))}) or a number from 0 to {last:,}."
        )

    def called(self, name: str) -> int | None:
        """The number of the machine with exactly this name, if there is one."""
        if self.names:
            return self._numbers.get(name)
        number = int(name[1:]) - 1 if re.fullmatch(r"M[1-9][0-9]{0,8}", name) else -1
        return number if 0 <= number < self.distinct else None

    def entries(self, values: Any, place: str) -> list[tuple[int, Any]]:
        """The pairs of machine and value in a list with one for each, or in a dict by machine."""
        if self._is_indexed_by_name(values):
            values = values.rename(str)
        if is_named(values):
            pairs = [(self.number(key, place), value) for key, value in values.items()]
            if len(dict(pairs)) < len(pairs):
                raise TendingError(f"{place}: a machine is given twice. Give each once.")
            return sorted(pairs, key=lambda pair: pair[0])
        if is_single(values) or isinstance(values, Set):
            raise TendingError(
                f"{place}: {quoted(values)} is not a list. Give one value per machine."
            )
        count = len(values) if isinstance(values, range) else len(values := list(values))
        if count != self.count:
            raise TendingError(
                f"{place}: {counted(count, 'value')} for {counted(self.count, 'machine')}. "
                "Give one per machine."
            )
        return list(enumerate(values))

    def rows_of(self, table: Any, argument: str) -> Any:
        """A 2-D array or a DataFrame as rows that `entries` reads; anything else as it is.

        A DataFrame's columns are matched by name if any of them is a machine's.
        """
        if isinstance(table, Mapping) or len(getattr(table, "shape", ())) != 2:
            return table
        if not hasattr(table, "columns"):
            return list(table if np.ma.isMaskedArray(table) else np.asarray(table))
        labels = list(map(str, table.columns))
        if not labels:
            return [()] * len(table)
        # Column by column, so that each keeps its own type of number.
        columns = (x for _, x in table.items()) if hasattr(table, "items") else table
        rows: list[Any] = list(zip(*map(np.asarray, columns), strict=True))
        if any(map(self._is_name, labels)):
            if len(set(labels)) < len(labels):
                raise TendingError(
                    f"{argument}: two columns have one name. Give each machine once."
                )
            rows = [dict(zip(labels, row, strict=True)) for row in rows]
        if hasattr(table, "iloc"):  # A Series of rows keeps the index, which may name them.
            return type(table.iloc[:, 0])(rows, index=table.index, dtype=object)
        return rows

    def _is_name(self, label: str) -> bool:
        return label in self._numbers if self.names else bool(re.fullmatch(r"M[0-9]+", label))

    def _is_indexed_by_name(self, values: Any) -> bool:
        """Whether this is a Series whose index, though it may be of numbers, is of names."""
        labels = labels_of(values) if hasattr(values, "rename") else None
        return labels is not None and all(self._is_name(str(label)) for label in labels)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or ())}
