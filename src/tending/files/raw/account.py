"""A record of which sheets and columns of a file were used, so that a notice names the rest."""

from collections.abc import Callable
from dataclasses import dataclass, field

MOST_NAMED = 200
"""How many parts one notice lists before it counts the rest."""


@dataclass
class Account:
    """The sheets of one workbook, or the columns of one table.

    Each part is entered when it is first seen, before anything is known of its meaning. A reader
    that forgets a part therefore causes a notice, and never a silent loss.

    Attributes:
        notice: Gives the text for the user once the file is read, or "" if there is nothing to say.
        titles: What a message calls each part that is not empty, by the part's position.
        taken: The positions of the parts that are used, or that a notice of their own names.
    """

    notice: Callable[["Account"], str] = lambda _: ""
    titles: dict[int, str | int] = field(default_factory=dict)
    taken: set[int] = field(default_factory=set)

    @property
    def left_out(self) -> list[str | int]:
        """The titles of the parts that nobody has taken, in order."""
        return [self.titles[position] for position in sorted(self.titles.keys() - self.taken)]
