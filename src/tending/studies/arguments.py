"""The check on the fractional numbers that generators and sizing take."""

import math
from decimal import Decimal
from numbers import Integral, Real

from tending.model import TendingError, Time, quoted


def number(name: str, value: object, way_out: str, below: float = 1e300) -> Time:
    """`value` as a plain number from 0 to under `below`, without noise such as 0.1 + 0.2 has."""
    plain: Time = math.nan
    if isinstance(value, Integral) and not isinstance(value, bool):
        plain = int(value)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        plain = float(f"{float(value):.15g}")
    if not 0 <= plain < below:
        raise TendingError(f"{name}: {quoted(value)} will not do. {way_out}")
    return plain
