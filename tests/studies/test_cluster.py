"""Studies on a real Dask cluster, on this machine's loopback interface."""

import json
import socket

import pytest

from tending import TendingError, TendingWarning
from tending.cli import main
from tending.studies import HuntCase, ratio_instance, run_study
from tending.studies import cluster as connection
from tests.studies import rules

distributed = pytest.importorskip("distributed")

BUDGET = {"time_limit": None, "max_iterations": 2}


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        # Even without a dashboard the scheduler serves HTTP, by default on a fixed port.
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as running:
        yield running


def timeless(records):
    return [record | {"runtime": 0} for record in records]


def test_a_worker_that_dies_mid_run_loses_and_repeats_no_record(cluster, tmp_path):
    path, mark = tmp_path / "study.jsonl", tmp_path / "crashed"
    cases = [ratio_instance(30, 3, seed=seed) for seed in range(8)]
    cases[4] = cases[4].replace(unit=str(mark))
    chosen = [rules.crashes_once, "solve"]
    with distributed.Client(cluster) as client:
        with pytest.raises(TendingError, match="get_executor"):
            run_study(cases, executor=client)
        before = set(client.scheduler_info()["workers"])
        records = run_study(cases, chosen, executor=client.get_executor(), output=path, **BUDGET)
        assert len(before - set(client.scheduler_info()["workers"])) == 1
    assert mark.exists()
    assert timeless(records) == timeless(run_study(cases, chosen, workers=1, **BUDGET))
    assert sorted(path.read_text().splitlines()) == sorted(map(json.dumps, records))


def test_the_command_hunts_and_studies_on_a_scheduler(cluster, capsys, tmp_path):
    def on_cluster(*arguments):
        flags = "--time-limit", "none", "--max-iterations", "2", "--json"
        assert main([*arguments, *flags, "--scheduler", cluster.scheduler_address]) == 0
        return timeless(map(json.loads, capsys.readouterr().out.splitlines()))

    hunts = {f"m3-s{seed}": HuntCase(3, seed) for seed in (0, 1)}
    expected = timeless(run_study(hunts, "ls", workers=1, **BUDGET))
    assert on_cluster("hunt", "-m", "3", "--count", "2") == expected
    (jobs := tmp_path / "jobs.json").write_text('{"processing": [3, 5], "machines": 2}')
    assert [record["makespan"] for record in on_cluster("study", str(jobs))] == [8, 7, 7]


def test_a_stopped_study_frees_the_cluster_s_workers(cluster, tmp_path):
    mark = tmp_path / "begun"
    cases = [ratio_instance(300, 7, handling=20).replace(unit=str(mark))] * 4
    with distributed.Client(cluster) as client:
        with pytest.warns(TendingWarning, match="Interrupted, with 4 of 4"):
            run_study(
                cases, [rules.searches_for_ever], executor=client.get_executor(), stop=mark.exists
            )
        for worker in client.scheduler_info()["workers"]:  # Each has a single thread.
            assert client.submit(int, workers=[worker], pure=False).result(timeout=30) == 0


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(TendingError, match=address), connection.dask_executor(address):
            pytest.fail("connected")


@pytest.mark.parametrize("address", ["", " ", "nonsense://127.0.0.1"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(TendingError, match="tcp://HOST:PORT"), connection.dask_executor(address):
        pytest.fail("connected")
