"""The earliest fit: the first start at which a job's load and its unload both find a server."""

from bisect import bisect_left, bisect_right
from functools import cache, partial

import numpy as np

from tending.model import Solution, Ticks
from tending.placement.crew import Crew, Site
from tending.placement.free_time import FOREVER, FreeTime

# After so many failed starts, a search uses the memo of the starts at which equal jobs failed.
TRIES_BEFORE_MEMO = 3

# The most kinds of job whose failed searches are remembered at once.
_REMEMBERED_KINDS = 200_000


class Servers:
    """The free time of the `loader` and the `unloader`, which are one unless servers are separate.

    A job is described by four times: its `load`, its `lead` from the start of the load to the end
    of the processing, its `unload`, and the longest `wait` between the processing and the unload.
    """

    __slots__ = ("_ruled_out", "_separate", "_site", "_site_matters", "loader", "unloader")

    def __init__(self, ticks: Ticks, plan: Solution | None = None) -> None:
        """Idle servers; or those that are busy with a `plan`, whose operations can be cancelled."""
        # A gap that is narrower than the shortest operation is of no use, and is not kept.
        load, unload = (
            int(times.min(initial=FOREVER // 4, where=times > 0))
            for times in (ticks.load, ticks.unload)
        )
        load = 1 if ticks.changeovers else load  # A changeover can be an operation by itself.
        self._site = Site()
        self._separate = ticks.separate
        self._site_matters = bool(ticks.travel or ticks.skills)

        def calendar(narrowest: int, first: int = 0) -> FreeTime | Crew:
            if ticks.crew == 1 and not ticks.travel:
                return FreeTime(ticks.off_duty(first), narrowest, editable=plan is not None)
            gaps = cache(partial(FreeTime, narrowest=narrowest, editable=plan is not None))
            at_work = [0] if plan is None else plan.servers_at_work
            return Crew(
                ticks,
                lambda who: gaps(ticks.off_duty(who)).copy(),
                self._site,
                first,
                max(at_work) + 1,
            )

        self.loader = calendar(load if ticks.separate else min(load, unload))
        self.unloader = calendar(unload, 1) if ticks.separate else self.loader
        self._ruled_out: dict[tuple[int, ...], list[int]] = {}
        if plan is not None:
            (job, is_load), (start, end) = plan.owners(), plan.spans()
            server = plan.operation_servers()
            rows = np.column_stack([start, end - start, ~is_load, server, plan.machine[job]])
            for begin, size, is_unload, who, machine in rows[np.argsort(start)].tolist():
                self.go_to(machine)
                self.assign_one(begin, size, is_unload, who)

    def copy(self) -> "Servers":
        """The same bookings, to be continued in another way."""
        twin = Servers.__new__(Servers)
        twin._site, twin._ruled_out = Site(), {}
        twin._separate, twin._site_matters = self._separate, self._site_matters

        def copied(calendar: FreeTime | Crew) -> FreeTime | Crew:
            return calendar.copy(twin._site) if isinstance(calendar, Crew) else calendar.copy()

        twin.loader = copied(self.loader)
        twin.unloader = copied(self.unloader) if self._separate else twin.loader
        return twin

    def go_to(self, machine: int) -> None:
        """Fit and book the next operations at this machine. It matters with travel or skills."""
        self._site.machine = machine if self._site_matters else 0

    def earliest(self, time: int, load: int, lead: int, unload: int, wait: int = 0) -> int:
        """The first start from `time` on at which both operations fit.

        The load and the unload take turns to push `time` to the first start that suits them.
        Neither passes a start that suits both, so the time on which they agree is the earliest.
        """
        if load:
            time = self.loader.first_fit(time, load)
        if unload:
            tries, reach = TRIES_BEFORE_MEMO, lead + wait
            while (pushed := self.unloader.first_fit(time + lead, unload) - reach) > time:
                time = self.loader.first_fit(pushed, load) if load else pushed
                if time == pushed:
                    break
                tries -= 1
                if not tries:
                    return self._search_with_memo(time, load, lead, unload, wait)
        return time

    def book(self, start: int, load: int, lead: int, unload: int) -> None:
        """Take the servers for a load at `start`, and for an unload `lead` after that."""
        if load:
            self.loader.take(start, start + load)
        if unload:
            self.unloader.take(start + lead, start + lead + unload)

    def book_load(self, time: int, size: int, machine: int, preferred: int) -> tuple[int, int]:
        """Book a load at its earliest from `time` on, as `Crew.book` does."""
        return self.loader.book(time, size, machine, 0 if self._separate else preferred)

    def book_unload(self, time: int, size: int, machine: int, preferred: int) -> tuple[int, int]:
        """Book an unload at its earliest from `time` on, as `Crew.book` does."""
        if self._separate:
            return self.unloader.book(time, size, machine, 0)[0], 1
        return self.unloader.book(time, size, machine, preferred)

    def assign_one(self, start: int, size: int, is_unload: bool, server: int = -1) -> int:
        """Book one operation, perhaps with a given member of a crew, and return who does it."""
        calendar = self.unloader if is_unload else self.loader
        if calendar is not self.loader:
            calendar.take(start, start + size)
            return 1
        if isinstance(calendar, Crew):
            return calendar.take(start, start + size, server)
        calendar.take(start, start + size)
        return 0

    def cancel(self, start: int, size: int, is_unload: bool, server: int) -> None:
        """Undo `assign_one`, for servers that began with a plan."""
        calendar = self.unloader if is_unload else self.loader
        calendar.give_back(start, start + size, 0 if self._separate else server)
        self._ruled_out.clear()

    def forget(self, time: int) -> None:
        """Free the memory of what lies before `time`, from which on all later searches begin."""
        self.loader.forget(time)
        self.unloader.forget(time)
        kept = {kind: spans for kind, spans in self._ruled_out.items() if spans[-1] > time}
        self._ruled_out = kept if len(kept) <= _REMEMBERED_KINDS else {}

    def _search_with_memo(self, time: int, load: int, lead: int, unload: int, wait: int) -> int:
        """Finish a long search, skipping the spans in which an equal job found no start.

        Servers only get busier, so a start that failed once fails for ever. Without this memory,
        many machines would mean that each job visits every gap that the earlier ones could not
        use. `spans` holds begin, end, begin, end, ... in rising order.
        """
        kind = load, lead, unload, wait, self._site.machine
        begin, spans = time, self._ruled_out.setdefault(kind, [])
        fit_load, fit_unload = self.loader.first_fit, self.unloader.first_fit
        while True:
            edge = bisect_right(spans, time)
            if edge % 2:
                time = spans[edge]
            time = fit_load(time, load)
            pushed = fit_unload(time + lead, unload) - lead - wait
            if pushed <= time:
                break
            time = pushed
        # Rule out the span from `begin` to `time`. An odd index means that an edge lies inside a
        # known span. The two spans then merge, and that edge is left out.
        low, high = bisect_left(spans, begin), bisect_right(spans, time)
        spans[low:high] = [begin, time][low % 2 : 2 - high % 2]
        return time
