"""What is known of why an order is late."""

from collections import Counter, defaultdict
from typing import NamedTuple

from tending.model.arrays import IntArray, Time
from tending.model.instance import clock_of
from tending.model.reports.alone import Alone
from tending.model.reports.orders import OrderBook, WorkOrder
from tending.model.reports.plain_times import duration_text, moment_text
from tending.model.reports.waits import Cause, Losses

_MOST_EXPLAINED = 1000
"""The most late orders that get a reason. Each reason may look at all the jobs of a machine."""
_MOST_EFFORT = 3000
"""The budget of `tardiness_alone`. Each order costs 1 per job, and 1 per machine."""
_MOST_LISTED = 10
"""The most orders ahead that a record lists."""
_MOST_NAMED = 3
"""The most orders ahead that a sentence names."""

_SENTENCES: dict[Cause, str] = {
    "machine": "{it} waits {time} for {name}, which is busy with {behind}.",
    "server": "{it} waits {time} while {name} is busy with {behind}.",
    "downtime": "{name} is down for {time}.",
    "break": "{it} stands still for {time} while nobody is at work.",
    "skill": "{it} stands still for {time} while nobody who may tend {name} is at work.",
    "absence": "{it} waits {time} for {name} to be at work.",
    "machine_break": "{it} loses {time} to the breaks of {name}.",
    "step": "{it} waits {time} for {name} to be done.",
    "lag": "{it} must wait {time} after {name}.",
}


class Wait(NamedTuple):
    """Time that an order lost on the way to the end of its critical job.

    Attributes:
        cause: What it was lost to. docs/orders.md defines each cause.
        name: The name of the machine, the server or the earlier step.
        behind: The orders that held the machine or the server, those that held it longest first.
        orders_ahead: How many orders held it. `behind` lists only the first few.
        step: The step that lost the time, if the order has several.
    """

    cause: Cause
    name: str | None
    time: Time
    behind: list[str]
    orders_ahead: int = 0
    step: str | None = None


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
    """The reasons of the `most` orders that are latest, by the orders' names."""
    late = (order for order in book.orders[: min(most, _MOST_EXPLAINED)] if order.late_by)
    return {order.work_order: book.once(_Explainer, book).reason(order) for order in late}


def tardiness_alone(book: OrderBook, known: int = 0) -> int:
    """A bound on the weighted tardiness in ticks, from the orders that are late even alone.

    An order's urgent pieces are those that are due no later than its critical job. One of them ends
    at the order's `earliest_end` or later. So the order costs at least the least that any of them
    would cost at that time. Orders share no jobs, so their costs add up.

    If the orders are many, only the latest are counted. The count still goes on until the bound is
    above 0, so that it cannot be 0 while a report calls an order late alone. `known` is a bound
    that the caller already has, and is returned if it is higher.
    """
    ticks = book.solution.ticks
    cost = effort = 0
    if ticks.due is None or ticks.weight is None or (known and ticks.jobs > _MOST_EFFORT):
        return known
    alone = Alone(book.solution.calendars)
    for order in book.orders[:_MOST_EXPLAINED]:
        effort += len(order.jobs) + ticks.machines
        if not order.late_by or (effort > _MOST_EFFORT and (cost or known)):
            break
        urgent = _urgent(order, ticks.due)
        soonest = alone.earliest_end(urgent, order.jobs)
        pairs = zip(ticks.weight[urgent].tolist(), ticks.due[urgent].tolist(), strict=True)
        cost += min(weight * max(soonest - due, 0) for weight, due in pairs)
    return max(cost, known)


def _urgent(order: WorkOrder, due: IntArray) -> list[int]:
    """The pieces that are due no later than the critical one."""
    return [job for job in order.jobs if due[job] <= due[order.critical_job]]


class _Explainer:
    def __init__(self, book: OrderBook) -> None:
        self._book = book
        self._known: dict[str, Reason] = {}
        self._alone = Alone(book.solution.calendars)
        self._losses = Losses(book)
        self._titles = {order.work_order: order.title for order in book.orders}

    def reason(self, order: WorkOrder) -> Reason:
        if order.work_order not in self._known:
            self._known[order.work_order] = self._explain(order)
        return self._known[order.work_order]

    def _explain(self, order: WorkOrder) -> Reason:
        solution, clock = self._book.solution, clock_of(self._book.instance)
        ticks = solution.ticks
        assert ticks.due is not None
        due = int(ticks.due[order.critical_job])
        soonest = self._alone.earliest_end(_urgent(order, ticks.due), order.jobs)
        waits = self._waits(order)
        sentences = []
        if soonest > due:
            when = moment_text(clock, ticks.to_user(soonest))
            sentences.append(f"Even with top priority, it could not be done before {when}.")
        if soonest * solution.division < solution.completion[order.critical_job]:
            # Breaks are part of every week, so they are named only if nothing else is known.
            told = [wait for wait in waits if wait.cause != "break"][:2] or waits[:2]
            # The second wait is left out if it is under a tenth of the first.
            sentences += [self._sentence(order, x) for x in told if 10 * x.time >= told[0].time]
        why = " ".join(sentences) or "No other order is in its way on its machine."
        return Reason(ticks.to_user(soonest), soonest > due, waits, why)

    def _waits(self, order: WorkOrder) -> list[Wait]:
        """The losses added up by their cause, their name and their step; the longest first."""
        book, waits = self._book, []
        lost = defaultdict[tuple[Cause, str | None, int], Counter[int]](Counter)
        for job, (cause, name, time, other) in self._losses.along_route(order.critical_job):
            if time > 0:
                lost[cause, name, job][other] += time
        for (cause, name, job), by_order in lost.items():
            ahead = [book.orders[x].work_order for x, _ in by_order.most_common() if x >= 0]
            total = book.solution.time(by_order.total())
            run = book.run_of(job)
            step = run.title if run.step else None
            waits.append(Wait(cause, name, total, ahead[:_MOST_LISTED], len(ahead), step))
        return sorted(waits, key=lambda wait: -wait.time)

    def _sentence(self, order: WorkOrder, wait: Wait) -> str:
        ahead = [
            "other pieces of this order" if name == order.work_order else self._titles[name]
            for name in wait.behind[:_MOST_NAMED]
        ]
        if (more := wait.orders_ahead - _MOST_NAMED) > 0:
            ahead.append(f"{more:,} more")
        behind = f"{', '.join(ahead[:-1])} and {ahead[-1]}" if len(ahead) > 1 else "".join(ahead)
        name, ticks = wait.name, self._book.solution.ticks
        if name and wait.cause in ("server", "absence"):
            name = ticks.server_in_words(ticks.server_names.index(name))
        time = duration_text(wait.time, self._book.instance.unit)
        words = {"it": wait.step or "It", "time": time, "name": name, "behind": behind}
        return _SENTENCES[wait.cause].format_map(words)
