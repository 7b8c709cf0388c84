"""A job for which there is no room, found in ticks and reported in the user's words."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

from tending.model.errors import TendingError
from tending.model.instance import Instance, job_name, ticks_of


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
        raise TendingError(f'Job "{name}" {_fits_no_shift(instance, misfit.job)}') from None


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
