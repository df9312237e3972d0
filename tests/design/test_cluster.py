"""`rodfea sweep --scheduler`, with a real Dask scheduler and two workers on 127.0.0.1."""

import json
import socket
import sys
from contextlib import closing

import pytest

from rodfea.design import cluster
from rodfea.design.cluster import ClusterPool
from rodfea.design.job import Job
from rodfea.errors import AnalysisError, InputError

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def address(sweeps, tmp_path):
    file = tmp_path / "scheduler.json"
    sweeps.spawn("dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file)
    sweeps.until(lambda: file.exists() and file.read_bytes().rstrip().endswith(b"}"))
    return json.loads(file.read_bytes())["address"]


@pytest.fixture
def workers(sweeps, address, tmp_path):
    options = (*LOOPBACK, "--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
    started = [sweeps.spawn("dask", "worker", address, *options, cwd=tmp_path) for _ in range(2)]
    with closing(ClusterPool(address)) as pool:
        sweeps.until(lambda: len(pool.idle()) == 2)
    return started


def test_a_worker_killed_midway_leaves_the_serial_rows(sweeps, serial, address, workers, tmp_path):
    process = sweeps.start(tmp_path / "sweep", *sweeps.GRID, "--scheduler", address)
    sweeps.kill_while_meshing(lambda: workers)
    assert process.wait() == 0
    assert sum(worker.poll() is None for worker in workers) == 1
    sweeps.assert_same(tmp_path / "sweep", serial)


def test_a_design_that_keeps_killing_workers_becomes_a_row(sweeps, address, workers, tmp_path):
    process = sweeps.start(tmp_path / "sweep", "--vary", "shank.width_mm=5", "--scheduler", address)
    for _ in workers:
        sweeps.kill_while_meshing(lambda: [worker for worker in workers if worker.poll() is None])
        sweeps.until(lambda: any(worker.poll() is not None for worker in workers))
    assert process.wait() == 1
    (row,) = sweeps.rows(tmp_path / "sweep")
    assert (row["status"], row["reason"]) == ("died", "2 workers died while solving it")


def test_a_worker_with_another_rodfea_is_refused(sweeps, address, workers, monkeypatch):
    monkeypatch.setattr(cluster, "__version__", "0.0")
    with closing(ClusterPool(address)) as pool:
        pool.start(pool.idle()[0], Job({}, ""))
        with pytest.raises(AnalysisError, match=r"need rodfea 0\.0"):
            sweeps.until(pool.finished)


def test_a_cluster_without_workers_or_scheduler_ends_the_wait(sweeps, address, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 3)
    with closing(ClusterPool(address)) as pool:
        monkeypatch.setattr(cluster, "PATIENCE_S", -1)
        with pytest.raises(AnalysisError, match="has had no worker"):
            pool.idle()
        sweeps.processes[0].kill()
        sweeps.processes[0].wait()
        with pytest.raises(AnalysisError, match="was lost"):
            pool.idle()


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_S", 0.5)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(AnalysisError, match=f"{address}: no Dask scheduler answers"):
            ClusterPool(address)


@pytest.mark.parametrize("address", ["", "8786", "tcp://:x"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InputError, match="write tcp://HOST:PORT"):
        ClusterPool(address)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"rodfea\[cluster\]"):
        ClusterPool("")
