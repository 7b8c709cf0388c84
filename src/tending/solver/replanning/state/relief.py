"""Good news: the machines that have more room than the old plan knew of."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil

from tending.model import Instance, Spans, Ticks, machines_of, ticks_of
from tending.solver.replanning.planned import PlannedJob, converted, exact
from tending.solver.replanning.state.shop import Shop


def relieved_machines(shop: Shop, rest: Instance) -> set[int]:
    """The machines of `rest` on which a planned job may now be able to start sooner.

    That is so if a machine has lost a job that it was still to finish, if its running job ends
    early, if one of its jobs is released sooner, or if one of its times off has become shorter.

    A new server, or one whose time off has become shorter, relieves every machine.
    """
    ahead = {name: job for name, job in shop.planned.items() if job.completion > shop.now}
    if not ahead:
        return set()
    calendars = _Calendars(shop, rest, max(job.completion for job in ahead.values()))
    if calendars.has_more_server_time():
        machines = [job.machine for job in ahead.values()]
    else:
        machines = [job.machine for job in _gone_or_sooner(shop, rest, ahead)]
        machines += calendars.relieved_machines()
    return {machine for machine in machines if machine is not None}


def _gone_or_sooner(
    shop: Shop, rest: Instance, ahead: dict[str, PlannedJob]
) -> Iterator[PlannedJob]:
    """The jobs that are no longer to be done, that end early, or that are released sooner."""
    old_release = dict(zip(shop.old.names, shop.old.release.tolist(), strict=True))
    new_release = dict(zip(rest.names, rest.release.tolist(), strict=True))
    for name, job in ahead.items():
        running = shop.replay.under_way.get(name, job)
        if name not in new_release or running.processing_end < job.processing_end:
            yield job
        elif old_release[name]:
            earliest = max(exact(new_release[name]), shop.now)
            if earliest < converted(old_release[name], shop.old, rest):
                yield job


class _Calendars:
    """The old and the new times off, compared between `now` and the end of the old plan."""

    def __init__(self, shop: Shop, rest: Instance, end: Fraction) -> None:
        self._shop, self._rest, self._end = shop, rest, end
        old, new = ticks_of(shop.old), ticks_of(rest)
        # A time in the old ticks is `_zero + _step * time` on the new clock.
        self._zero = converted(0, shop.old, rest)
        self._step = converted(old.tick, shop.old, rest) - self._zero
        self._old: Ticks = old.written_out(ceil((end - self._zero) / self._step))
        self._new: Ticks = new.written_out(ceil(end / new.tick))

    def has_more_server_time(self) -> bool:
        """Whether a server is new, or now works at a time at which it was to be off."""
        numbers = self._shop.hours.new_number.items()
        if len(numbers) < len(self._new.server_names):
            return True
        pairs = {(self._old.off_duty(old), self._new.off_duty(new)) for old, new in numbers}
        return any(self._is_shorter(*pair) for pair in pairs)

    def relieved_machines(self) -> Iterator[int]:
        """The machines whose downtime or breaks are shorter than they were."""
        old_name, new_number = machines_of(self._shop.old).name, machines_of(self._rest).called
        for old, new in (
            (self._old.outages, self._new.outages),
            (self._old.machine_breaks or {}, self._new.machine_breaks or {}),
        ):
            for machine, spans in old.items():
                number = new_number(old_name(machine))
                if number is not None and self._is_shorter(spans, new.get(number, ())):
                    yield number

    def _is_shorter(self, old: Spans, new: Spans) -> bool:
        """Whether some part of an old time off lies in none of the new ones."""
        tick, remaining = self._new.tick, iter(new)
        begin = end = Fraction(0)
        for span in old:
            old_begin = max(self._zero + self._step * span[0], self._shop.now)
            old_end = min(self._zero + self._step * span[1], self._end)
            if old_begin >= old_end:
                continue
            while end < old_end:  # Find the first new span that lasts as long.
                if (following := next(remaining, None)) is None:
                    return True
                begin, end = following[0] * tick, following[1] * tick
            if begin > old_begin:
                return True
        return False
