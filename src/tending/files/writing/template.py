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
    ("starts at", datetime(2026, 3, 2, 6, 0), "When the plan begins. Enter your own date here."),
    ("servers", None, "The number of operators or robots, unless you name them. Empty means 1."),
    ("time unit", "min", "The unit for results, and for times typed without one: s, min, h or d."),
    (
        "max wait",
        "unlimited",
        "How long a finished piece may wait on its machine to be unloaded, such as 0 or 30 min.",
    ),
    ("attended changeover", "yes", "Enter no if a machine changes over without an operator."),
    ("now", None, "The current time, if work has begun. No new job is planned before it."),
    (
        "tolerance",
        "2%",
        "Replanning accepts a plan this much worse than the best it finds, if fewer jobs move.",
    ),
    (
        "freeze",
        None,
        "A time such as 2 h. In replanning, jobs that were to start within that time keep their "
        "machine and their place in its queue.",
    ),
    ("format version", 3, "The version of this file's layout. Do not change it."),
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
    "Travel": Grid(["from \\ to (min)", "Mill 1", "Mill 2", "Lathe"], []),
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
    (
        "To plan",
        "Replace the example in each sheet with your own data. "
        "Then run: tending solve THIS.xlsx -o plan.xlsx",
    ),
    (
        "To replan",
        'Update the sheet Jobs. Then run: tending replan plan.xlsx THIS.xlsx --now "Tue 10:15"',
    ),
    (
        "What is required",
        "In Jobs, only the column processing is required. Keep Settings if you use dates, and "
        "keep Machines. You may empty or delete any other column or sheet.",
    ),
    ("More examples", "Run: tending template NEW.xlsx --example shifts (or --example routes)"),
]
_PASTING = (
    "To paste an export",
    "Clear the whole sheet Jobs, and paste the export with its header at A1. Then list your own "
    "machines and work centres in Machines. Row 2 of Jobs makes older releases refuse this file. "
    "It is not a job, and you may clear it too.",
)
# The help for each column of the jobs, and for each sheet. A template shows only what it has.
_EXPLAINED = {
    "part": "The part's name. Enter one row for each part. All times are for one piece.",
    "order": "The order's name or number. Enter one row for each step of the order.",
    "step": "The step's number. The steps of an order are done from the lowest number up.",
    "work centre": "The work centre or the machine that does the step, as named in Machines.",
    "quantity": "The number of pieces ordered. Do not lower it when pieces are finished.",
    "done": (
        "The number of finished pieces. If it is empty, replanning assumes that the last plan "
        "was followed."
    ),
    "changeover": "The setup time. It is needed once on each machine that makes some of the lot.",
    "processing": (
        "The machine's time for one piece. If the time depends on the machine, add a column for "
        'each machine, such as "Lathe (min)".'
    ),
    "load": "The operator's time to load one piece. Enter manual work here, with 0 for processing.",
    "unload": "The operator's time to unload one piece.",
    "machines": "The machines or work centres that can make the part. Empty means any machine.",
    "family": "A name for parts that need no changeover between them. Use it in Changeovers too.",
    "release": "The earliest time at which the part may start. Empty means when the plan begins.",
    "transfer": "How many pieces at a time move on to the next step. Empty means the whole lot.",
    "lag": "The least time between the end of the previous step and this step, as for cooling.",
    "after": (
        "The orders that must be finished before this step, as for an assembly. "
        "You may also name a single step, such as 4711 op 20."
    ),
    "due": "The due date. A date without a time means the end of that day. It may be empty.",
    "weight": "How much lateness counts. With 2, each minute late counts twice. Empty means 1.",
    "pausable": "Enter yes if a piece may pause when its machine's hours end, and resume later.",
    "Jobs": (
        "You may add the columns max wait and scrap. For a piece that is on a machine now, add "
        "the columns running on, running since and running until."
    ),
    "Settings": "Values that apply to the whole plan. Each is explained in its row.",
    "Machines": (
        "Enter one row for each machine. Machines that can do the same work may share a work "
        "centre. A column mounted may give the family that each machine is set up for at the start."
    ),
    "Changeovers": "The time to change a machine from the family on the left to the family on top.",
    "Travel": (
        "The operator's time to walk from one machine to another. Give each of your machines a "
        "row and a column, headed with its name. If there are no rows, walking takes no time."
    ),
    "Shifts": (
        "The operators' working hours in each week. A row that names an operator applies to that "
        "person. A row that names a machine limits when it may run. Other machines run day and "
        "night."
    ),
    "Downtime": "The times at which a machine must be empty, as for maintenance.",
    "Operators": (
        "Enter one row for each person, with the machines or work centres that they may tend. "
        "An empty cell means all machines."
    ),
    "Absences": "The times at which an operator is away. Dates without a time mean whole days.",
}
_HOLIDAYS = (
    "Holidays",
    'For days on which nobody works, add a sheet Holidays. Give it a column "date", or the '
    'columns "from" and "to".',
)


def template_sheets(example: str, with_help: bool) -> dict[str, Grid]:
    """The sheets of one of the `TEMPLATES`, by title. CSV has no room for the help."""
    sheets = {
        title: sheet if isinstance(sheet, Grid) else grid_of(sheet)
        for title, sheet in _TEMPLATES[example].items()
    }
    jobs = sheets.pop("Jobs")
    settings = Grid(["setting", "value", "meaning"], _SETTINGS)
    # An export is pasted over the routes, and its first operation must not land in a hidden row.
    is_for_pasting = example == "routes"
    jobs = with_format_mark(jobs, 3)._replace(hides_format_mark=not is_for_pasting)
    sheets = {"Jobs": jobs, "Settings": settings, **sheets}
    columns = (header.removesuffix(" (min)") for header in jobs.header)
    topics = [(f"Jobs: {column}", _EXPLAINED[column]) for column in columns]
    topics += [(title, _EXPLAINED[title]) for title in sheets]
    general = [*_HELP, _PASTING] if is_for_pasting else _HELP
    explained = Grid(["topic", "what to enter"], [*general, *topics, _HOLIDAYS])
    return sheets | {HELP_SHEET: explained} if with_help else sheets
