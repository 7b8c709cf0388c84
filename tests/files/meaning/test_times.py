from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tending import Instance, TendingError, TendingWarning


@pytest.mark.parametrize(
    "content",
    ['name,p\na,"1,250"\n', "name;p\na;1,250\nb;7\n", "name;p\na;1.250\n", "p\n1,250\n", "1,250"],
)
def test_1_250_with_nothing_to_decide_it_is_refused_until_the_mark_is_given(times, content):
    with pytest.raises(TendingError, match=r'decimal="\." \(--decimal \.\) or decimal=","'):
        times(content)
    assert {times(content, decimal=mark)[0] for mark in ".,"} == {1.25, 1250}


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("name;p\na;1,250\nb;0,250\n", [1.25, 0.25]),
        ("name;p\na;1,250\nb;2.5\n", [1250, 2.5]),
        ("name;p\na;1.250\nb;2,5\n", [1250, 2.5]),
        ("name;p\na;1,250\nb;1,000,000\n", [1250, 10**6]),
        ("name;p\na;1,5\nb;2.5\n", [1.5, 2.5]),
        ("name,p\na,1.250\n", [1.25]),
        ("p\n1,5\n2\n", [1.5, 2]),
        ("p\n.5\n+2\n3.\n", [0.5, 2, 3]),
    ],
)
def test_other_cells_or_the_separator_decide_the_mark(times, content, expected):
    assert times(content) == expected


def test_cells_that_prove_both_marks_decide_nothing(times):
    with pytest.raises(TendingError, match='row 4, column "p": "1,250" is 1250 with'):
        times("name;p\na;1,5\nb;2.5\nc;1,250\n")


def test_a_cell_that_contradicts_the_given_mark_is_refused(times):
    with pytest.raises(TendingError, match='"2,5" is not a number if the decimal mark is'):
        times("name;p\na;2,5\n", decimal=".")


def test_a_point_between_tabs_is_a_decimal_mark_with_a_notice(times):
    with pytest.warns(TendingWarning, match="read the point in 1.250 as a decimal mark"):
        assert times("name\tp\na\t1.250\n") == [1.25]


def test_1_30_with_nothing_to_decide_it_is_refused_until_the_clock_is_given(times):
    with pytest.raises(TendingError, match=r'row 2, .*"1:30" may be .*--clock h:mm.*--clock m:ss'):
        times("p\n1:30\n0:01:30\n")
    assert times("p\n1:30\n", clock="h:mm", unit="min") == [90]
    assert times("p\n1:30\n", clock="m:ss", unit="min") == [1.5]


@pytest.mark.parametrize(
    ("content", "seconds"),
    [
        ("p (mm:ss)\n1:30\n", 90),
        ("p [h:mm]\n1:30\n", 5400),
        ("p (hours)\n1:30\n", 5400),
        ("p\n1:30.5\n", 90.5),
        ("p\n36:00:01,25\n", 129601.25),
    ],
)
def test_a_header_or_a_fraction_decides_the_clock(times, content, seconds):
    assert times(content, unit="s") == [seconds]


def test_1_30_under_minutes_is_read_as_minutes_with_a_notice(times):
    with pytest.warns(TendingWarning, match='read "1:30" in .* as m:ss'):
        assert times("p (min)\n1:30\n") == [1.5]


def test_durations_with_no_unit_become_seconds(read):
    with pytest.warns(TendingWarning, match="all times are in s"):
        instance = read("p,s,t\n1:02:03,0:00:20,0\n")
    assert instance == Instance([3723], machines=2, load=20, unload=0, unit="s")


def test_columns_in_different_units_take_the_smallest_or_the_given_one(read):
    text = "p (h),load (s),unload (min)\n0.1,30,4.1\n"
    with pytest.warns(TendingWarning, match="all times are in s"):
        assert read(text) == Instance([360], machines=2, load=30, unload=246, unit="s")
    assert read(text, unit="min") == Instance([6], machines=2, load=0.5, unload=4.1, unit="min")


def test_seconds_are_used_where_the_stated_unit_would_not_be_exact(read):
    text = "p (min),s (min),t (min)\n2,0:00:20,1\n"
    with pytest.warns(TendingWarning, match="all times are in s"):
        assert read(text) == Instance([120], machines=2, load=20, unload=60, unit="s")
    with pytest.raises(TendingError, match=r"six decimals in min.*--resolution"):
        read(text, unit="min")
    assert read(text, unit="min", resolution=0.1).load.tolist() == [0.4]


@pytest.mark.parametrize("content", ["p (h),s (s),t\n1,2,3\n", "p,s,t\n0:01:00,0,3\n"])
def test_a_plain_number_among_several_units_is_refused_until_its_unit_is_given(read, content):
    with pytest.raises(TendingError, match=r'column "t": "3" has no unit.*--unit'):
        read(content)
    with pytest.warns(TendingWarning, match='plain numbers in "t" to be in s'):
        assert read(content, unit="s").unload.tolist() == [3]


def test_a_keyword_time_needs_the_unit_when_the_table_has_several(read):
    with pytest.raises(TendingError, match="that of breaks is not clear"):
        read("p (min),s (s),t (s)\n1,2,3\n", breaks=[(240, 270)])


def test_a_remark_that_all_times_share_is_their_label(read):
    assert read("p (slots),s (slots),t (slots)\n1,2,3\n").unit == "slots"


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=60)
@given(
    st.lists(st.integers(1, 10**10), min_size=1, max_size=4),
    st.sampled_from([(".", ""), (".", ","), (",", "."), (",", ""), (",", "\xa0")]),
    st.integers(0, 4),
)
def test_numbers_in_any_locale_are_read_rightly_or_refused(times, counts, marks, decimals):
    point, group = marks
    spelling = str.maketrans({".": point, ",": group})
    cells = [f"{count / 10**decimals:,.{decimals}f}".translate(spelling) for count in counts]
    text = "".join(f"{cell};\n" for cell in ["p", *cells])
    expected = [float(Fraction(count, 10**decimals)) for count in counts]
    assert times(text, decimal=point) == expected
    try:
        outcome = times(text)
    except TendingError as error:
        outcome = str(error)
    assert outcome == expected or "with a decimal comma" in outcome


@pytest.mark.parametrize(("load", "rounds"), [(30, False), (25, True)])
def test_advice_on_another_unit_works_as_given(read, load, rounds):
    table = f"p (min),load (s),unload (s)\n2,{load},30\n"
    with pytest.warns(TendingWarning, match="--unit min") as notices:
        read(table)
    assert ("--resolution 0.01" in str(notices[0].message)) == rounds
    assert read(table, unit="min", resolution=0.01 if rounds else None).processing.tolist() == [2]
