"""Every sheet, and every column of every sheet, is used or is named in a notice."""

import warnings

from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from tending import TendingError

# For each sheet and header, two sets of cells that mean different things. The first column of a
# sheet, or its first two or three, are always there.
SPAN = {"from": ("2026-03-03 08:00", "2026-03-03 09:00"), "to": ("10:00", "11:00")}
STRAY = dict.fromkeys(("operator", "remark", "Zone"), ("Ann", "Bob"))
SHEETS = {
    "Jobs": {
        "Part": ("Hub", "Cap"),
        "Time (min)": (10, 20),
        **dict.fromkeys(("Load", "Setup", "Unload", "Lathe", "Max wait"), (2, 3)),
        **dict.fromkeys(("Qty", "Pieces", "Open qty", "Weight", "Priority", "Servers"), (4, 5)),
        **dict.fromkeys(("Done", "Scrap", "Step"), (0, 1)),
        **dict.fromkeys(("Due", "Release", "Unloading since"), ("2026-03-04", "2026-03-05")),
        **dict.fromkeys(("Machine", "Machines"), ("Mill", "Lathe")),
        **dict.fromkeys(("Family", "Order"), ("A", "B")),
        "Breaks": ("10 to 20", "30 to 40"),
        **STRAY,
    },
    "Shifts": {
        "hours": ("6-14", "6-15"),
        "days": ("Mon", "Tue"),
        "from": ("6:00", "7:00"),
        **STRAY,
    },
    "Breaks": {**SPAN, "machine": ("Mill", "Lathe"), "day": ("Tue", "Wed"), **STRAY},
    "Feiertage": {"Datum": ("2026-04-03", "2026-04-06"), "Name": ("Ostern", "Mai"), **STRAY},
    "Downtime": {**SPAN, "machine": ("Mill", "Lathe"), "time": (1, 2), **STRAY},
    "Travel": {"from": ("Mill", "M1"), "to": ("Lathe", "M2"), "time": (1, 2), **STRAY},
    "Maintenance": {**SPAN, **STRAY},
    "Operators": STRAY,
}
ALWAYS = {"Jobs": 2, "Breaks": 2, "Downtime": 3, "Travel": 3}
SAME = {("Travel", "from"), ("Travel", "to")}  # Both cells name one machine.
CELL = {"machines": ["Mill", "Lathe"], "starts_at": "2026-03-02 06:00", "unit": "min"}


@st.composite
def books(draw):
    """The headers on each sheet, and one sheet and header among them."""
    titles = draw(st.lists(st.sampled_from([*SHEETS][1:]), unique=True, max_size=3))
    book = {}
    for title in ["Jobs", *titles]:
        headers, count = [*SHEETS[title]], ALWAYS.get(title, 1)
        more = st.lists(st.sampled_from(headers[count:]), unique=True, max_size=4)
        book[title] = headers[:count] + draw(more)
    columns = [(title, header) for title in book for header in book[title]]
    return book, draw(st.sampled_from([column for column in columns if column not in SAME]))


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(books())
@example(({"Jobs": ["Part", "Time (min)", "Machines", "Machine"]}, ("Jobs", "Machines")))
def test_a_changed_column_changes_the_instance_or_is_named(noted, workbook, case):
    book, (title, header) = case

    def read(changed):
        sheets = {
            name: [headers, [SHEETS[name][x][(name, x) == changed] for x in headers]]
            for name, headers in book.items()
        }
        with warnings.catch_warnings(action="ignore"):
            instance, notices = noted(workbook(**sheets), "book.xlsx", **CELL)
        return (instance, vars(instance)["_news"]), notices

    try:
        (before, notices), (after, _) = read(None), read((title, header))
    except TendingError:
        return
    left_out = " ".join(line.partition("left out")[2] for line in notices.splitlines())
    assert before != after or f'"{header}"' in left_out or f'"{title}"' in left_out
