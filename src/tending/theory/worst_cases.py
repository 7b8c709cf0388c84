"""A list on which a rule does badly, with the schedule that certifies it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from tending.model import (
    Feature,
    Instance,
    Schedule,
    TendingError,
    counted,
    format_time,
    makespan_ticks,
    quoted,
    summary,
    ticks_of,
    violations,
)
from tending.theory.arguments import check_covered, checked_rule, rule_schedule
from tending.theory.ratios import format_ratio
from tending.theory.theorems import guarantee

_FIELDS = ("rule", "machines", "processing", "witness_start")
_PRINTED_JOBS = 16


@dataclass(frozen=True, repr=False)
class WorstCase:
    """A proof that a rule's worst-case ratio is at least `ratio`.

    The optimum is no longer than the witness, so the witness need only be feasible. That is
    checked when the object is made, and the ratio is always computed, never stored.

    Attributes:
        rule: "ls" or "lpt".
        witness: A feasible schedule of a unit instance whose jobs are in list order.

    >>> witness = Schedule(Instance([2, 1, 1], machines=2), start=[1, 0, 3])
    >>> WorstCase("lpt", witness).ratio
    Fraction(4, 3)
    """

    rule: str
    witness: Schedule

    def __post_init__(self) -> None:
        object.__setattr__(self, "rule", checked_rule(self.rule))
        if found := violations(self.witness):
            raise TendingError(f"witness: it is infeasible. {found[0]} Repair it first.")
        ticks = ticks_of(self.instance)
        way_out = (
            "Give at least one job, whole processing times from 1 up, and no other arguments "
            "than the machines."
        )
        claim = "worst cases cover the unit model only"
        check_covered(self.instance, Feature.NONE, claim, way_out, "witness")
        if not (ticks.jobs and ticks.tick == 1):
            raise TendingError(f"witness: its instance is not in the unit model. {way_out}")

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "WorstCase":
        """Read what `record` writes, and check it."""
        for field in _FIELDS:
            if not isinstance(record, Mapping) or field not in record:
                raise TendingError(
                    f'record: {quoted(record)} has no "{field}". Give {", ".join(_FIELDS)}.'
                )
        instance = Instance(record["processing"], machines=record["machines"])
        return cls(record["rule"], Schedule(instance, record["witness_start"]))

    @property
    def instance(self) -> Instance:
        """The jobs, in list order."""
        return self.witness.instance

    @cached_property
    def schedule(self) -> Schedule:
        """The rule's schedule."""
        return rule_schedule(self.instance, self.rule)

    @cached_property
    def ratio(self) -> Fraction:
        """The rule's makespan over the witness's."""
        return makespan_ticks(self.schedule) / makespan_ticks(self.witness)

    def record(self) -> dict[str, Any]:
        """The `rule`, `machines`, `processing` and `witness_start`, ready for JSON."""
        processing, start = self.instance.processing.tolist(), self.witness.start.tolist()
        values = self.rule, self.instance.machines, processing, start
        return dict(zip(_FIELDS, values, strict=True))

    def __repr__(self) -> str:
        return f"<WorstCase: {self._headline()}>"

    def __str__(self) -> str:
        instance = self.instance
        times = list(map(str, instance.processing.tolist()))
        if len(times) > _PRINTED_JOBS:
            times[_PRINTED_JOBS - 3 : -2] = ["..."]
        rows = {
            "list": f"{', '.join(times)} ({counted(instance.jobs, 'job')})",
            "makespan": format_time(self.schedule.makespan),
            "witness": format_time(self.witness.makespan),
        }
        if proven := guarantee(self.rule, instance.machines, instance.jobs):
            rows["guarantee"] = format_ratio(proven)
        return summary(self._headline(), rows)

    def _headline(self) -> str:
        machines = counted(self.instance.machines, "machine")
        return f"{self.rule.upper()} on {machines}, ratio at least {format_ratio(self.ratio)}"
