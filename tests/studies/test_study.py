import json
import multiprocessing
import os
import sys
import tempfile
import types
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from fractions import Fraction

import pytest

from tending import Instance, TendingError, TendingWarning, solve
from tending.studies import HuntCase, ratio_instance, run_study, uniform_instance
from tests.oracle import is_feasible, makespan, naive_list_schedule, naive_lpt_order
from tests.studies import rules

BUDGET = {"time_limit": None, "max_iterations": 2}
FOUR = {f"n{jobs}": uniform_instance(jobs, 2) for jobs in (2, 3, 4, 5)}


def statuses(records):
    return ["done" if r["status"] in ("optimal", "feasible") else r["status"] for r in records]


def test_records_are_tidy_ordered_and_right():
    case = {"processing": [3, 9, 4, 4, 1, 7], "machines": 3}
    records = run_study([Instance(**case)] * 2, workers=1, keep_starts=True, **BUDGET)
    assert [(r["case"], r["rule"]) for r in records] == [
        (name, rule) for name in (0, 1) for rule in ("ls", "lpt", "solve")
    ]
    assert len({tuple(record) for record in records}) == 1
    assert json.loads(json.dumps(records)) == records
    ls, lpt, best = records[:3]
    assert ls["start"] == naive_list_schedule(case)
    assert lpt["start"] == naive_list_schedule(case, naive_lpt_order(case))
    assert is_feasible(case, best["start"], best["machine"])
    assert all(record["makespan"] == makespan(case, record["start"]) for record in records)
    assert (ls["guarantee"], best["guarantee"]) == (2.5, None)


def test_there_is_no_guarantee_outside_the_unit_model():
    (record,) = run_study([Instance([3, 4], machines=3, load=2)], "lpt")
    assert record["guarantee"] is None


def test_a_hunts_record_certifies_its_ratio():
    records = run_study([HuntCase(2), HuntCase(2, seed=5)], seed=3, workers=1, **BUDGET)
    assert [(r["rule"], r["seed"]) for r in records] == [
        ("ls", 3),
        ("lpt", 3),
        ("ls", 5),
        ("lpt", 5),
    ]
    for record in records:
        case = {"processing": record["processing"], "machines": 2}
        order = naive_lpt_order(case) if record["rule"] == "lpt" else None
        assert is_feasible(case, record["witness_start"])
        ratio = Fraction(
            makespan(case, naive_list_schedule(case, order)),
            makespan(case, record["witness_start"]),
        )
        assert 1 < float(ratio) == record["ratio"] <= record["guarantee"]


def test_a_budget_gives_the_same_records_wherever_they_run():
    cases = [*(ratio_instance(40, 4, handling=3, seed=seed) for seed in range(3)), HuntCase(3)]

    def timeless(**where):
        return [record | {"runtime": 0} for record in run_study(cases, **BUDGET, **where)]

    here = timeless(workers=1)
    assert "max_iterations" in {record["stopped_by"] for record in here}
    assert timeless(workers=2) == here
    with ThreadPoolExecutor(3) as threads:
        assert timeless(executor=threads) == here
        assert threads.submit(int).result() == 0, "the executor is left open"


def test_a_time_limit_that_cuts_a_budget_short_is_pointed_out():
    with pytest.warns(TendingWarning, match="may not repeat"):
        run_study([ratio_instance(60, 4)], "solve", time_limit=0, max_iterations=5)


def test_a_failing_case_is_recorded_and_the_rest_go_on(tmp_path):
    path = tmp_path / "study.jsonl"
    with pytest.warns(TendingWarning, match='1 of 4 runs failed. The first, "n3"'):
        records = run_study(FOUR, [rules.fails_on_three_jobs], workers=1, output=path)
    assert statuses(records) == ["done", "error", "done", "done"]
    assert records[1]["error"] == "ZeroDivisionError: three is unlucky"
    assert [json.loads(line) for line in path.read_text().splitlines()] == records


@pytest.mark.parametrize(
    ("rule", "words"),
    [(rules.all_at_once, "infeasible"), (rules.of_one_job, "another instance"), (str, "Schedule")],
)
def test_a_rule_that_cheats_gets_no_makespan(rule, words):
    with pytest.warns(TendingWarning):
        (record,) = run_study([FOUR["n3"]], [rule])
    assert (record["status"], record["makespan"]) == ("error", None)
    assert words in record["error"]


def test_a_crash_costs_only_its_own_case_and_stays_out_of_the_file(tmp_path):
    path = tmp_path / "study.jsonl"
    with pytest.warns(TendingWarning, match="1 of 4 runs got lost"):
        records = run_study(FOUR, [rules.crashes_on_three_jobs], workers=2, output=path)
    assert statuses(records) == ["done", "lost", "done", "done"]
    assert records[1]["error"] == "The worker's process exited with code 1."
    assert '"n3"' not in path.read_text()


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods()[:2])
def test_a_crash_in_a_process_pool_executor_costs_only_its_own_case(method):
    pool = ProcessPoolExecutor(2, multiprocessing.get_context(method))
    with pool, pytest.warns(TendingWarning, match="1 of 4 runs got lost.*terminated abruptly"):
        records = run_study(FOUR, [rules.crashes_on_three_jobs], executor=pool)
    assert statuses(records) == ["done", "lost", "done", "done"]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_rule_that_exits_fails_only_its_own_case(workers):
    with pytest.warns(TendingWarning, match="SystemExit: 4"):
        records = run_study(FOUR, [rules.exits_on_three_jobs], workers=workers)
    assert statuses(records) == ["done", "error", "done", "done"]


def test_a_rule_that_workers_cannot_import_is_lost_with_the_cause(monkeypatch):
    module = types.ModuleType("only_here")
    exec("def rule(instance): pass", vars(module))
    monkeypatch.setitem(sys.modules, "only_here", module)
    with pytest.warns(TendingWarning, match="cannot import.*No module named 'only_here'"):
        records = run_study([FOUR["n2"]], [module.rule, "ls"], workers=2)
    assert statuses(records) == ["lost", "done"]


def test_what_a_rule_prints_in_a_worker_is_printed_here(capsys):
    run_study(FOUR, [rules.prints_its_jobs], workers=2)
    assert sorted(capsys.readouterr().out.split(";")) == ["", *(f"{n} jobs" for n in range(2, 6))]


@pytest.mark.parametrize("where", [1, 2, ThreadPoolExecutor, ProcessPoolExecutor])
def test_stop_ends_the_searches_under_way_and_leaves_nothing(tmp_path, monkeypatch, where):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    path, mark = tmp_path / "study.jsonl", tmp_path / "begun"
    cases = [ratio_instance(300, 7, handling=20).replace(unit=str(mark))] * 5
    with where(1) if callable(where) else nullcontext() as executor:
        place = {"executor": executor} if executor else {"workers": where}
        with pytest.warns(TendingWarning, match="Interrupted, with 5 of 5"):
            records = run_study(
                cases, [rules.searches_for_ever], output=path, stop=mark.exists, **place
            )
        if executor:
            assert executor.submit(solve, FOUR["n2"]).result().stopped_by == "optimality"
    assert any(record["makespan"] for record in records)
    assert path.read_text() == ""
    assert sorted(tmp_path.iterdir()) == [mark, path]


class Garbling(ThreadPoolExecutor):
    """Fails its first tasks as Dask does when a worker dies with their records."""

    def __init__(self, failures):
        super().__init__(1)
        self.failures = failures

    def submit(self, *call):
        self.failures -= 1
        return super().submit(*call) if self.failures < 0 else super().submit(int, "garbled")


def test_a_record_that_the_executor_garbles_gets_one_more_try():
    with Garbling(failures=1) as executor:
        assert statuses(run_study(FOUR, "ls", executor=executor)) == ["done"] * 4
    with Garbling(failures=2) as executor, pytest.warns(TendingWarning, match="garbled"):
        assert statuses(run_study([FOUR["n2"]], "ls", executor=executor)) == ["lost"]


def test_a_broken_executor_loses_its_tasks_without_raising():
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.warns(TendingWarning, match="after shutdown"):
        assert statuses(run_study(FOUR, "ls", executor=closed)) == ["lost"] * 4


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
@pytest.mark.parametrize("where", ["here", "processes", "threads"])
def test_ctrl_c_stops_the_study_and_keeps_what_is_done(tmp_path, where):
    path = tmp_path / "study.jsonl"
    sizes = [2, 2, 3] + [4] * 50
    cases = [Instance([1] * jobs, machines=2, unit=str(os.getpid())) for jobs in sizes]
    place = {"here": {"workers": 1}, "processes": {"workers": 2}}
    with ThreadPoolExecutor(1) as threads, pytest.warns(TendingWarning, match="Interrupted"):
        records = run_study(
            cases,
            [rules.interrupts_on_three_jobs],
            output=path,
            **place.get(where, {"executor": threads}),
        )
    assert "done" in statuses(records)
    assert statuses(records)[-1] == "interrupted"
    assert len(path.read_text().splitlines()) == statuses(records).count("done")


@pytest.mark.skipif(os.name == "nt", reason="sends a signal")
@pytest.mark.parametrize("workers", [1, 2])
def test_a_search_that_ctrl_c_cuts_short_is_returned_but_not_saved(tmp_path, workers):
    path = tmp_path / "study.jsonl"
    hard = ratio_instance(300, 7, handling=20).replace(unit=str(os.getpid()))
    with pytest.warns(TendingWarning, match="Interrupted"):
        records = run_study(
            {"hard": hard, **FOUR}, [rules.searches_until_ctrl_c], workers=workers, output=path
        )
    assert records[0]["status"] == "interrupted"
    assert records[0]["makespan"] > records[0]["lower_bound"]
    assert "hard" not in path.read_text()


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"cases": FOUR["n2"]}, "is not a list"),
        ({"cases": {"a": [1, 2]}}, r"cases\['a'\]"),
        ({"rules": ["spt"]}, "is not a rule"),
        ({"rules": []}, "there is none"),
        ({"rules": ["ls", "ls"]}, "comes twice"),
        ({"rules": [lambda instance: None], "workers": 2}, "cannot import"),
        ({"cases": [HuntCase(3)], "rules": ["solve"]}, "a hunt is for"),
        ({"cases": [HuntCase(3)], "time_limit": None}, "never ends"),
        ({"cases": [HuntCase(1000)]}, "too many for a hunt"),
        ({"workers": 0}, "workers"),
        ({"executor": 4}, "executor"),
        ({"executor": ThreadPoolExecutor(), "workers": 2}, "not both"),
        ({"seed": -1}, "seed"),
        ({"output": 3}, "output"),
    ],
)
def test_a_bad_argument_is_refused_before_any_work(wrong, words):
    with pytest.raises(TendingError, match=words):
        run_study(**{"cases": FOUR} | wrong)
