"""List scheduling (LS, LPT and EDD), and the decoder that times given sequences of jobs."""

from tending.engine.batch import batch_makespans
from tending.engine.decoder import (
    UNPLANNED,
    DeadlockError,
    Decoded,
    Decoder,
    Sequences,
    Turns,
    common_prefix,
    decode,
    sequences_of,
    untangled,
)
from tending.engine.insertion import AbandonedError, edd_order, insert, lpt_order
from tending.engine.left_shift import shifted_left
from tending.engine.rules import edd_schedule, list_schedule, lpt_schedule
from tending.engine.steps import finished

__all__ = [
    "UNPLANNED",
    "AbandonedError",
    "DeadlockError",
    "Decoded",
    "Decoder",
    "Sequences",
    "Turns",
    "batch_makespans",
    "common_prefix",
    "decode",
    "edd_order",
    "edd_schedule",
    "finished",
    "insert",
    "list_schedule",
    "lpt_order",
    "lpt_schedule",
    "sequences_of",
    "shifted_left",
    "untangled",
]
