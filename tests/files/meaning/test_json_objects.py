import json

import pytest

import tending
from tending import Instance, TendingError, TendingWarning
from tending.files import read_labelled

OBJECT = {"machines": 2, "processing": [1.5, 20], "load": [1, 2], "names": ["ä", "b"], "unit": "h"}
CLEAN = json.dumps(OBJECT, ensure_ascii=False, indent=1)
EXPECTED = Instance(**OBJECT)
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "Mac line ends": CLEAN.replace("\n", "\r"),
    "escapes": json.dumps(OBJECT),
    "code fence": f"```json\n{CLEAN}\n```",
    "capitals": json.dumps({key.title(): value for key, value in OBJECT.items()}),
    "numbers as text": json.dumps({**OBJECT, "processing": ["1.5", " 2e1"], "machines": "2"}),
    "whole numbers with a point": json.dumps({**OBJECT, "machines": 2.0, "format_version": 1.0}),
    "times by name": json.dumps({**OBJECT, "names": None, "processing": {"ä": 1.5, "b": 20}}),
    "array of one": f"[{CLEAN}]",
    "one object a job": '[{"Job":"ä","p (h)":1.5,"s (h)":1,"t (h)":1},'
    '{"Job":"b","p (h)":20,"s (h)":2,"t (h)":"1"}]',
}


@pytest.mark.parametrize("name", ["jobs.json", "jobs"])
@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(read, form, name):
    assert read(FORMS[form], name) == EXPECTED


def test_json_lines_give_labelled_instances_and_one_notice_for_extra_keys(save):
    lines = [{**OBJECT, "name": "first", "optimum": 5}, {**OBJECT, "machines": 3, "optimum": 4}]
    path = save("\n\n".join(map(json.dumps, lines)), "set.jsonl")
    with pytest.warns(TendingWarning, match='left out the key "optimum"') as notices:
        found = read_labelled(path)
    assert found == [("first", EXPECTED), ("set.jsonl #2", EXPECTED.replace(machines=3))]
    assert len(notices) == 1
    with pytest.raises(TendingError, match=r"holds 2 instances. Use read_instances"):
        tending.read_instance(path)


def test_a_given_unit_converts_every_time_in_the_file(read):
    text = json.dumps({**OBJECT, "unload": 0.5, "breaks": [[1, 2]], "resolution": 0.5})
    assert read(text, "jobs.json", unit="min") == Instance(
        {"ä": 90, "b": 1200},
        machines=2,
        load=[60, 120],
        unload=30,
        breaks=[(60, 120)],
        resolution=30,
        unit="min",
    )


def test_a_given_unit_converts_the_default_load_and_unload_too(read):
    assert read(CLEAN, "jobs.json", unit="min").unload.tolist() == [60, 60]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"format_version": 4, "jobs": []}', "format_version is 4, .* Upgrade"),
        ('{"format_version": true, "processing": []}', "format_version is True"),
        ('{"processing": [1],\n}', r"line [12], column \d+: .* no comma after the last"),
        ('// jobs\n{"processing": [1]}', "line 1, column 1: .* no comments"),
        ('{"processing": [1], "load": 1, "load": 2}', '"load" occurs twice'),
        ('{"processing": [1], "load": 1, "Load": 2}', '"Load" gives load again'),
        ('{"processing": [1], "unit": [1]}', "is not text"),
        ('{"weights": [1]}', 'no "processing" among the keys "weights"'),
        ('{"processing": [1, NaN]}', r"jobs.json: processing\[1\]"),
        ('{"processing": [1, null]}', r"processing\[1\]"),
        ('{"processing": [true]}', r"processing\[0\]"),
        ('{"processing": ["1,250"]}', r"processing\[0\]"),
        ('{"processing": [1], "names": [null]}', "null is not a name"),
        ('{"processing": [1]}\n{"processing": [-1]}', "jobs.json, line 2: processing"),
        ('[{"p": 1}, {"p": null}]', "row 2: the object is empty"),
        ('[{"p": 1, "s": 1}, {"p": 2}]', 'row 2, column "s": the cell is empty'),
        ("[" + "9" * 5000 + "]", "far too long"),
        ('{"processing": [0.33333333]}', "resolution=.*--resolution"),
        ('"text"', "is not an instance"),
        ("[]", "empty list"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_json_is_refused_with_its_place(save, content, message):
    with pytest.raises(TendingError, match=message):
        tending.read_instances(save(content, "jobs.json"), 2)


@pytest.mark.parametrize(
    "document",
    [
        {"name": ["a", "b"], "processing": [3, 4], "load": [2, 2], "unload": [1, 1]},
        {"Part": {"0": "a", "1": "b"}, "Duration": {"0": 3, "1": 4}, "setup": 2, "t": 1},
        {"duration": {"a": 3, "b": 4}, "load": 2, "unload": 1},
        {"name": "week", "jobs": [{"id": "a", "p": 3}, {"id": "b", "p": 4}], "s": 2, "t": 1},
    ],
)
def test_table_in_an_object_keeps_its_names_and_columns(read, document):
    instance = read(json.dumps(document | {"machines": 3}), "jobs.json", machines=None)
    assert instance == tending.Instance({"a": 3, "b": 4}, machines=3, load=2)


def test_quantities_beside_the_processing_times_are_read(times):
    assert times('{"processing": [3, 4], "quantity": [2, 1]}', "jobs.json") == [3, 3, 4]
