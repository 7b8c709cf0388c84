"""What `solve` says about arguments that do not do what they seem to."""

import warnings

import pytest

from tending import Instance, TendingError, TendingWarning, solve

WEEK = {"unit": "h", "starts_at": "2026-03-02 06:00", "shifts": "Mon-Fri 6-14"}
NIGHTS = [(0, 8 + 24 * day, 24 + 24 * day) for day in range(5)]
BOTH_AWAY = [(server, *night[1:]) for night in NIGHTS for server in (0, 1)]
ALWAYS_ON = {"unit": "h", "starts_at": "2026-03-02 06:00", "machine_shifts": "Mon-Sat 00:00-24:00"}


@pytest.mark.parametrize(
    ("arguments", "notice"),
    [
        ({"load": 0, "unload": 0, **WEEK}, "shifts: no effect"),
        ({"load": 0, "unload": 0, "breaks": [(1, 2)], "travel": 1}, "breaks and travel: no effect"),
        ({"weight": [1, 2]}, "weight: no effect"),
        ({"downtime": NIGHTS}, 'Job "J2" is pushed past the last downtime of M1'),
        ({"machine_breaks": NIGHTS}, 'J2" is pushed past the last break of M1'),
        ({"servers": 2, "absences": BOTH_AWAY}, "past the last absence of all servers"),
        ({"breaks": [x[1:] for x in NIGHTS], **ALWAYS_ON}, "past the last break, which"),
        ({"machine_breaks": NIGHTS, "pausable": True}, ""),
        ({"downtime": NIGHTS, "after": [[], [0]], "lag": 200}, ""),
        ({"weight": [1, 2], "due": 5}, ""),
        ({"unload": 0, **WEEK}, ""),
        ({"downtime": [(0, 6, 8)]}, ""),
    ],
)
def test_an_argument_with_no_effect_or_an_absurd_one_gets_a_notice(arguments, notice):
    with warnings.catch_warnings(record=True, action="always") as notices:
        solve(Instance([3, 12], machines=1, **arguments), max_iterations=5)
    assert notice in str(notices[0].message) if notice else not notices


def test_the_price_of_no_waits_is_told_where_only_people_have_hours():
    hours = {"servers": 2, "skills": [[0], [1]], "absences": [(0, 5, 20), (0, 25, 60)]}
    with pytest.warns(TendingWarning, match="plan ends at 72. .* 21 is then enough"):
        solve(Instance([10], machines=2, eligible=[0], **hours), max_iterations=5)


def test_only_families_that_share_a_machine_need_a_changeover():
    cell = {"machines": 2, "family": list("ABC"), "changeover": {"A": {"B": 4}, "B": {"A": 4}}}
    assert solve(Instance([5, 5, 5], eligible=[0, 0, 1], **cell)).makespan == 23
    for changes in {"eligible": [0, 0, None]}, {"eligible": [0, 0, 1], "mounted": [None, "A"]}:
        with pytest.raises(TendingError, match='from "A" to "C": no time'):
            Instance([5, 5, 5], **cell, **changes)
