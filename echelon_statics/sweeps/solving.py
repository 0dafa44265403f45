"""Solving records, here or on an executor, in order and with a bounded number under way."""

import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future
from itertools import islice
from typing import NamedTuple

from echelon_statics.files.records import BadRow, Record
from echelon_statics.sweeps.formats import Format
from numeric.heuristics import Rounding
from propositions.planning.solution import Solution, solve

_TASK_SECONDS = 0.2  # long beside the cost of sending a task, short beside a Ctrl-C
_MAX_TASK_ROWS = 200
_TASKS_PER_WORKER = 3


class Batch(NamedTuple):
    """The finished lines of some records, the errors among them, and the time that they took."""

    lines: list[str]
    errors: list[BadRow]
    seconds: float


def outcome(record: Record, rounding: Rounding) -> Solution | BadRow:
    """The solution of a record's system, or why it has none."""
    try:
        return solve(record.system(), rounding=rounding)
    except BadRow as error:
        return error
    except (ValueError, ArithmeticError, MemoryError) as error:
        return record.blame(error)


def solve_batch(form: Format, records: list[Record]) -> Batch:
    start = time.perf_counter()
    lines, errors = [], []
    for record in records:
        found = outcome(record, form.rounding)
        lines.append(form.given(record) + form.found(found))
        if isinstance(found, BadRow):
            errors.append(found)
    return Batch(lines, errors, time.perf_counter() - start)


def solve_here(form: Format, records: Iterator[Record], seconds: float) -> Iterator[Batch]:
    """Solve in this process until the records, or the seconds, run out."""
    while seconds > 0 and (record := next(records, None)):
        batch = solve_batch(form, [record])
        seconds -= batch.seconds
        yield batch


def solve_on(
    executor: Executor, workers: int, form: Format, records: Iterator[Record]
) -> Generator[Batch, None, None]:
    """Solve on an executor. Tasks start at one row, and grow while they finish quickly."""
    pending: deque[Future[Batch]] = deque()
    size = 1
    try:
        while True:
            while len(pending) < _TASKS_PER_WORKER * workers:
                if not (task := list(islice(records, size))):
                    break
                pending.append(executor.submit(solve_batch, form, task))
            if not pending:
                return
            batch = pending.popleft().result()
            fitting = _TASK_SECONDS * len(batch.lines) / max(batch.seconds, 1e-6)
            size = max(1, min(int(fitting), 2 * size, _MAX_TASK_ROWS))
            yield batch
    finally:
        for future in pending:
            future.cancel()
