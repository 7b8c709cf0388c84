"""Where a plan stands at some time: which jobs are finished, and which are on the machines."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from tending.model import (
    Instance,
    Schedule,
    TendingError,
    arguments_of,
    clock_of,
    counted,
    is_single,
    machines_of,
    notify,
    quoted,
    read_point,
    solution_of,
    ticks_of,
    units_per_hour,
)


class Planned(NamedTuple):
    """A job of the old plan, with exact times on the changed instance's clock.

    Attributes:
        machine: Its number in the changed instance; None if the machine is gone.
        taken: The start of its changeover.
        done: The end of its processing.
    """

    machine_name: str
    machine: int | None
    family: str | None
    load_server: int
    unload_server: int
    taken: Fraction
    start: Fraction
    done: Fraction
    unload_start: Fraction
    completion: Fraction


def planned_jobs(schedule: Schedule, changed: Instance) -> dict[str, Planned]:
    """Each job of a schedule by its name, as an instance with other jobs or machines sees it."""
    ticks_of(changed)  # Refuses anything but an Instance.
    old, solution = schedule.instance, solution_of(schedule).on(ticks_of(schedule.instance))
    offset, ratio = _conversion(old, changed)
    step = solution.ticks.tick * ratio
    names = list(map(machines_of(old).name, solution.machine.tolist()))
    number = {name: _number_of(changed, name) for name in set(names)}
    times = [solution.changeover_start, solution.start, solution.processing_end]
    times += [solution.unload_start, solution.completion]
    columns: list[Any] = [names, map(number.get, names), old.family or [None] * old.jobs]
    columns += [servers.tolist() for servers in solution.server]
    columns += [[offset + step * count for count in column.tolist()] for column in times]
    return dict(zip(old.names, map(Planned._make, zip(*columns, strict=True)), strict=True))


def remainder(
    old: Instance, planned: dict[str, Planned], changed: Instance, now: Any, redo: Any
) -> Instance:
    """The changed instance without the finished jobs, and with `now`, `started` and `mounted`."""
    offset, ratio = _conversion(old, changed)
    since = offset + ratio * ticks_of(old).now * ticks_of(old).tick
    now = read_point(now, "now", changed, after=max(since, Fraction(0)))
    if now < since:
        earlier, later = (clock_of(changed).text(float(time)) for time in (now, since))
        raise TendingError(
            f"now: {earlier} is before the plan begins, at {later}. Give a later one."
        )
    floor = _Floor(old, planned, changed, now, _read_redo(redo, changed))
    arguments = arguments_of(changed)
    rows = zip(changed.names, arguments["processing"], strict=True)
    left = {name: row for name, row in rows if name not in floor.finished}
    if old.now and (added := [name for name in left if name not in planned]):
        notify(
            f'{counted(len(added), "job")} not in the old plan, like "{added[0]}", will be made. '
            "If any was finished before that plan began, remove it from the jobs."
        )
    table = changed.changeover
    by_pair = isinstance(table, dict) and any(isinstance(row, dict) for row in table.values())
    known = {*(changed.family or ()), *(table if isinstance(table, dict) else ())}
    mounted = arguments.get("mounted", {}) | floor.mounted if changed.family and left else {}
    mounted = {machine: name for machine, name in mounted.items() if name in known or not by_pair}
    return changed.replace(processing=left, now=now, started=floor.started, mounted=mounted or None)


class _Floor:
    """What has happened by `now`, if the plan was followed as far as the changes allow.

    Attributes:
        mounted: The family of each machine of which the old plan knows better than the new list.
    """

    def __init__(
        self,
        old: Instance,
        planned: dict[str, Planned],
        changed: Instance,
        now: Fraction,
        redo: set[str],
    ) -> None:
        self._ticks, self._now, self._redo = ticks_of(changed), now, redo
        self._job = {name: job for job, name in enumerate(changed.names)}
        # Jobs that were on the machines at an earlier replanning are no news.
        typed = arguments_of(changed).get("started", {})
        stale = arguments_of(old).get("started", {})
        self._typed = {x: at for x, at in typed.items() if at != stale.get(x) and x not in redo}
        self.finished: set[str] = set()
        self.started: dict[str, tuple[Any, ...]] = dict(self._typed)
        self.mounted: dict[int, str | None] = {}
        for machine, family in arguments_of(old).get("mounted", {}).items():
            number = _number_of(changed, machines_of(old).name(machine))
            if number is not None and (old.now or changed.mounted is None):
                self.mounted[number] = family
        lines = defaultdict(list)
        for name, each in sorted(planned.items(), key=lambda pair: pair[1].start):
            if each.taken < now or name in stale:
                lines[each.machine_name].append((name, each))
        for line in lines.values():
            for name, each in line:
                if not self._follow(name, each):
                    break

    def _follow(self, name: str, planned: Planned) -> bool:
        """Note a job that should have begun, and say whether its machine has got past it."""
        now, tick, machine = self._now, self._ticks.tick, planned.machine
        outages = self._ticks.outages.get(-1 if machine is None else machine, ())
        broke = min((down * tick for down, up in outages if up * tick > now), default=now)
        if planned.taken >= broke < now or name in self._typed:
            return False
        if machine is not None:
            self.mounted[machine] = planned.family if planned.start <= now else None
        left = planned.completion <= min(now, broke)
        if name not in self._job or name in self._redo:
            return left
        if planned.start >= now and self._cannot_load(self._job[name], planned):
            return False
        done, unload = self._times(self._job[name], planned)
        if (left and (done <= planned.done or done + unload <= now)) or (
            not unload and done <= now
        ):
            self.finished.add(name)
            return True
        if machine is None:
            raise TendingError(
                f'Job "{name}" is under way on {planned.machine_name}, which is no longer among '
                "the machines. Keep the machine, or replan with the job in redo."
            )
        if all(at[0] != machine for at in self._typed.values()):
            unloading = done <= planned.unload_start < now < planned.unload_start + unload
            self.started[name] = machine, planned.start, *[planned.unload_start] * unloading
        return False

    def _cannot_load(self, job: int, planned: Planned) -> bool:
        """Whether a changeover that needs no server now leads up to a load in a break."""
        ticks, begin = self._ticks, planned.start / self._ticks.tick
        if not (ticks.changeovers and not ticks.changeovers.attended and ticks.load[job]):
            return False
        end = begin + int(ticks.load[job])
        return any(a < end and b > begin for a, b in ticks.breaks_before(math.ceil(end)))

    def _times(self, job: int, planned: Planned) -> tuple[Fraction, Fraction]:
        """When a job's processing ends by its changed times, and how long its unload takes."""
        ticks = self._ticks
        row = ticks.choices.rows[ticks.choices.row[job]] if ticks.choices else {}
        extra = 0 if planned.machine is None else row.get(planned.machine, 0)
        lead = int(ticks.load[job] + ticks.processing[job]) + extra
        return planned.start + lead * ticks.tick, int(ticks.unload[job]) * ticks.tick


def _number_of(instance: Instance, name: str) -> int | None:
    machines = machines_of(instance)
    try:
        number = machines.number(name, "machine")
    except TendingError:
        return None
    return number if machines.name(number) == name else None


def _conversion(old: Instance, new: Instance) -> tuple[Fraction, Fraction]:
    """The old time 0 on the new clock, and the old unit in the new."""
    ratio, offset = Fraction(1), Fraction(0)
    if units_per_hour(old.unit) and units_per_hour(new.unit):
        ratio = Fraction(*(clock_of(each).microseconds("unit") for each in (old, new)))
    elif old.unit and new.unit and old.unit != new.unit:
        raise TendingError(
            f'unit: the plan is in "{old.unit}" and the jobs are in "{new.unit}". Give one unit.'
        )
    if old.starts_at and new.starts_at:
        offset = clock_of(new).read(old.starts_at, "the plan's starts_at")
    return offset, ratio


def _read_redo(redo: Iterable[object], changed: Instance) -> set[str]:
    names = set(map(str, [redo] if is_single(redo) else redo)) if redo is not None else set()
    for name in sorted(names.difference(changed.names)):
        raise TendingError(f"redo: no job is called {quoted(name)}. Give the names of jobs.")
    return names
