"""LS makespans of many small unit instances at once."""

import numpy as np

from tending.engine.rules import insert
from tending.model import Instance, IntArray, ticks_of


def batch_makespans(processing: IntArray, machines: int) -> IntArray:
    """The LS makespan of each row; 0 stands for no job."""
    result = []
    for row in np.asarray(processing):
        ticks = ticks_of(Instance(row[row > 0], machines=machines))
        result.append((insert(ticks)[0] + ticks.length).max(initial=0))
    return np.array(result, dtype=np.int64)
