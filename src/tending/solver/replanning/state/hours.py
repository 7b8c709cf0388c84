"""When each server works and each machine processes, once the events are known."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial

from tending.model import ExactHours, Instance, Job, Spans, Ticks, machines_of, ticks_of, time_of
from tending.solver.replanning.planned import PlannedJob
from tending.solver.replanning.state.events import Events
from tending.solver.replanning.state.settings import new_numbers
from tending.solver.replanning.state.times_off import BySubject, TimeOff, by_subject


class Hours:
    """The calendars with the events in them. Servers go by their numbers in the old plan.

    A time off holds from its start, even if it is reported later. New shifts hold only from `now`.

    Attributes:
        cell: An instance with these calendars, and no jobs.
        new_number: By old number, the new number of each server that is still there.
        has_new_machine_shifts: Whether the machines' shifts differ from those of the old plan.
    """

    def __init__(
        self, now: Fraction, since: Fraction, old: Instance, changed: Instance, events: Events
    ) -> None:
        """`since` is the earliest time that will be asked about."""
        self._now = now
        machines = machines_of(changed)
        empty_cell = partial(
            Instance,
            [],
            machines=machines.names or machines.count,
            resolution=changed.resolution,
            unit=changed.unit,
            starts_at=changed.starts_at,
        )
        arguments = events.arguments(changed)
        self.cell = empty_cell(**arguments)
        self.new_number = new_numbers(old, self.cell)
        if isinstance(shifts := old.machine_shifts, dict):
            shifts = {x: text for x, text in shifts.items() if machines.called(x) is not None}
        self.has_new_machine_shifts = bool(changed.starts_at) and shifts != self.cell.machine_shifts
        past = self.cell
        if self.has_new_machine_shifts:
            past = empty_cell(
                machine_breaks=arguments["machine_breaks"], machine_shifts=shifts or None
            )
        only_unforeseen = events._replace(
            settings={"servers": events.settings["servers"]}, times_off=events.unforeseen
        )
        self._ticks = ticks_of(self.cell)
        self._unforeseen_ticks = ticks_of(empty_cell(**only_unforeseen.arguments(changed)))
        self._times_off = by_subject(events.times_off)
        self._unforeseen = by_subject(events.unforeseen)
        # Each calendar is built when it is first asked for.
        self._machine_hours = cache(partial(ExactHours.of_machine, self._ticks, since=since))
        self._past_machine_hours = cache(
            partial(ExactHours.of_machine, ticks_of(past), since=since)
        )
        self._server_hours = cache(self._build_server_hours)
        self._unforeseen_hours = cache(self._build_unforeseen_hours)
        self._tended_hours = cache(self._build_tended_hours)
        self._written_out = cache(self._ticks.written_out)

    def back_at(self, server: int, time: Fraction) -> Fraction:
        """When a server is at work again, if an unforeseen time off keeps it away at `time`.

        Otherwise the old plan's time stands, and `time` is returned.
        """
        is_away = self._unforeseen_hours(server).resumed(time) > time
        return self._server_hours(server).resumed(time) if is_away else time

    def next_tended(self, machine: int | None, time: Fraction) -> Fraction:
        """The first moment from a time on at which someone is there who may tend a machine."""
        return self._tended_hours(machine).resumed(time)

    def is_on_duty(self, server: int, start: Fraction, end: Fraction) -> bool:
        """Whether a server works throughout an interval.

        For a server that has left, only the common breaks count.
        """
        return bool(self._server_hours(server).worked(start, end) == end - start)

    def processing_end(
        self, job: Job, machine: int | None, load_end: Fraction, length: Fraction
    ) -> Fraction:
        """When processing of this length ends, with its pauses if the job may pause."""
        if not job.get("pausable") or machine is None:
            return load_end + length
        past = self._past_machine_hours(machine)
        end = past.end_of_work(load_end, length)
        if end <= self._now or not self.has_new_machine_shifts:
            return end
        since = max(load_end, self._now)
        left = length - past.worked(load_end, since)
        return self._machine_hours(machine).end_of_work(since, left)

    def unforeseen_conflict(self, job: Job, plan: PlannedJob) -> TimeOff | None:
        """The first unforeseen downtime or machine break that forbids these times of a job."""
        return _first_conflict(self._unforeseen, job, plan)

    def can_process(self, job: Job, plan: PlannedJob) -> bool:
        """Whether a job that is still to be loaded could be processed as planned."""
        length = time_of(job, "processing", plan.machine_name)
        if length is None or plan.machine is None or _first_conflict(self._times_off, job, plan):
            return False
        end = plan.processing_end
        running = self._machine_hours(plan.machine).worked(end - length, end)
        return bool(job.get("pausable") or running == length)

    def is_newly_stopped(self, plan: PlannedJob) -> bool:
        """Whether an unforeseen machine break meets a job's planned processing."""
        stops = self._unforeseen["machine_breaks", plan.machine_name]
        return bool(_first_met(stops, plan.load_end, plan.processing_end))

    def _build_server_hours(self, server: int) -> ExactHours:
        return self._with_shifts(lambda cell: self._off_duty(cell, server))

    def _build_unforeseen_hours(self, server: int) -> ExactHours:
        """A server's hours if only the unforeseen times off are counted."""
        cell = self._unforeseen_ticks
        return ExactHours(cell.tick, lambda _: self._off_duty(cell, server))

    def _build_tended_hours(self, machine: int | None) -> ExactHours:
        """The hours in which someone could unload a machine. None is a machine that is gone."""

        def untended(cell: Ticks) -> Spans:
            if machine is None:
                return cell.breaks
            if cell.separate:
                return cell.off_duty(1)  # The unloader.
            return cell.untended[min(machine, cell.machines - 1)]

        return self._with_shifts(untended)

    def _with_shifts(self, times_off: Callable[[Ticks], Spans]) -> ExactHours:
        """The shifts are written out up to a power of two, so that calendars share the work."""
        return ExactHours(
            self._ticks.tick, lambda until: times_off(self._written_out(1 << until.bit_length()))
        )

    def _off_duty(self, cell: Ticks, server: int) -> Spans:
        return cell.off_duty(self.new_number[server]) if server in self.new_number else cell.breaks


def _first_met(spans: list[TimeOff], start: Fraction, end: Fraction) -> TimeOff | None:
    """The first of the spans that overlaps [start, end)."""
    overlapping = (span for span in spans if span.overlaps(start, end))
    return next(overlapping, None) if start < end else None


def _first_conflict(times_off: BySubject, job: Job, plan: PlannedJob) -> TimeOff | None:
    machine = plan.machine_name
    met = [_first_met(times_off["downtime", machine], plan.changeover_start, plan.completion)]
    if not job.get("pausable"):
        stops = times_off["machine_breaks", machine]
        met.append(_first_met(stops, plan.load_end, plan.processing_end))
    return min(filter(None, met), key=lambda span: span.start, default=None)
