import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

from tending import Instance, Schedule, TendingError, guarantee
from tending.theory import WorstCase, worst_case_family
from tests.oracle import is_feasible, makespan, naive_list_schedule, naive_lpt_order

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "theory.md").read_text("utf-8")
RECORDS = {
    (record["rule"], record["machines"]): record
    for record in json.loads((ROOT / "examples" / "data" / "worst_cases.json").read_text())
}
SMALL = {"rule": "lpt", "machines": 2, "processing": [2, 1, 1], "witness_start": [1, 0, 3]}


@pytest.mark.parametrize("machines", range(2, 9))
@pytest.mark.parametrize("rule", ["ls", "lpt"])
def test_record_has_the_ratio_that_the_docs_show(rule, machines):
    record = RECORDS[rule, machines]
    jobs = len(record["processing"])
    assert is_feasible(record, record["witness_start"])
    assert rule == "ls" or naive_lpt_order(record) == list(range(jobs))
    ratio = Fraction(
        makespan(record, naive_list_schedule(record)), makespan(record, record["witness_start"])
    )
    case = WorstCase.from_record(record)
    assert case.ratio == ratio <= guarantee(rule, machines, jobs, published=False)
    assert case.record() == record

    row = re.search(rf"^\| {rule.upper()} \| {machines} \|(.*)", PAGE, re.MULTILINE)
    shown, family, proven = (cell.strip() for cell in row[1].split("|")[:3])
    assert (shown, proven) == (f"{float(ratio):.4f}", str(guarantee(rule, machines)))
    if family:
        assert 0 <= Fraction(family) - worst_case_family(rule, machines, 1000).ratio < 0.003


def test_records_reach_their_marks():
    ratio = {key: WorstCase.from_record(record).ratio for key, record in RECORDS.items()}
    assert ratio["ls", 3] >= Fraction(224, 100)
    assert ratio["ls", 4] > Fraction(19, 8)
    assert ratio["lpt", 2] == Fraction(4, 3)


def test_ls_takes_eleven_slots_for_each_copy_of_the_tempting_pattern():
    cases = ({"processing": [1, 5, 4, 5] * copies, "machines": 4} for copies in (10, 20))
    fewer, more = (makespan(case, naive_list_schedule(case)) for case in cases)
    assert more - fewer == 110


@pytest.mark.parametrize(
    ("record", "words"),
    [
        ({**SMALL, "witness_start": [0, 0, 0]}, "infeasible"),
        ({**SMALL, "machines": 1}, "infeasible"),
        ({**SMALL, "processing": [2, 0, 1], "witness_start": [0, 4, 6]}, "unit model"),
        ({**SMALL, "processing": [], "witness_start": []}, "at least one job"),
        ({**SMALL, "rule": "spt"}, "not a rule"),
        ({"rule": "ls"}, 'no "machines"'),
        ([1, 2], 'no "rule"'),
    ],
)
def test_record_that_proves_nothing_is_refused(record, words):
    with pytest.raises(TendingError, match=words):
        WorstCase.from_record(record)


def test_witness_between_slots_still_gives_an_exact_ratio():
    witness = Schedule(Instance([2, 1, 1], machines=2), start=[1.1, 0.1, 3.1])
    assert WorstCase("LPT", witness).ratio == Fraction(80, 61)


def test_long_list_prints_its_two_ends():
    assert str(worst_case_family("ls", 3, 5)).splitlines() == [
        "LS on 3 machines, ratio at least 44/21 (2.095)",
        "  list       2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2, ..., 1, 40 (21 jobs)",
        "  makespan   88",
        "  witness    42",
        "  guarantee  5/2 (2.500)",
    ]
