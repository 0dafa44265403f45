"""A sweep: systems in, one line each out, in order, resuming what an earlier run left."""

import math
import os
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Literal, TextIO

from echelon_statics.files.atomic import protect_inputs
from echelon_statics.files.records import BadRow, Record
from echelon_statics.files.systems import read_records
from echelon_statics.files.text import FilePath
from echelon_statics.sweeps.formats import Format, JsonLines, csv_for
from echelon_statics.sweeps.grid import Grid
from echelon_statics.sweeps.resume import Kept, finished
from echelon_statics.sweeps.solving import Batch, solve_here, solve_on
from echelon_statics.sweeps.workers import MAX_WORKERS, cores, local_pool
from numeric.fields import whole
from numeric.heuristics import Rounding, rounding_rule
from numeric.system import System

_SECONDS_BEFORE_WORKERS = 0.5  # about what it costs to start them
_SUFFIXES = {".csv": "csv", ".jsonl": "jsonl", ".ndjson": "jsonl"}


@dataclass(frozen=True, kw_only=True)
class SweepSummary:
    """The `rows` of the output; those that `failed`; those `resumed` from an earlier run."""

    rows: int
    failed: int
    resumed: int


def sweep(
    systems: FilePath | System | Iterable[System],
    out: FilePath | None = None,
    *,
    vary: Mapping[str, Iterable[float]] | None = None,
    format: Literal["csv", "jsonl"] | None = None,
    rounding: Rounding = "half-up",
    workers: int | None = None,
    executor: Executor | None = None,
    overwrite: bool = False,
    on_error: Callable[[BadRow], object] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> SweepSummary:
    """Solve each system of a file or a list, at each combination of the values in `vary`.

    Lines go to `out`, a .csv or .jsonl file, or else to standard output. If `out` holds the start
    of this same sweep, the run resumes after it; any other file is refused unless `overwrite`.
    A system that cannot be solved gets a line with its error, which also goes to `on_error`.

    `workers` defaults to all cores. With an `executor`, it is how many to keep busy there.
    `progress(done, total)` is called as lines are written.
    """
    rounding_rule(rounding)
    if workers is not None:
        workers = whole(workers, "workers", None, 1, 10**6 if executor else MAX_WORKERS)
    grid, read = Grid(vary or {}), _reader(systems, out)
    wide = _format(out, format) == "csv"

    # A first pass finds the columns and the total, and any fault of the input as a whole.
    total = 0

    def counted() -> Iterator[Record]:
        nonlocal total
        for record in grid.around(read(), points=1):
            total += grid.size
            yield record

    table = csv_for(counted(), rounding)
    form: Format = table if wide else JsonLines(rounding)

    kept = Kept()
    if out is not None and not overwrite and os.path.isfile(out):
        kept = finished(out, form, grid.around(read()))
    done, failed = kept.rows, kept.failed
    records = islice(grid.around(read()), done, None)

    with ExitStack() as stack:
        file = sys.stdout
        if out is not None:
            if os.path.isfile(out):
                os.truncate(out, kept.size)
            file = stack.enter_context(open(out, "a", encoding="utf-8", newline=""))
        if not kept.size:
            file.write(form.header())
        for batch in stack.enter_context(closing(_batches(form, records, workers, executor))):
            file.write(_encodable("".join(batch.lines), file))
            file.flush()
            done, failed = done + len(batch.lines), failed + len(batch.errors)
            if on_error is not None:
                for error in batch.errors:
                    on_error(error)
            if progress is not None:
                progress(done, total)
    return SweepSummary(rows=done, failed=failed, resumed=kept.rows)


def _encodable(text: str, file: TextIO) -> str:
    """Standard output may have a code page that lacks the letters of a name."""
    encoding = getattr(file, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


def _reader(
    systems: FilePath | System | Iterable[System], out: FilePath | None
) -> Callable[[], Iterator[Record]]:
    """A function that reads the systems from the first, each time that it is called."""
    if isinstance(systems, str | os.PathLike):
        protect_inputs(out, systems)
        return partial(read_records, systems)
    listed = [systems] if isinstance(systems, System) else list(systems)
    if not listed or not all(isinstance(system, System) for system in listed):
        raise ValueError("systems must be a file's path, a System, or a list of at least one")
    return lambda: (Record(f"system {n}", n, s.to_dict()) for n, s in enumerate(listed, 1))


def _format(out: FilePath | None, format: str | None) -> str:
    chosen = format or ("csv" if out is None else _SUFFIXES.get(Path(out).suffix.lower()))
    if chosen is None:
        raise ValueError(f"{out}: the name must end in .csv or .jsonl, unless a format is given")
    if chosen not in _SUFFIXES.values():
        raise ValueError(f"format must be csv or jsonl, not {chosen!r}")
    return chosen


def _batches(
    form: Format, records: Iterator[Record], workers: int | None, executor: Executor | None
) -> Generator[Batch, None, None]:
    busy = workers or cores()
    try:
        if executor is not None:
            yield from solve_on(executor, busy, form, records)
            return
        alone = math.inf if busy == 1 else 0 if workers else _SECONDS_BEFORE_WORKERS
        yield from solve_here(form, records, alone)
        if following := next(records, None):
            with local_pool(busy) as pool:
                yield from solve_on(pool, busy, form, chain([following], records))
    except (BrokenExecutor, CancelledError):
        cause = "a worker was killed, or the cluster was lost"
        raise ChildProcessError(f"{cause}; run the sweep again to resume it") from None
