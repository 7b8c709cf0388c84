"""The calendar that the command prints."""

from tending import Instance
from tending.cli.calendar import calendar_lines

CELL = {"machines": ["Mill", "Lathe"], "unit": "min", "starts_at": "2026-03-02 06:00"}


def test_solve_replan_and_check_show_the_calendar_and_the_template_gives_no_notice(run):
    run("template cell.xlsx")
    lines = (
        "  shifts       Mon-Fri 06:00-12:00 12:30-14:30; Sat 06:00-12:00\n"
        "  downtime     Mill 2 Tue 3 Mar 10:00 to 12:00\n"
    )
    for line in (
        "solve cell.xlsx --rule edd -o plan.xlsx",
        "check plan.xlsx",
        "replan plan.xlsx cell.xlsx --now 07:00 --max-iterations 0",
    ):
        outcome = run(line)
        assert (lines in outcome.out, outcome.err) == (True, "")


def test_hours_are_shown_by_person_and_whole_days_as_days():
    cell = Instance(
        [5],
        **CELL,
        servers=["Ann", "Bob", "Cy"],
        shifts={"Ann": "Mon-Fri 6-14", "Bob": "Mon-Thu 14-22", "Cy": "Mon-Fri 6-14"},
        machine_shifts={"Lathe": "Mon-Fri 6-22"},
        breaks=[("2026-04-03", "2026-04-06"), ("06:10", "06:20")],
        absences=[("Bob", "Tue", "Tue")],
        now="07:00",
    )
    assert calendar_lines(cell, 80)[1:] == [
        "  shifts       Ann, Cy: Mon-Fri 06:00-14:00",
        "               Bob: Mon-Thu 14:00-22:00",
        "  machines run Lathe: Mon-Fri 06:00-22:00",
        "  breaks       all of Fri 3 Apr to Mon 6 Apr",
        "  absences     Bob all of Tue 3 Mar",
    ]


def test_a_long_list_is_cut_and_a_plain_cell_has_no_calendar():
    nights = [(0, 24 * day + 8, 24 * day + 24) for day in range(100)]
    lines = calendar_lines(Instance([5], machines=1, downtime=nights), 200)
    assert lines[0].startswith("  downtime     M1 8 to 24; M1 32 to 48;")
    assert lines[0].endswith("and 94 more")
    assert not calendar_lines(Instance([5], machines=1), 80)
