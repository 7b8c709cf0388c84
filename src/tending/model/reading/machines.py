"""The machines' names, and reading the arguments that mention machines."""

from collections import Counter
from collections.abc import Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from tending.model.errors import TendingError
from tending.model.limits import MAX_NAMED_MACHINES
from tending.model.reading.arguments import (
    Names,
    is_blank,
    is_named,
    is_single,
    is_whole,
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
        given = list(machines)
        if not 0 < len(given) <= MAX_NAMED_MACHINES:
            raise TendingError(
                f"machines: {counted(len(given), 'name')} will not do. "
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
        plain = all(name == f"M{number + 1}" for number, name in enumerate(names))
        return cls(len(names), None if plain else names)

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
        last = min(self.count, MAX_NAMED_MACHINES) - 1
        if 0 <= number <= last:
            return number
        shown = [f'"{self.name(each)}"' for each in range(min(self.count, 4))]
        raise TendingError(
            f"{place}: there is no machine {quoted(machine)}. Give a name "
            f"({', '.join(shown + ['...'] * (self.count > 4))}) or a number from 0 to {last:,}."
        )

    def entries(self, values: Any, place: str) -> list[tuple[int, Any]]:
        """The pairs of machine and value in a list with one for each, or in a dict by machine."""
        if is_named(values):
            pairs = [(self.number(key, place), value) for key, value in values.items()]
            if len(dict(pairs)) < len(pairs):
                raise TendingError(f"{place}: a machine is given twice. Give each once.")
            return sorted(pairs, key=lambda pair: pair[0])
        if is_single(values) or isinstance(values, Set):
            raise TendingError(
                f"{place}: {quoted(values)} is not a list. Give one value per machine."
            )
        row = values.tolist() if np.ma.isMaskedArray(values) else list(values)
        if len(row) != self.count:
            raise TendingError(
                f"{place}: {counted(len(row), 'value')} for {counted(self.count, 'machine')}. "
                "Give one per machine."
            )
        return list(enumerate(row))

    def rows_of(self, table: Any) -> Any:
        """A 2-D array or a DataFrame as rows that `entries` reads; anything else as it is.

        A DataFrame's columns are matched by name if any of them is a machine's.
        """
        if isinstance(table, Mapping) or len(getattr(table, "shape", ())) != 2:
            return table
        rows = list(table if isinstance(table, np.ndarray) else np.asarray(table))
        labels = [str(label) for label in getattr(table, "columns", ())]
        if any(self.name(number) in labels for number in range(min(self.count, len(labels) + 1))):
            rows = [dict(zip(labels, row, strict=True)) for row in rows]
        if hasattr(table, "iloc"):  # A Series of rows keeps the index, which may name them.
            return type(table.iloc[:, 0])(rows, index=table.index, dtype=object)
        return rows

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or ())}
