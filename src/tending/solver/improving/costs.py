"""What a plan costs in the local search: a smooth stand-in for its tardiness and makespan.

The makespan sees only the last machine, so most good moves would not change it. Here every machine
pays for its end: little if it ends well before a target, and one for each tick beyond the target.
"""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from tending.model import IntArray
from tending.solver.improving.estimates import Estimate, Estimator
from tending.solver.improving.tuning import TUNING

FloatArray = NDArray[np.float64]


@dataclass(frozen=True)
class Costs:
    """The terms of the cost, in the estimator's units.

    Attributes:
        target: The working time by which each machine should end.
        softness: The width of the range around the target in which an end begins to cost.
        busy: The cost of each unit by which a machine ends later, even long before the target.
        ending: The factor on the cost of an end.
        lateness: The cost of a unit of weighted tardiness.
        changeover: The cost of a unit of changeover time, beyond what it adds to its machine.
        end_error: By machine: how much later than estimated it is expected to end.
    """

    target: float
    softness: float
    busy: float
    ending: float
    lateness: float
    changeover: float
    end_error: IntArray

    @classmethod
    def aiming(cls, estimator: Estimator, makespan: int, softness: float, is_tardy: bool) -> Self:
        """Costs that aim just below a makespan. The softness is in job lengths.

        Where servers make the estimates uncertain, the target is lowered by the softness. Where
        the estimates are exact, `busy` shrinks with the softness, so that slow machines are filled
        up too.

        `is_tardy` says whether the tardiness is above its bound. Lowering it then comes first.
        """
        busy = TUNING.busy * (1 if estimator.is_served else softness)
        softness *= estimator.usual_length
        target = float(estimator.worked(estimator.units(makespan))) - 1
        if estimator.is_served:
            target -= softness
        is_exact = not (estimator.is_served or estimator.has_releases)
        changeover = TUNING.changeover if estimator.has_releases else 0.0
        if estimator.is_attended:
            changeover += TUNING.attended_changeover
        mean_weight = float(estimator.weight.take(estimator.item_of[: estimator.ticks.jobs]).mean())
        return cls(
            target=target,
            softness=softness,
            busy=busy,
            ending=TUNING.ending_while_tardy if is_tardy and is_exact else 1,
            lateness=TUNING.lateness / (mean_weight or 1),
            changeover=changeover,
            end_error=np.zeros(estimator.machines, np.int64),
        )

    def of_ends(self, end: Any) -> FloatArray:
        """The cost of ending at each of these working times."""
        beyond = end - self.target
        excess = (beyond + np.sqrt(beyond * beyond + self.softness**2)) / 2
        cost: FloatArray = (excess + self.busy * beyond) * self.ending
        return cost

    def of_rows(self, estimate: Estimate, machine: IntArray | slice = slice(None)) -> FloatArray:
        """The cost of each row of an estimate; by default the rows are the machines in order."""
        ending = self.of_ends(estimate.end + self.end_error[machine])
        others: FloatArray = (
            self.lateness * estimate.tardiness + self.changeover * estimate.changeover_time
        )
        return ending + others
