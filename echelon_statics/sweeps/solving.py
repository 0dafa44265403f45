"""Solving records, here or on an executor, in order and with a bounded number under way."""

import time
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import Executor, Future
from itertools import chain, islice
from typing import NamedTuple

from echelon_statics.files.records import BadRow, Record
from echelon_statics.sweeps.formats import Format
from numeric.heuristics import Rounding
from numeric.system import System
from propositions.planning.closed import closed_forms_of_many
from propositions.planning.solution import Solution, solve_with

_TASK_SECONDS = 0.2  # long beside the cost of sending a task, short beside a Ctrl-C
_MAX_TASK_ROWS = 200
_TASKS_PER_WORKER = 3


class Batch(NamedTuple):
    """The finished lines of some records, the errors among them, and the time that they took."""

    lines: list[str]
    errors: list[BadRow]
    seconds: float


def outcomes(records: list[Record], rounding: Rounding) -> Iterator[Solution | BadRow]:
    """The solution of each record's system, or why it has none."""
    checked = [*map(_checked, records)]
    forms = iter(closed_forms_of_many([each for each in checked if isinstance(each, System)]))
    for record, system in zip(records, checked, strict=True):
        try:
            yield (
                system if isinstance(system, BadRow) else solve_with(system, next(forms), rounding)
            )
        except (ValueError, ArithmeticError, MemoryError) as error:
            yield record.blame(error)


def _checked(record: Record) -> System | BadRow:
    try:
        return record.system()
    except BadRow as error:
        return error


def _one_by_one(form: Format, records: list[Record]) -> Iterator[Batch]:
    start = time.perf_counter()
    for record, found in zip(records, outcomes(records, form.rounding), strict=True):
        line = form.given(record) + form.found(found)
        yield Batch(
            [line], [found] if isinstance(found, BadRow) else [], time.perf_counter() - start
        )
        start = time.perf_counter()


def solve_batch(form: Format, records: list[Record]) -> Batch:
    lines, errors, seconds = zip(*_one_by_one(form, records), strict=True)
    return Batch([*chain(*lines)], [*chain(*errors)], sum(seconds))


def solve_here(form: Format, records: Iterator[Record], seconds: float) -> Iterator[Batch]:
    """Solve in this process until the records, or the seconds, run out."""
    size = 1
    while seconds > 0 and (task := list(islice(records, size))):
        spent = 0.0
        for batch in _one_by_one(form, task):
            spent += batch.seconds
            yield batch
        seconds, size = seconds - spent, _next_size(size, len(task), spent)


def _next_size(size: int, rows: int, seconds: float) -> int:
    """Tasks start at one row, and grow while they finish quickly."""
    fitting = _TASK_SECONDS * rows / max(seconds, 1e-6)
    return max(1, min(int(fitting), 2 * size, _MAX_TASK_ROWS))


def solve_on(
    executor: Executor, workers: int, form: Format, records: Iterator[Record]
) -> Generator[Batch, None, None]:
    """Solve on an executor, a few tasks for each worker at a time."""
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
            size = _next_size(size, len(batch.lines), batch.seconds)
            yield batch
    finally:
        for future in pending:
            future.cancel()
