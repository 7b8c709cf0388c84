"""The time that a job lost in a plan, and to what. All times are in the solution's steps."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from operator import itemgetter
from typing import Literal, NamedTuple

from tending.model.instance import machines_of
from tending.model.reports.orders import OrderBook

Cause = Literal[
    "machine", "server", "downtime", "break", "skill", "absence", "machine_break", "step", "lag"
]

_Spans = Sequence[tuple[int, int]]
"""Intervals whose ends are in rising order."""


class Loss(NamedTuple):
    """Time lost to one cause. If a work order was in the way, `order` is its index in the book."""

    cause: Cause
    name: str | None
    time: int
    order: int = -1


class Losses:
    """Finds what kept the jobs of one plan waiting."""

    def __init__(self, book: OrderBook) -> None:
        self._book = book
        self._solution = solution = book.solution
        self._cell = solution.calendars
        routes = self._cell.routes
        self._machine_name = machines_of(book.instance).name
        self._order = book.order_of_job.tolist()
        self._taken, self._left = solution.changeover_start.tolist(), solution.completion.tolist()
        self._loaded, self._done = solution.load_end.tolist(), solution.processing_end.tolist()
        self._last_predecessor = (
            routes.last_of_batch(solution.completion).tolist() if routes else None
        )
        self._sequence = book.sequence.tolist()
        self._turn = {job: turn for turn, job in enumerate(self._sequence)}
        self._is_served = set(zip(*(x.tolist() for x in solution.owners()), strict=True))
        self._stops = cache(self._stops_of)
        self._times_off = cache(self._times_off_of)
        self._operations = cache(self._operations_of)

    def along_route(self, job: int) -> Iterator[tuple[int, Loss]]:
        """The losses of a job, then of its last predecessor in the same order, and so on.

        Each loss comes with its job. A job's losses count from when it could have been loaded.
        """
        cell, per_tick = self._cell, self._solution.division
        while True:
            released = ready = max(int(cell.release[job]), cell.now) * per_tick
            earlier = self._last_predecessor[job] if self._last_predecessor else -1
            if cell.routes and earlier >= 0:
                ready = max(ready, self._left[earlier] + int(cell.routes.lag[job]) * per_tick)
            yield from ((job, loss) for loss in self._on_machine(job, ready))
            if ready == released:
                return
            name = self._book.run_of(earlier).title
            waited = max(self._left[earlier] - released, 0)
            yield job, Loss("lag", name, ready - released - waited)
            if self._order[earlier] != self._order[job]:
                yield job, Loss("step", name, waited, self._order[earlier])
            if self._order[earlier] != self._order[job] or not waited:
                return
            job = earlier

    def _on_machine(self, last: int, ready: int) -> Iterator[Loss]:
        """What keeps a machine from the order of job `last`, from `ready` until that job ends."""
        solution = self._solution
        own_order = self._order[last]
        machine = int(solution.machine[last])
        name = self._machine_name(machine)
        line = [last]  # The jobs that hold the machine in that time, from the last backwards.
        for turn in range(self._turn[last] - 1, -1, -1):
            job = self._sequence[turn]
            if solution.machine[job] != machine or self._left[job] <= ready:
                break
            line.append(job)
        down = self._in_steps(self._cell.outages.get(machine, ()))
        yield Loss("downtime", name, _length(_within(down, ready, self._left[last])))
        free = ready
        held = Counter[int]()  # By other order: how long it holds the machine.
        for job in reversed(line):
            if self._order[job] == own_order:
                yield from self._standing_still(job, machine, free, ready)
            else:
                held[self._order[job]] += self._left[job] - max(self._taken[job], ready)
            free = self._left[job]
        yield from (Loss("machine", name, time, order) for order, time in held.items())

    def _standing_still(self, job: int, machine: int, free: int, ready: int) -> Iterator[Loss]:
        """The machine stands still before a job is loaded, in its pauses, and before its unload."""
        solution = self._solution
        loaded, done = self._loaded[job], self._done[job]
        before = [(free, self._taken[job])]
        if stops := self._stops(machine):
            name = self._machine_name(machine)
            yield Loss("machine_break", name, _length(_within(stops, max(loaded, ready), done)))
            work = int(solution.processing[job]) * solution.division
            if work and (self._cell.pausable is None or not self._cell.pausable[job]):
                # Take out the moments at which it could not begin, as it would have met a break.
                lead = loaded - self._taken[job]
                near = _within(stops, free + lead, loaded + work)
                rest = _without(before, [(a - lead - work, b - lead) for a, b in near])
                yield Loss("machine_break", name, _length(before) - _length(rest))
                before = rest
        after = []
        if done < self._left[job]:
            after.append((max(done, ready), int(solution.unload_start[job])))
        for is_load, spans in (True, before), (False, after):
            if _length(spans) and (job, is_load) in self._is_served:
                server = int(solution.server[0 if is_load else 1][job])
                yield from self._for_server(server, machine, spans)

    def _for_server(self, server: int, machine: int, spans: _Spans) -> Iterator[Loss]:
        """Why a server did not come in these spans. A moment counts for the first cause only."""
        if server >= len(self._cell.server_names):  # An infeasible schedule may invent servers.
            return
        for cause, name, off in self._times_off(server, machine):
            rest = _without(spans, off)
            yield Loss(cause, name, _length(spans) - _length(rest))
            spans = rest
        busy, orders = self._operations(server)
        name = self._cell.server_names[server]
        for begin, end in spans:
            first = bisect_right(busy, begin, key=itemgetter(1))
            for index, (a, b) in enumerate(_within(busy, begin, end), first):
                yield Loss("server", name, b - a, orders[index])

    def _times_off_of(self, server: int, machine: int) -> list[tuple[Cause, str | None, _Spans]]:
        """When nobody is at work, when nobody with the skill is, and when this server is not."""
        cell = self._cell
        found: list[tuple[Cause, str | None, _Spans]] = [("break", None, cell.breaks)]
        if cell.absences and cell.skills and machine < cell.machines:
            found.append(("skill", self._machine_name(machine), cell.untended[machine]))
        if cell.absences:
            found.append(("absence", cell.server_names[server], cell.off_duty(server)))
        return [(cause, name, self._in_steps(spans)) for cause, name, spans in found]

    def _stops_of(self, machine: int) -> _Spans:
        return self._in_steps(self._cell.stops(machine))

    def _operations_of(self, server: int) -> tuple[_Spans, list[int]]:
        """A server's operations, and the order that each is for."""
        (start, end), (job, _) = self._solution.spans(server), self._solution.owners(server)
        turn = end.argsort(kind="stable")
        spans = list(zip(start[turn].tolist(), end[turn].tolist(), strict=True))
        return spans, self._book.order_of_job[job[turn]].tolist()

    def _in_steps(self, spans: _Spans) -> _Spans:
        per_tick = self._solution.division
        return spans if per_tick == 1 else [(a * per_tick, b * per_tick) for a, b in spans]


def _length(spans: Iterable[tuple[int, int]]) -> int:
    return sum(end - begin for begin, end in spans if begin < end)


def _within(spans: _Spans, begin: int, end: int) -> Iterator[tuple[int, int]]:
    """The parts of the spans that lie between two times."""
    index = bisect_right(spans, begin, key=itemgetter(1))
    while index < len(spans) and spans[index][0] < end:
        yield max(spans[index][0], begin), min(spans[index][1], end)
        index += 1


def _without(spans: _Spans, others: _Spans) -> list[tuple[int, int]]:
    """The parts of the spans that lie in none of the others."""
    rest = []
    for begin, end in spans:
        since = begin
        for a, b in _within(others, begin, end):
            rest.append((since, a))
            since = b
        rest.append((since, end))
    return [(begin, end) for begin, end in rest if begin < end]
