"""What a check returns: both sides of every inequality that a statement makes."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal

Relation = Literal["<=", ">=", "=="]

_IN_THE_PAPER = {
    "lower bounds": "Lemma 2.1",
    "blocking cover": "Lemma 4.1",
    "terminal property": "Lemma 4.2",
    "two-terminal endpoints": "Lemma 5.1",
    "local blocking density": "Lemma 5.2",
    "local minimum-increase density": "Lemma 5.3",
    "minimum-frontier density": "Lemma 5.4",
    "three-machine theorem": "Theorem 5.5",
    "machine waiting": "Lemma 6.2",
    "critical start": "Lemma 6.3",
    "LS theorem": "Theorem 6.4",
    "LPT theorem": "Theorem 7.1",
    "LPT corollary": "Corollary 7.2",
    "LPT remark": "Remark 7.3",
}
"""The paper's number for each check that has one, by the check's name."""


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
        return f"{self.claim} (here {self.left} {self.relation} {self.right}, {self.where})"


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
        title = f"{_IN_THE_PAPER.get(self.name, 'The statement')} ({self.name})"
        if not self.holds:
            return f"{title} FAILS: {self.tightest}"
        if len(self.cases) == 1:
            return f"{title} holds: {self.tightest}"
        return f"{title} holds in all {len(self.cases):,} cases. Tightest: {self.tightest}"
