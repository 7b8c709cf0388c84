"""The arguments of `Instance` while a file is being read, and the groups that they fall into."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from tending.model import TIMES_OFF

Arguments: TypeAlias = Mapping[str, Any]
"""Arguments of `Instance` by name. Parameters of this type are named after their origin.

`given` are the user's keywords, `own` come from the file, and `inherited` from an earlier plan.
Each of these overrides the next. `known` are all that have been read so far, from any origin.
"""

CELL_ARGUMENTS = (
    *("machines", "servers", "breaks", "mounted", "attended_changeover", "changeover", "travel"),
    *("downtime", "starts_at", "shifts", "now", "date_order", "resolution", "unit"),
    *("skills", "absences", "machine_shifts", "machine_breaks"),
)
"""The arguments that are not about any one job."""

POINTS = ("release", "due", *TIMES_OFF, "now", "started", "memory")
"""The arguments that hold points in time, which may be dates."""

_DURATIONS = ("load", "unload", "resolution", "max_wait", "changeover", "travel", "lag", "freeze")
TIMED = (*POINTS, *_DURATIONS)
"""All arguments that hold times, except `processing`."""

# The readers pass these on beside the arguments. They are removed before `Instance` is called.
WORK_CENTRES = "work centres"
"""The key for the names of each work centre's machines."""
CHANGEOVER_COLUMN = "changeover column"
"""The key for the job list's changeovers, while a table of changeovers is still unread."""
JOB_ROWS = "rows of jobs"
"""The key for each job's row, so that an error about a circle of jobs can name their rows."""


_MOST_NAMES = 10_000


def is_set(value: Any) -> bool:
    """Whether a value is neither empty nor 0. Unlike `bool`, it takes arrays and data frames."""
    return len(value) > 0 if getattr(value, "shape", None) else bool(value)


def keeping_names(given: Arguments, own: Arguments) -> dict[str, Any]:
    """The keywords, with a count of machines or servers turned into the names that the file has.

    >>> keeping_names({"machines": 3}, {"machines": ["Saw", "Mill"]})
    {'machines': ['Saw', 'Mill', 'M3']}
    """
    found = dict(given)
    for key, prefix in ("machines", "M"), ("servers", "server "):
        count, names = given.get(key), own.get(key)
        if type(count) is int and isinstance(names, list | tuple) and 0 < count <= _MOST_NAMES:
            added = (f"{prefix}{number + 1}" for number in range(len(names), count))
            found[key] = [*names[:count], *added]
    return found
