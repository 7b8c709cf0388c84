"""The end of a job's processing on a machine with breaks, as a piecewise function of its load."""

from math import inf
from typing import NamedTuple

from tending.model import Calendar


class Piece(NamedTuple):
    """The ends of a load from `first` to `last`, over which the function is linear.

    Attributes:
        done: The end of the processing if the load ends at `first`.
        is_flat: Whether `done` is the same throughout, as the load ends in a break. Otherwise it
            is later by as much as the load is.
    """

    first: float
    last: float
    done: float
    is_flat: bool = False


def piece_from(calendar: Calendar, loaded: float, work: int, pausable: bool) -> Piece:
    """The first piece in which a load may end at or after `loaded`.

    In a later piece, the processing ends no sooner.

    >>> calendar = Calendar([(5, 10)])
    >>> [tuple(piece_from(calendar, loaded, 3, True)) for loaded in (0, 3, 6)]
    [(0, 2, 3, False), (3, 5, 11, False), (6, 10, 13, True)]
    """
    if not work:
        return Piece(loaded, inf, loaded)
    first = loaded if pausable else calendar.first_fit_one(loaded, work)
    done = calendar.end_of_work(first, work)
    stop, resume = calendar.next_break(first)
    if stop <= first:
        return Piece(first, resume, done, is_flat=True)
    # The piece ends when either end of the processing reaches a break.
    return Piece(first, min(stop, first + calendar.next_break(done - 1)[0] - done), done)
