"""How much of an existing output file a sweep can keep. The file is its own only record."""

import json
from collections.abc import Iterator
from typing import NamedTuple

from echelon_statics.files.records import Record
from echelon_statics.files.text import FilePath
from echelon_statics.sweeps.formats import Csv, Format
from echelon_statics.sweeps.solving import solve_batch

_LONGEST_LINE = 2**23


class Kept(NamedTuple):
    """The start of a file that stays: its size in bytes, its rows, and the errors among them."""

    size: int = 0
    rows: int = 0
    failed: int = 0


def finished(out: FilePath, form: Format, records: Iterator[Record]) -> Kept:
    """Check every line of `out` against the record that it should hold; refuse any other file.

    What stays ends before a line that a crash cut short, or an error that has since been mended.
    """
    header = form.header().encode()
    with open(out, "rb") as file:
        start = file.read(len(header))
        if not header.startswith(start):
            raise _foreign(out, 1)
        kept, intact = Kept(len(header) if start == header else 0), True
        lines = iter(lambda: file.readline(_LONGEST_LINE), b"")
        for count, line in enumerate(lines, 2 if header else 1):
            if (record := next(records, None)) is None:
                raise _foreign(out, count)
            given = form.given(record).encode()
            if failed := form.is_error(line, record.row):
                intact = intact and line == solve_batch(form, [record]).lines[0].encode()
            elif not line.endswith(b"\n") and given.startswith(line[: len(given)]):
                intact = False
            elif record.fault is not None or not line.startswith(given):
                raise _foreign(out, count)
            elif not _is_whole(line, line[len(given) :], form, header):
                intact = False
            if intact:
                kept = Kept(kept.size + len(line), kept.rows + 1, kept.failed + failed)
    return kept


def _is_whole(line: bytes, results: bytes, form: Format, header: bytes) -> bool:
    """An editor ends a line that was cut short as it ends any other, so look at what it holds."""
    if isinstance(form, Csv):
        columns = header.partition(b",rounding,")[2]
        complete = results.count(b",") == columns.count(b",") and results.endswith(b",\n")
        return complete and bool(results.strip(b",\n"))
    try:
        json.loads(line)
    except ValueError:
        return False
    return True


def _foreign(out: FilePath, line: int) -> ValueError:
    advice = "choose another name, or start again with --overwrite"
    return ValueError(f"{out}: line {line} is not from this sweep; {advice}")
