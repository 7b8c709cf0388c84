"""The earliest fit: the first start at which a job's load and its unload both find a server."""

from bisect import bisect_left, bisect_right

from tending.model import Ticks
from tending.placement.calendar import FOREVER, Calendar

# A search that is turned away this often starts to use, and to add to, what is known of its kind.
PERSISTENCE = 3

# The most kinds of job whose failed searches are remembered at once.
_REMEMBERED_KINDS = 200_000


class Servers:
    """The calendars of the server that loads and of the one that unloads, often the same.

    A job is described by its `load`, its `lead` from the start to the unload, and its `unload`.
    """

    __slots__ = ("_ruled_out", "loader", "unloader")

    def __init__(self, ticks: Ticks) -> None:
        load, unload = (
            int(times.min(initial=FOREVER // 4, where=times > 0))
            for times in (ticks.load, ticks.unload)
        )
        self.loader = Calendar(ticks.breaks, load if ticks.separate else min(load, unload))
        self.unloader = Calendar(ticks.breaks, unload) if ticks.separate else self.loader
        self._ruled_out: dict[tuple[int, int, int], list[int]] = {}

    def earliest(self, time: int, load: int, lead: int, unload: int) -> int:
        """The first start from `time` on at which both operations fit.

        The load and the unload take turns to push `time` to the first start that suits them.
        Neither passes a start that suits both, so the time on which they agree is the earliest.
        """
        if load:
            time = self.loader.first_fit(time, load)
        if unload:
            tries = PERSISTENCE
            while (pushed := self.unloader.first_fit(time + lead, unload) - lead) > time:
                time = self.loader.first_fit(pushed, load) if load else pushed
                if time == pushed:
                    break
                tries -= 1
                if not tries:
                    return self._search_on(time, load, lead, unload)
        return time

    def book(self, start: int, load: int, lead: int, unload: int) -> None:
        """Take the servers for a job that fits at `start`."""
        if unload:
            self.unloader.take(start + lead, start + lead + unload)
        if load:
            self.loader.take(start, start + load)

    def forget(self, time: int) -> None:
        """Free the memory of what lies before `time`, from which on all later searches begin."""
        self.loader.forget(time)
        self.unloader.forget(time)
        kept = {kind: spans for kind, spans in self._ruled_out.items() if spans[-1] > time}
        self._ruled_out = kept if len(kept) <= _REMEMBERED_KINDS else {}

    def _search_on(self, time: int, load: int, lead: int, unload: int) -> int:
        """Finish a long search, leaping over the spans in which an equal job found no start.

        Servers only get busier, so a start that failed once fails for ever. Without this memory,
        many machines would mean that each job visits every gap that the earlier ones could not
        use. `spans` holds begin, end, begin, end, ... in rising order.
        """
        begin, spans = time, self._ruled_out.setdefault((load, lead, unload), [])
        fit_load, fit_unload = self.loader.first_fit, self.unloader.first_fit
        while True:
            edge = bisect_right(spans, time)
            if edge % 2:
                time = spans[edge]
            time = fit_load(time, load)
            pushed = fit_unload(time + lead, unload) - lead
            if pushed == time:
                break
            time = pushed
        # An edge that falls inside a span merges into it.
        low, high = bisect_left(spans, begin), bisect_right(spans, time)
        spans[low:high] = [begin, time][low % 2 : 2 - high % 2]
        return time
