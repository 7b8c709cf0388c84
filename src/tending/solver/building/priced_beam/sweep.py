"""One sweep of beam search: a visit at a time, keeping the few plans that a guide likes best."""

import random
from collections.abc import Generator
from typing import NamedTuple, Protocol

import numpy as np

from tending.model import Feature, Solution
from tending.runtime.randomness import random_integers
from tending.solver.building.priced_beam.outset import Outset
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.queue import Forecast, Queue
from tending.solver.building.priced_beam.shop import Array, Shop
from tending.solver.building.rigid_beam.selection import best_distinct

_STEP_WORK, _FEATURE_WORK = 200, 35
"""That of a step whatever its width, and what a feature of the cell adds, in microseconds."""


def visit_work(shop: Shop) -> float:
    """The work of placing one visit exactly and forecasting what follows."""
    return (
        (shop.machines + 8)
        / 70
        * (1 + shop.limits_waits * (2 + shop.crew) / 6 + bool(shop.ticks.breaks) / 3)
    )


class States(NamedTuple):
    """Partial plans with equally many jobs, the best first.

    Attributes:
        asleep: By machine: the cell of working time until which it asks for no visit.
        signature: A hash of the kinds of job that are loaded.
        score: The guide's; lower is better.
    """

    plans: Plans
    asleep: Array
    queue: Queue
    signature: Array
    score: Array


class Visits(NamedTuple):
    """Ways to extend states.

    Attributes:
        parent: The number of the state.
        turn: The row of its queue whose machine is unloaded, and loaded with a job of `kind`.
        cleared: How many machines from the head of the queue are first unloaded and left empty.
    """

    parent: Array
    turn: Array
    cleared: Array
    kind: Array


class Guide(Protocol):
    """Chooses among visits. It keeps its own account of the jobs that each state has left."""

    grain: float
    """Scores that differ by less are equal."""

    def propose(self, states: States, width: int) -> tuple[Visits, int]:
        """The visits that are worth placing exactly, and the work of finding them."""

    def nap(self, states: States, parent: Array, turn: int) -> Array:
        """Until when a machine that is left empty sleeps."""

    def score(self, visits: Visits, machine: Array, plans: Plans, queue: Queue) -> Array:
        """The score of the plan that each visit leads to."""

    def keep(self, index: Array) -> None:
        """Go on with these of the plans that were scored last."""

    def noise(self, count: int) -> Array:
        """Random additions to so many scores."""


class Sweep:
    """A beam search that places the jobs which an outset leaves open."""

    def __init__(self, forecast: Forecast, guide: Guide, blur: float, rng: random.Random) -> None:
        self._forecast, self._guide, self._shop = forecast, guide, forecast.shop
        shop = self._shop
        self._kind_keys = random_integers(rng, shop.none + 1, "<i8")
        keys = random_integers(rng, shop.machines, "<i8") | 1
        self._machine_keys = (keys if shop.travel is not None else keys[shop.column])[:, None]
        features = (
            len(shop.ticks.features & ~(Feature.ANY_TIMES | Feature.WAITING))
            + 3 * shop.limits_waits
        )
        self._step_work = _STEP_WORK + _FEATURE_WORK * features + 4 * shop.machines // shop.crew
        self._blur = max(0, int(blur * shop.usual.operation * shop.crew).bit_length() - 1)

    def run(self, outset: Outset, width: int) -> Generator[int, None, Solution | None]:
        """Return the best plan found, or None if each left some job on its machine too long."""
        plans, asleep = outset.plans, np.zeros((self._shop.machines, 1), np.int32)
        queue = self._forecast.queue(plans, asleep)
        states, trail = States(plans, asleep, queue, np.zeros(1, np.int64), np.zeros(1)), []
        for left in range(len(outset.jobs), 0, -1):
            visits, work = self._guide.propose(states, width)
            yield work + int(self._step_work + len(visits.kind) * visit_work(self._shop))
            states, record = self._advance(states, visits, width if left > 1 else len(visits.kind))
            if not len(states.score):
                return None
            trail.append(record)
        return self._finish(outset, states.plans, trail)

    def _advance(self, states: States, visits: Visits, width: int) -> tuple[States, Array]:
        """Make the visits and keep the best. Also returns a record of each, for `_finish`."""
        guide, (parent, turn, cleared, kind) = self._guide, visits
        plans, asleep = states.plans.take(parent), states.asleep.take(parent, 1)
        unloads = []
        for row in range(int(cleared.max())):
            each = np.flatnonzero(cleared > row)
            machine = states.queue.machine[row].take(parent.take(each))
            unloads.append(np.full((3, len(kind)), -1, self._shop.dtype))
            unloads[-1][:, each] = machine, *plans.unload(machine, each)
            asleep[machine, each] = guide.nap(states, parent.take(each), row)
        machine = states.queue.machine[turn, parent]
        unloading = plans.unload(machine, plans.each)
        loading, booking = plans.load(machine, kind)
        asleep[machine, plans.each] = 0

        queue = self._forecast.queue(plans, asleep)
        score = guide.score(visits, machine, plans, queue)
        signature = states.signature.take(parent) + self._kind_keys.take(kind)
        kept = np.flatnonzero(score < np.inf)
        if len(kept) > 1:
            noisy, key = score + guide.noise(len(kind)), signature + self._hash(plans, queue)
            kept = kept[best_distinct(noisy.take(kept), key.take(kept), width, guide.grain)]
        guide.keep(kept)
        record = np.vstack([parent, kind, *loading, *booking, *unloads, machine, *unloading])
        rest = signature.take(kept), score.take(kept)
        return States(plans.take(kept), asleep.take(kept, 1), queue.take(kept), *rest), record.take(
            kept, 1
        )

    def _hash(self, plans: Plans, queue: Queue) -> Array:
        """Equal for plans whose times are near, so that those do not crowd out the others."""
        # Squaring each machine's mark makes the sum depend on more than the times' total.
        marks = (plans.done >> self._blur) + np.int32(1 << 20)
        if self._shop.changeovers:
            marks += plans.family * 7919
        marks = marks * self._machine_keys
        key: Array = (marks * (marks >> 17)).sum(0)
        key += (queue.begin[0] >> self._blur) * self._kind_keys[-1]
        return key

    def _finish(self, outset: Outset, plans: Plans, trail: list[Array]) -> Solution | None:
        """Unload what is left, first come first served, and follow the best plan's visits back."""
        order = np.argsort(plans.done, 0, kind="stable")
        ends = np.array([(machine, *plans.unload(machine, plans.each)) for machine in order])
        state = int(np.lexsort((plans.done.max(0), plans.tardiness))[0])
        if plans.tardiness[state] == np.inf:
            return None
        # Going backward, the last unload that was met on a machine is that of its next job.
        unloads = {machine: rest for machine, *rest in ends[..., state].tolist()}
        placed = []
        for record in reversed(trail):
            rest = record[6:, state].reshape(-1, 3).tolist()
            state, kind, start, loader, *booking = record[:6, state].tolist()
            machine = rest[-1][0]
            unload = booking if booking[0] < self._shop.never else unloads[machine]
            placed.append((kind, start, machine, loader, *unload))
            unloads |= {machine: [time, server] for machine, time, server in rest if server >= 0}
        return outset.completed(np.array(placed[::-1], np.int64), unloads)
