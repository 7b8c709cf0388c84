"""One table, saved in the ways that people and programs save tables."""

import unicodedata

import pytest

from tending import Instance, TendingError, TendingWarning

CLEAN = """\
Part,Qty,Load (min),Processing (min),Unload (min)
Gehäuse,2,1.5,1250.5,1
Drive shaft,1,0.75,12,0.5
Hub,1,1,7.5,2
"""
EXPECTED = Instance(
    {"Gehäuse #1": 1250.5, "Gehäuse #2": 1250.5, "Drive shaft": 12, "Hub": 7.5},
    machines=2,
    load=[1.5, 1.5, 0.75, 1],
    unload=[1, 1, 0.5, 2],
    unit="min",
)
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def each_row(change):
    return "\n".join(",".join(change(line.split(","))) for line in CLEAN.splitlines())


SILENT = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big end first": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Excel's Unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "separate accents": unicodedata.normalize("NFD", CLEAN),
    "no-break spaces": CLEAN.replace(" ", "\xa0"),
    "NUL padding": CLEAN.replace("Hub", "Hub\0\0"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "Mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "no last line end": CLEAN.rstrip(),
    "end-of-file character": CLEAN + "\x1a",
    "empty rows": "\n" + CLEAN.replace("\n", "\n\n  \n,,,,\n"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "title": f"Cell 4; week 12\n\n{CLEAN}",
    "title that is a header's word": f"Duration,,,,\n{CLEAN}",
    "group names above": f"Job,,Time,,\n{CLEAN}",
    "row of units": HEADER.replace(" (min)", "") + "\n,-,min,[min],minutes\n" + BODY,
    "column of units": each_row(lambda r: [*r, "Unit" if r[0] == "Part" else "min"]).replace(
        " (min)", ""
    ),
    "units in cells": CLEAN.replace("7.5", "7.5 min").replace(",12,", ",720s,"),
    "capitals": HEADER.upper() + "\n" + BODY,
    "full-width forms": CLEAN.replace("(", "\uff08").replace(",12,", ",\uff11\uff12,"),
    "reversed columns": each_row(reversed),
    "padded cells": each_row(lambda row: [f" {cell} " for cell in row]),
    "quoted cells": each_row(lambda row: [f'"{cell}"' for cell in row]),
    "space before quotes": each_row(lambda row: [f' "{cell}"' for cell in row]),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "trailing separators below the header": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "empty first column": each_row(lambda row: ["", *row]),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "quoted decimal commas": each_row(lambda row: [f'"{c.replace(".", ",")}"' for c in row]),
    "sep line": "sep=;\r\n" + GERMAN,
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\u202f250"),
    "thousands apostrophes": CLEAN.replace("1250", "1'250"),
    "exponents": CLEAN.replace("1250.5", "1.2505E+03"),
    "whole numbers with a point": CLEAN.replace(",2,", ",2.0,").replace(",12,", ",12.00,"),
    "numbers as text": CLEAN.replace(",12,", ",'12,"),
    "durations": CLEAN.replace("1250.5", "20:50:30").replace("0.75", "0:00:45"),
}
WITH_NOTICE = {
    "code page": (CLEAN.encode("cp1252"), 'read as cp1252, as in "Gehäuse"'),
    "total": (CLEAN + "Total,4,3.25,1270,3.5\n", "skipped row 5"),
    "total by quantity": (CLEAN + "SUM:,4,4.75,2520.5,4.5\n", "skipped row 5"),
    "total of one column": (CLEAN + "\nGrand total,,,1270,\n,,,,\n", "skipped row 6"),
    "total with no label": (CLEAN + ",4,3.25,1270,3.5\n", "skipped row 5"),
    "total labelled among the numbers": (CLEAN + ",Total,3.25,1270,3.5\n", "skipped row 5"),
    "export details": (f"Rows,3\nTime,12:00\n\n{CLEAN}", "took row 4 as the header"),
    "unknown columns": (each_row(lambda r: [*r, "x", "y"]), 'left out the columns "x", "y"'),
    "index column": (each_row(lambda r: ["" if r[0] == "Part" else "7", *r]), "the column 1"),
}


@pytest.mark.parametrize("form", SILENT)
def test_form_gives_the_clean_result(read, form):
    assert read(SILENT[form]) == EXPECTED


@pytest.mark.parametrize("form", WITH_NOTICE)
def test_form_gives_the_clean_result_and_one_notice(read, form):
    content, notice = WITH_NOTICE[form]
    with pytest.warns(TendingWarning, match=notice) as notices:
        assert read(content) == EXPECTED
    assert [notice.filename.endswith("conftest.py") for notice in notices] == [True]


@pytest.mark.parametrize("name", ["JOBS.CSV", "jobs.txt", "jobs", "plan (2) ä.tsv"])
def test_the_content_decides_and_not_the_name(read, name):
    assert read(CLEAN, name) == EXPECTED


@pytest.mark.parametrize(
    "value", ["n/a", "NaN", "inf", "#DIV/0!", "about 2", "1_0", "1/2", "10²", "1.2.3", "5 kg", "-3"]
)
def test_a_bad_time_is_named_with_its_file_row_and_column(read, value):
    with pytest.raises(TendingError) as error:
        read("Title\n\n" + CLEAN.replace(",12,", f",{value},"))
    place = f'jobs.csv, row 5, column "Processing (min)": "{value}" is '
    assert str(error.value).startswith(place + ("negative" if value == "-3" else "not a time"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace(",12,", ",,"), 'row 3, column "Processing .*the cell is empty'),
        (CLEAN.replace(",7.5,2", ",7.5"), 'row 4, column "Unload .*the cell is empty'),
        ('name,p\n"two\nlines",1\nb,x\n', "row 3, column"),
        ("sep=;\nname;p\na;x\n", "row 2, column"),
        ("Teil,p\na,1\nb,\n", "row 3, column .* empty"),
        ("name,p\na,1,5\n", 'row 2: "5" has no header'),
        ("name,p,\na,1,5\n", 'row 2: "5" has no header'),
        ('name,p\na,1\n"b,2\nc,3\n', "row 3: the quotes do not pair up"),
        ("name,p\n" + "a" * 140_000 + ",1\n", "row 2: a cell is too long"),
        ("name,p,s,t\na,1,1,1\nb,0,0,0\n", "row 3, .* is no job"),
        ("name,p\na,0.0003333333\n", r"row 2, .*six decimals.*resolution=0.01 \(--resolution"),
        ("p,qty\n1,2.5\n", 'row 2, column "qty": "2.5" is not a quantity'),
        ("p,qty\n1,many\n", '"many" is not a quantity'),
        (CLEAN + "Total,4,3.25,1300,3.5\n", '"1300" is in a Total row.* add up to 1270'),
        (CLEAN + CLEAN, "row 5, column .* is not a"),
        (HEADER, "has a header but no jobs"),
        ("", "is empty"),
        (" \n\n", "is empty"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_safely_is_refused(read, content, message):
    with pytest.raises(TendingError, match=message):
        read(content)


def test_quoted_names_keep_separators_quotes_and_line_breaks(read):
    instance = read('name,p,s,t\n"a, b; c",1,1,1\n"5"" pipe",2,1,1\n"two\nlines",3,1,1\n')
    assert instance.names == ("a, b; c", '5" pipe', "two\nlines")


def test_a_stray_quote_that_swallows_a_row_is_mentioned(times):
    with pytest.warns(TendingWarning, match="row 2 spans several lines"):
        times('name,p\n"a,1\npipe 5",2\n')


def test_a_short_job_called_total_is_a_job(times):
    with pytest.warns(TendingWarning, match="read row 4 as a job"):
        assert times("name,p\na,5\nb,7\nTotal,3\n") == [5, 7, 3]


def test_a_sum_under_an_unknown_label_is_mentioned(read):
    with pytest.warns(TendingWarning, match="read row 4 as a job"):
        read("name,p,s,t\na,5,1,1\nb,7,1,2\nXyz,12,2,3\n")


def test_spaces_separate_columns_whose_headers_are_single_words(read):
    assert read("p  s t\n10 2 3\n") == Instance([10], machines=2, load=2, unload=3)
