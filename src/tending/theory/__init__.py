"""The paper as running code: guarantees, traces, lemmas, the reduction and worst-case hunts."""

from tending.theory.families import worst_case_family
from tending.theory.hunting.driver import Hunt, hunt
from tending.theory.insertions import Insertion, Operation, Rejection
from tending.theory.lemmas.blocking import (
    check_blocking_cover,
    check_resource_identity,
    check_terminal_property,
)
from tending.theory.lemmas.checks import Check, Inequality
from tending.theory.lemmas.density import (
    check_blocking_density,
    check_frontier_density,
    check_increase_density,
    check_two_terminal_endpoints,
)
from tending.theory.lemmas.holes import (
    check_lpt_start,
    check_ls_start,
    check_new_holes,
    check_passed_holes,
    check_shortest_jobs,
)
from tending.theory.lemmas.optimum import (
    check_lower_bounds,
    check_lpt_corollary,
    check_lpt_remark,
    check_lpt_theorem,
    check_ls_theorem,
    check_three_machine_theorem,
)
from tending.theory.lemmas.paper import check_paper
from tending.theory.lemmas.unpublished import (
    check_exact_lpt_theorem,
    check_exact_ls_theorem,
    check_improved_lpt_theorem,
    check_improved_ls_theorem,
)
from tending.theory.lemmas.waiting import check_critical_start, check_machine_waiting
from tending.theory.lpt_proof import prove_lpt_ratio
from tending.theory.profiles import Profile, resource_profile
from tending.theory.proofs import Proof, prove_ls_ratio
from tending.theory.ratios import RatioReport, check_ratio
from tending.theory.reduction import Reduction, reduce_three_partition
from tending.theory.theorems import guarantee, guarantees
from tending.theory.traces import Trace, trace
from tending.theory.worst_cases import WorstCase

__all__ = [
    "Check",
    "Hunt",
    "Inequality",
    "Insertion",
    "Operation",
    "Profile",
    "Proof",
    "RatioReport",
    "Reduction",
    "Rejection",
    "Trace",
    "WorstCase",
    "check_blocking_cover",
    "check_blocking_density",
    "check_critical_start",
    "check_exact_lpt_theorem",
    "check_exact_ls_theorem",
    "check_frontier_density",
    "check_improved_lpt_theorem",
    "check_improved_ls_theorem",
    "check_increase_density",
    "check_lower_bounds",
    "check_lpt_corollary",
    "check_lpt_remark",
    "check_lpt_start",
    "check_lpt_theorem",
    "check_ls_start",
    "check_ls_theorem",
    "check_machine_waiting",
    "check_new_holes",
    "check_paper",
    "check_passed_holes",
    "check_ratio",
    "check_resource_identity",
    "check_shortest_jobs",
    "check_terminal_property",
    "check_three_machine_theorem",
    "check_two_terminal_endpoints",
    "guarantee",
    "guarantees",
    "hunt",
    "prove_lpt_ratio",
    "prove_ls_ratio",
    "reduce_three_partition",
    "resource_profile",
    "trace",
    "worst_case_family",
]
