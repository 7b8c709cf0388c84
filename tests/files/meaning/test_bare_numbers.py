import pytest

import tending
from tending import Instance, TendingError, TendingWarning

BENCHMARK = "2\n3 2\n7 8 9\n1 2 3\n4 5 6\n2 4\n10 20\n1 1\n0 0\n"
INSTANCES = [
    Instance([7, 8, 9], machines=2, load=[1, 2, 3], unload=[4, 5, 6]),
    Instance([10, 20], machines=4, load=1, unload=0),
]


@pytest.mark.parametrize(
    "content",
    [
        "12 7.5 30",
        "12\r\n\r\n7.5 \r\n30\r\n",
        "12,7.5,30\n",
        "12, 7.5,\n30",
        "12;7,5;30;",
        "12\t7,5\t30",
        "# times\n12\n7.5\n30\n",
        "[12, 7.5, 30]",
        "12\n7.5\n30".encode("utf-16"),
    ],
)
def test_a_bare_list_gives_the_processing_times(times, content):
    assert times(content, "jobs.txt") == [12, 7.5, 30]


def test_a_comma_between_two_numbers_needs_the_decimal_mark(times):
    with pytest.raises(TendingError, match='row 2: "7,5" may be one number or two'):
        times("12\n7,5\n")
    assert times("12\n7,5\n", decimal=",") == [12, 7.5]
    assert times("7,5", decimal=".") == [7, 5]


@pytest.mark.parametrize("content", ["5 1 1\n7 2 2\n", "5,1,1,\n7,2,2,\n", "1 250\n12\n7\n9\n"])
def test_rows_and_columns_of_numbers_are_not_taken_for_a_list(times, content):
    with pytest.raises(TendingError, match=r"--column processing=1.*--format list"):
        times(content)
    assert len(times(content, format="list")) >= 5


def test_a_wrapped_list_is_read_with_a_notice(times):
    with pytest.warns(TendingWarning, match="each of the 5 numbers"):
        assert times("1 2 3\n4 5\n") == [1, 2, 3, 4, 5]


@pytest.mark.parametrize("value", ["#N/A", "#DIV/0!", "####", "x", "-1"])
def test_a_bad_value_in_a_list_is_named_by_row(times, value):
    with pytest.raises(TendingError, match=f'jobs.csv, row 3: "{value}" is n'):
        times(f"1\n\n{value}\n")


@pytest.mark.parametrize(
    "content",
    [
        BENCHMARK,
        BENCHMARK.replace(" ", "\t").replace("\n", "\t\r\n"),
        BENCHMARK.replace("\n", "\r\r").encode("utf-16"),
        BENCHMARK[2:],
    ],
    ids=["clean", "tabs", "UTF-16", "no count"],
)
def test_the_benchmark_layout_gives_every_instance(save, content):
    assert tending.read_instances(save(content, "set.txt")) == INSTANCES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3" + BENCHMARK[1:], "announces 3 instances and holds 2"),
        (BENCHMARK.replace("1 2 3", "1 2"), "row 4: 2 load times for 3 jobs"),
        (BENCHMARK.removesuffix("0 0\n"), 'row 6: "2 4" does not start a whole instance'),
        (BENCHMARK.replace("8", "x"), 'row 3: "x" is not a time'),
        (BENCHMARK.replace("8", "8min"), "row 3: .* no units"),
        (BENCHMARK.replace("2 4", "2 0"), "instance 2: machines"),
    ],
)
def test_a_broken_benchmark_file_is_refused(save, content, message):
    with pytest.raises(TendingError, match=message):
        tending.read_instances(save(content, "set.txt"))
