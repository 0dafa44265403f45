"""The two executors that a sweep can start itself: local processes, and a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from multiprocessing.synchronize import Barrier
from types import ModuleType

MAX_WORKERS = 61 if sys.platform == "win32" else 1024  # Windows can wait on no more.
_CONNECT_SECONDS = 10
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MAX_WORKERS)


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """Spawned processes, the same on every platform, that end when this one does."""
    context = multiprocessing.get_context("spawn")
    settings = (context.Barrier(workers), gc.get_threshold())
    pool = ProcessPoolExecutor(workers, context, _start_worker, settings)
    try:
        with _settings_for_workers():
            # A pool starts a process for each task that finds none idle, and the barrier keeps
            # all of them busy until the last has started.
            for _ in range(workers):
                pool.submit(int)
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _settings_for_workers() -> Iterator[None]:
    """What a process inherits as it starts.

    It must not import the caller's script, which would run the sweep again on the same file. It
    leaves Ctrl-C to its parent, and takes one core.
    """
    with ExitStack() as undo:
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        sys.modules["__main__"] = ModuleType("__main__")
        if threading.current_thread() is threading.main_thread():
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            undo.callback(signal.signal, signal.SIGINT, handler or signal.SIG_DFL)
        for name in set(_THREAD_COUNTS) - os.environ.keys():
            os.environ[name] = "1"
            undo.callback(os.environ.pop, name)
        yield


def _start_worker(everyone: Barrier, collection: tuple[int, int, int]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows does not inherit this.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(*collection)
    everyone.wait()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler at `address`, and the cluster's number of threads."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise ValueError("a scheduler needs Dask: pip install 'echelon-statics[dask]'") from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    # Dask logs a lost scheduler with pages of tracebacks; the sweep reports it in one line.
    log = logging.getLogger("distributed.client")
    with ExitStack() as undo:
        undo.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        undo.enter_context(client)
        try:
            yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))
        except KilledWorker:
            raise ChildProcessError("a task killed each worker that took it") from None
