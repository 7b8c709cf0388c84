"""Reading a file made on the spot. A notice that a test does not expect fails it."""

import io
import warnings

import openpyxl
import pytest

import tending


@pytest.fixture(autouse=True)
def _strict_notices():
    with warnings.catch_warnings():
        warnings.simplefilter("error", tending.TendingWarning)
        yield


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Write text or bytes to a file in the working folder, and give its name."""
    monkeypatch.chdir(tmp_path)

    def save(content, name="jobs.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return save


@pytest.fixture
def read(save):
    """The instance in some content, for two machines."""

    def read(content, name="jobs.csv", **keywords):
        return tending.read_instance(save(content, name), **{"machines": 2, **keywords})

    return read


@pytest.fixture
def times(read):
    """The processing times in some content, which needs no load or unload."""
    return lambda *args, **more: read(*args, load=0, unload=0, **more).processing.tolist()


@pytest.fixture
def workbook():
    """The bytes of a workbook with these sheets. A cell may be a pair of value and format."""

    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row, cells in enumerate(rows, start=1):
                for column, cell in enumerate(cells, start=1):
                    value, layout = cell if isinstance(cell, tuple) else (cell, "General")
                    sheet.cell(row, column, value).number_format = layout
        data = io.BytesIO()
        book.save(data)
        return data.getvalue()

    return workbook


@pytest.fixture
def noted(read):
    """The instance in some content, and all its notices as one text."""

    def noted(*args, **keywords):
        with warnings.catch_warnings(record=True, action="always") as notices:
            instance = read(*args, **keywords)
        return instance, "\n".join(str(notice.message) for notice in notices)

    return noted
