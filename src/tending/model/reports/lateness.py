"""What is known of why an order is late."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from tending.model.arrays import Time
from tending.model.instance import clock_of, machines_of
from tending.model.reports.alone import earliest_end
from tending.model.reports.orders import OrderBook, WorkOrder
from tending.model.reports.plain_times import duration_text, moment_text

_MOST_EXPLAINED = 1000  # Each explanation looks at all the jobs of a machine.
_MOST_LISTED, _MOST_NAMED = 10, 3  # Of the orders ahead: in a record, and in a sentence.

_Spans = tuple[Sequence[int], Sequence[int]]
"""The starts and the ends of intervals that follow each other, in the solution's steps."""


class Wait(NamedTuple):
    """Time that an order lost on the machine of its critical job.

    Attributes:
        cause: "machine" while the machine held other orders, and "downtime" while it was down.
            While it stood still for this order: "server" if the server was at another machine,
            and "break" if nobody was at work.
        name: The machine's or the server's name.
        behind: The orders that held the machine or the server, those that held it longest first.
        orders_ahead: How many orders held it. `behind` lists only the first few.
    """

    cause: Literal["machine", "server", "downtime", "break"]
    name: str | None
    time: Time
    behind: list[str]
    orders_ahead: int = 0


class Reason(NamedTuple):
    """Why an order is late.

    Attributes:
        earliest_end: No schedule completes its pieces that are due by its `due` before this.
        late_alone: Whether `earliest_end` is after `due`. If not, `due` may still be out of reach.
        waits: The longest first.
        why: The same in a sentence or two.
    """

    earliest_end: Time
    late_alone: bool
    waits: list[Wait]
    why: str


def reasons(book: OrderBook, most: int = _MOST_EXPLAINED) -> dict[str, Reason]:
    """The reason for each late order by its name, for at most so many of the latest."""
    explain = _Explainer(book).reason
    late = (order for order in book.orders[: min(most, _MOST_EXPLAINED)] if order.late_by)
    return {order.work_order: explain(order) for order in late}


@dataclass(frozen=True)
class _Explainer:
    book: OrderBook

    def reason(self, order: WorkOrder) -> Reason:
        solution, clock = self.book.solution, clock_of(self.book.instance)
        ticks = solution.ticks
        assert ticks.due is not None
        due = int(ticks.due[order.critical_job])
        urgent = [job for job in order.jobs if ticks.due[job] <= due]
        soonest = earliest_end(ticks, solution.breaks, urgent)
        waits = sorted((x for x in self._waits(order) if x.time), key=lambda wait: -wait.time)
        sentences = []
        if soonest > due:
            when = moment_text(clock, ticks.to_user(soonest))
            sentences.append(f"It could not be on time even alone: not before {when}.")
        if soonest * solution.division < solution.completion[order.critical_job]:
            # Breaks are part of every week, so they are named only if nothing else is known.
            told = [wait for wait in waits if wait.cause != "break"][:2] or waits
            sentences += [self._sentence(order, x) for x in told if 10 * x.time >= told[0].time]
        why = " ".join(sentences) or "No other order is in its way on its machine."
        return Reason(ticks.to_user(soonest), soonest > due, waits, why)

    def _sentence(self, order: WorkOrder, wait: Wait) -> str:
        time = duration_text(wait.time, self.book.instance.unit)
        if wait.cause == "break":
            return f"It stands still for {time} while nobody is at work."
        if wait.cause == "downtime":
            return f"{wait.name} is down for {time}."
        behind = ", ".join(
            "its own other pieces" if name == order.work_order else self._titles[name]
            for name in wait.behind[:_MOST_NAMED]
        )
        if (more := wait.orders_ahead - _MOST_NAMED) > 0:
            behind += f" and {more:,} more"
        article = "the " * (wait.cause == "server" and self.book.solution.ticks.crew == 1)
        return f"It waits {time} for {article}{wait.name}, behind {behind}."

    def _waits(self, order: WorkOrder) -> Iterator[Wait]:
        """What keeps the critical job's machine from the order, until that job is done."""
        book, solution, ticks = self.book, self.book.solution, self.book.solution.ticks
        last, per_tick = order.critical_job, solution.division
        machine, own = int(solution.machine[last]), book.order_of_job[last]
        ready = max(int(ticks.release[last]), ticks.now) * per_tick
        line = book.sequence[solution.machine[book.sequence] == machine]
        line = line[: int(np.flatnonzero(line == last)[0]) + 1]
        taken, left = (
            np.maximum(x[line], ready) for x in (solution.changeover_start, solution.completion)
        )
        is_own = book.order_of_job[line] == own
        held = Counter[int]()
        for other, time in zip(
            book.order_of_job[line[~is_own]].tolist(), (left - taken)[~is_own].tolist(), strict=True
        ):
            held[other] += time
        name = machines_of(book.instance).name(machine)
        yield self._wait("machine", name, held)
        down = _shared(_spans(ticks.outages.get(machine, ()), per_tick), ready, int(left[-1]))
        yield Wait("downtime", name, solution.time(sum(down.values())), [])

        # The machine stands still before each of the order's pieces is loaded, and unloaded.
        jobs, free = line[is_own], np.append(ready, left[:-1])[is_own]
        done, unloading = (
            np.maximum(x[jobs], ready) for x in (solution.processing_end, solution.unload_start)
        )
        stops = [*zip(free, taken[is_own], solution.server[0][jobs], strict=True)]
        stops += zip(done, unloading, solution.server[1][jobs], strict=True)
        closed, elsewhere = 0, dict[int, Counter[int]]()
        for begin, end, server in ((int(a), int(b), int(s)) for a, b, s in stops if a < b):
            closed += sum(_shared(self._breaks, begin, end).values())
            spans, orders = self._operations.get(server, (((), ()), []))
            for index, time in _shared(spans, begin, end).items():
                elsewhere.setdefault(server, Counter())[orders[index]] += time
        yield Wait("break", None, solution.time(closed), [])
        for server, busy in elsewhere.items():
            yield self._wait("server", ticks.server_names[server], busy)

    def _wait(self, cause: Literal["machine", "server"], name: str, by: Counter[int]) -> Wait:
        ahead = +by  # Without those that took no time.
        behind = [self.book.orders[x].work_order for x, _ in ahead.most_common(_MOST_LISTED)]
        return Wait(cause, name, self.book.solution.time(ahead.total()), behind, len(ahead))

    @cached_property
    def _titles(self) -> dict[str, str]:
        return {order.work_order: order.title for order in self.book.orders}

    @cached_property
    def _breaks(self) -> _Spans:
        return _spans(self.book.solution.breaks, self.book.solution.division)

    @cached_property
    def _operations(self) -> dict[int, tuple[_Spans, list[int]]]:
        """Each server's operations, and the order that each is for."""
        solution, found = self.book.solution, {}
        for server in solution.servers_at_work:
            (start, end), (job, _) = solution.spans(server), solution.owners(server)
            turn = start.argsort(kind="stable")
            orders = self.book.order_of_job[job[turn]].tolist()
            found[server] = (start[turn].tolist(), end[turn].tolist()), orders
        return found


def _spans(pairs: Iterable[tuple[int, int]], per_tick: int) -> _Spans:
    steps = [(start * per_tick, end * per_tick) for start, end in pairs]
    return [start for start, _ in steps], [end for _, end in steps]


def _shared(spans: _Spans, begin: int, end: int) -> dict[int, int]:
    """By its index, how much of each interval lies between two times."""
    (starts, ends), shared = spans, {}
    index = bisect_right(ends, begin)
    while index < len(starts) and starts[index] < end:
        shared[index] = min(ends[index], end) - max(starts[index], begin)
        index += 1
    return shared
