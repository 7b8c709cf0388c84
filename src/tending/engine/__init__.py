"""List scheduling: LS and LPT, exact to their definition in every case of the model."""

from tending.engine.batch import batch_makespans
from tending.engine.insertion import insert, lpt_order
from tending.engine.rules import list_schedule, lpt_schedule

__all__ = ["batch_makespans", "insert", "list_schedule", "lpt_order", "lpt_schedule"]
