"""The machines' names, and reading tables that have a column for each machine."""

from collections.abc import Mapping, Set
from typing import Any, Self

import numpy as np

from tending.model.errors import TendingError
from tending.model.limits import MAX_NAMED_MACHINES
from tending.model.reading.arguments import is_single, read_count
from tending.model.reading.roster import Roster


class Machines(Roster):
    """How many machines there are, and their names unless these are just M1, M2, ..."""

    noun, prefix, most_names = "machine", "M", MAX_NAMED_MACHINES

    @classmethod
    def read(cls, machines: Any) -> Self:
        """From a count, or from a list of names."""
        if is_single(machines) or isinstance(machines, Set):
            return cls(read_count("machines", machines, least=1))
        names = cls.read_names(machines)
        plain = all(name == f"M{number + 1}" for number, name in enumerate(names))
        return cls(len(names), None if plain else names)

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
