"""The two executors that a sweep can start itself: local processes, and a Dask cluster."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from types import ModuleType
from typing import Any

MAX_WORKERS = 61 if sys.platform == "win32" else 1024  # Windows can wait on no more.
_CONNECT_SECONDS = 10
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
_STARTING = threading.Lock()  # To start a worker changes `__main__` and the environment.


def cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, MAX_WORKERS)


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """Spawned processes, the same on every platform. They end with the block, busy or not."""
    pool = _Pool()
    try:
        for _ in range(workers):
            threading.Thread(target=pool.tend_a_worker, daemon=True).start()
        yield pool
    finally:
        pool.kill()


class _Pool(Executor):
    """`ProcessPoolExecutor` cannot stop a task under way, and can hang if it is interrupted.

    Here each worker has a pipe and a thread of its own, so it can be killed at any moment. Ctrl-C
    reaches only the main thread, and so never cuts a worker's start short.
    """

    def __init__(self) -> None:
        self._tasks = SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None]()
        self._workers: list[BaseProcess] = []
        self._killed = False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future = Future[Any]()
        self._tasks.put((future, partial(fn, *args, **kwargs)))
        return future

    def kill(self) -> None:
        self._killed = True
        self._tasks.put(None)
        with _STARTING:
            for worker in self._workers:
                worker.kill()
        for worker in self._workers:
            worker.join()

    def tend_a_worker(self) -> None:
        pipe = None
        while (entry := self._tasks.get()) and not self._killed:
            future, task = entry
            if future.set_running_or_notify_cancel():
                try:
                    pipe = pipe or self._start_worker()
                    future.set_result(_outcome(pipe, task))
                except Exception as error:
                    future.set_exception(error)
        self._tasks.put(None)  # for the next thread
        if pipe:
            pipe.close()

    def _start_worker(self) -> Connection:
        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        worker = context.Process(target=_serve, args=(theirs, gc.get_threshold()), daemon=True)
        with theirs, _STARTING, _settings_for_workers():
            if not self._killed:
                worker.start()
                self._workers.append(worker)
        return ours


def _outcome(pipe: Connection, task: Callable[[], Any]) -> Any:
    try:
        pipe.send(task)
        value, error = pipe.recv()
    except (EOFError, OSError):
        raise BrokenExecutor("a worker was killed") from None
    if error is not None:
        raise error
    return value


@contextmanager
def _settings_for_workers() -> Iterator[None]:
    """What a process inherits as it starts.

    It must not import the caller's script, which would run the sweep again on the same file. It
    leaves Ctrl-C to its parent, and takes one core.
    """
    if sys.platform != "win32":
        resource_tracker.ensure_running()  # Its start would unblock the signal.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # for this thread alone
    with ExitStack() as undo:
        undo.callback(sys.modules.__setitem__, "__main__", sys.modules["__main__"])
        sys.modules["__main__"] = ModuleType("__main__")
        for name in set(_THREAD_COUNTS) - os.environ.keys():
            os.environ[name] = "1"
            undo.callback(os.environ.pop, name)
        yield


def _serve(pipe: Connection, collection: tuple[int, int, int]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no mask to inherit.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.set_threshold(*collection)
    with suppress(EOFError, OSError):  # The parent has gone.
        while True:
            task = pipe.recv()
            try:
                pipe.send((task(), None))
            except Exception as error:
                if not isinstance(error, ValueError):
                    error.add_note(f"In a worker:\n{traceback.format_exc()}")
                pipe.send((None, error))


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
        if not (threads := sum(client.nthreads().values())):
            waiting = "the scheduler at %s has no workers; the sweep waits for one"
            logging.getLogger("echelon_statics").warning(waiting, address)
        try:
            yield client.get_executor(pure=False), max(1, threads)
        except KilledWorker:
            raise ChildProcessError("a task killed each worker that took it") from None
