"""Machines or servers by name and by number, and reading the arguments that mention them."""

import re
from collections import Counter
from collections.abc import Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, ClassVar

from tending.model.errors import TendingError, notify
from tending.model.reading.arguments import (
    Names,
    is_blank,
    is_named,
    is_single,
    is_whole,
    labels_of,
)
from tending.model.text import counted, quoted


@dataclass(frozen=True)
class Roster:
    """The machines or the servers of a cell.

    Attributes:
        noun: What a message calls one of them.
        most_names: The most that can be told apart.
        names: None if they are just the `prefix` followed by 1, 2, ...
    """

    noun: ClassVar[str]
    prefix: ClassVar[str]
    most_names: ClassVar[int]

    count: int
    names: Names | None = None

    @classmethod
    def read_names(cls, names: Any) -> Names:
        """Distinct names, none of them blank."""
        noun = cls.noun
        given = list(islice(names, cls.most_names + 1))
        if not 0 < len(given) <= cls.most_names:
            raise TendingError(
                f"{noun}s: there are {'too many' if given else 'no'} names. "
                f"Give from 1 to {cls.most_names:,} names, or a count."
            )
        for number, name in enumerate(given):
            if is_blank(name) or not is_single(name) or not str(name).strip():
                raise TendingError(
                    f"{noun}s[{number}]: {quoted(name)} is not a name. Name every {noun}."
                )
        texts = tuple(map(str, given))
        name, count = Counter(texts).most_common(1)[0]
        if count > 1:
            raise TendingError(
                f'{noun}s: {count} {noun}s are called "{name}". Give each its own name.'
            )
        if numeric := [x for number, x in enumerate(given) if is_whole(x) and x != number]:
            notify(
                f'{noun}s: {numeric[0]} is taken as the name "{numeric[0]}". Write it so wherever '
                f"you give that {noun}, as a number there counts the {noun}s from 0."
            )
        return texts

    @property
    def distinct(self) -> int:
        """How many of them an argument can refer to."""
        return min(self.count, self.most_names)

    def name(self, number: int) -> str:
        """What tables and messages call one of them, even one that does not exist."""
        if self.names and number < self.count:
            return self.names[number]
        return f"{self.prefix}{number + 1}"

    def number(self, label: Any, place: str) -> int:
        """The number of one that is given by name, as text, or by its number from 0."""
        number = int(label) if is_whole(label) else -1
        if isinstance(label, str):
            digits = label if self.names else label.removeprefix(self.prefix)
            if label in self._numbers:
                number = self._numbers[label]
            elif digits.isdecimal() and len(digits) < 10:
                number = int(digits) if digits == label else int(digits) - 1  # "M1" is 0.
        last = self.distinct - 1
        if 0 <= number <= last:
            return number
        shown = [f'"{self.name(each)}"' for each in range(min(self.count, 4))]
        if self.count > len(shown):
            shown.append("...")
        raise TendingError(
            f"{place}: there is no {self.noun} {quoted(label)}. Give a name "
            f"({', '.join(shown)}) or a number from 0 to {last:,}."
        )

    def called(self, name: str) -> int | None:
        """The number of the one with exactly this name, if there is one."""
        if self.names:
            return self._numbers.get(name)
        digits = re.fullmatch(rf"{self.prefix}([1-9][0-9]{{0,8}})", name)
        return int(digits[1]) - 1 if digits and int(digits[1]) <= self.distinct else None

    def entries(self, values: Any, place: str) -> list[tuple[int, Any]]:
        """The pairs of number and value in a list with a value for each, or in a dict."""
        noun = self.noun
        if self._is_indexed_by_name(values):
            values = values.rename(str)
        if is_named(values):
            pairs = [(self.number(key, place), value) for key, value in values.items()]
            if len(dict(pairs)) < len(pairs):
                raise TendingError(f"{place}: a {noun} is given twice. Give each once.")
            return sorted(pairs, key=lambda pair: pair[0])
        if is_single(values) or isinstance(values, Set):
            raise TendingError(
                f"{place}: {quoted(values)} is not a list. Give one value per {noun}."
            )
        if not isinstance(values, range):  # A range could be too long for a list.
            values = list(values)
        if (count := len(values)) != self.count:
            raise TendingError(
                f"{place}: {counted(count, 'value')} for {counted(self.count, noun)}. "
                f"Give one per {noun}."
            )
        return list(enumerate(values))

    def _is_name(self, label: str) -> bool:
        if self.names:
            return label in self._numbers
        return bool(re.fullmatch(rf"{self.prefix}[0-9]+", label))

    def _is_indexed_by_name(self, values: Any) -> bool:
        """Whether this is a Series whose index holds only names. A name may be a number."""
        labels = labels_of(values) if hasattr(values, "rename") else None
        return labels is not None and all(self._is_name(str(label)) for label in labels)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names or ())}
