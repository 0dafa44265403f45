import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from echelon_statics import sweep
from echelon_statics.sweeps.workers import dask_cluster, local_pool
from numeric.system import System

SYSTEM = System(h=[1, 1], L=[1, 2], b=9, lam=16, q=[3, 6])
VARY = {"b": range(1, 401)}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    out = tmp_path_factory.mktemp("alone") / "out.csv"
    sweep(SYSTEM, out, vary=VARY, workers=1)
    return out.read_bytes()


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from echelon_statics import sweep\n"
        "from numeric.system import System\n"
        "print(sweep([System(h=1, L=1, b=9, lam=4)] * 9, 'out.csv', workers=2).rows)\n"
    )
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("9\n", "")


def test_a_killed_process_stops_the_run_and_the_next_run_resumes(tmp_path, expected):
    out, others, killed = tmp_path / "out.csv", set(multiprocessing.active_children()), []

    def kill_one(done, total):
        if not killed:
            killed.append((set(multiprocessing.active_children()) - others).pop())
            killed[0].kill()
            killed[0].join()

    with pytest.raises(ChildProcessError, match="again to resume"):
        sweep(SYSTEM, out, vary=VARY, workers=2, progress=kill_one)
    assert 0 < sweep(SYSTEM, out, vary=VARY, workers=1).resumed < 400
    assert out.read_bytes() == expected


def test_a_dask_cluster_finishes_though_a_worker_is_killed(tmp_path, expected):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        # Dask opens this port even with the dashboard off.
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        local_directory=str(tmp_path),
        silence_logs=50,
    )
    killed = []

    def kill_one(done, total):
        if done >= 20 and not killed:
            worker = cluster.workers[0].process.process
            cluster.sync(worker.kill)
            cluster.sync(worker.join)
            killed.append((done, worker.exitcode))

    with cluster, dask_cluster(cluster.scheduler_address) as (executor, threads):
        out = tmp_path / "out.csv"
        sweep(SYSTEM, out, vary=VARY, executor=executor, workers=threads, progress=kill_one)
    [(done, exit_code)] = killed
    assert threads == 2
    assert done < 400
    assert exit_code not in (0, None)
    assert out.read_bytes() == expected


def test_without_dask_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with (
        pytest.raises(ValueError, match=r"echelon-statics\[dask\]"),
        dask_cluster("tcp://127.0.0.1:0"),
    ):
        pass


def test_two_sweeps_at_once_leave_the_process_as_found(tmp_path):
    before = sys.modules["__main__"], dict(os.environ), signal.getsignal(signal.SIGINT)
    outs = [tmp_path / f"{n}.csv" for n in range(2)]
    with ThreadPoolExecutor(2) as threads:
        list(threads.map(lambda out: sweep(SYSTEM, out, vary={"b": [1, 2]}, workers=2), outs))
    assert (sys.modules["__main__"], dict(os.environ), signal.getsignal(signal.SIGINT)) == before
    assert outs[0].read_text() == outs[1].read_text()
    assert outs[0].read_text().count("\n") == 3


def test_a_tasks_error_reaches_the_caller_and_a_busy_worker_is_not_awaited():
    others = set(multiprocessing.active_children())
    with local_pool(1) as pool:
        with pytest.raises(ValueError, match="invalid literal"):
            pool.submit(int, "x").result()
        assert pool.submit(int, "7").result() == 7
        pool.submit(time.sleep, 3600)
    assert set(multiprocessing.active_children()) == others
