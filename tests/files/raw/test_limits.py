import io
import sys
import tracemalloc
import zipfile

import pytest

import tending
from tending import TendingError
from tending.files.raw import limits


def refusal(path):
    """The message, and the most memory that was in use before it came."""
    tracemalloc.start()
    try:
        with pytest.raises(TendingError, match="beyond the limit") as error:
            tending.read_instance(path, 2)
        return str(error.value), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "jobs.csv").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    message, memory = refusal(tmp_path / "jobs.csv")
    assert "500,000,000 bytes" in message
    assert memory < 10**6


def test_endless_standard_input_is_refused(monkeypatch):
    class Endless:
        closed = False

        def read(self, size):
            return b"1" * size

    monkeypatch.setattr(sys, "stdin", Endless())
    monkeypatch.setattr(limits, "MAX_BYTES", 10**7)
    assert "standard input" in refusal("-")[0]


@pytest.mark.parametrize(
    ("name", "start", "repeated", "count", "noun"),
    [
        ("jobs.csv", "p\n", "1\n", limits.MAX_ROWS, "rows"),
        ("jobs.txt", "", "1\r", limits.MAX_ROWS + 1, "rows"),
        ("jobs.csv", "name,p\na,1", ",", 10**7, "columns"),
        ("jobs.csv", "p,qty\n", "1,999999999999\n", 1, "jobs"),
        ("jobs.csv", "p,qty\n", "1,4000000\n", 2, "jobs"),
        ("jobs.json", "", "[", 10**6, "levels of nesting"),
        ("jobs.json", "", '{"a":', limits.MAX_DEPTH + 1, "levels of nesting"),
    ],
)
def test_too_much_is_refused_before_it_is_built(save, name, start, repeated, count, noun):
    content = start + repeated * count
    message, memory = refusal(save(content, name))
    assert f" {noun}" in message
    assert memory < 3 * len(content) + 25 * 10**6


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MAX_ROWS", "1 " * 11),
        ("MAX_VALUES", "p,s,t\n" + "1,1,1\n" * 6),
        ("MAX_VALUES", str([1] * 12)),
        ("MAX_CONTAINERS", str([[]] * 10)),
    ],
)
def test_counts_of_values_are_limited(save, monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 10)
    assert "limit of 10 " in refusal(save(content, "jobs"))[0]


def test_brackets_in_names_are_not_nesting(read):
    name = '\\"' + "[" * 100
    assert read(f'{{"processing": {{"{name}": 1}}}}', "jobs.json").names == (name[1:],)


def test_a_workbook_that_unpacks_too_far_is_refused_packed(save, workbook):
    data = io.BytesIO(workbook(Jobs=[["p"], [1]]))
    with zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 30_000_000)
    message, memory = refusal(save(data.getvalue(), "jobs.xlsx"))
    assert "when unpacked" in message
    assert memory < 5 * 10**6
