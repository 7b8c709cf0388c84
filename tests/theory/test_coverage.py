"""The theory names the features that it does not cover."""

import pytest

from tending import Instance, Schedule, TendingError, check_ratio, list_schedule, theory

FEATURES = {
    r"waiting \(max_wait\)": {"max_wait": 2},
    "several servers": {"servers": 2},
    "eligible machines": {"eligible": [[0], None, None]},
    "processing times by machine": {"processing": [[2, 3, 4], 1, 1]},
    "changeovers": {"family": ["a", "b", "a"], "changeover": 1},
    "travel": {"travel": 1},
    "downtime": {"downtime": [(0, 1, 2)]},
    "several servers, servers with hours of their own": {"servers": 2, "absences": [(0, 1, 2)]},
    "several servers, skills": {"servers": 2, "skills": [[0], None]},
    "machine hours": {"machine_breaks": [(0, 8, 9)]},
    "machine hours, pausable jobs": {"machine_breaks": [(0, 8, 9)], "pausable": True},
    r"routes \(after\)": {"after": [[], [0], []]},
}
DATED = {"due dates": {"due": 5}}


def cell(**features):
    return Instance(**{"processing": [2, 1, 1], "machines": 3} | features)


@pytest.mark.parametrize(("words", "features"), (FEATURES | DATED).items())
def test_lemmas_and_worst_cases_name_what_is_not_in_the_unit_model(words, features):
    instance = cell(**features)
    for check in theory.check_paper, theory.check_ls_theorem, theory.check_blocking_cover:
        with pytest.raises(TendingError, match=f"unit model only, not {words}. Give"):
            check(instance)
    with pytest.raises(TendingError, match=f"witness: .* not {words}. Give"):
        theory.WorstCase("ls", list_schedule(instance))


@pytest.mark.parametrize(("words", "features"), FEATURES.items())
def test_a_trace_names_what_it_cannot_explain_and_a_ratio_has_no_guarantee(words, features):
    with pytest.raises(TendingError, match=f"rigid cell, not {words}. Leave"):
        theory.trace(cell(**features))
    report = check_ratio(cell(**features), max_iterations=0)
    assert report.guarantee is None
    assert f"no guarantee covers {words.replace(chr(92), '')}" in str(report)


def test_a_ratio_of_makespans_is_refused_where_tardiness_comes_first():
    with pytest.raises(TendingError, match="not due dates"):
        check_ratio(cell(due=5))


def test_a_trace_uses_the_machines_names():
    trace = theory.trace(cell(machines=["Mill", "Lathe"], due=4))
    assert trace.why(0) == "J1 starts on Mill at 0, as soon as Mill is free."


@pytest.mark.parametrize(("attended", "server"), [(True, 1), (False, 0)])
def test_a_profile_counts_changeovers_and_waits(attended, server):
    instance = Instance(
        [2], machines=1, family="a", changeover=2, attended_changeover=attended, max_wait=1
    )
    profile = theory.resource_profile(Schedule(instance, [2], unload_start=[6]))
    machines, servers, _ = profile.at(range(8))
    assert machines.tolist() == [1] * 7 + [0]
    assert servers.tolist() == [server, server, 1, 0, 0, 0, 1, 0]
