"""Dates, time zones and shifts as arguments."""

import pickle
import warnings
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from dateutil import tz

import tending
from tending import Instance, Schedule, TendingError, TendingWarning
from tending.model import arguments_of, format_moment, read_moment

MONDAY = datetime(2026, 3, 2, 6)
BERLIN = ZoneInfo("Europe/Berlin")


def cell(processing=(30,), **changes):
    return Instance(processing, **{"machines": 1, "unit": "min", "starts_at": MONDAY} | changes)


@pytest.mark.parametrize(
    "value",
    [
        *("2026-03-03 14:30", "2026-03-03T14:30:00", "2026/3/3 2:30 PM", "3.3.2026 14:30"),
        *("Tuesday 14:30", "tue, 3 March 2026 at 2:30pm", "Mar 3rd, 2026 14:30", "3-Mar-26 14:30"),
        *("14:30 3 March", "Tue 2026-03-03 14:30", np.str_("Tue 14:30"), timedelta(hours=32.5)),
        datetime(2026, 3, 3, 14, 30),
        np.datetime64("2026-03-03T14:30", "ns"),
        pd.Timestamp("2026-03-03 14:30"),
    ],
)
def test_a_moment_may_be_written_in_many_ways(value):
    assert cell(release=value).release.tolist() == cell(due=[value]).due.tolist() == [1950]


@pytest.mark.parametrize(
    "day", ["2026-03-03", "Tue", date(2026, 3, 3), np.datetime64("2026-03-03")]
)
def test_a_day_opens_at_its_start_and_is_due_at_its_end(day):
    instance = cell(release=day, due=day, downtime=[(0, day, day)])
    assert (instance.release[0], instance.due[0]) == (1080, 2520)
    assert instance.downtime == ((0, 1080, 2520),)


def test_what_is_before_time_0_is_cut_off_but_a_due_date_stays():
    early = "2026-03-02 05:00"
    instance = cell(release=early, due=early, breaks=[(early, "06:10"), ("1 March", "1 March")])
    assert (instance.release[0], instance.due[0], instance.breaks) == (0, -60, ((0, 10),))


def test_the_small_hours_of_a_night_come_after_its_evening():
    night = cell(starts_at="2026-03-02 22:00", release=time(1, 30), breaks=[("23:45", "00:15")])
    assert (night.release[0], night.breaks) == (210, ((105, 135),))


def test_day_and_month_are_never_guessed():
    with pytest.raises(TendingError, match=r'release: .* date_order="dmy" or date_order="mdy"'):
        cell(release="03/04/2026")
    days = [cell(release="03/04/2026 6:00", date_order=x).release[0] / 1440 for x in ("dmy", "mdy")]
    assert days == [32, 2]
    assert cell(release="13/03/2026") == cell(release="03/13/2026") == cell(release="2026-03-13")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"starts_at": None, "due": "2026-03-03"}, "due: .* Give starts_at"),
        ({"starts_at": None, "shifts": "6-14"}, "shifts: .* Give starts_at"),
        ({"unit": None}, "starts_at: this needs a unit"),
        ({"starts_at": "06:00"}, "has no date"),
        ({"due": "2026-02-30"}, "not a date"),
        ({"due": "soon"}, "not a date"),
        ({"release": [pd.NaT]}, "not a date"),
        ({"due": "Wed 2026-03-03"}, "is a Tuesday"),
        ({"due": "2026-03-03 10:00Z"}, "starts_at has none"),
        ({"starts_at": "2026-03-29 02:30 Europe/Berlin"}, "clocks go forward"),
        ({"starts_at": "2026-03-29 Europe/Atlantis"}, "unknown time zone"),
        ({"breaks": [("2026-03-04", "2026-03-02")]}, "before the break's start"),
        *(
            ({"shifts": x}, "shifts: ")
            for x in ("Mon", "Mon 6-25", "Di 6-14", "", 8, "off", "Mon-off 6-14")
        ),
    ],
)
def test_what_is_unclear_is_refused(changes, words):
    with pytest.raises(TendingError, match=words):
        cell(**changes)


def test_durations_may_be_timedeltas():
    times = pd.Series(pd.to_timedelta(["90s", "1h"]))
    given = Instance(times, machines=1, load=timedelta(seconds=30), unit="min")
    assert given == Instance([1.5, 60], machines=1, load=0.5, unit="min")


def test_a_time_that_no_decimal_holds_is_rounded_on_the_safe_side():
    with pytest.warns(TendingWarning, match="safe side"):
        instance = cell(unit="h", release="06:20", due="06:20")
    assert (instance.release[0], instance.due[0]) == (0.34, 0.33)


def test_due_dates_that_pandas_put_at_midnight_get_a_notice():
    with pytest.warns(TendingWarning, match="dt.date"):
        cell([1, 2], due=pd.Series(pd.to_datetime(["2026-03-03", None])))


@pytest.mark.parametrize(("saturday", "hours"), [("2026-03-28", 7), ("2026-10-24", 9)])
def test_a_night_in_which_the_clocks_change_is_shorter_or_longer(saturday, hours):
    night = {"starts_at": f"{saturday} 22:00 Europe/Berlin", "shifts": "Sat 22:00-06:00"}
    instance = cell([hours - 2, 1], unit="h", due="Sun 06:00", **night)
    plan = tending.list_schedule(instance)
    assert instance.due[0] == hours
    assert [format_moment(instance.moment(t))[-5:] for t in plan.start] == ["22:00"] * 2
    assert plan.start[1] == 160 + hours


@pytest.mark.parametrize("zone", [None, UTC, BERLIN])
def test_the_exact_text_of_a_moment_reads_back(zone):
    moment = datetime(2026, 10, 25, 2, 30, 0, 250, zone, fold=1)
    back = read_moment(format_moment(moment, exact=True), "here")
    assert (back.isoformat(), back.tzinfo) == (moment.isoformat(), zone)


def test_shifts_have_one_normal_form_that_copies_keep():
    instance = cell(shifts="monday to friday 6-12, 12.30 - 14:30 Sat 10pm-6am", breaks=[(5, 9)])
    assert instance.shifts == "Mon-Fri 06:00-12:00 12:30-14:30; Sat 22:00-06:00"
    assert instance.breaks == ((5, 9),)
    assert Instance(**arguments_of(instance)) == instance == pickle.loads(pickle.dumps(instance))


def test_a_schedule_takes_dates_and_is_checked_against_shifts_years_ahead():
    plan = Schedule(cell(shifts="Mon-Fri 06:00-14:00"), ["2031-03-01 10:00"])
    assert str(tending.violations(plan)[0]) == (
        "At Sat 2031-03-01 10:00, the server loads J1 during the break from "
        "Fri 2031-02-28 14:00 to Mon 2031-03-03 06:00."
    )
    assert plan.records()[0]["completion_at"] == datetime(2031, 3, 1, 10, 32)


@pytest.mark.parametrize("plan", [tending.lpt_schedule, tending.solve])
def test_a_job_that_fits_no_shift_is_refused_by_name(plan):
    with pytest.raises(TendingError, match=r'"hub" fits no shift.*max_wait'):
        plan(cell({"pin": 5, "hub": 600}, shifts="Mon-Fri 06:00-14:00"))


def test_a_job_avoids_a_machine_on_which_it_would_fit_no_shift():
    instance = cell([[400, None], [460, 500]], machines=2, shifts="Mon-Fri 06:00-14:00")
    assert tending.list_schedule(instance).machine.tolist() == [0, 0]


def test_a_job_pushed_past_the_last_break_gets_a_notice():
    nights = [(480, 1440), (1920, 2880)]
    with pytest.warns(TendingWarning, match='"J1" is pushed past the last break.*give shifts'):
        tending.solve(Instance([600], machines=1, max_wait=10, breaks=nights))


def test_a_plan_that_waits_would_make_much_shorter_gets_a_notice(recwarn):
    tending.solve(cell([200] * 4, shifts="06:00-14:00", machines=2))
    tending.solve(Instance([50] * 9, machines=1, breaks=[(100, 110)]))
    assert not recwarn
    with pytest.warns(TendingWarning, match=r"give max_wait.*Thu 2026-03-05 06:01"):
        tending.solve(cell([300] * 6, shifts="06:00-14:00"), 0)


def test_utilisation_and_sizing_count_from_when_work_can_begin():
    jobs = [Instance([100] * 4, machines=1, release=time) for time in (0, 1_790_000_000)]
    early, late = (tending.studies.size_cell(each, [1, 4, 5], max_iterations=5) for each in jobs)
    assert early.enough == late.enough == 4
    assert [(row.throughput, row.machine_utilisation) for row in early.rows] == [
        (row.throughput, row.machine_utilisation) for row in late.rows
    ]


def test_a_sizing_takes_a_date_as_its_deadline():
    instance = cell([200] * 4, shifts="06:00-14:00")
    assert tending.studies.size_cell(instance, [1, 2], deadline="Mon", time_limit=0).fewest == 2


def test_a_trace_blames_the_shifts_however_late():
    instance = cell([1] * 9, load=2, unload=2, machines=9, shifts="Mon 06:00-06:05")
    last = tending.theory.trace(instance).insertions[-1]
    assert last.rejections[-1].until == last.start == 8 * 7 * 1440


def test_shifts_repeat_for_as_long_as_the_plan_needs():
    instance = cell([1] * 30, load=2, unload=2, machines=30, shifts="Mon 06:00-06:05")
    plan = tending.list_schedule(instance)
    assert plan.start.tolist() == [week * 7 * 1440 for week in range(30)]


@pytest.mark.parametrize(
    ("text", "meant", "notice"),
    [
        ("Mon-Fri 9-5", "Mon-Fri 09:00-17:00", "is taken as 09:00-17:00"),
        ("Mon-Fri 7:00-3:30", "Mon-Fri 07:00-15:30", "is taken as"),
        ("Mon 8-12, 1-5", "Mon 08:00-12:00 13:00-17:00", "is taken as 13:00-17:00"),
        (
            "Mon 9-5pm; Tue 1-5pm; Wed 9am-5",
            "Mon 09:00-17:00; Tue 13:00-17:00; Wed 09:00-17:00",
            "",
        ),
        ("Mon 10-6am; Tue 10 p.m. to 6 a.m.; Wed 22-6", "Mon-Wed 22:00-06:00", ""),
        ("Mon 06:00-02:00", "Mon 06:00-02:00", "lasts 20 hours"),
        ("Mon 6am-2am; Wed 06:00-06:00", "Mon 06:00-02:00; Wed 06:00-06:00", ""),
        ("Mon 06:00-10:30 10:00-12:00", "Mon 06:00-10:30 10:00-12:00", ""),
        ("Mon 14-18 6-10", "Mon 06:00-10:00 14:00-18:00", ""),
        ("Mon-Fri 08:00-17:30; Fri 08:00-16:30", "Mon-Fri 08:00-17:30", "Friday has both"),
        ("Mon 6-14:30 14-22", "Mon 06:00-14:30 14:00-22:00", ""),
        ("Mo-Fr 6-14, 14-22; Sat off", "Mon-Fri 06:00-14:00 14:00-22:00", ""),
        ("0600-1400; Sat-Sun closed", "Mon-Fri 06:00-14:00", ""),
        ("Mo. bis Do. 6.00 - 14.30 Uhr; Sa frei", "Mon-Thu 06:00-14:30", ""),
        ("du lundi au vendredi de 8h à 16h30", "Mon-Fri 08:00-16:30", ""),
        ("lunes a miércoles de 8 a 14", "Mon-Wed 08:00-14:00", ""),
        ("ma-do 8-16", "", ""),
        ("ma-vr 8-16; za 24h", "Mon-Fri 08:00-16:00; Sat 00:00-24:00", ""),
        ("pn-pt od 6 do 14", "Mon-Fri 06:00-14:00", ""),
    ],
)
def test_shifts_are_read_as_a_shop_means_them(text, meant, notice):
    if not meant:
        with pytest.raises(TendingError, match="could be Monday or Tuesday"):
            cell(shifts=text)
        return
    with warnings.catch_warnings(record=True, action="always") as notices:
        assert cell(shifts=text).shifts == meant
    assert notice in str(notices[0].message) if notice else not notices


@pytest.mark.parametrize(
    "text", ["Di, 3. März 2026", "mardi 3 mars", "3 de marzo de 2026", "mar 2026-03-03", "3.3."]
)
def test_a_date_may_be_in_another_language(text):
    assert cell(release=text).release.tolist() == [1080]


def test_the_order_of_day_and_month_is_judged_for_the_whole_column():
    both = cell([1, 1], release=["04.03.26", "13.03.26"], breaks=[("4/3/2026", "13/3/2026")])
    assert (both.release.tolist(), both.breaks) == ([2520, 15480], ((2520, 16920),))
    with pytest.raises(TendingError, match="all dates in one order"):
        cell([1, 1], due=["13/03/2026", "03/14/2026"])


def test_a_due_date_in_the_year_9999_is_none():
    assert cell([1, 1], due=["9999-12-31", date(9999, 12, 31)]).due is None


def test_a_span_that_no_shop_means_is_questioned():
    day = pd.Timestamp("2026-03-03")
    assert cell(downtime=[(0, day, day)]).downtime == ((0, 1080, 2520),)
    with pytest.warns(TendingWarning, match="ends as it begins"):
        cell(breaks=[("12:00", "12:00")])
    with pytest.raises(TendingError, match="Write 13:00"):
        cell(breaks=[("12:30", "1:00")])
    assert cell(breaks=[("12:30", "01:00"), ("Wed 22:00", "6:00")]).breaks[0] == (390, 1140)


def test_a_day_whose_midnight_is_skipped_has_an_end():
    cairo = cell(starts_at="2026-04-20 08:00 Africa/Cairo", due="2026-04-23")
    assert cairo.due.tolist() == [5280]


@pytest.mark.parametrize(
    "zone", [*map(ZoneInfo, ("CET", "Japan", "GB", "GMT", "EST5EDT")), tz.gettz("Europe/Berlin")]
)
def test_any_named_zone_reads_back_equal(zone, tmp_path):
    instance = cell(starts_at=MONDAY.replace(tzinfo=zone), shifts="Mon 6-14")
    tending.write_instance(instance, tmp_path / "cell.json")
    again = tending.read_instance(tmp_path / "cell.json")
    assert again == instance
    assert again.moment(200_000).utcoffset() == zone.utcoffset(datetime(2026, 7, 19))
