"""Which work order each job is part of."""

import re
from typing import Any

from tending.model.errors import TendingError
from tending.model.reading.arguments import Names, is_blank, is_single, label_text
from tending.model.reading.columns import Jobs, default_name
from tending.model.text import quoted

_PIECE_NUMBER = re.compile(r"(?<=\S) #[1-9][0-9]*\Z")


def part_name(job_name: str) -> str:
    """A job's name without its piece number. This is its work order, unless one is given.

    >>> part_name("4711 Housing #12"), part_name("Cap")
    ('4711 Housing', 'Cap')
    """
    return _PIECE_NUMBER.sub("", job_name)


def read_work_orders(values: Any, jobs: Jobs) -> Names | None:
    """Each job's order, with the default for a blank. None if every job has its default."""
    if values is None:
        return None
    column, place = jobs.column(values, "work_order")
    for job, value in enumerate(column):
        if not is_single(value):
            raise TendingError(
                f"{place(job)}: {quoted(value)} is not a work order. Give a name or a number."
            )
    texts = ["" if is_blank(value) else label_text(value) for value in column]
    if is_single(values):
        texts *= jobs.count
    defaults = tuple(map(part_name, jobs.names or map(default_name, range(jobs.count))))
    orders = tuple(text or default for text, default in zip(texts, defaults, strict=True))
    return None if orders == defaults else orders
