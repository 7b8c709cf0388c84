"""List scheduling: LS, LPT and EDD, exact to their definition in every case of the model."""

from tending.engine.batch import batch_makespans
from tending.engine.insertion import AbandonedError, edd_order, insert, lpt_order
from tending.engine.real import Floor
from tending.engine.rules import edd_schedule, list_schedule, lpt_schedule
from tending.engine.shifting import shift

__all__ = [
    "AbandonedError",
    "Floor",
    "batch_makespans",
    "edd_order",
    "edd_schedule",
    "insert",
    "list_schedule",
    "lpt_order",
    "lpt_schedule",
    "shift",
]
