"""Operators, their hours and skills, and the machines' hours, as planners keep them."""

import pytest

from tending import TendingError
from tending.files import ByName

EARLY, LATE = "Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00"
JOBS = "part,processing (min),load (min),unload (min)\nHub,10,1,1\n"
MACHINES = "[Machines]\nmachine,work centre\nMill 1,Mills\nMill 2,Mills\nSaw,\n"
TWO_SHIFTS = "[Shifts]\ndays,hours,operator\nMon-Fri,06:00-14:00,Ann\n,14:00-22:00,Bob\n"


@pytest.fixture
def shop(read):
    usual = {"machines": None, "starts_at": "2026-03-02 00:00"}
    return lambda tables, **keywords: read(JOBS + MACHINES + tables, **usual | keywords)


def test_shifts_name_the_people_and_the_machines_that_stop(shop):
    found = shop(
        "[Schichten]\nTage,Arbeitszeit,Mitarbeiter,Maschine\nMo-Fr,06:00-14:00,Ann,\n"
        "Mo-Fr,14:00-22:00,Bob,\nSa,06:00-10:00,alle,\nMo-Fr,06:00-14:00,,Mills\n"
    )
    saturday = "; Sat 06:00-10:00"
    assert found.shifts == {"Ann": EARLY + saturday, "Bob": LATE + saturday}
    assert found.machine_shifts == {"Mill 1": EARLY, "Mill 2": EARLY}


def test_a_shift_with_no_name_is_for_those_who_have_none_of_their_own(shop):
    found = shop(TWO_SHIFTS.replace("Ann", "") + "[Operators]\nAnn\nBob\nCy\n")
    assert found.shifts == {"Ann": EARLY, "Bob": LATE, "Cy": EARLY}


def test_a_number_of_operators_stands_for_that_many(shop):
    table = "[Shifts]\ndays,hours,operators\nMon-Fri,06:00-14:00,2\n"
    assert (shop(table).servers, shop(table).shifts) == (2, EARLY)
    found = shop(table + "Mon-Fri,14:00-22:00,1\nSat,06:00-10:00,1\nSun,06:00-10:00,0\n")
    assert list(found.shifts.values()) == [f"{EARLY}; Sat 06:00-10:00", EARLY, LATE]


@pytest.mark.parametrize(
    "table", ["operator,machines\nAnn,\nBob,Mills\n", "name,Mills,Saw\nAnn,x,x\nBob,x,\n"]
)
def test_skills_are_a_list_or_ticks(shop, table):
    found = shop(f"[Operators]\n{table}")
    assert (found.server_names, found.skills) == (("Ann", "Bob"), (None, (0, 1)))


def test_a_break_may_be_one_persons_or_one_machines(shop):
    breaks = "[Breaks]\nfrom,to,operator,machine\n1 h,2 h,,\n3 h,4 h,bob,\n5 h,6 h,,Saw\n"
    found = shop(TWO_SHIFTS + breaks + "[Urlaub]\nName,Datum\nAnn,2026-03-03\n")
    assert found.breaks == ((60, 120),)
    assert found.absences == ((0, 1440, 2880), (1, 180, 240))
    assert found.machine_breaks == ((2, 300, 360),)


def test_pausable_is_yes_no_or_a_tick(read):
    text = "processing,load,unload,pausable\n1,1,1,yes\n1,1,1,\n1,1,1,x\n1,1,1,nein\n"
    assert read(text).pausable.tolist() == [True, False, True, False]


def test_a_keyword_by_name_leaves_the_others_their_hours(shop):
    assert shop(TWO_SHIFTS, shifts=ByName(Bob=EARLY)).shifts == {"Ann": EARLY, "Bob": EARLY}


def test_a_keyword_by_name_takes_work_centres(shop):
    found = shop(TWO_SHIFTS, skills=ByName(Bob=["Mills"]), machine_shifts=ByName(Mills=EARLY))
    assert (found.skills, [*found.machine_shifts]) == ((None, (0, 1)), ["Mill 1", "Mill 2"])


def test_fewer_servers_are_the_first_so_many(shop):
    with pytest.warns(UserWarning, match='planned without "Bob"'):
        found = shop(TWO_SHIFTS + "[Absences]\noperator,date\nBob,2026-03-03\n", servers=1)
    assert (found.shifts, found.absences) == ({"Ann": EARLY}, ())


def test_machines_may_be_called_by_numbers(read):
    found = read(JOBS + "[Machines]\nmachine\nSaw\nMill\n101\n", machines=None)
    assert found.machine_names == ("Saw", "Mill", "101")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (TWO_SHIFTS + "[Operators]\nAnn\n", 'row 11, column "operator": .* no operator "Bob"'),
        (TWO_SHIFTS.replace("14:00-22:00", "late"), "row 11: shifts of Bob: .* is unclear"),
        ("[Operators]\noperator,machines\nAnn,Kiln\n", 'row 10, column "machines": .* "Kiln"'),
        ("[Operators]\noperator,machines\nAnn,Saw\nBob,Saw\n", 'row 9: .* tend "Mill 1"'),
        ("[Operators]\nAnn\nAnn\n", "row 10, .* no name of its own"),
        ("[Absences]\noperator,date\n,2026-03-03\n", 'row 10, column "operator": .* is empty'),
        ("[Shifts]\nhours,operator,machine\n6-14,Ann,Saw\n", "row 10, .* beside an operator"),
        ("[Operators]\nAnn\n[Shifts]\nhours,operators\n6-14,2\n", "row 12, .* Give their names"),
    ],
)
def test_a_fault_is_refused_with_its_place(shop, tables, message):
    with pytest.raises(TendingError, match=message):
        shop(tables)
