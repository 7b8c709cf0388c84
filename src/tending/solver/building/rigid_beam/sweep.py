"""One sweep of beam search: append jobs in order of start, keeping the best partial schedules."""

import random
from collections.abc import Generator

import numpy as np

from tending.model import Array, IntArray
from tending.runtime.randomness import random_integers
from tending.solver.building.rigid_beam import pushing
from tending.solver.building.rigid_beam.front import Front, Placer
from tending.solver.building.rigid_beam.scoring import Scoring
from tending.solver.building.rigid_beam.shortlist import KINDS_PER_STEP, Shortlister
from tending.solver.building.rigid_beam.states import KindTimes, Moves, States
from tending.solver.building.selection import Noise, best_distinct
from tending.solver.kinds import Kinds

STEP_OVERHEAD = 200
"""The work of a step whatever its width, in microseconds."""
_MOST_MOVES_KEPT = 3_000_000


class Sweep:
    """A beam search that places some jobs after a front."""

    def __init__(self, placer: Placer, kinds: Kinds, scoring: Scoring, rng: random.Random) -> None:
        self._placer, self._kinds, self._scoring = placer, kinds, scoring
        self._times = KindTimes.of(placer, kinds)
        self._shortlister = Shortlister(placer, self._times, scoring, rng)
        self._moves_per_state = min(12, 5 + len(kinds.count) // 12)
        self._kind_keys = random_integers(rng, len(kinds.count), "<i8")
        self._time_keys = random_integers(rng, 2 * placer.machines, "<i8").reshape(2, -1, 1)
        self._noise = Noise(rng, scoring.noise)

    def run(
        self, front: Front, effort: float, target: int | None
    ) -> Generator[int, None, IntArray | None]:
        """Return the jobs' starts in the best schedule found, or None if all exceed the limit.

        Args:
            front: The front of the jobs that stay in place.
            effort: The work to spend on a step, which sets the width.
            target: The makespan to aim for at first, or None if another sweep adds more jobs.
        """
        jobs = len(self._kinds.of_job)
        width = int(effort / self._work_per_state(0.7 * len(self._kinds.count)))
        width = max(2, min(width, _MOST_MOVES_KEPT // jobs))
        states, history = self._first_state(front), []
        for _ in range(jobs):
            kinds = np.flatnonzero(states.left.any(1))
            work = len(states.score) * self._work_per_state(len(kinds))
            yield STEP_OVERHEAD + 2 * self._placer.machines + int(work)
            target = None if target is None else self._attainable_target(states, target)
            urgency = self._urgency(states, kinds, target)
            moves = self._shortlister.pick(states, kinds, urgency, width * self._moves_per_state)
            if not len(moves.kind):
                return None
            step = self._advance(states, kinds, urgency, moves, width, target)
            if step is None:
                return None
            states, moves = step
            history.append(moves)
        return self._starts(history, 0 if target is None else int(np.argmin(states.front.free[-1])))

    def _first_state(self, front: Front) -> States:
        kinds, scoring = self._kinds, self._scoring
        gives_way = scoring.weights.pushing and not self._placer.has_zeros
        return States(
            front=front,
            leeway=pushing.Leeway.none(front) if gives_way else None,
            left=kinds.count.astype(np.int16)[:, None],
            short=(scoring.is_short @ kinds.count).astype(np.int16)[:, None],
            length_left=np.array([kinds.length @ kinds.count]),
            signature=np.zeros(1, np.int64),
            credit=np.zeros(1, scoring.real),
            score=np.zeros(1, scoring.real),
        )

    def _work_per_state(self, kinds: float) -> float:
        weights = self._scoring.weights
        rows = self._placer.machines * self._times.load.itemsize / 2
        moves = min(kinds, self._moves_per_state) * (
            1 + 0.6 * weights.pushing + 0.4 * weights.waiting
        )
        rough = min(kinds, KINDS_PER_STEP) * (14 + rows) + 4 * kinds
        return (rough + moves * (330 + 50 * rows)) / 3500

    def _attainable_target(self, states: States, target: int) -> int:
        """Raise the target to what the best state can still reach.

        Once some machine has no room for another job, the target stays where it is.
        """
        placer, free = self._placer, states.front.free[:, 0].tolist()
        if target < placer.limit and free[-1] + int(self._times.length[-1]) <= target:
            loaded = int(states.front.loaded[0])
            stagger = self._scoring.stagger(states.short[:, :1], np.array([placer.machines]))
            needed = sum(max(time, loaded) for time in free) + int(states.length_left[0])
            target = max(target, -(-(needed + int(stagger[0])) // placer.machines))
        return min(target, placer.limit)

    def _urgency(self, states: States, kinds: Array, target: int | None) -> Array | None:
        """For each kind, the cost of leaving a job unplaced. None if there is no such cost."""
        scoring = self._scoring
        now = int(states.front.ready[0])
        cost = None
        if target is not None and scoring.weights.urgency:
            cost = scoring.urgency(max(target - now, int(self._times.length[kinds[0]])))
        if scoring.weights.break_cover:
            cost = (0 if cost is None else cost) - scoring.break_cover(now, states.left[:, 0])
        return cost

    def _advance(
        self,
        states: States,
        kinds: Array,
        urgency: Array | None,
        moves: Moves,
        width: int,
        target: int | None,
    ) -> tuple[States, Moves] | None:
        """Make the moves, and keep the best of those that can still end within the limit."""
        placer, scoring = self._placer, self._scoring
        parent, kind = moves.parent, moves.kind
        front, leeway, moves = self._place(states, moves)
        short = states.short.take(parent, 1) - scoring.is_short.take(kind, 1)
        length_left = states.length_left.take(parent) - self._times.length.take(kind)
        signature = states.signature.take(parent) + self._kind_keys.take(kind)
        # The first loads keep the other machines idle, so long ones must not be rewarded there.
        job_credit = scoring.work + scoring.reward if states.all_machines_used else scoring.work
        credit = states.credit.take(parent) + job_credit.take(kind)
        if scoring.has_repeats:
            credit += scoring.kind_balance.take(kind) * states.left[kind, parent]

        free = np.maximum(front.free, front.loaded)
        next_loads = scoring.next_loads(front, free)
        score = scoring.time_used(front, free, next_loads) - credit
        if urgency is not None:
            score += (states.left[kinds] * urgency[kinds, None]).sum(0).take(parent)
            score -= urgency.take(kind)
        alive = front.free[-1] <= placer.limit
        if target is not None and not length_left[0]:
            score = front.free[-1].astype(scoring.real)
        elif (
            target is not None
            and int(front.free[-1].max()) + int(self._times.length[kinds[0]]) > target
        ):
            shortest, longest = self._shortest_and_longest(states, kinds, moves)
            room = placer.dtype(placer.limit) - free
            alive &= (room[0] >= longest) & ((room * (room >= shortest)).sum(0) >= length_left)
            closed = next_loads > placer.dtype(target) - shortest
            score += scoring.ending(front, closed, short, free[0] + longest, target)
        elif target is not None and len(short):
            score += scoring.stagger(short, np.array([placer.machines])) * scoring.per_machine

        live = np.flatnonzero(alive)
        if not len(live):
            return None
        key = signature + (free * self._time_keys[0]).sum(0)
        if len(short):
            key += (np.maximum(front.unload_start, front.loaded) * self._time_keys[1]).sum(0)
        noisy = score.take(live) + self._noise(len(live))
        kept = live[best_distinct(noisy, key.take(live), width, scoring.unit / 4096)]
        moves = moves.take(kept)
        left = states.left.take(moves.parent, 1)
        left[moves.kind, np.arange(len(kept))] -= 1
        rest = (values.take(kept, -1) for values in (short, length_left, signature, credit, score))
        return States(front.take(kept), leeway and leeway.take(kept), left, *rest), moves

    def _place(self, states: States, moves: Moves) -> tuple[Front, pushing.Leeway | None, Moves]:
        """The fronts after the moves, and the moves with their exact starts."""
        placer, times = self._placer, self._times
        front, leeway = states.front.take(moves.parent), states.leeway
        if leeway is not None:
            front, leeway = pushing.push(
                front, leeway.take(moves.parent), moves.pushed, moves.delay
            )
        load, lead, unload = (
            row.take(moves.kind) for row in (times.load, times.lead, times.unload)
        )
        start = placer.earliest_start(front, moves.start, load, lead, unload)
        if leeway is not None:
            leeway = pushing.extend(placer, front, leeway, start, load, lead + unload)
        return placer.append(front, start, load, lead, unload), leeway, moves._replace(start=start)

    def _shortest_and_longest(
        self, states: States, kinds: Array, moves: Moves
    ) -> tuple[Array, Array]:
        """The lengths of the shortest and the longest job that is left after each move."""
        remains = states.left[kinds].take(moves.parent, 1) > (kinds[:, None] == moves.kind)
        length = self._times.length[kinds, None]
        return length[0] - (remains * (length[0] - length)).max(0), (remains * length).max(0)

    def _starts(self, history: list[Moves], state: int) -> IntArray:
        """Read the starts off the moves that led to a final state, including the later pushes."""
        placed, delays = [], dict[int, int]()
        for moves in reversed(history):
            state, kind, start, pushed, delay = (int(values[state]) for values in moves)
            placed.append((kind, start + delays.pop(start + int(self._kinds.length[kind]), 0)))
            if delay:
                delays[pushed] = delay + delays.pop(pushed + delay, 0)
        return self._kinds.job_starts(*np.array(placed, dtype=np.int64).T)
