"""A server's free time as a sorted list of gaps, which costs the same at any scale of time."""

from bisect import bisect_left
from collections.abc import Sequence
from operator import sub

FOREVER = 2**63

# A block that reaches twice this many gaps is split, so an insertion never moves many entries.
BLOCK = 128


class FreeTime:
    """The gaps of one server: disjoint half-open intervals, the last of which never closes.

    Block b holds the gaps from `_opens[b][i]` to `_closes[b][i]`. None of them closes after
    `_limits[b]`, none in a later block opens before it, and none is wider than `_widest[b]`.
    """

    __slots__ = ("_block", "_closes", "_limits", "_narrowest", "_opens", "_widest")

    def __init__(
        self, busy: Sequence[tuple[int, int]] = (), narrowest: int = 1, editable: bool = False
    ) -> None:
        """All time outside the sorted, disjoint `busy`, less any gap narrower than `narrowest`.

        If it is `editable`, all gaps are kept, and in one block, so that time can be given back.
        """
        narrowest = 1 if editable else narrowest
        self._block = FOREVER if editable else BLOCK
        between = zip(
            [0, *(end for _, end in busy)], [*(start for start, _ in busy), FOREVER], strict=True
        )
        gaps = [gap for gap in between if gap[1] - gap[0] >= narrowest]
        blocks = [gaps[first : first + self._block] for first in range(0, len(gaps), self._block)]
        self._opens = [[start for start, _ in block] for block in blocks]
        self._closes = [[end for _, end in block] for block in blocks]
        self._limits = [closes[-1] for closes in self._closes]
        self._widest = [FOREVER] * len(blocks)
        self._narrowest = narrowest

    def copy(self) -> "FreeTime":
        """The same gaps, to be filled in another way."""
        twin = FreeTime.__new__(FreeTime)
        twin._opens, twin._closes = [*map(list, self._opens)], [*map(list, self._closes)]
        twin._limits, twin._widest = self._limits[:], self._widest[:]
        twin._narrowest, twin._block = self._narrowest, self._block
        return twin

    def first_fit(self, time: int, size: int) -> int:
        """The earliest start, at or after `time`, of `size` free ticks in a row."""
        end = time + size
        block = bisect_left(self._limits, end)
        opens, closes = self._opens[block], self._closes[block]
        gap = bisect_left(closes, end)
        count = len(opens)
        while gap < count:
            start = opens[gap]
            if start <= time:
                return time
            if closes[gap] - start >= size:
                return start
            gap += 1
        return self._first_fit_after(block, size)

    def take(self, start: int, end: int) -> None:
        """Make busy an interval that lies within one gap."""
        block = bisect_left(self._limits, end)
        opens, closes = self._opens[block], self._closes[block]
        gap = bisect_left(closes, end)
        room_after = closes[gap] - end >= self._narrowest
        if start - opens[gap] < self._narrowest:
            if room_after:
                opens[gap] = end
            else:
                del opens[gap], closes[gap]
        elif room_after:
            opens.insert(gap + 1, end)
            closes.insert(gap, start)
            if len(opens) >= 2 * self._block:
                self._split(block)
        else:
            closes[gap] = start

    def book(self, time: int, size: int, machine: int, preferred: int) -> tuple[int, int]:
        """`Crew.book` for a crew of one who never travels."""
        end = time + size
        block = bisect_left(self._limits, end)
        opens, closes = self._opens[block], self._closes[block]
        gap = bisect_left(closes, end)
        if gap < len(opens) and time <= opens[gap] <= closes[gap] - size - self._narrowest:
            # The commonest case by far: it begins a gap, and leaves room behind it.
            opens[gap] += size
            return opens[gap] - size, 0
        start = self.first_fit(time, size)
        self.take(start, start + size)
        return start, 0

    def give_back(self, start: int, end: int, server: int = 0) -> None:
        """Free an interval that was taken. This must be `editable`. Only `Crew` uses `server`."""
        (opens,), (closes,) = self._opens, self._closes
        gap = bisect_left(closes, end)
        if opens[gap] == end:
            opens[gap] = start
        else:
            opens.insert(gap, start)
            closes.insert(gap, end)
        if gap and closes[gap - 1] == start:
            del opens[gap], closes[gap - 1]

    def forget(self, time: int) -> None:
        """Free the memory of the blocks that are over by `time`."""
        over = bisect_left(self._limits, time)
        del self._opens[:over], self._closes[:over], self._limits[:over], self._widest[:over]

    def _first_fit_after(self, block: int, size: int) -> int:
        widest = self._widest
        while True:
            block += 1
            if widest[block] >= size:
                opens, closes = self._opens[block], self._closes[block]
                for start, end in zip(opens, closes, strict=True):
                    if end - start >= size:
                        return start
                # Gaps only shrink, so what is learnt here stays true.
                widest[block] = max(map(sub, closes, opens), default=0)

    def _split(self, block: int) -> None:
        for blocks in self._opens, self._closes:
            blocks[block : block + 1] = blocks[block][:BLOCK], blocks[block][BLOCK:]
        self._limits.insert(block, self._closes[block][-1])
        self._widest.insert(block, self._widest[block])
