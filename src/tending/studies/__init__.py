"""Work on many instances: seeded families, the sizing of a cell, and studies on any executor.

- Sizing begins at `size_cell` in `cell.py`. It solves a row (`rows.py`) for each number of
  machines, and for each of the `additions.py`. `sizing.py` draws the conclusions.
- A study begins at `run_study` in `study.py`. `planning.py` makes its `tasks.py`. These run in
  local processes (`pool.py`) or on an executor (`executors.py`, and `cluster.py` for Dask), and
  `journal.py` saves their records.
- `generators.py` makes instances.
"""

from tending.studies.additions import Addition
from tending.studies.cell import size_cell
from tending.studies.generators import (
    langford_instance,
    ratio_instance,
    three_partition_instance,
    uniform_instance,
)
from tending.studies.rows import CellSize
from tending.studies.sizing import Sizing
from tending.studies.study import run_study
from tending.studies.tasks import HuntCase

__all__ = [
    "Addition",
    "CellSize",
    "HuntCase",
    "Sizing",
    "langford_instance",
    "ratio_instance",
    "run_study",
    "size_cell",
    "three_partition_instance",
    "uniform_instance",
]
