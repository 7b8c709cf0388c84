"""Who could work when, and when the machines could process, in the time around `now`."""

from collections import defaultdict
from fractions import Fraction
from functools import cache, partial

from tending.model import ExactHours, Instance, Job, Spans, machines_of, ticks_of, time_of
from tending.solver.replanning.planned import PlannedJob
from tending.solver.replanning.state.events import Events
from tending.solver.replanning.state.settings import new_numbers
from tending.solver.replanning.state.times_off import TimeOff


class Hours:
    """The calendars with the events in them. Servers go by their numbers in the old plan.

    Times off hold from their starts, though they may be told late. New shifts hold from `now`.

    Attributes:
        cell: An instance with these calendars, and no jobs.
        new_number: The new number of each server that is still there.
        has_new_machine_shifts: Whether the machines' shifts are not those of the old plan.
    """

    def __init__(
        self, now: Fraction, since: Fraction, old: Instance, changed: Instance, events: Events
    ) -> None:
        """Nothing before `since` will be asked about."""
        self._now, self._since = now, since
        machines = machines_of(changed)
        bare = partial(
            Instance,
            [],
            machines=machines.names or machines.count,
            resolution=changed.resolution,
            unit=changed.unit,
            starts_at=changed.starts_at,
        )
        arguments = events.arguments(changed)
        self.cell = past = bare(**arguments)
        self.new_number = new_numbers(old, self.cell)
        if isinstance(before := old.machine_shifts, dict):
            before = {x: text for x, text in before.items() if machines.called(x) is not None}
        self.has_new_machine_shifts = bool(changed.starts_at) and before != self.cell.machine_shifts
        if self.has_new_machine_shifts:
            past = bare(machine_breaks=arguments["machine_breaks"], machine_shifts=before or None)
        only_new = events._replace(
            settings={"servers": events.settings["servers"]}, times_off=events.unforeseen
        )
        self._ticks, self._past = ticks_of(self.cell), ticks_of(past)
        self._new = ticks_of(bare(**only_new.arguments(changed)))
        self._spans, self._unforeseen = _by_owner(events.times_off), _by_owner(events.unforeseen)
        self._hours, self._written_out = cache(self._read_hours), cache(self._ticks.written_out)

    def back_at(self, server: int, time: Fraction) -> Fraction:
        """When a server is back who is away at a time against the old plan; else that time."""
        is_away = self._hours("unforeseen", server).resumed(time) > time
        return self._hours("server", server).resumed(time) if is_away else time

    def next_tended(self, machine: int | None, time: Fraction) -> Fraction:
        """The first moment from a time on at which someone is there who may tend a machine."""
        return self._hours("tended", machine).resumed(time)

    def is_on_duty(self, server: int, start: Fraction, end: Fraction) -> bool:
        """Whether a server works all the time between two times. For one who has left: anyone."""
        return bool(self._hours("server", server).worked(start, end) == end - start)

    def processing_end(
        self, job: Job, machine: int | None, loaded: Fraction, time: Fraction
    ) -> Fraction:
        """When processing of this length ends, with its pauses if the job may pause."""
        if not job.get("pausable") or machine is None:
            return loaded + time
        past = self._hours("past", machine)
        if (done := past.end_of_work(loaded, time)) <= self._now or not self.has_new_machine_shifts:
            return done
        since = max(loaded, self._now)
        return self._hours("machine", machine).end_of_work(since, time - past.worked(loaded, since))

    def first_conflict(
        self, job: Job, plan: PlannedJob, *, any_known: bool = False
    ) -> TimeOff | None:
        """The first unforeseen downtime or machine break that forbids these times of a job.

        With `any_known`, it need not be unforeseen.
        """
        spans, machine = self._spans if any_known else self._unforeseen, plan.machine_name
        met = [first_met(spans["downtime", machine], plan.changeover_start, plan.completion)]
        if not job.get("pausable"):
            met.append(
                first_met(spans["machine_breaks", machine], plan.load_end, plan.processing_end)
            )
        return min(filter(None, met), key=lambda span: span.start, default=None)

    def can_process(self, job: Job, plan: PlannedJob) -> bool:
        """Whether a job that is still to be loaded could be processed as planned."""
        time = time_of(job, "processing", plan.machine_name)
        if time is None or plan.machine is None or self.first_conflict(job, plan, any_known=True):
            return False
        running = self._hours("machine", plan.machine).worked(
            plan.processing_end - time, plan.processing_end
        )
        return bool(job.get("pausable") or running == time)

    def is_newly_stopped(self, plan: PlannedJob) -> bool:
        """Whether an unforeseen machine break meets a job's planned processing."""
        stops = self._unforeseen["machine_breaks", plan.machine_name]
        return bool(first_met(stops, plan.load_end, plan.processing_end))

    def _read_hours(self, kind: str, owner: int | None) -> ExactHours:
        if kind in ("machine", "past"):
            assert owner is not None
            ticks = self._past if kind == "past" else self._ticks
            return ExactHours.of_machine(ticks, owner, self._since)
        ticks = self._new if kind == "unforeseen" else self._ticks

        def off_before(until: int) -> Spans:
            cell = ticks if kind == "unforeseen" else self._written_out(1 << until.bit_length())
            if kind != "tended" and owner in self.new_number:
                return cell.off_duty(self.new_number[owner])
            if kind == "tended" and owner is not None:
                return (
                    cell.off_duty(1)
                    if cell.separate
                    else cell.untended[min(owner, cell.machines - 1)]
                )
            return cell.breaks

        return ExactHours(ticks.tick, off_before)


def first_met(spans: list[TimeOff], start: Fraction, end: Fraction) -> TimeOff | None:
    """The first of the spans that overlaps [start, end)."""
    overlapping = (span for span in spans if span.start < end and start < span.end)
    return next(overlapping, None) if start < end else None


def _by_owner(spans: list[TimeOff]) -> dict[tuple[str, str], list[TimeOff]]:
    groups = defaultdict(list)
    for span in sorted(spans):
        groups[span.argument, span.owner].append(span)
    return groups
