"""How soon some jobs could be done if the cell had nothing else to do. All times are in ticks."""

import heapq
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from operator import itemgetter

from tending.model.calendar.working_time import Calendar, end_of_shared_work
from tending.model.features import SHOP, Feature, Scope
from tending.model.ticks import Ticks

_SCOPE = Scope(SHOP | Feature.STARTED)


class Alone:
    """Lower bounds on the completion of some jobs, whether or not the other jobs are in the cell.

    Each bound only leaves rules out. It ignores travel, and lets a finished job wait for any time.
    A job that may wait is never delayed by having fewer times off. So the bounds also hold if the
    calendars are not written out to the end.
    """

    def __init__(self, ticks: Ticks) -> None:
        self._ticks = ticks
        self._calendar = cache(Calendar)
        self._staff = cache(self._calendars_of_staff)
        self._batch_end = {0: 0}
        self._started: dict[int, tuple[int, int]] = {}  # By job: its machine and its least end.
        for each in ticks.started:
            unloading = each.unload_start
            unloading = max(each.done, ticks.now) if unloading is None else unloading
            self._started[each.job] = each.machine, unloading + int(ticks.unload[each.job])

    def earliest_end(self, jobs: list[int], others: Iterable[int] = ()) -> int:
        """A time before which no schedule completes all of these jobs.

        Jobs among `others` that precede them on a route can raise the bound. Such a job has a
        *tail*: the work and the lags from it to the end of one of `jobs`. Jobs with the same tail
        are bounded together, and the tail is added to their bound.
        """
        if not _SCOPE.may_bound(self._ticks.features):
            return 0
        by_tail = self._by_tail(jobs, set(others))
        self._bound_batches(job for group in by_tail.values() for job in group)
        return max(self._end_of_all(group) + tail for tail, group in by_tail.items())

    def _by_tail(self, jobs: list[int], others: set[int]) -> dict[int, list[int]]:
        """The jobs, and the others that lead to them, each with the tail of one such route."""
        ticks = self._ticks
        tail = dict.fromkeys(jobs, 0)
        queue = list(jobs)
        seen = {0}  # Batch 0 is the empty one.
        for job in queue:
            if (batch := self._awaits(job)) not in seen and ticks.routes:
                seen.add(batch)
                earlier = [x for x in ticks.routes.batches[batch] if x in others and x not in tail]
                lead = int(ticks.length[job] + ticks.routes.lag[job])
                tail |= dict.fromkeys(earlier, tail[job] + lead)
                queue += earlier
        by_tail: dict[int, list[int]] = {}
        for job, time in tail.items():
            by_tail.setdefault(time, []).append(job)
        return by_tail

    def _awaits(self, job: int) -> int:
        routes = self._ticks.routes
        return int(routes.awaits[job]) if routes and job not in self._started else 0

    def _bound_batches(self, jobs: Iterable[int]) -> None:
        """Bound the end of each batch that leads to these jobs, the earliest batches first."""
        routes = self._ticks.routes
        stack = list(set(map(self._awaits, jobs)))
        while routes and stack:
            if (batch := stack.pop()) not in self._batch_end:
                members = routes.batches[batch]
                if unknown := {x for x in map(self._awaits, members) if x not in self._batch_end}:
                    stack += [batch, *unknown]
                else:
                    self._batch_end[batch] = self._end_of_all(members)

    def _head(self, job: int) -> int:
        """A time before which a job cannot be loaded."""
        ticks = self._ticks
        ready = self._batch_end[self._awaits(job)] + ticks.routes.lag[job] if ticks.routes else 0
        return int(max(ticks.release[job], ticks.now, ready))

    def _end_of_all(self, jobs: Iterable[int]) -> int:
        """A time before which these jobs cannot all be completed.

        A started job needs the time that it has left. For the other jobs there is one bound from
        the machines and one from the servers. Both hold for any subset, so they are tried on all
        jobs together and on each group of alike pieces.
        """
        ticks = self._ticks
        freed: dict[int, int] = {}  # By machine: when its started job leaves it.
        kinds: dict[tuple[int, ...], list[int]] = {}
        for job in jobs:
            if job in self._started:
                machine, end = self._started[job]
                freed[machine] = end
            else:
                row = ticks.choices.row[job] if ticks.choices else 0
                kinds.setdefault((self._head(job), ticks.length[job], row), []).append(job)
        groups = [(head, group) for (head, _, _), group in kinds.items()]
        if len(groups) > 1:
            groups.append((min(kinds)[0], [job for _, group in groups for job in group]))
        ends = [self._on_machines(group, head, freed) for head, group in groups]
        ends += [self._at_servers(group, head) for head, group in groups if len(group) > 1]
        return max([*freed.values(), *ends])

    def _on_machines(self, jobs: list[int], head: int, freed: dict[int, int]) -> int:
        """The bound from the machines, if each had servers of its own.

        Shorten every job to the least times among them, and let all pause if any may. The jobs are
        then alike. A machine completes its k-th job soonest by doing everything at the first moment
        that the calendars allow. The last of n jobs cannot end before the n-th smallest of all the
        machines' completions.
        """
        ticks = self._ticks
        columns = ticks.load, ticks.processing, ticks.unload
        load, processing, unload = (min(map(column.item, jobs)) for column in columns)
        pauses = ticks.pausable is not None and any(map(ticks.pausable.item, jobs))
        set_up, changed_over = self._changeover(jobs)

        def completions(machine: int, work: int) -> Iterator[int]:
            time = max(head, 0 if machine in set_up else changed_over, freed.get(machine, 0))
            outages = ticks.outages.get(machine, ())
            hours = ticks.machine_calendars.get(machine) or self._calendar(())
            loaders = self._staff((machine,), is_unload=False)
            unloaders = self._staff((machine,), is_unload=True)
            while True:
                start = min(each.first_fit_one(time, load) for each in loaders)
                begin = start + load if pauses else hours.first_fit_one(start + load, work)
                done = hours.end_of_work(begin, work)
                time = int(min(each.first_fit_one(done, unload) for each in unloaders)) + unload
                following = bisect_right(outages, start, key=itemgetter(1))
                if following < len(outages) and outages[following][0] < time:
                    time = outages[following][1]
                else:
                    yield time

        machines = [completions(k, processing + extra) for k, extra in self._extras(jobs).items()]
        return next(islice(heapq.merge(*machines), len(jobs) - 1, None))

    def _extras(self, jobs: list[int]) -> dict[int, int]:
        """For each machine that may run one of the jobs: the least time that it adds to one."""
        choices = self._ticks.choices
        rows = [choices.rows[x] for x in {*map(choices.row.item, jobs)}] if choices else [{}]
        least: dict[int, int] = {}
        for row in rows:
            for machine, extra in (row or dict.fromkeys(range(self._ticks.machines), 0)).items():
                least[machine] = min(extra, least.get(machine, extra))
        return least

    def _changeover(self, jobs: list[int]) -> tuple[set[int], int]:
        """The machines that are set up for one of the jobs, and how soon any other could be.

        Whatever another machine runs first, its last changeover before one of the jobs comes from
        a different family. So the least such time holds without a triangle inequality.
        """
        ticks = self._ticks
        if not (change := ticks.changeovers):
            return set(), ticks.now
        families = set(map(change.family.item, jobs))
        held = [(each.machine, change.family[each.job]) for each in ticks.started]
        set_up = {k for k, family in (*held, *change.mounted.items()) if family in families}
        least = min(map(change.cheapest_into, families))
        attended = least if change.attended else 0
        start = self._calendar(ticks.breaks).first_fit_one(ticks.now, attended)
        return set_up, int(start) + least

    def _at_servers(self, jobs: list[int], head: int) -> int:
        """The loads and unloads must fit into the hours of the servers who may do some of them."""
        ticks = self._ticks
        machines = tuple(self._extras(jobs))
        loads, unloads = int(ticks.load[jobs].sum()), int(ticks.unload[jobs].sum())
        duties = [(False, loads), (True, unloads)] if ticks.separate else [(False, loads + unloads)]
        return max(
            end_of_shared_work(self._staff(machines, is_unload), head, work)
            for is_unload, work in duties
        )

    def _calendars_of_staff(self, machines: tuple[int, ...], is_unload: bool) -> Counter[Calendar]:
        """How many servers with each calendar may load, or unload, some of these machines."""
        ticks = self._ticks
        times_off = [ticks.off_duty(server) for server in ticks.servers_for(machines, is_unload)]
        # If nobody may tend a machine, then its jobs need nobody.
        return Counter(map(self._calendar, times_off or [()]))
