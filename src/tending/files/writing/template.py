"""A small shop's week, as a workbook that explains itself."""

from datetime import date, datetime

from tending.files.tables.vocabulary import HELP_SHEET
from tending.files.writing.grids import Grid
from tending.files.writing.instance_sheets import marked

_JOBS = Grid(
    [
        *("part", "quantity", "done", "processing (min)", "load (min)", "unload (min)", "machines"),
        *("family", "release", "due", "weight"),
    ],
    [
        (
            "Pump housing",
            4,
            None,
            210,
            12,
            8,
            "Mill 1, Mill 2",
            "Housing",
            None,
            date(2026, 3, 4),
            3,
        ),
        ("Gear case", 3, None, 160, 10, 6, "Mill 1, Mill 2", "Housing", None, date(2026, 3, 5), 1),
        ("Bracket", 6, None, 45, 4, 3, "Mill 2", "Plate", None, date(2026, 3, 3), 1),
        ("Drive shaft", 5, None, 95, 6, 4, "Lathe", "Bar", None, date(2026, 3, 4), 2),
        ("Flange", 6, None, 55, 5, 3, None, "Plate", datetime(2026, 3, 3, 8, 0), None, None),
    ],
)
_SETTINGS = [
    ("starts at", datetime(2026, 3, 2, 6, 0), "When the plan begins."),
    ("servers", 1, "How many operators or robots load and unload, or: separate."),
    ("time unit", "min", "Of the result, and of numbers with no unit: s, min, h or d."),
    ("max wait", "unlimited", "How long a finished job may stay on its machine: 0, 30 min, ..."),
    ("attended changeover", "yes", "Whether a changeover needs an operator."),
    ("now", None, "Nothing new begins before this. Fill it in if jobs are running."),
    ("tolerance", "2%", "A new plan may be this much worse than the best, to move fewer jobs."),
    ("freeze", None, "A new plan keeps the order of the jobs that start this soon: 2 h, ..."),
    ("format version", 2, "Leave this as it is."),
]
_CELL = {
    "Settings": Grid(["setting", "value", "meaning"], _SETTINGS),
    "Machines": Grid(
        ["machine", "mounted"], [("Mill 1", "Housing"), ("Mill 2", None), ("Lathe", "Bar")]
    ),
    "Changeovers": Grid(
        ["from \\ to (min)", "Housing", "Plate", "Bar"],
        [("Housing", None, 25, 40), ("Plate", 35, None, 30), ("Bar", 45, 20, None)],
    ),
    "Travel": Grid(
        ["from \\ to (min)", "Mill 1", "Mill 2", "Lathe"],
        [("Mill 1", None, 1, 2), ("Mill 2", 1, None, 2), ("Lathe", 2, 2, None)],
    ),
    "Shifts": Grid(
        ["days", "hours"], [("Mon-Fri", "06:00-12:00 12:30-14:30"), ("Sat", "06:00-12:00")]
    ),
    "Downtime": Grid(
        ["machine", "from", "to"],
        [("Mill 2", datetime(2026, 3, 3, 10, 0), datetime(2026, 3, 3, 12, 0))],
    ),
}
_HELP = [
    ("To plan", "Type your own jobs over these, and run: tending solve THIS.xlsx -o plan.xlsx"),
    ("To replan", 'Update the jobs, and run: tending replan plan.xlsx THIS.xlsx --now "Tue 10:15"'),
    ("", "Delete any column or sheet that you do not need. Only processing is required."),
    ("Jobs", "One row a part. Each piece is a job, and each time is for one piece."),
    ("Jobs: quantity", "The number ordered. Keep it as it is while the pieces are made."),
    ("Jobs: done", "How many of them are finished. Empty means as the last plan supposes."),
    (
        "Jobs: processing",
        "The machine's time. If machines differ, add columns such as: Lathe (min)",
    ),
    ("Jobs: load, unload", "The operator's time at the machine, before and after."),
    ("Jobs: machines", "Those that can make the part. Empty means any."),
    ("Jobs: family", "Parts of one family need no changeover between them."),
    ("Jobs: release", "The earliest start. Empty means at once."),
    ("Jobs: due", "A date with no time means the end of that day. Empty means none."),
    ("Jobs: weight", "How much its lateness counts. Empty means 1."),
    (
        "Jobs: further columns",
        "max wait; scrap; and for a piece under way: running on, running since, running until",
    ),
    ("Settings", "What holds for the whole cell."),
    ("Machines", "Their names, and the family that each is set up for, if that is known."),
    ("Changeovers", "The time from the family on the left to the family on top."),
    ("Travel", "The operator's time from the machine on the left to the machine on top."),
    ("Shifts", "When the operators work, every week. Machines run on without them."),
    ("Downtime", "When a machine must be empty."),
    ("Holidays", "Add a sheet Holidays with a column date, or with the columns: from, to"),
]


def template_sheets(with_help: bool) -> dict[str, Grid]:
    """The sheets by title. CSV has no room for the help."""
    explained = {HELP_SHEET: Grid(["topic", "what to enter"], _HELP)} if with_help else {}
    return {"Jobs": marked(_JOBS), **_CELL, **explained}
