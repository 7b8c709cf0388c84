"""Sizing and studies beyond the rigid cell."""

import pickle

import pytest

from tending import Instance, Schedule, TendingError, violations
from tending.studies import run_study, size_cell

QUICK = {"max_iterations": 3, "time_limit": None}
ALIKE = [
    {"max_wait": None},
    {"travel": 2, "max_wait": 1},
    {"family": list("abab"), "changeover": 2, "breaks": [(6, 8)]},
    {"servers": 3, "travel": 1},
    {"servers": "separate", "max_wait": 2},
]
DIFFERENT = [
    {"eligible": [[0], None, None, [1]]},
    {"processing": [[3, 4], 1, 4, 2]},
    {"downtime": [(1, 2, 5)]},
    {"family": list("abab"), "changeover": 2, "mounted": ["a", None]},
    {"travel": [[0, 1], [2, 0]]},
]


def cell(**features):
    return Instance(**{"processing": [3, 1, 4, 2], "machines": 2, "load": 2} | features)


@pytest.mark.parametrize("features", ALIKE)
def test_more_machines_or_servers_never_take_longer_nor_pass_a_bound(features):
    sizing = size_cell(cell(**features), range(1, 6), crews=[1, 2, 3], **QUICK)
    series = [sizing.rows, sizing.two_servers, *sizing.crews.values()]
    strength = {"shared": 1, "separate": 1.5, 2: 2, 3: 3}
    rows = {(r.machines, strength[r.schedule.instance.servers]): r for s in series for r in s}
    assert {servers for _, servers in rows} >= {1, 2, 3}
    assert len(rows) == len(sizing.records())
    for (machines, servers), row in rows.items():
        assert violations(row.schedule) == []
        assert row.lower_bound <= row.makespan
        for (fewer, weaker), other in rows.items():
            if fewer <= machines and weaker <= servers:
                assert other.makespan >= row.makespan
                assert other.lower_bound >= row.lower_bound
    assert sizing.floor <= sizing.rows[-1].makespan


@pytest.mark.parametrize("features", DIFFERENT)
def test_machines_that_differ_are_not_counted_but_crews_are_compared(features):
    with pytest.raises(TendingError, match=r"they differ in .* Give machines=\[2\]"):
        size_cell(cell(**features), [1, 2])
    sizing = size_cell(cell(**features), [2], crews=[2], deadline=100, **QUICK)
    assert sizing.rows[0].schedule.instance == cell(**features)
    assert sizing.crews[2][0].makespan <= sizing.rows[0].makespan
    assert (sizing.enough, sizing.fewest, sizing.fewer_impossible) == (None, 2, False)
    assert sizing.findings()[0].endswith("keeps your 2 machines, because they are not identical.")


def test_a_crew_is_set_beside_the_cells_own_servers():
    instance = Instance([0] * 4, machines=1, servers=2)
    sizing = size_cell(instance, [4], crews=[1, 4], deadline=2, **QUICK)
    assert str(sizing).split("\n")[0].endswith("crew of 1  crew of 4")
    _, fewer, more, *_, deadline = sizing.findings()
    assert fewer.startswith("With a crew of 1, the work takes 8 instead of 4, 100.0% more")
    assert more.startswith("With a crew of 4, the work takes 2 instead of 4, 50.0% less")
    assert deadline == "With a crew of 4 it is met with 4 machines."
    assert pickle.loads(pickle.dumps(sizing)) == sizing


@pytest.mark.parametrize(("crews", "words"), [(2, "not a list"), ([0], "crews: 0 will not do")])
def test_crews_must_be_counts(crews, words):
    with pytest.raises(TendingError, match=words):
        size_cell(cell(), crews=crews)


def test_due_dates_are_set_aside_and_the_findings_say_so():
    dated, plain = (size_cell(cell(due=due), [1, 2], **QUICK) for due in ([9, 1, 30, 2], None))
    assert dated.rows == plain.rows
    assert dated.findings()[:-1] == plain.findings()
    assert dated.findings()[-1].startswith("This comparison ignores due dates")


@pytest.mark.parametrize(
    ("unit", "hourly", "title"),
    [("min", 6, "parts/h"), ("Seconds", 360, "parts/h"), ("shift", None, "parts/shift")],
)
def test_parts_are_per_hour_where_the_unit_says_what_an_hour_is(unit, hourly, title):
    sizing = size_cell(Instance([8, 8], machines=1, unit=unit), [1])
    record = sizing.records()[0]
    assert (record["throughput"], record["parts_per_hour"]) == (0.1, hourly)
    assert title in str(sizing)


def test_every_feature_changes_the_fingerprint():
    more = [
        {},
        *({"max_wait": wait} for wait in (1, [1, 0, 0, 0], [None, 0, 0, 0.5])),
        *({"due": 5, "weight": weight} for weight in (1, 2)),
        {"servers": 2},
        {"processing": [[3, 5], 1, 4, 2]},
        {"family": list("abab"), "changeover": 2},
        {"family": list("aabb"), "changeover": 2},
        {"family": list("abab"), "changeover": 2, "attended_changeover": False},
    ]
    cases = [cell(**features) for features in ALIKE + DIFFERENT + more]
    records = run_study(cases, ["ls"], workers=1)
    assert len({record["fingerprint"] for record in records}) == len(cases)
    # Study files hold it, so it may never change.
    assert records[2]["fingerprint"] == "4efe23b7eeade2ad"


def test_records_of_a_real_cell_hold_its_tardiness_and_its_whole_schedule(tmp_path):
    instance = cell(due=[30, 4, None, 5], max_wait=None, servers=2)
    settings = {"workers": 1, "keep_starts": True, "output": tmp_path / "study.jsonl", **QUICK}
    records = run_study([instance], **settings)
    assert [record["rule"] for record in records] == ["ls", "lpt", "edd", "solve"]
    for record in records:
        names = "start", "machine", "unload_start", "load_server", "unload_server"
        schedule = Schedule(instance, **{name: record[name] for name in names})
        assert violations(schedule) == []
        assert record["tardiness_bound"] <= record["tardiness"] == schedule.tardiness
        assert record["servers"] == 2
        assert record["features"].endswith("waiting (max_wait), several servers, due dates")
    assert run_study([instance], **settings) == records


def test_edd_has_no_guarantee_even_in_the_unit_model():
    (record,) = run_study([Instance([2, 1], machines=2)], ["edd"], workers=1)
    assert (record["error"], record["guarantee"], record["tardiness"]) == (None, None, None)
