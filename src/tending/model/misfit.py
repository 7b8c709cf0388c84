"""A job for which there is no room, found in ticks and reported in the user's words."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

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
    ticks, change = ticks_of(instance), ticks_of(instance).changeovers
    assert ticks.rota is not None
    off = ticks.rota.breaks_before(max(ticks.rota.breaks, default=(0, 0))[1] + 3 * ticks.rota.week)
    longest = max(after[0] - before[1] for before, after in pairwise(off))
    setup = int(change.dearest[change.family[job]]) if change and change.attended else 0
    operations = {"load": ticks.load[job], "unload": ticks.unload[job]}
    operations["changeover and load"] = setup + ticks.load[job]
    for name, time in operations.items():
        if time > longest:
            return (
                f"fits no shift: its {name} would take longer than any, so no max_wait can help. "
                "Shorten that, or lengthen a shift."
            )
    return (
        "fits no shift: whenever it is loaded, nobody is there to unload it in time. "
        "Let it wait on its machine with max_wait (None is no limit), or lengthen a shift."
    )
