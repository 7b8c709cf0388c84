"""The first half of a priced step: a rough look at every kind for each state's next few visits."""

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.current_prices import CurrentPrices
from tending.solver.building.priced_beam.jobs_left import JobsLeft
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.queue import Forecast, Queue
from tending.solver.building.priced_beam.shop import Shop
from tending.solver.building.priced_beam.states import States, Visits
from tending.solver.building.priced_beam.tuning import TUNING
from tending.solver.building.selection import roughly_smallest


class Shortlister:
    """Picks the visits that are worth placing exactly. Arrays are by kind, turn and state."""

    def __init__(self, forecast: Forecast, current: CurrentPrices) -> None:
        shop, buckets = forecast.shop, forecast.buckets
        self._forecast, self._current, self._shop, self._buckets = forecast, current, shop, buckets
        self._load, self._release = buckets.of(shop.load), buckets.of(shop.release)
        self._can_run = shop.processing < shop.never
        self._processing = buckets.of(shop.processing * self._can_run)
        self._lateness = current.weights.lateness * shop.weight * buckets.size
        self._turns = _turns(shop)

    def work(self, kinds: int) -> float:
        """The work of looking at this many kinds for one state."""
        return float(kinds * self._turns.shape[1] * (20 + self._shop.machines / 2) / 1000)

    def pick(self, states: States, jobs_left: JobsLeft, size: int) -> tuple[Visits, int]:
        """About `size` visits, and the work of finding them."""
        rows = self._candidates(states.plans, jobs_left)
        visits = self._best(states, jobs_left, rows, self._turns, size)
        if not len(visits.kind):  # No candidate may run on the first few machines.
            every_turn = np.array([range(self._shop.machines)] * 2)
            visits = self._best(
                states, jobs_left, np.arange(len(jobs_left.kinds)), every_turn, size
            )
        return visits, int(self.work(len(rows)) * len(states.score)) + 4 * self._shop.machines

    def _candidates(self, plans: Plans, jobs_left: JobsLeft) -> Array:
        """The rows of `jobs_left` to choose from: the kinds for which this is a good time."""
        shop, current, kinds = self._shop, self._current, jobs_left.kinds
        if len(kinds) <= TUNING.candidates:
            return np.arange(len(kinds))
        noise = current.noise(len(kinds)) * (TUNING.candidate_noise / current.weights.noise)
        regret = current.regret.take(kinds) + noise
        regret[~jobs_left.left[:, :8].any(1)] = np.inf
        if shop.changeovers:
            saving = np.zeros(len(shop.usual.changeover))
            saving[plans.family] = shop.usual.changeover[plans.family] * (
                current.rate * TUNING.candidate_noise
            )
            regret -= saving.take(shop.family.take(kinds))
        return roughly_smallest(regret, TUNING.candidates)

    def _best(
        self, states: States, jobs_left: JobsLeft, rows: Array, turns: Array, size: int
    ) -> Visits:
        shop, kinds, left = self._shop, jobs_left.kinds[rows], jobs_left.left[rows][:, None]
        machine = states.queue.machine[turns[0]]
        score = (
            self._rough_scores(states, jobs_left, kinds, turns)
            - self._current.kind_balance[kinds, None, None] * left
        )
        allowed = left > 0
        if shop.ticks.choices:
            allowed = allowed & self._can_run[kinds].take(shop.column.take(machine), 1)
        pairs = np.flatnonzero(np.broadcast_to(allowed, score.shape))
        if len(pairs) > size:
            noise = self._current.noise(len(pairs)) * TUNING.shortlist_noise
            pairs = pairs[roughly_smallest(score.ravel().take(pairs) + noise, size)]
        row, rest = np.divmod(pairs, machine.size)
        visit, parent = np.divmod(rest, machine.shape[1])
        return Visits(parent, turns[0].take(visit), turns[1].take(visit), kinds.take(row))

    def _rough_scores(
        self, states: States, jobs_left: JobsLeft, kinds: Array, turns: Array
    ) -> Array:
        """Each state's score, plus what a job costs at each turn beyond its price."""
        shop, buckets, current, forecast = self._shop, self._buckets, self._current, self._forecast
        kind, machine = kinds[:, None, None], states.queue.machine[turns[0]]
        start, cost = self._arrivals(states.queue, turns)
        served = self._load[kind] + forecast.unload[kind]
        worth = current.jobs(np.array([current.moment]), kinds)[0][:, None, None]
        if shop.changeovers:
            changeover, credit = self._changeovers(states.plans, jobs_left, machine, kind)
            start, served = start + changeover, served + changeover * shop.attended
            worth = worth + credit
        if self._release[kinds].max() > start.min():
            later = np.maximum(start, self._release[kind])
            start, served = later, served + (later - start)
        processing = self._processing[kinds]
        several = len(shop.example) > 1
        processing = (
            processing.take(shop.column.take(machine), 1) if several else processing[..., None]
        )
        if hours := forecast.hours:
            loaded = start + self._load[kind]
            clear, done = hours.process(
                hours.offset.take(machine), loaded, processing, shop.pausable[kind]
            )
            # Its server has to come back for a load that is put off, and can do nothing until then.
            served, finished = served + (clear - loaded), buckets.worked(done)
        else:
            finished = buckets.worked(start + (self._load[kind] + processing))
        end = buckets.resumed(finished + forecast.unload[kind])
        score = current.machines(machine, end)
        score += states.score + cost
        score += served * current.server_rate - worth
        if end.max() > current.target:
            score += np.maximum(end - current.target, 0) * (
                current.weights.overshoot_penalty * buckets.size
            )
        if shop.ticks.due is not None:
            score += np.maximum(end - forecast.due[kind], 0) * self._lateness[kind]
        if shop.is_served and current.crew < shop.machines:
            score += self._interference(states.queue, kind, buckets.worked(start), finished)
        return score

    def _arrivals(self, queue: Queue, turns: Array) -> tuple[Array, Array]:
        """When each turn's load could begin, and the cost of the waits until then.

        The price of the machine's time up to that start is taken off. The caller adds the price up
        to the job's end, so the job pays for the time in between.
        """
        current, crew = self._current, self._current.crew
        turn, cleared = turns
        server_free = queue.begin[0] + (cleared > 0)[:, None] * (queue.unload[0] // crew)
        begin = np.maximum(queue.ready[turn], server_free)
        emptied = begin + queue.unload[turn]
        held_up = (turn > 0)[:, None] * (emptied + self._forecast.overhead - queue.begin[0])
        cost = (begin - server_free) * current.server_rate + held_up * (
            current.machine_rate / 2 / crew
        )
        start = self._buckets.resumed(emptied)
        return start, cost - current.machines(queue.machine[turn], start)

    def _changeovers(
        self, plans: Plans, jobs_left: JobsLeft, machine: Array, kind: Array
    ) -> tuple[Array, Array]:
        """The time of each changeover, and the credit for it.

        A family that has jobs left and is on no machine is charged a usual changeover. The credit
        is the charge that ends for the new family, less the one that begins for the old family.
        """
        shop, family = self._shop, self._shop.family[kind]
        mounted = plans.family.take(machine * len(plans.each) + plans.each)
        is_only = (plans.family[:, None] == mounted).sum(0) == 1
        abandoned = (
            is_only
            * (jobs_left.families[mounted, plans.each] > 0)
            * self._current.changeovers()[mounted]
        )
        begun = self._current.changeovers_owed(plans, jobs_left.families)[family[:, 0]]
        credit = begun - abandoned * (family != mounted)
        return self._buckets.of(shop.changeover(mounted, kind)), credit

    def _interference(self, queue: Queue, kind: Array, start: Array, finished: Array) -> Array:
        """The cost of meeting other visits, with the load now and with the unload later."""
        crew, overhead, weights = self._current.crew, self._forecast.overhead, self._current.weights
        block, soon = queue.unload[1:] + overhead, slice(0, 2 * crew)
        asking, begin = queue.ready[1:], queue.begin[1:]
        now = _overlap(start, start + self._load[kind], asking[soon], (asking + block)[soon], crew)
        until = finished + (self._forecast.unload[kind] + overhead)
        later = _overlap(finished, until, begin, begin + block, crew)
        rate = self._current.machine_rate
        cost: Array = later * (weights.overlap * rate) + now * (weights.crowding * rate)
        return cost


def _turns(shop: Shop) -> Array:
    """The pairs of `turn` and `cleared` that can make sense in this shop, as two rows."""
    differ = len(shop.example) > 1 or bool(shop.changeovers or shop.hours)
    waits = shop.is_served and shop.leaves_open
    walks = shop.travel is not None
    useful = {
        (0, 0): True,
        (1, 0): differ or waits or walks,
        (1, 1): differ or waits,
        (2, 0): walks,
        (2, 2): differ,
    }
    return np.array(
        [pair for pair, is_useful in useful.items() if is_useful and pair[0] < shop.machines]
    ).T


def _overlap(begin: Array, end: Array, starts: Array, ends: Array, crew: int) -> Array:
    """For how long each interval would find the whole crew busy with these visits, in order."""
    total = np.zeros(end.shape, np.int32)
    for full_from, full_until in zip(starts[crew - 1 :], ends, strict=False):
        part = np.minimum(end, full_until)
        part -= np.maximum(begin, full_from)
        total += np.maximum(part, 0, out=part)
    return total
