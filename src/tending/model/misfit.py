"""A job for which there is no room, found in ticks and reported in the user's words."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from math import inf

from tending.model.calendar.spans import Spans
from tending.model.errors import TendingError
from tending.model.instance import Instance, clock_of, job_name, machines_of, ticks_of
from tending.model.reading.started import BEGIN_AGAIN


class MisfitError(TendingError):
    """There is no room for the job with this number."""

    def __init__(self, job: int) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        return f"There is no room for job {self.job}."


@contextmanager
def naming_misfits(instance: Instance) -> Iterator[None]:
    """Turn a `MisfitError` into an error that names the job, the reason and the way out."""
    try:
        yield
    except MisfitError as misfit:
        name = job_name(instance, misfit.job)
        reason = _finds_nobody(instance, misfit.job) or _fits_no_shift(instance, misfit.job)
        raise TendingError(f'Job "{name}" {reason}') from None


def _finds_nobody(instance: Instance, job: int) -> str | None:
    """Why there is no room for a started job; None for any other job."""
    ticks = ticks_of(instance)
    if not (state := next((each for each in ticks.started if each.job == job), None)):
        return None
    return (
        f"is under way on {machines_of(instance).name(state.machine)} and is finished at "
        f"{clock_of(instance).text(ticks.to_user(state.done))}, but no way was found to have a "
        "server there in time, between the breaks, the downtime and the other jobs under way. "
        f"Let it wait with max_wait (None is no limit). {BEGIN_AGAIN}"
    )


def _fits_no_shift(instance: Instance, job: int) -> str:
    """Why a job fits no shift: a part of it is too long, or else its parts do not fit together."""
    ticks = ticks_of(instance)
    change = ticks.changeovers
    assert ticks.weekly is not None
    weeks = 3 * ticks.weekly.week
    cell = replace(ticks, weekly=ticks.weekly.without_holidays()).written_out(weeks)
    extras = ticks.choices_of(job) or dict.fromkeys(range(ticks.machines), 0)

    def longest_shift(off: Spans) -> float:
        return max((after[0] - before[1] for before, after in pairwise(off)), default=inf)

    def finds_no_server(size: int, is_unload: bool) -> bool:
        able = ticks.servers_for(extras, is_unload)
        return all(size > longest_shift(cell.off_duty(server)) for server in able)

    setup = int(change.dearest[change.family[job]]) if change and change.attended else 0
    operations = {"load": ticks.load[job], "unload": ticks.unload[job]}
    operations["changeover and load"] = setup + ticks.load[job]
    for name, time in operations.items():
        if time and finds_no_server(int(time), name == "unload"):
            whose = "" if ticks.has_alike_servers else " of a server who may tend its machine"
            return (
                f"fits no shift: its {name} would take longer than any{whose}, so no max_wait can "
                "help. Shorten that, or lengthen a shift."
            )
    if cell.machine_breaks and not instance.pausable[job]:
        times = {machine: ticks.processing[job] + extra for machine, extra in extras.items()}
        if all(time > longest_shift(cell.stops(machine)) for machine, time in times.items()):
            return (
                "fits no machine's hours: its processing takes longer than a machine runs without "
                "a stop. Make it pausable, or lengthen the machine's shift."
            )
    if cell.machine_breaks:
        return (
            "fits no shift: whenever a server could load it, its machine would stop too soon, or "
            "nobody would be there to unload it in time. Make it pausable, let it wait on its "
            "machine with max_wait (None is no limit), or lengthen a shift."
        )
    return (
        "fits no shift: whenever it is loaded, nobody is there to unload it in time. "
        "Let it wait on its machine with max_wait (None is no limit), or lengthen a shift."
    )
