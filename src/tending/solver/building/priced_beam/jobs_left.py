"""The jobs that each state of a priced sweep has yet to load."""

from typing import NamedTuple, Self

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.prefix import FixedPrefix
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.states import Visits


class Taken(NamedTuple):
    """The jobs left after each of some visits. Only those that are kept get a full table."""

    parent: Array
    row: Array
    families: Array
    earned: Array


class JobsLeft(NamedTuple):
    """The last axis of `left`, `families` and `earned` runs over the states.

    Attributes:
        kinds: Those that some state has left, longest first.
        most: For each of them, the jobs that there were at first.
        left: For each of them, the jobs that are left. As floats they are quicker to price.
        families: By family, with a last row for none: the jobs that are left.
        earned: The rewards for having taken from plentiful kinds.
    """

    kinds: Array
    most: Array
    left: Array
    families: Array
    earned: Array

    @classmethod
    def of(cls, prefix: FixedPrefix) -> Self:
        """The jobs that a prefix leaves."""
        shop, kinds = prefix.shop, np.flatnonzero(prefix.count)
        families = np.zeros((len(shop.usual.changeover), 1), np.int32)
        np.add.at(families[:, 0], shop.family[kinds], prefix.count[kinds])
        count = prefix.count[kinds]
        return cls(kinds, count, count[:, None].astype(np.float32), families, np.zeros(1))

    def after(self, visits: Visits, kind_balance: Array, shop: Shop) -> Taken:
        """What each visit leaves. `kind_balance` is a kind's reward for each job that it has."""
        parent, row = visits.parent, self.kinds.searchsorted(visits.kind)
        families = self.families.take(parent, 1)
        if shop.changeovers:
            families[shop.family.take(visits.kind), np.arange(len(row))] -= 1
        reward = kind_balance.take(visits.kind) * self.left[row, parent]
        return Taken(parent, row, families, self.earned.take(parent) + reward)

    def kept(self, taken: Taken, index: Array) -> "JobsLeft":
        """The jobs left after some of those visits."""
        kinds, most, left = self.kinds, self.most, self.left.take(taken.parent.take(index), 1)
        left[taken.row.take(index), np.arange(len(index))] -= 1
        if len(index) and not (is_left := left.any(1)).all():
            kinds, most, left = kinds[is_left], most[is_left], left[is_left]
        return JobsLeft(kinds, most, left, taken.families.take(index, 1), taken.earned.take(index))
