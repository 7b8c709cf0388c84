import io
import sys
from pathlib import Path

import pytest

import tending
from tending import Instance, TendingError, TendingWarning

SAMPLES = Path(__file__).parents[3] / "examples" / "data"


def test_the_samples_hold_one_instance():
    cell = tending.read_instance(SAMPLES / "cell.json")
    assert (cell.jobs, cell.machines, cell.unit) == (48, 3, "min")
    assert tending.read_instance(SAMPLES / "cell.csv", 3) == cell
    assert tending.read_instance(SAMPLES / "cell.xlsx", 3) == cell


def test_keywords_override_the_file_even_where_it_is_wrong(read):
    keywords = {"load": [4, 5], "servers": "separate", "breaks": [(1, 2)], "names": ["x", "y"]}
    instance = read("name,p,s,t,machines\na,1,?,2,7\nb,3,,2,\n", **keywords)
    assert instance == Instance([1, 3], machines=2, unload=2, **keywords)


def test_missing_load_and_unload_are_said_plainly(read):
    with pytest.warns(TendingWarning, match="load and unload were not found and default to 1 min"):
        assert read("p (min)\n5\n") == Instance([5], machines=2, unit="min")
    with pytest.warns(TendingWarning, match="unload was not found and defaults to 1"):
        read("p,load\n5,2\n")


def test_missing_machines_are_asked_for(read):
    with pytest.raises(TendingError, match=r"how many machines.*machines=3 \(--machines 3\)"):
        read("p\n5\n", machines=None)


def test_jobs_get_distinct_names(read):
    with pytest.warns(TendingWarning, match="1 row with a quantity of 0, starting with row 4"):
        instance = read("name,p,qty\na,1,2\n,2,1\nb,3,0\na,4,1\na #1,5,1\n", load=1, unload=1)
    assert instance.names == ("a #2", "a #3", "row 3", "a #4", "a #1")
    assert instance.processing.tolist() == [1, 1, 2, 4, 5]


def test_breaks_in_a_table_are_converted_with_its_times(read):
    text = "p (h),s (h),t (h),breaks\n2,1,1,4 to 4.5; 8-9\n"
    assert read(text, unit="min").breaks == ((240, 270), (480, 540))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p,machines\n1,2\n1,3\n", 'row 3, column "machines": "3" differs from "2"'),
        ("p,unit\n1,min\n1,s\n", 'row 3, column "unit": "s" differs from "min"'),
        ("p,machines,breaks\n1,2,lunch\n", '"lunch" gives no breaks'),
    ],
)
def test_a_setting_must_be_one_clear_value(read, content, message):
    with pytest.raises(TendingError, match=message):
        read(content, machines=None)


@pytest.mark.parametrize("name", ["cell.csv", "cell.json", "cell.xlsx"])
def test_standard_input_is_recognised_by_its_content(monkeypatch, name):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((SAMPLES / name).read_bytes())))
    assert tending.read_instance("-", 3) == tending.read_instance(SAMPLES / "cell.json")


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        (b"\xd0\xcf\x11\xe0 and so on", "jobs.xls", "has a password, or is not an .xls workbook"),
        (b"%PDF-1.7", "jobs.csv", "is a PDF"),
        (b"p\n1\n", "jobs.xlsx", "not an .xlsx workbook.*--format csv"),
    ],
)
def test_another_kind_of_file_is_named(read, content, name, message):
    with pytest.raises(TendingError, match=message):
        read(content, name)


@pytest.mark.parametrize(
    ("path", "message"),
    [("absent.csv", "no such file"), (".", "is a folder"), ("a\0", "not the name"), (3, "not the")],
)
def test_a_bad_path_is_refused(path, message):
    with pytest.raises(TendingError, match=message):
        tending.read_instance(path, 2)


@pytest.mark.parametrize("name", ["format", "decimal", "clock", "encoding", "columns", "sheet"])
def test_a_meaningless_option_is_refused_by_name(read, name):
    with pytest.raises(TendingError, match=f"^{name}: "):
        read("p\n1\n", **{name: 1.5 if name == "sheet" else "hex"})


def test_a_misspelt_keyword_is_not_ignored(read):
    with pytest.raises(TypeError, match="'unlaod'"):
        read("p\n1\n", unlaod=2)
