import pytest

from tending import TendingError


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        ("1h 30m", 5400),
        ("1h30", 5400),
        ("1 hour and 30 minutes", 5400),
        ("1 Std. 30 Min.", 5400),
        ("1時間30分", 5400),
        ("1d 2h 3m 4s", 93784),
        ("4m 30,5s", 270.5),
        ("0 days 02:30:00", 9000),
        ("1 day, 2:30:00", 95400),
        ("1.02:30:00", 95400),
        ("PT2H30M", 9000),
        ("P1DT0H4M30.5S", 86670.5),
        ("1:30 h", 5400),
        ("1:30 min", 90),
        ("12:04:30 AM", 270),
        ("6:00 PM", 64800),
        ("12 мин", 720),
    ],
)
def test_a_duration_is_read_as_programs_and_people_write_it(times, cell, seconds):
    assert times(f"name;p\na;{cell}\n", unit="s") == [seconds]


@pytest.mark.parametrize(
    "cell", ["30m 1h", "1h 1h", "1h 5", "P1M", "PT", "1h 2kg", "10 pcs", "1:30 x"]
)
def test_what_only_resembles_a_duration_is_refused(times, cell):
    with pytest.raises(TendingError, match="is not a time"):
        times(f"name;p\na;{cell}\n", unit="s")


@pytest.mark.parametrize("content", ["1h 30m\n45m\n", "1h 30m, 45m", "1h 30m; 45m", "90m 45m"])
def test_a_duration_in_a_bare_list_is_one_job(times, content):
    assert times(content, "jobs.txt", unit="min") == [90, 45]


@pytest.mark.parametrize("cell", ["10 pcs", "10 EA", "10 Stk.", "10x", "10個", "10,000 ST"])
def test_a_quantity_may_count_pieces(times, cell):
    assert times(f"p;qty\n5;{cell}\n", decimal=",") == [5] * 10


def test_a_quantity_in_another_measure_is_refused(times):
    with pytest.raises(TendingError, match='"10 kg" is not a quantity'):
        times("p,qty\n5,10 kg\n")


@pytest.mark.parametrize("cell", ["02.03.2026", "3/2/26 6:00", "2-Mar-26", "202603020600"])
def test_a_date_is_no_release(times, cell):
    with pytest.raises(TendingError, match="is a calendar date"):
        times(f"p (min);Release\n5;{cell}\n")


def test_a_release_that_may_be_a_spreadsheets_date_is_mentioned(noted):
    assert "If they are dates" in noted("p;Release date\n5;46083\n")[1]


def test_three_parts_under_mm_ss_are_refused_where_they_may_be_either(times):
    assert times("p (mm:ss)\n1:02:03\n", unit="s") == [3723]
    with pytest.raises(TendingError, match="Write 4:30 or 270:00"):
        times("p (mm:ss)\n4:30:00\n")


def test_breaks_may_have_units_and_outnumber_the_jobs(read):
    text = "p (min),s (min),t (min),breaks\n5,1,1,12:00-12:30\n,,,4h to 4.5h\n"
    assert read(text).breaks == ((240, 270), (720, 750))


def test_keywords_may_have_units_if_the_jobs_have(noted):
    text = "p (min),t (s)\n5,20\n"
    instance, _ = noted(text, load="0.5 min", breaks=[("12:00", "12:30")])
    assert (instance.load.tolist(), instance.breaks) == ([30], ((43200, 45000),))
    with pytest.raises(TendingError, match='load: "30s" has a unit, but the jobs'):
        noted("p\n5\n", load="30s")
