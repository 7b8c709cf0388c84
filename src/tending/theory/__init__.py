"""The paper as running code: guarantees, traces, lemmas, the reduction and worst-case hunts."""

from tending.theory.insertions import Insertion, Operation, Rejection
from tending.theory.profiles import Profile, resource_profile
from tending.theory.ratios import RatioReport, check_ratio
from tending.theory.reduction import Reduction, reduce_three_partition
from tending.theory.theorems import guarantee, guarantees
from tending.theory.traces import Trace, trace
from tending.theory.worst_cases import WorstCase

__all__ = [
    "Insertion",
    "Operation",
    "Profile",
    "RatioReport",
    "Reduction",
    "Rejection",
    "Trace",
    "WorstCase",
    "check_ratio",
    "guarantee",
    "guarantees",
    "reduce_three_partition",
    "resource_profile",
    "trace",
]
