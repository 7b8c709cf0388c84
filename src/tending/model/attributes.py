"""The attributes of an `Instance`: its arguments in the user's unit, worked out when asked for."""

import copy
from collections.abc import Callable
from datetime import datetime
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tending.model.arrays import IntArray, Time, TimeArray, read_only
from tending.model.memory import Memory
from tending.model.reading.arguments import Names
from tending.model.reading.columns import default_name
from tending.model.reading.machines import Machines
from tending.model.reading.work_orders import part_name
from tending.model.scaling import scaled, scaled_array
from tending.model.ticks import UNLIMITED, Ticks

_WHEN_ABSENT = {"max_wait": 0, "due": UNLIMITED, "weight": 1}
"""What every job has if one of these columns of `Ticks` is None."""


class Attributes:
    """The part of `Instance` that only reads. It has an attribute for each argument."""

    _ticks: Ticks
    _machines: Machines
    _given: dict[str, Any]
    """The arguments that `_ticks` cannot give back, in a normal form. Defaults are left out."""

    @property
    def jobs(self) -> int:
        """The number of jobs."""
        return self._ticks.jobs

    @cached_property
    def names(self) -> Names:
        """Each job's name."""
        return self._given.get("names") or tuple(map(default_name, range(self.jobs)))

    @cached_property
    def work_order(self) -> Names:
        """The order that each job is part of."""
        return self._given.get("work_order") or tuple(map(part_name, self.names))

    @property
    def machines(self) -> int:
        """The number of machines."""
        return self._machines.count

    @cached_property
    def machine_names(self) -> Names:
        """Each machine's name, by default M1, M2, ... up to the millionth."""
        return tuple(map(self._machines.name, range(self._machines.distinct)))

    @cached_property
    def processing(self) -> TimeArray:
        """Each job's processing time; the least, if it depends on the machine."""
        return self._ticks.to_user(self._ticks.processing)

    @cached_property
    def processing_by_machine(self) -> tuple[tuple[Time | None, ...] | None, ...] | None:
        """Each job's row of times, or None if it was given one time; None if no job has a row."""
        if "processing" not in self._given:
            return None

        @cache  # Equal rows share one tuple, which may be far longer than what was given.
        def in_full(*entries: tuple[int, Time]) -> tuple[Time | None, ...]:
            return tuple(map(dict(entries).get, range(self._machines.distinct)))

        rows = self._given["processing"]
        return tuple(in_full(*row.items()) if isinstance(row, dict) else None for row in rows)

    @cached_property
    def load(self) -> TimeArray:
        """Each job's loading time."""
        return self._ticks.to_user(self._ticks.load)

    @cached_property
    def unload(self) -> TimeArray:
        """Each job's unloading time."""
        return self._ticks.to_user(self._ticks.unload)

    @cached_property
    def release(self) -> TimeArray:
        """Each job's earliest start."""
        return self._ticks.to_user(self._ticks.release)

    @cached_property
    def max_wait(self) -> TimeArray:
        """How long each finished job may wait; infinity is no limit."""
        return self._limits(self._column("max_wait"))

    @cached_property
    def due(self) -> TimeArray | None:
        """Each job's due date, with infinity for none; None if no job has one."""
        return None if self._ticks.due is None else self._limits(self._ticks.due)

    @cached_property
    def weight(self) -> TimeArray:
        """The cost of each unit of time by which each job is late."""
        return scaled_array(self._column("weight"), self._ticks.weight_step)

    @property
    def servers(self) -> str | int:
        """Either "shared" for one, or "separate", or their number if they are named or several."""
        servers: str | int | Names = self._given.get("servers", "shared")
        return len(servers) if isinstance(servers, tuple) else servers

    @property
    def server_names(self) -> Names:
        """Each server's name. Without names, it is what messages call the server."""
        return self._ticks.server_names

    @cached_property
    def skills(self) -> tuple[tuple[int, ...] | None, ...] | None:
        """Each server's machines by number, or None for all; None if no server is restricted."""
        skills = self._given.get("skills")
        return skills and tuple(map(skills.get, range(len(self.server_names))))

    @cached_property
    def breaks(self) -> tuple[tuple[Time, Time], ...]:
        """The breaks in time order, with those that touch or overlap merged. Shifts add none."""
        return self._spans("breaks")

    @cached_property
    def downtime(self) -> tuple[tuple[int, Time, Time], ...]:
        """Machine number, start and end, sorted and merged."""
        return self._spans("downtime")

    @cached_property
    def absences(self) -> tuple[tuple[int, Time, Time], ...]:
        """Server number, start and end, sorted and merged. Shifts add none."""
        return self._spans("absences")

    @cached_property
    def machine_breaks(self) -> tuple[tuple[int, Time, Time], ...]:
        """Machine number, start and end, sorted and merged. The machines' shifts add none."""
        return self._spans("machine_breaks")

    @cached_property
    def pausable(self) -> NDArray[np.bool_]:
        """Whether each job's processing may pause in its machine's breaks."""
        return np.broadcast_to(np.array(self._given.get("pausable", False), bool), self.jobs)

    @cached_property
    def after(self) -> tuple[tuple[int, ...], ...] | None:
        """Each job's predecessors by number; None if no job has any."""
        if (routes := self._ticks.routes) is None:
            return None
        return tuple(map(routes.batches.__getitem__, routes.awaits.tolist()))

    @cached_property
    def lag(self) -> TimeArray:
        """The least time from the unload of each job's predecessors to its load."""
        is_whole = self._ticks.tick.denominator == 1
        lag = np.array(self._given.get("lag", 0), np.int64 if is_whole else np.float64)
        return np.broadcast_to(lag, self.jobs)

    @property
    def eligible(self) -> tuple[tuple[int, ...] | None, ...] | None:
        """Each job's machines by number, or None for all; None if no job is restricted."""
        return self._given.get("eligible")

    @property
    def family(self) -> Names | None:
        """Each job's family, if they have any."""
        return self._given.get("family")

    @property
    def changeover(self) -> Time | dict[str, Any]:
        """One time, `{to: time}` or `{from: {to: time}}`. A dict is a copy."""
        changeover: Time | dict[str, Any] = self._given.get("changeover", 0)
        return copy.deepcopy(changeover)

    @cached_property
    def mounted(self) -> tuple[str | None, ...] | None:
        """The family that each machine is set up for; None if none is known."""
        mounted = self._given.get("mounted")
        return mounted and tuple(map(mounted.get, range(self._machines.distinct)))

    @property
    def attended_changeover(self) -> bool:
        """Whether a changeover needs a server."""
        return bool(self._given.get("attended_changeover", True))

    @property
    def travel(self) -> Time | tuple[tuple[Time, ...], ...]:
        """One time, or the matrix with each trip as quick as any detour."""
        travel: Time | tuple[tuple[Time, ...], ...] = self._given.get("travel", 0)
        return travel

    @property
    def resolution(self) -> Time | None:
        """The step to which the times were rounded, if any."""
        return scaled(1, step) if (step := self._given.get("resolution")) else None

    @property
    def unit(self) -> str | None:
        """The label of the unit of time, if any."""
        return self._given.get("unit")

    @property
    def starts_at(self) -> datetime | None:
        """The date and time of time 0, if any."""
        return self._given.get("starts_at")

    @property
    def shifts(self) -> str | dict[str, str | None] | None:
        """The servers' weekly hours, if any: one text for all, or a new dict by name."""
        return self._hours("shifts", self.server_names.__getitem__)

    @property
    def machine_shifts(self) -> str | dict[str, str | None] | None:
        """The weekly hours in which machines process, if any: one text, or a new dict by name."""
        return self._hours("machine_shifts", self._machines.name)

    @property
    def now(self) -> Time:
        """The time before which nothing new begins."""
        return self._ticks.to_user(self._ticks.now)

    @property
    def started(self) -> dict[str, tuple[Any, ...]] | None:
        """The machine number and the start of each job under way, by name, in a new dict."""
        return copy.copy(self._given.get("started"))

    @property
    def memory(self) -> Memory:
        """What is finished, the events so far, and where the servers are, as named tuples."""
        memory: Memory = self._given.get("memory", ())
        return memory

    def _hours(
        self, argument: str, name: Callable[[int], str]
    ) -> str | dict[str, str | None] | None:
        hours: str | dict[int, str | None] | None = self._given.get(argument)
        return {name(k): text for k, text in hours.items()} if isinstance(hours, dict) else hours

    def _spans(self, argument: str) -> tuple[Any, ...]:
        rows = self._given.get(argument, ())
        # The times are kept as Fractions where floats would lose digits.
        if rows and isinstance(rows[0][-1], Fraction):
            return tuple((*owner, float(start), float(end)) for *owner, start, end in rows)
        return tuple(rows)

    def _column(self, name: str) -> IntArray:
        column: IntArray | None = getattr(self._ticks, name)
        return np.broadcast_to(_WHEN_ABSENT[name], self.jobs) if column is None else column

    def _limits(self, column: IntArray) -> TimeArray:
        absent = column == UNLIMITED
        times = self._ticks.to_user(np.where(absent, 0, column))
        return read_only(np.where(absent, np.inf, times)) if absent.any() else times
