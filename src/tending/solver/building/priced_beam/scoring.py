"""How promising a partial plan is, by the prices of time and of jobs.

A plan's score is the price of the time that it has used up or lost, the cost of its lateness, and
the price of the jobs that it has left. So loading a job in its best place changes nothing, and only
waste tells plans apart. Scores are in ticks of makespan; none needs to be a bound.
"""

import random

import numpy as np

from tending.model import Array
from tending.solver.building.priced_beam.current_prices import CurrentPrices
from tending.solver.building.priced_beam.jobs_left import JobsLeft
from tending.solver.building.priced_beam.plans import Plans
from tending.solver.building.priced_beam.prices import Prices
from tending.solver.building.priced_beam.queue import Forecast, Queue
from tending.solver.building.priced_beam.relaxation import Relaxation
from tending.solver.building.priced_beam.shortlist import Shortlister
from tending.solver.building.priced_beam.states import States, Visits, visit_work
from tending.solver.building.priced_beam.tuning import TUNING

_STEP_WORK = 170
_MISSED_WAIT_PENALTY = 1000
"""The cost, in buckets of machine time, of a job that is sure to wait longer than it may."""


class Scoring:
    """Proposes and scores the visits of one sweep, and tracks the jobs that each state has left.

    Attributes:
        grain: Scores that differ by less are equal.
        work_per_state: The work that each state adds to a step.
    """

    def __init__(self, relaxation: Relaxation, prices: Prices, rng: random.Random) -> None:
        self._shop = shop = relaxation.shop
        self.forecast = forecast = Forecast(relaxation)
        self._buckets, self.weights = relaxation.buckets, relaxation.weights
        self._current = CurrentPrices(relaxation, prices, rng)
        self._jobs_left = JobsLeft.of(relaxation.prefix)
        self._shortlister = Shortlister(forecast, self._current)
        self._wait = np.append(relaxation.buckets.of(shop.wait[:-1]), np.int32(2**29))
        self._per_state = TUNING.booked_shortlist if shop.limits_waits else TUNING.shortlist
        self.grain = shop.usual.operation / 4096
        kinds = len(self._jobs_left.kinds)
        rough = 0.6 * self._shortlister.work(min(kinds, TUNING.candidates))
        self.work_per_state = self._per_state * visit_work(shop) + rough + kinds / 1500

    def noise(self, count: int) -> Array:
        """Random additions to this many scores."""
        return self._current.noise(count)

    def idle_until(self, states: States, parent: Array, turn: int) -> Array:
        """Until when a machine that is left empty asks for no visit."""
        timeout = max(
            1, int(self.weights.idle_timeout * self._shop.usual.length / self._buckets.size)
        )
        until: Array = states.queue.begin[turn].take(parent) + timeout
        return until

    def propose(self, states: States, width: int) -> tuple[Visits, int]:
        """The most promising visits, by a rough score."""
        queue, jobs_left = states.queue, self._jobs_left
        self._current.move_to(
            int(self._buckets.resumed(queue.begin[0, :1] + queue.unload[0, :1])[0])
        )
        visits, work = self._shortlister.pick(states, jobs_left, width * self._per_state)
        return visits, _STEP_WORK + work + jobs_left.left.size // 1000 + len(jobs_left.kinds) // 30

    def score(self, visits: Visits, machine: Array, plans: Plans, queue: Queue) -> Array:
        """The score of the plan that each visit leads to."""
        current, jobs_left = self._current, self._jobs_left
        self._taken = taken = jobs_left.after(visits, current.kind_balance, self._shop)
        score = self._cost_so_far(plans, queue) - taken.earned
        score += self._cost_of_the_rest(queue, visits.parent, taken.row)
        if self._shop.changeovers:
            score += current.changeovers_owed(plans, taken.families).sum(0)
        return score

    def keep(self, index: Array) -> None:
        """Go on with these of the plans that were scored last."""
        self._jobs_left = self._jobs_left.kept(self._taken, index)

    def _cost_so_far(self, plans: Plans, queue: Queue) -> Array:
        """The lateness, and the price of the time that machines and servers have used or lost."""
        shop, buckets, current, weights = self._shop, self._buckets, self._current, self.weights
        earliest, likely = self.forecast.emptied(queue)
        expected = earliest + likely >> 1
        cost: Array = self.forecast.tardiness(plans, queue, expected) * weights.lateness
        if shop.unbooked_wait < shop.never:
            deadline = queue.ready + self._wait.take(queue.of(plans.held))
            overdue = np.maximum(queue.begin - deadline, 0).sum(0) * TUNING.overdue_wait
            missed = (queue.begin[0] > deadline).sum(0) * _MISSED_WAIT_PENALTY
            cost += (overdue + missed) * current.machine_rate
        shortest = (
            int(shop.kinds.length[self._jobs_left.kinds[-1]] * weights.closing) // buckets.size
        )
        if int(likely[-1].max()) + shortest > current.target:
            beyond = np.maximum(expected - current.target, 0)
            if shop.unload[:-1].all() and not shop.limits_waits:  # An empty machine ends nothing.
                beyond *= queue.unload > 0
            cost += beyond.sum(0) * (weights.overshoot_penalty * buckets.size)
            # Time before the target is lost too, if it is too short for any job that is left.
            closed = (likely > current.target - shortest) * np.int32(current.target)
            earliest, likely = np.maximum(earliest, closed), np.maximum(likely, closed)
        cost += current.machines(queue.machine, earliest).sum(0) * (1 - weights.foresight)
        cost += current.machines(queue.machine, likely).sum(0) * weights.foresight
        if shop.is_served:
            cost += current.servers(buckets.resumed(queue.busy_from))
            if not shop.ticks.separate:
                cost += queue.unload.sum(0) * current.server_rate
        return cost

    def _cost_of_the_rest(self, queue: Queue, parent: Array, row: Array) -> Array:
        """The price of the jobs that are left, none of which starts before the next load.

        It is worked out for each parent at a few times, and read off between those.
        """
        now, left = self._buckets.resumed(queue.begin[0] + queue.unload[0]), self._jobs_left.left
        low, high = int(now.min()), int(now.max()) + 1
        points = 6 if self._shop.ticks.due is not None or self._buckets.has_breaks else 2
        times = low + np.arange(points) * ((high - low) / (points - 1))
        prices = self._current.jobs(times, self._jobs_left.kinds)
        # Whole numbers that add up to less than 2**24 do so exactly, in any order.
        unit = max(float((np.abs(prices).max(0) * self._jobs_left.most).sum()), 1e-9) / 2**23
        prices = np.rint(prices / unit).astype(np.float32)
        totals = np.einsum("pk,ks->ps", prices, left)
        position = (now - low) * ((points - 1) / (high - low))
        below = position.astype(np.intp)
        near, far = (totals[at, parent] - prices[at, row] for at in (below, below + 1))
        cost: Array = (near + (far - near) * (position - below)) * unit
        return cost
