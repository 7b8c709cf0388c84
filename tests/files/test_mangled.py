"""Whatever the bytes, a reader gives a result or a TendingError."""

import contextlib
import io
import json
import warnings
import zipfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import tending

FIXTURES = Path(__file__).parents[1] / "data" / "format-1"
INSTANCE = tending.read_instance(FIXTURES / "instance.json")
TEXTS = [
    *(path.read_bytes() for path in sorted(FIXTURES.iterdir()) if path.suffix in (".csv", ".json")),
    *(path.read_bytes() for path in sorted(FIXTURES.with_name("format-2").glob("*.csv"))),
    b"2\n2 2\n1 2\n3 4\n5 6\n1 1\n7\n8\n9\n",
    b"Plan\nPart;Qty;p (min);s;t (s)\na;2;1,5;0:01:00;3\nb;1;2;1:30;4\nTotal;3;3,5;;7\n",
]
WORDS = [
    *("name", "p", "p (min)", "load", "t (s)", "qty", "start", "machine", "machines", "breaks"),
    *("unit", "min", "Total", "M1", "0", "1", "2", "1,250", "1.5", "1:30", "0:00:20", "-1", ""),
    *("1e999", "9" * 30, "²", "3 h", '"', "sep=", "#", "\0", "[", "{", "\\", *INSTANCE.names),
    *(
        "Average",
        "a Total",
        "1h 30m",
        "PT1M",
        "p (min/100)",
        "release",
        "20260302",
        "2 pcs",
        "Menge",
    ),
]
KEYS = [*json.loads((FIXTURES / "schedule.json").read_bytes()), "processing", "load", "unit"]
KEYS += ["machines", "breaks", "servers", "resolution", "name"]
KEYS += ["due", "eligible", "changeover", "downtime", "started", "starts_at", "mounted"]

options = st.fixed_dictionaries(
    {},
    optional={
        "format": st.sampled_from([None, None, *tending.files.FORMATS]),
        "decimal": st.sampled_from(".,"),
        "clock": st.sampled_from(tending.files.CLOCKS),
        "columns": st.dictionaries(st.just("name"), st.sampled_from([1, 9, "", "p"])),
    },
)
values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(WORDS),
    lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.sampled_from(KEYS), inner),
    max_leaves=8,
)
with_files = settings(suppress_health_check=list(HealthCheck))


@st.composite
def mangled(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        first = draw(st.integers(0, len(data)))
        insert = draw(st.binary(max_size=3) | st.sampled_from([*WORDS, *",;\n"]).map(str.encode))
        data = data[:first] + insert + data[first + draw(st.integers(0, 12)) :]
    return data


@pytest.fixture
def survives(save):
    def survives(content, name="jobs", **keywords):
        path = save(content, name)
        warnings.simplefilter("ignore", tending.TendingWarning)
        for unit in None, "s":
            with contextlib.suppress(tending.TendingError):
                instances = tending.read_instances(path, unit and 2, unit=unit, **keywords)
                assert {type(instance) for instance in instances} == {tending.Instance}
        for instance in None, INSTANCE:
            with contextlib.suppress(tending.TendingError):
                assert tending.read_schedule(path, instance, **keywords).makespan is not None

    return survives


@with_files
@given(st.binary() | st.text(), st.sampled_from(["jobs", "a.json", "a.xlsx"]), options)
def test_arbitrary_bytes(survives, content, name, keywords):
    survives(content, name, **keywords)


@with_files
@given(st.sampled_from(TEXTS).flatmap(mangled), options)
def test_mangled_text(survives, content, keywords):
    survives(content, **keywords)


@with_files
@given(
    st.lists(st.lists(st.sampled_from(WORDS), max_size=4), max_size=5),
    st.sampled_from(",;\t "),
    options,
)
def test_tables_of_likely_words(survives, rows, separator, keywords):
    survives("\n".join(map(separator.join, rows)), **keywords)


@with_files
@given(st.sampled_from(["instance", "schedule", None]), st.sampled_from(KEYS), values)
def test_json_with_any_value_under_any_key(survives, kind, key, value):
    document = kind and json.loads((FIXTURES / f"{kind}.json").read_bytes())
    survives(json.dumps({**document, key: value} if document else value), "a.json")


@settings(with_files, max_examples=settings().max_examples // 8)
@given(st.data())
def test_mangled_workbooks(survives, data):
    whole, result = (FIXTURES / "schedule.xlsx").read_bytes(), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(result, "w") as new:
        victim = data.draw(st.sampled_from(old.namelist()))
        for name in old.namelist():
            new.writestr(
                name, data.draw(mangled(old.read(name))) if name == victim else old.read(name)
            )
    survives(result.getvalue())
    survives(data.draw(mangled(whole)))


@settings(with_files, max_examples=settings().max_examples // 8)
@given(st.data())
def test_mangled_xls_and_ods(survives, data):
    survives(data.draw(mangled((FIXTURES.parent / "job-lists" / "formats.xls").read_bytes())))
    result = io.BytesIO()
    with (
        zipfile.ZipFile(FIXTURES.parent / "job-lists" / "valid.ods") as old,
        zipfile.ZipFile(result, "w") as new,
    ):
        for name in old.namelist():
            content = old.read(name)
            new.writestr(name, data.draw(mangled(content)) if name == "content.xml" else content)
    survives(result.getvalue())
