"""The templates: a week of a small shop, with a sheet of help on what to enter."""

from datetime import date, datetime

from tending.files.tables.vocabulary import HELP_SHEET
from tending.files.writing.grids import Columns, Grid, grid_of
from tending.files.writing.instance_sheets import with_format_mark

_Sheets = dict[str, Grid | Columns]

_TUESDAY, _WEDNESDAY, _THURSDAY = (date(2026, 3, day) for day in (3, 4, 5))
_PARTS: Columns = {
    "part": ["Pump housing", "Gear case", "Bracket", "Drive shaft", "Flange"],
    "quantity": [4, 3, 6, 5, 6],
    "done": [],
    "processing (min)": [210, 160, 45, 95, 55],
    "load (min)": [12, 10, 4, 6, 5],
    "unload (min)": [8, 6, 3, 4, 3],
    "machines": ["Mill 1, Mill 2", "Mill 1, Mill 2", "Mill 2", "Lathe"],
    "family": ["Housing", "Housing", "Plate", "Bar", "Plate"],
    "release": [None, None, None, None, datetime(2026, 3, 3, 8, 0)],
    "due": [_WEDNESDAY, _THURSDAY, _TUESDAY, _WEDNESDAY],
    "weight": [3, 1, 1, 2],
    "pausable": [],
}
_OPERATIONS: Columns = {
    "order": ["4711", "4711", "4711", "4712", "4712", "4713"],
    "step": [10, 20, 30, 10, 20, 10],
    "work centre": ["Saw", "Mills", "Bench", "Saw", "Lathe", "Bench"],
    "quantity": [6, 6, 6, 6, 6, 6],
    "done": [],
    "changeover (min)": [10, 45, 0, 10, 30, 15],
    "processing (min)": [5, 70, 0, 4, 35, 0],
    "load (min)": [1, 6, 8, 1, 3, 20],
    "unload (min)": [1, 4, 0, 1, 2, 0],
    "transfer": [None, 2],
    "lag (min)": [None, None, 30],
    "after": [None, None, None, None, None, "4711, 4712"],
    "due": [None, None, None, None, None, _TUESDAY],
}
_SETTINGS = [
    ("starts at", datetime(2026, 3, 2, 6, 0), "When the plan begins."),
    ("servers", None, "How many operators or robots, if they have no names. Empty means one."),
    ("time unit", "min", "Of the result, and of numbers with no unit: s, min, h or d."),
    ("max wait", "unlimited", "How long a finished job may stay on its machine: 0, 30 min, ..."),
    ("attended changeover", "yes", "Whether a changeover needs an operator."),
    ("now", None, "Nothing new begins before this. Fill it in if jobs are running."),
    ("tolerance", "2%", "A new plan may be this much worse than the best, to move fewer jobs."),
    ("freeze", None, "A new plan keeps the order of the jobs that start this soon: 2 h, ..."),
    ("format version", 3, "Leave this as it is."),
]
_MACHINES = ["machine", "mounted", "work centre"]
_SHIFTS = ["days", "hours", "operator", "machine"]
_CELL: _Sheets = {
    "Jobs": _PARTS,
    "Machines": Grid(
        _MACHINES,
        [("Mill 1", "Housing", "Mills"), ("Mill 2", None, "Mills"), ("Lathe", "Bar", None)],
    ),
    "Changeovers": Grid(
        ["from \\ to (min)", "Housing", "Plate", "Bar"],
        [("Housing", None, 25, 40), ("Plate", 35, None, 30), ("Bar", 45, 20, None)],
    ),
    "Travel": Grid(
        ["from \\ to (min)", "Mill 1", "Mill 2", "Lathe"],
        [("Mill 1", None, 1, 2), ("Mill 2", 1, None, 2), ("Lathe", 2, 2, None)],
    ),
    "Shifts": {
        "days": ["Mon-Fri", "Sat"],
        "hours": ["06:00-12:00 12:30-14:30", "06:00-12:00"],
        "operator": [],
        "machine": [],
    },
    "Downtime": Grid(
        ["machine", "from", "to"],
        [("Mill 2", datetime(2026, 3, 3, 10, 0), datetime(2026, 3, 3, 12, 0))],
    ),
    "Operators": Grid(["operator", "machines"], []),
    "Absences": Grid(["operator", "from", "to"], []),
}
_TWO_SHIFTS: _Sheets = {
    **_CELL,
    "Jobs": _PARTS | {"pausable": [None, None, None, "yes"]},
    "Shifts": Grid(
        _SHIFTS,
        [
            ("Mon-Fri", "06:00-10:00 10:30-14:00", "Ann", None),
            ("Mon-Fri", "14:00-18:00 18:30-22:00", "Bob", None),
            ("Mon-Fri", "06:00-22:00", None, "Lathe"),
        ],
    ),
    "Operators": Grid(["operator", "machines"], [("Ann", None), ("Bob", "Mills")]),
    "Absences": Grid(["operator", "from", "to"], [("Bob", _TUESDAY, _TUESDAY)]),
}
_ROUTES: _Sheets = {
    "Jobs": _OPERATIONS,
    "Machines": {
        "machine": ["Mill 1", "Mill 2", "Saw", "Lathe", "Bench"],
        "work centre": ["Mills", "Mills"],
    },
    **{title: _CELL[title] for title in ("Shifts", "Operators", "Absences")},
    "Downtime": Grid(["machine", "from", "to"], []),
}
_TEMPLATES = {"cell": _CELL, "shifts": _TWO_SHIFTS, "routes": _ROUTES}
TEMPLATES = tuple(_TEMPLATES)

_HELP = [
    ("To plan", "Type your own jobs over these, and run: tending solve THIS.xlsx -o plan.xlsx"),
    ("To replan", 'Update the jobs, and run: tending replan plan.xlsx THIS.xlsx --now "Tue 10:15"'),
    ("", "Leave empty or delete any column or sheet that you do not need, but for processing."),
    ("More examples", "tending template NEW.xlsx --example shifts, or --example routes"),
]
# The help for each column of the jobs, and for each sheet. A template shows only what it has.
_EXPLAINED = {
    "part": "One row a part. Each piece is a job, and each time is for one piece.",
    "order": "One row an operation. The rows of an order have the same name here.",
    "step": "The steps of an order follow each other by these numbers.",
    "work centre": "Any of its machines may do the step. A machine's own name will do too.",
    "quantity": "The number ordered. Keep it as it is while the pieces are made.",
    "done": "How many of them are finished. Empty means as the last plan supposes.",
    "changeover": "The setup: once for the lot, on each machine that makes some of it.",
    "processing": "The machine's time for a piece. If machines differ, add columns: Lathe (min)",
    "load": "The operator's time at the machine before that. Work by hand is all load.",
    "unload": "The operator's time at the machine after it.",
    "machines": "The machines or work centres that can make the part. Empty means any.",
    "family": "Parts of one family need no changeover between them.",
    "release": "The earliest start. Empty means at once.",
    "transfer": "How many pieces move on from this step at a time. Empty means the whole lot.",
    "lag": "The least time between the step before and this one, as for cooling.",
    "after": "For assembly: the orders, or steps such as 4711 op 20, that must be done first.",
    "due": "A date with no time means the end of that day. Empty means none.",
    "weight": "How much its lateness counts. Empty means 1.",
    "pausable": "yes, if a piece may stop when its machine's hours end, and go on later.",
    "Jobs": "More columns: max wait, scrap, running on, running since, running until",
    "Settings": "What holds for the whole cell.",
    "Machines": "Their names. If known: the family that each is set up for, and its work centre.",
    "Changeovers": "The time from the family on the left to the family on top.",
    "Travel": "The operator's time from the machine on the left to the machine on top.",
    "Shifts": (
        "When the operators work, every week. Name an operator to give them hours of their own. "
        "Name a machine if it may run only at these hours; other machines run day and night."
    ),
    "Downtime": "When a machine must be empty.",
    "Operators": "Their names, and the machines or work centres that each may tend. Empty is all.",
    "Absences": "When one operator is away. Dates with no time are whole days.",
}
_HOLIDAYS = ("Holidays", "Add a sheet Holidays with a column date, or with the columns: from, to")


def template_sheets(example: str, with_help: bool) -> dict[str, Grid]:
    """The sheets of one of the `TEMPLATES`, by title. CSV has no room for the help."""
    sheets = {
        title: sheet if isinstance(sheet, Grid) else grid_of(sheet)
        for title, sheet in _TEMPLATES[example].items()
    }
    jobs = sheets.pop("Jobs")
    settings = Grid(["setting", "value", "meaning"], _SETTINGS)
    sheets = {"Jobs": with_format_mark(jobs, 3), "Settings": settings, **sheets}
    columns = (header.removesuffix(" (min)") for header in jobs.header)
    topics = [(f"Jobs: {column}", _EXPLAINED[column]) for column in columns]
    topics += [(title, _EXPLAINED[title]) for title in sheets]
    explained = Grid(["topic", "what to enter"], [*_HELP, *topics, _HOLIDAYS])
    return sheets | {HELP_SHEET: explained} if with_help else sheets
