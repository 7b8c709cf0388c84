"""The first half of a step: rate every pair of a state and a kind of job roughly."""

import random

import numpy as np

from tending.model import Array
from tending.runtime.randomness import random_integers
from tending.solver.building.rigid_beam.front import Front, Placer
from tending.solver.building.rigid_beam.pushing import Leeway, find_pushes
from tending.solver.building.rigid_beam.scoring import Scoring
from tending.solver.building.rigid_beam.states import KindTimes, Moves, States
from tending.solver.building.selection import Noise, roughly_smallest

KINDS_PER_STEP = 100
_DELAY_WEIGHT = 0.55


class Shortlister:
    """Picks the moves that are worth placing exactly and scoring in full."""

    def __init__(
        self, placer: Placer, times: KindTimes, scoring: Scoring, rng: random.Random
    ) -> None:
        self._placer, self._times, self._scoring, self._rng = placer, times, scoring, rng
        self._last_release = int(times.release.max())
        self._loads, self._load_of = np.unique(times.load, return_inverse=True)
        self._noise = Noise(rng, scoring.noise)

    def pick(self, states: States, kinds: Array, urgency: Array | None, size: int) -> Moves:
        """About `size` moves with these kinds, and variants of them that push or wait."""
        ready = states.front.ready
        kinds = self._candidate_kinds(states, ready, kinds)
        left, start = states.left[kinds], self._rough_starts(states.front, ready, kinds)
        in_time = start <= self._placer.limit - self._times.length[kinds, None]
        pairs = np.flatnonzero((left > 0) & in_time)
        if len(pairs) > size:
            score = self._rough_scores(states, kinds, left, start - ready)
            if urgency is not None:
                score -= urgency[kinds, None]
            score = score.ravel().take(pairs)
            pairs = pairs[roughly_smallest(score + self._noise(len(pairs)), size)]
        row, none = pairs // len(ready), np.zeros(len(pairs), self._placer.dtype)
        moves = Moves(pairs - row * len(ready), kinds[row], start.ravel().take(pairs), none, none)
        if states.leeway is not None:
            moves = self._with_pushes(states.front, states.leeway, moves)
        return self._with_waits(states.front, moves) if self._scoring.weights.waiting else moves

    def _candidate_kinds(self, states: States, ready: Array, kinds: Array) -> Array:
        """The kinds that are released soon, and at most `KINDS_PER_STEP` of them.

        If there are more, take the shortest loads while some machine has had no job, and a random
        sample afterwards.
        """
        if self._last_release:
            release = self._times.release[kinds]
            soon = np.sort(release)[: 4 + len(ready).bit_length()][-1]
            kinds = kinds[release <= max(soon, ready.max())]
        if len(kinds) <= KINDS_PER_STEP:
            return kinds
        priority = self._times.load[kinds]
        if states.all_machines_used:
            priority = random_integers(self._rng, len(kinds), "<u2")
        return kinds[np.argsort(priority, kind="stable")[:KINDS_PER_STEP]]

    def _rough_starts(self, front: Front, ready: Array, kinds: Array) -> Array:
        """Fit the load and then the unload, once each. The load may therefore clash again."""
        placer, times = self._placer, self._times
        load = times.load[kinds, None]
        if self._last_release and self._last_release > ready.min():
            start = placer.fit_load(front, np.maximum(ready, times.release[kinds, None]), load)
        elif len(self._loads) < len(kinds):
            start = np.broadcast_to(ready, (len(self._loads), len(ready)))
            start = placer.fit_load(front, start, self._loads[:, None])[self._load_of[kinds]]
        else:
            start = placer.fit_load(front, np.broadcast_to(ready, (len(kinds), len(ready))), load)
        return placer.fit_unload(front, start, times.lead[kinds, None], times.unload[kinds, None])

    def _rough_scores(self, states: States, kinds: Array, left: Array, wait: Array) -> Array:
        scoring, front = self._scoring, states.front
        score: Array = wait.astype(scoring.real) * scoring.real(_DELAY_WEIGHT)
        score += states.score
        if states.all_machines_used:
            score -= scoring.reward[kinds, None]
        if scoring.has_repeats:
            score -= scoring.kind_balance[kinds, None] * left
        if len(self._loads) > 1 and (held_up := front.free[1:] <= front.ready).any():
            cost = held_up.sum(0, dtype=scoring.real) * scoring.per_machine
            score += self._times.load[kinds, None].astype(scoring.real) * cost
        return score

    def _with_pushes(self, front: Front, leeway: Leeway, moves: Moves) -> Moves:
        """For each move that waits for an unload, add a move that delays that other job instead."""
        placer, times = self._placer, self._times
        soonest = np.maximum(front.ready.take(moves.parent), times.release.take(moves.kind))
        late = np.flatnonzero(moves.start > soonest)
        if not len(late):
            return moves
        parent, kind, soonest = moves.parent[late], moves.kind[late], soonest[late]
        front, leeway, load = front.take(parent), leeway.take(parent), times.load.take(kind)
        start = placer.fit_load(front, soonest, load)
        clashes = [(start, start + times.lead.take(kind), times.unload.take(kind))]
        if placer.loads_contend:
            clashes.append((soonest, soonest, load))
        parts = [moves]
        for start, begin, duration in clashes:
            pushed, delay = find_pushes(front, leeway, start, begin, duration)
            parts.append(Moves(parent, kind, start, pushed, delay).take(np.flatnonzero(delay)))
        return Moves.joined(parts)

    def _with_waits(self, front: Front, moves: Moves) -> Moves:
        """Add delayed copies of moves, which leave room for a random load before their unload."""
        times = self._times
        begin = moves.start + times.lead.take(moves.kind)
        ends = front.unload_end.take(moves.parent, 1)
        load = times.load[random_integers(self._rng, len(begin), "<u2") % len(times.load)]
        wait = np.maximum((ends * (ends <= begin)).max(0) + load - begin, 0)
        copies = moves._replace(start=moves.start + wait).take(np.flatnonzero(wait))
        return Moves.joined([moves, copies])
