"""Runs the claims of an audit, or the cells of a table, on several cores if there are many."""

from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import ExitStack
from typing import Any

from echelon_statics.sweeps.workers import cores, local_pool

MAX_WORKERS = 60
TASKS_A_WORKER = 24  # fewer do not repay the start of a process


def run_tasks(
    tasks: Sequence[Callable[[], Any]],
    workers: int | None,
    progress: Callable[[int, int], None] | None,
) -> list[Any]:
    """What each task returns, in their order."""
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise ValueError(f"workers must be from 1 to {MAX_WORKERS}")
    workers = workers or min(cores(), 8, 1 + len(tasks) // TASKS_A_WORKER)
    done = {}
    with ExitStack() as stack:
        if workers == 1:
            finished = ((n, task()) for n, task in enumerate(tasks))
        else:
            pool = stack.enter_context(local_pool(workers))
            futures = {pool.submit(task): n for n, task in enumerate(tasks)}
            finished = ((futures[future], future.result()) for future in as_completed(futures))
        try:
            for n, outcome in finished:
                done[n] = outcome
                if progress:
                    progress(len(done), len(tasks))
        except BrokenExecutor:
            raise ChildProcessError("a worker was killed, perhaps for want of memory") from None
    return [done[n] for n in range(len(tasks))]
