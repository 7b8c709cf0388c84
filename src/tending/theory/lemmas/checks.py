"""What a check returns: both sides of every inequality that a statement makes."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

from tending.model import counted

Relation = Literal["<=", ">=", "=="]


@dataclass(frozen=True)
class Inequality:
    """One comparison, exact, with times counted in server slots.

    Attributes:
        claim: What is compared, in the paper's letters.
        where: The job, prefix or machine that it is about.
    """

    left: int | Fraction
    relation: Relation
    right: int | Fraction
    claim: str
    where: str

    @property
    def slack(self) -> int | Fraction:
        """The room to spare: 0 if the sides are equal, negative if the claim is false."""
        excess = self.left - self.right
        if self.relation == "==":
            return min(excess, -excess)
        return excess if self.relation == ">=" else -excess

    @property
    def holds(self) -> bool:
        """Whether the claim is true."""
        return self.slack >= 0

    def __str__(self) -> str:
        return f"{self.claim} reads {self.left} {self.relation} {self.right}, {self.where}"


@dataclass(frozen=True, repr=False)
class Check:
    """One lemma or theorem, evaluated on one instance.

    Attributes:
        name: The statement.
        cases: An inequality for each insertion, prefix or machine that the statement is about.
    """

    name: str
    cases: tuple[Inequality, ...]

    @cached_property
    def tightest(self) -> Inequality:
        """The case with the least slack; of several, the one with the largest right side."""
        return min(self.cases, key=lambda case: (case.slack, -case.right))

    @property
    def left(self) -> int | Fraction:
        """The left side of the tightest case."""
        return self.tightest.left

    @property
    def right(self) -> int | Fraction:
        """The right side of the tightest case."""
        return self.tightest.right

    @property
    def holds(self) -> bool:
        """Whether every case holds."""
        return self.tightest.holds

    def __bool__(self) -> bool:
        # Otherwise `assert check_something(instance)` would pass whatever the check found.
        return self.holds

    def __repr__(self) -> str:
        return f"<Check: {self}>"

    def __str__(self) -> str:
        verdict = f"holds in {counted(len(self.cases), 'case')}" if self.holds else "FAILS"
        return f"{self.name} {verdict}: {self.tightest}"
