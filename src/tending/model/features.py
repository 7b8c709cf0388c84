"""The ways in which a cell differs from the paper's, and what a piece of code assumes of them."""

from dataclasses import dataclass
from enum import Flag, auto


class Feature(Flag):
    """A set of differences from the paper's unit model, which has `NONE`."""

    NONE = 0
    ANY_TIMES = auto()
    """A load or an unload takes other than one tick, or a job has no processing."""
    RELEASES = auto()
    BREAKS = auto()
    SEPARATE_SERVERS = auto()
    WAITING = auto()
    """A finished job may stay on its machine."""
    CREW = auto()
    """There are several servers, each of which can both load and unload."""
    ELIGIBILITY = auto()
    MACHINE_TIMES = auto()
    CHANGEOVERS = auto()
    TRAVEL = auto()
    DOWNTIME = auto()
    DUE_DATES = auto()
    STARTED = auto()
    """The plan begins at `now`, or with jobs under way. No scope names it: see `Outlook`."""
    PINNED = auto()
    """Some jobs must start at their release, which only removes schedules."""
    ABSENCES = auto()
    """Some server is off while another works."""
    SKILLS = auto()
    MACHINE_BREAKS = auto()
    """Some machine stops processing at times. A job that may not pause must avoid them."""
    PAUSES = auto()
    """Some jobs pause in their machine's breaks, and so take longer."""
    ROUTES = auto()

    @property
    def words(self) -> list[str]:
        """Each of these features as a message names it."""
        return [_WORDS[feature] for feature in self]


_WORDS = {
    Feature.ANY_TIMES: "other times than the unit model's",
    Feature.RELEASES: "releases",
    Feature.BREAKS: "breaks",
    Feature.SEPARATE_SERVERS: "separate servers",
    Feature.WAITING: "waiting (max_wait)",
    Feature.CREW: "several servers",
    Feature.ELIGIBILITY: "eligible machines",
    Feature.MACHINE_TIMES: "processing times by machine",
    Feature.CHANGEOVERS: "changeovers",
    Feature.TRAVEL: "travel",
    Feature.DOWNTIME: "downtime",
    Feature.DUE_DATES: "due dates",
    Feature.STARTED: "a later beginning (now) or started jobs",
    Feature.PINNED: "jobs with fixed starts",
    Feature.ABSENCES: "servers with hours of their own",
    Feature.SKILLS: "skills",
    Feature.MACHINE_BREAKS: "machine hours",
    Feature.PAUSES: "pausable jobs",
    Feature.ROUTES: "routes (after)",
}


RIGID = Feature.ANY_TIMES | Feature.RELEASES | Feature.BREAKS | Feature.SEPARATE_SERVERS
"""The rigid cell: the machines are alike and no job waits, so the starts settle a schedule."""

FREEDOMS = Feature.WAITING | Feature.CREW
"""The features that only add schedules."""

OBSTACLES = Feature.ELIGIBILITY | Feature.CHANGEOVERS | Feature.TRAVEL | Feature.DOWNTIME
"""The features that only remove schedules.

Times by machine are not among them. Without them a job has its least time, and where it may not
wait, a shorter job can be harder to fit. Only a bound that allows waiting may ignore them.
"""

REAL = RIGID | FREEDOMS | OBSTACLES | Feature.MACHINE_TIMES | Feature.DUE_DATES
"""The features of a real cell. Add none here: every scope with `REAL` would claim it."""

SHOP_OBSTACLES = Feature.ABSENCES | Feature.SKILLS | Feature.MACHINE_BREAKS | Feature.ROUTES
"""The features of a shop that only remove schedules.

Pauses are not among them. Like a slow machine, they may be ignored only where waiting is allowed.
"""

SHOP = REAL | SHOP_OBSTACLES | Feature.PAUSES
"""A real cell with people, machine hours and routes."""


@dataclass(frozen=True)
class Scope:
    """What a bound, a tightening or a search method assumes of a cell.

    The code is shown the cell without the features that it does not model. This class alone
    decides whether its results hold in the whole cell. A feature that is named nowhere switches the
    code off, so a new one can never make an old proof false.

    Attributes:
        models: The features that the code takes into account.
        bounds_despite: Others that only remove schedules, so that its bounds stay true.
        offers_despite: Others that only add schedules, so that its schedules stay feasible.
    """

    models: Feature
    bounds_despite: Feature = Feature.NONE
    offers_despite: Feature = Feature.NONE

    def may_bound(self, cell: Feature) -> bool:
        """Whether its lower bounds hold in a cell with these features."""
        return cell in self.models | self.bounds_despite

    def may_offer(self, cell: Feature) -> bool:
        """Whether its schedules are feasible in a cell with these features."""
        return cell in self.models | self.offers_despite
