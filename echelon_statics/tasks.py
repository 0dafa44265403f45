"""Runs the claims of an audit, or the cells of a table, on several cores if there are many."""

import pickle
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from contextlib import ExitStack
from typing import Any

from echelon_statics.sweeps.workers import cores, local_pool

MAX_WORKERS = 60
TASKS_A_WORKER = 24  # fewer do not repay the start of a process


def run_tasks(
    tasks: Sequence[Callable[[], Any]],
    workers: int | None,
    progress: Callable[[int, int], None] | None,
    on_done: Callable[[Any], object] | None = None,
) -> list[Any]:
    """What each task returns, in their order. `on_done` is given each as it arrives."""
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise ValueError(f"workers must be from 1 to {MAX_WORKERS}")
    workers = workers or min(cores(), 8, 1 + len(tasks) // TASKS_A_WORKER)
    done = {}
    with ExitStack() as stack:
        if workers == 1:
            finished: Iterator[tuple[int, Any]] = ((n, task()) for n, task in enumerate(tasks))
        else:
            finished = _shared(tasks, stack.enter_context(local_pool(workers - 1)))
        try:
            for n, outcome in finished:
                done[n] = outcome
                if on_done:
                    on_done(outcome)
                if progress:
                    progress(len(done), len(tasks))
        except BrokenExecutor:
            raise ChildProcessError("a worker was killed, perhaps for want of memory") from None
    return [done[n] for n in range(len(tasks))]


def _shared(tasks: Sequence[Callable[[], Any]], pool: Executor) -> Iterator[tuple[int, Any]]:
    """This process works from the first task on, and the pool from the last one back.

    Tasks that stand together tend to have work in common, which a process remembers.
    """
    # The pool's threads see only bytes: a task here may be changing the objects that they share.
    packed = [pickle.dumps(task) for task in tasks]
    waiting = {pool.submit(_run_packed, packed[n]): n for n in reversed(range(len(tasks)))}

    def collected(futures: Iterable[Future[bytes]]) -> Iterator[tuple[int, Any]]:
        return ((waiting.pop(future), pickle.loads(future.result())) for future in futures)

    for future in reversed([*waiting]):
        if not future.cancel():
            break
        n = waiting.pop(future)
        yield n, tasks[n]()
        yield from collected([other for other in waiting if other.done()])
    yield from collected(as_completed([*waiting]))


def _run_packed(task: bytes) -> bytes:
    return pickle.dumps(pickle.loads(task)())
