"""Estimates for many sequences of jobs at once, each as if its machine had the cell to itself.

The queue for the servers is left out: each job is just expected to wait a usual `delay`. An
operation may run across a break, and counts only its working time. Where no job needs a server,
the estimates are exact.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from tending.model import BARRED, Calendar, IntArray, Solution, Spans, Ticks
from tending.placement import CoarseCalendars, distinct_calendars
from tending.solver.kinds import Kinds

FAR = 1 << 40
"""The time of a job on a machine that may not run it, and the due date of a job that has none."""

_MOST_UNITS, _MOST_TABULATED_UNITS, _MOST_WEIGHT = 1 << 30, 1 << 18, 1 << 12
"""Times and weights are scaled down to these, so that no sum overflows and tables stay small."""
_REACH = 2.5
"""Calendars are tabulated up to this many makespans. A longer sequence is taken to end there."""


class Estimate(NamedTuple):
    """What is expected of some rows of items.

    Attributes:
        completion: By row: the completion of each item after the head.
        end: By row: the working time at which it ends.
        tardiness: By row: the weighted tardiness of its jobs.
        changeover_time: By row: the time of its changeovers.
    """

    completion: IntArray
    end: IntArray
    tardiness: IntArray
    changeover_time: IntArray


class Estimator:
    """A cell as tables by item. Times are in units of `unit` ticks.

    The items are the kinds of job, then a head for each machine, and last `blank`. A head stands
    for all that comes before the machine's sequence. A row is a head, the kinds of a sequence, and
    blanks to fill it up.

    Attributes:
        item_of: By job, and then by machine for the heads.
        length: By item and machine, or with one column for all machines. It includes the delay.
        family: By item: what the machine is set up for afterwards.
        leaves: By item: the key for the family that a changeover after it comes from.
        enters: By item: the key for the family that a changeover before it goes to.
        opening: By machine: when its pinned job ends, or 0.
        has_calendar: Whether any server's or machine's calendar can hold up a job.
        is_served: Whether any job needs a server.
        is_attended: Whether changeovers need a server.
        usual_length: The mean length of a job with its changeover.
    """

    def __init__(self, ticks: Ticks, kinds: Kinds, plan: Solution) -> None:
        """`plan` sets the scale of time, and when the pinned jobs end."""
        self.ticks, self.machines, self.kinds = ticks, ticks.machines, len(kinds.count)
        self.blank = self.kinds + self.machines
        self._example = kinds.example
        self.item_of = np.append(kinds.of_job, self.kinds + np.arange(self.machines))
        self.change = change = ticks.changeovers
        self.is_attended = bool(change and change.attended)
        self.is_served = bool(ticks.load.any() or ticks.unload.any() or self.is_attended)
        untended = ticks.untended if self.is_served else [()] * self.machines
        self._untended, self._calendar_of = distinct_calendars(untended)
        self.has_calendar = bool(ticks.downtime or ticks.machine_breaks or any(self._untended))
        stops = list(map(ticks.stops, range(self.machines)))
        calendars = max(len(self._untended), len(set(stops)))
        reach = int(_REACH * plan.makespan) + 2
        most_units = _MOST_TABULATED_UNITS // calendars if self.has_calendar else _MOST_UNITS
        self.unit = 1 + reach // most_units
        self._reach = reach // self.unit + 1

        self._load, self._unload = self._by_item(ticks.load), self._by_item(ticks.unload)
        self.release = self._by_item(ticks.release)
        self.has_releases, self.has_due_dates = bool(self.release.any()), ticks.due is not None
        self.due = np.full(self.blank + 1, FAR)
        self.weight = np.zeros(self.blank + 1, np.int64)
        self.weight_unit = 1
        if ticks.due is not None and ticks.weight is not None:
            self.due[: self.kinds] = np.clip(
                self.units(ticks.due[kinds.example]), -_MOST_UNITS, FAR
            )
            self.weight_unit += int(ticks.weight.max()) // _MOST_WEIGHT
            self.weight[: self.kinds] = -(-ticks.weight[kinds.example] // self.weight_unit)
        self.processing = self._processing()
        self.opening = np.zeros(self.machines, np.int64)
        if ticks.pinned is not None:
            self.opening[plan.machine[ticks.pinned]] = self.units(plan.completion[ticks.pinned])
        self.usual_length = max(1.0, float(ticks.length.mean()) / self.unit)
        if change:
            self._tabulate_changeovers()
            self.usual_length += float(plan.changeover.mean()) / self.unit

        # Three rows: each downtime's machine, start and end, sorted by machine and then by time.
        spans = [(k, *self.units(np.array(span))) for k, *span in ticks.downtime]
        self._outages = np.array(spans, np.int64).reshape(-1, 3).T
        self._tables = lru_cache(4)(self._tabulate_time)
        self._true_worked = self._hours = None
        if self.has_calendar:
            common = self._coarse(ticks.breaks if self.is_served else (), 0)
            self._true_worked = common.worked(np.arange(self._reach + 1))
        if ticks.machine_breaks:
            self._hours = CoarseCalendars(stops, self.unit, self._reach)
        self._pausable = np.zeros(self.blank + 1, bool)
        if ticks.pausable is not None:
            self._pausable[: self.kinds] = ticks.pausable[kinds.example]
        self.expect(delay=0, margin=0)

    def expect(self, delay: int, margin: int) -> None:
        """Expect each job to wait `delay` for servers, and long breaks to begin `margin` early."""
        self._margin = margin
        is_job = np.arange(self.blank + 1) < self.kinds
        self._before = self._load + is_job * (delay // 2)
        self._after = self._unload + is_job * (delay - delay // 2)
        self.length = self.processing + (self._before + self._after)[:, None]

    def units(self, ticks: Any) -> Any:
        """Times in ticks as the nearest whole units."""
        return ticks if self.unit == 1 else (ticks + self.unit // 2) // self.unit

    def worked(self, times: Any) -> Any:
        """The servers' working time before each time."""
        if self._true_worked is None:
            return times
        return self._true_worked.take(times, mode="clip") + np.maximum(times - self._reach, 0)

    def changeover(self, before: IntArray, after: IntArray) -> IntArray:
        """The changeover times between pairs of keys, which come from `leaves` and `enters`."""
        if self._matrix is None:
            time: IntArray = self._dearest.take(after) * (before != after)
            return time
        return self._matrix.take(before + after)

    def run(self, rows: IntArray, machine: IntArray) -> Estimate:
        """The estimate for each row on its machine."""
        items = rows[:, 1:]
        changeover = None
        if self.change:
            changeover = self.changeover(self.leaves.take(rows[:, :-1]), self.enters.take(items))
        columns = self.length.shape[1]
        entry = items * columns + machine[:, None] if columns > 1 else items
        run = self._run_in_calendars if self.has_calendar else self._run_freely
        completion = run(items, entry, changeover, machine)
        tardiness = changeover_time = np.zeros(len(rows), np.int64)
        if self.has_due_dates:
            late = np.maximum(completion - self.due.take(items), 0)
            tardiness = (late * self.weight.take(items)).sum(1)
        if changeover is not None:
            changeover_time = changeover.sum(1)
        return Estimate(completion, self.worked(completion[:, -1]), tardiness, changeover_time)

    def _run_freely(
        self, items: IntArray, entry: IntArray, changeover: IntArray | None, machine: IntArray
    ) -> IntArray:
        """Completions as running sums, each put off by the longest wait for a release so far."""
        length = self.length.take(entry)
        completion: IntArray = (length if changeover is None else length + changeover).cumsum(1)
        completion += self.opening.take(machine)[:, None]
        if self.has_releases:
            wait = np.maximum(self.release.take(items) + length - completion, 0)
            completion += np.maximum.accumulate(wait, 1)
        return completion

    def _run_in_calendars(
        self, items: IntArray, entry: IntArray, changeover: IntArray | None, machine: IntArray
    ) -> IntArray:
        """Completions, one position at a time.

        `free` counts the time in which the machine could be tended, as loads and unloads do.
        Processing goes on when nobody is there, so it is added in real time.
        """
        *tables, outage_end, outage_start = self._tables(self._margin)
        worked, reached = (self._look_up(table, machine) for table in tables)
        before, after = self._before.take(items.T), self._after.take(items.T)
        processing = self.processing.take(entry.T)
        first_load_end = (
            worked(self.release.take(items.T)) + before if self.has_releases else before
        )
        if changeover is not None:
            before += changeover.T
        free = worked(self.opening.take(machine))
        offset = machine * 2 * FAR
        last_outage_end = int((outage_end[:-1] % (2 * FAR)).max(initial=-1))

        if hours := self._hours:
            own_hours, pauses = hours.offset.take(machine), self._pausable.take(items.T)
            processing, barred = processing % FAR, processing >= FAR

        def end_after(load_end: IntArray, position: int) -> Any:
            loaded = reached(load_end)
            if not hours:
                return worked(loaded + processing[position]) + after[position]
            clear, done = hours.process(own_hours, loaded, processing[position], pauses[position])
            # A load that is put off until the morning cannot begin before the servers are back.
            is_early = (clear > loaded) & (worked(clear) == worked(clear - 1))
            done += is_early * self._load.take(items[:, position]) + barred[position] * FAR
            return worked(done) + after[position]

        for position in range(len(before)):
            load_end = free + before[position]
            if self.has_releases:
                np.maximum(load_end, first_load_end[position], out=load_end)
            free = end_after(load_end, position)
            while last_outage_end >= 0:  # A job that would meet a downtime begins after it instead.
                begin = load_end - before[position]
                ahead = outage_end.searchsorted(begin + offset, "right")
                is_job = items[:, position] < self.kinds
                meets = (free + offset > outage_start.take(ahead)) & is_job
                if not meets.any():
                    if begin.min() >= last_outage_end:  # Later positions need not look.
                        last_outage_end = -1
                    break
                delayed = outage_end.take(ahead) - offset + before[position]
                load_end = np.where(meets, delayed, load_end)
                free = end_after(load_end, position)
            after[position] = free  # This row is no longer needed, so it holds the result.
        completion: IntArray = reached(after).T
        return completion

    def _look_up(self, table: IntArray, machine: IntArray) -> Callable[[IntArray], Any]:
        """A table of `_tabulate_time` as a function. The last axis of its times is by machine."""
        if len(self._untended) == 1:
            return partial(table.take, mode="clip")
        row = self._calendar_of.take(machine) * (self._reach + 1)
        return lambda times: table.take(np.minimum(times, self._reach) + row)

    def _tabulate_time(self, margin: int) -> tuple[IntArray, ...]:
        """Working time by real time and the reverse; each downtime's end and start in working time.

        The first two have a part for each of the machines' distinct calendars. The downtimes of
        machine k are put off by 2 k `FAR`, so that one sorted array holds all.
        """
        calendars = [self._coarse(breaks, margin) for breaks in self._untended]
        times, machine = np.arange(self._reach + 1), self._outages[0]
        spans = np.minimum(self._outages[1:], FAR)
        for number, calendar in enumerate(calendars):
            own = self._calendar_of[machine] == number
            spans[:, own] = calendar.worked(spans[:, own])
        outage_start, outage_end = spans + machine * 2 * FAR
        never = 2 * FAR * self.machines
        worked = np.concatenate([calendar.worked(times) for calendar in calendars])
        reached = np.concatenate([calendar.reached(times) for calendar in calendars])
        return (
            worked,
            np.minimum(reached, self._reach),
            np.append(outage_end, never),
            np.append(outage_start, never),
        )

    def _coarse(self, breaks: Spans, margin: int) -> Calendar:
        """A calendar in units, whose long breaks begin earlier by the margin."""
        spans, last = [], 0
        for begin, end in breaks:
            begin, end = begin // self.unit, end // self.unit
            begin = max(begin - min(margin, (end - begin) // 8), last)
            if begin > self._reach:
                break
            if begin < end:
                spans.append((begin, end))
                last = end + 1
        return Calendar(spans)

    def _by_item(self, times: IntArray) -> IntArray:
        """Times by job in ticks, as times by item in units. Heads and the blank get 0."""
        scaled = np.minimum(self.units(times[self._example]), _MOST_UNITS)
        return np.append(scaled, np.zeros(self.machines + 1, np.int64))

    def _processing(self) -> IntArray:
        """By item and machine, or with one column if no job has a choice of machines."""
        ticks = self.ticks
        times = self._by_item(ticks.processing)[:, None]
        if ticks.choices is None:
            return times
        extra = ticks.choices.table(self._example, self.machines)
        times = times.repeat(self.machines, 1)
        times[: self.kinds] += np.where(
            extra == BARRED, FAR, np.minimum(self.units(extra), _MOST_UNITS)
        )
        return times

    def _tabulate_changeovers(self) -> None:
        """Set `family`, and by item the two keys of `changeover`: `leaves` and `enters`.

        Heads and blanks enter an extra family, which takes no time to change over to.
        """
        change = self.change
        assert change is not None
        families = len(change.dearest)
        mounted = change.initial_family(np.arange(self.machines))
        self.family = np.concatenate([change.family[self._example], mounted, [0]])
        self.enters = np.where(np.arange(self.blank + 1) < self.kinds, self.family, families)
        self._dearest = np.append(np.minimum(self.units(change.dearest), _MOST_UNITS), 0)
        self._matrix, self.leaves = None, self.family
        if change.matrix is not None:
            matrix = np.minimum(self.units(change.matrix), _MOST_UNITS)
            self._matrix = np.pad(matrix, ((0, 0), (0, 1))).ravel()
            self.leaves = self.family % len(matrix) * (families + 1)
