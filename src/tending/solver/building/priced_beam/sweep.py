"""One sweep of beam search: a visit at a time, keeping the few plans with the best scores."""

import random
from collections.abc import Generator

import numpy as np

from tending.model import Array, Feature, Solution
from tending.runtime.randomness import random_integers
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.prefix import FixedPrefix
from tending.solver.building.priced_beam.queue import Queue
from tending.solver.building.priced_beam.scoring import Scoring
from tending.solver.building.priced_beam.states import States, Visits, visit_work
from tending.solver.building.selection import best_distinct

_STEP_WORK, _FEATURE_WORK = 200, 35
"""The work of a step whatever its width, and what each feature of the cell adds to it."""


class Sweep:
    """A beam search that places the jobs which a prefix leaves open."""

    def __init__(self, scoring: Scoring, rng: random.Random) -> None:
        self._scoring, self._forecast = scoring, scoring.forecast
        self._shop = shop = scoring.forecast.shop
        self._kind_keys = random_integers(rng, shop.none + 1, "<i8")
        keys = random_integers(rng, shop.machines, "<i8") | 1
        are_distinct = shop.travel is not None or shop.unskilled is not None
        self._machine_keys = (keys if are_distinct else keys[shop.column])[:, None]
        features = (
            len(shop.ticks.features & ~(Feature.ANY_TIMES | Feature.WAITING))
            + 3 * shop.limits_waits
        )
        self._step_work = _STEP_WORK + _FEATURE_WORK * features + 4 * shop.machines // shop.crew
        tolerance = int(scoring.weights.time_tolerance * shop.usual.operation * shop.crew)
        self._ignored_bits = max(0, tolerance.bit_length() - 1)

    def run(self, prefix: FixedPrefix, width: int) -> Generator[int, None, Solution | None]:
        """Return the best plan found, or None if each left some job on its machine too long."""
        plans = prefix.plans
        idle_until = np.zeros((self._shop.machines, 1), np.int32)
        queue = self._forecast.queue(plans, idle_until)
        states = States(plans, idle_until, queue, np.zeros(1, np.int64), np.zeros(1))
        history = []
        for left in range(len(prefix.jobs), 0, -1):
            visits, work = self._scoring.propose(states, width)
            yield work + int(self._step_work + len(visits.kind) * visit_work(self._shop))
            states, record = self._advance(states, visits, width if left > 1 else len(visits.kind))
            if not len(states.score):
                return None
            history.append(record)
        return self._finish(prefix, states.plans, history)

    def _advance(self, states: States, visits: Visits, width: int) -> tuple[States, Array]:
        """Make the visits and keep the best. Also returns a record of each, for `_finish`."""
        scoring = self._scoring
        parent, turn, cleared, kind = visits
        plans, idle_until = states.plans.take(parent), states.idle_until.take(parent, 1)
        unloads = []
        for row in range(int(cleared.max())):
            each = np.flatnonzero(cleared > row)
            machine = states.queue.machine[row].take(parent.take(each))
            unloads.append(np.full((3, len(kind)), -1, self._shop.dtype))
            unloads[-1][:, each] = machine, *plans.unload(machine, each)
            idle_until[machine, each] = scoring.idle_until(states, parent.take(each), row)
        machine = states.queue.machine[turn, parent]
        unloading = plans.unload(machine, plans.each)
        loading, booking = plans.load(machine, kind)
        idle_until[machine, plans.each] = 0

        queue = self._forecast.queue(plans, idle_until)
        score = scoring.score(visits, machine, plans, queue)
        signature = states.signature.take(parent) + self._kind_keys.take(kind)
        kept = np.flatnonzero(score < np.inf)
        if len(kept) > 1:
            noisy = score + scoring.noise(len(kind))
            key = signature + self._hash(plans, queue)
            kept = kept[best_distinct(noisy.take(kept), key.take(kept), width, scoring.grain)]
        scoring.keep(kept)
        record = np.vstack([parent, kind, *loading, *booking, *unloads, machine, *unloading])
        rest = signature.take(kept), score.take(kept)
        states = States(plans.take(kept), idle_until.take(kept, 1), queue.take(kept), *rest)
        return states, record.take(kept, 1)

    def _hash(self, plans: Plans, queue: Queue) -> Array:
        """Equal for plans whose times are near, so that those do not crowd out the others."""
        # Squaring each machine's mark makes the sum depend on more than the times' total.
        marks = (plans.done >> self._ignored_bits) + np.int32(1 << 20)
        if self._shop.changeovers:
            marks += plans.family * 7919
        marks = marks * self._machine_keys
        key: Array = (marks * (marks >> 17)).sum(0)
        key += (queue.begin[0] >> self._ignored_bits) * self._kind_keys[-1]
        return key

    def _finish(self, prefix: FixedPrefix, plans: Plans, history: list[Array]) -> Solution | None:
        """Unload what is left, first come first served, and follow the best plan's visits back."""
        order = np.argsort(plans.done, 0, kind="stable")
        ends = np.array([(machine, *plans.unload(machine, plans.each)) for machine in order])
        state = int(np.lexsort((plans.done.max(0), plans.tardiness))[0])
        if plans.tardiness[state] == np.inf:
            return None
        # Going backward, a job's unload is the one most recently seen on its machine.
        unloads = {machine: rest for machine, *rest in ends[..., state].tolist()}
        placed = []
        for record in reversed(history):
            rest = record[6:, state].reshape(-1, 3).tolist()
            state, kind, start, loader, *booking = record[:6, state].tolist()
            machine = rest[-1][0]
            unload = booking if booking[0] < self._shop.never else unloads[machine]
            placed.append((kind, start, machine, loader, *unload))
            unloads |= {machine: [time, server] for machine, time, server in rest if server >= 0}
        return prefix.completed(np.array(placed[::-1], np.int64), unloads)
