"""The checks on the arguments that this layer's functions share."""

import math
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real

from tending.model import TendingError, Time, quoted
from tending.solver.driving.options import check_options


@dataclass(frozen=True)
class Limits:
    """The arguments that `solve` and `hunt` share."""

    time_limit: float | None
    seed: int
    max_iterations: int | None


def checked_limits(time_limit: object, seed: object, max_iterations: object) -> Limits:
    """The limits in the one form that records hold, so that 10 and 10.0 are the same study."""
    options = check_options(time_limit, seed, max_iterations, "auto", 1)
    return Limits(
        time_limit=None if math.isinf(options.time_limit) else options.time_limit,
        seed=options.seed,
        max_iterations=None if math.isinf(options.max_iterations) else int(options.max_iterations),
    )


def checked_number(name: str, value: object, way_out: str, below: float = 1e300) -> Time:
    """`value` as a plain number from 0 to under `below`, without noise such as 0.1 + 0.2 has."""
    plain: Time = math.nan
    if isinstance(value, Integral) and not isinstance(value, bool):
        plain = int(value)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        plain = float(f"{float(value):.15g}")
    if not 0 <= plain < below:
        raise TendingError(f"{name}: {quoted(value)} will not do. {way_out}")
    return plain
