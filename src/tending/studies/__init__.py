"""Work on many instances: seeded families, the sizing of a cell, and studies on any executor."""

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
