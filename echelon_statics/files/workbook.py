"""The cells of an xlsx workbook. Formulas are never run: the value saved with each is read."""

import io
import re
import warnings
import zipfile
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from echelon_statics.files.text import FilePath, read_bytes

# Unpacked sizes. openpyxl streams a sheet by rows, but holds every other part as objects.
MAX_UNPACKED = 128 * 2**20
MAX_SHARED_STRINGS = 16 * 2**20
MAX_OTHER_PART = 4 * 2**20
MAX_CELLS = 5_000_000  # of a sheet, with the empty ones before the last of each row
MAX_ROWS = 1_048_576  # Excel's own limit; a damaged row number would otherwise never end.

_MERGED = re.compile(r'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')


class _Refused(Exception):
    """A refusal of ours, as opposed to a failure inside openpyxl."""


def sheets(path: FilePath) -> Iterator[tuple[str, Iterator[list[object]]]]:
    """The title and the rows of each visible sheet."""
    from openpyxl import load_workbook

    data = read_bytes(path)
    with _reading(path):
        _inspect(data)
        typed, saved = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
            for values in (False, True)
        )
    with closing(typed), closing(saved):
        for formulas, values in zip(typed.worksheets, saved.worksheets, strict=True):
            if values.sheet_state == "visible":
                yield values.title, _guarded(path, _unmerged(values, _rows(formulas, values)))


def _inspect(data: bytes) -> None:
    """Refuse what would take openpyxl too long or too much memory, before it starts."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise _Refused("this is an old .xls workbook, or has a password: save it as plain .xlsx")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            raise _Refused(
                f"unpacks to more than the limit of {MAX_UNPACKED >> 20} MB: save it as CSV"
            )
        for part in parts:
            if not part.filename.endswith((".xml", ".rels")):
                continue
            limit = MAX_SHARED_STRINGS if "sharedStrings" in part.filename else MAX_OTHER_PART
            sheet = "worksheets/sheet" in part.filename
            if part.file_size > limit and not sheet:
                raise _Refused(
                    f"{part.filename!r} unpacks to more than the limit of {limit >> 20} MB"
                )
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(2**16).replace(b"\0", b""):
                    raise _Refused("the workbook defines XML entities, which no spreadsheet does")
                while sheet and len(block := content.read(MAX_OTHER_PART)) == MAX_OTHER_PART:
                    if b"row" not in block:
                        raise _Refused(f"a row unpacks to more than the limit of {limit >> 20} MB")


def _rows(formulas: Any, values: Any) -> Iterator[list[object]]:
    """A formula saved without its value stays as its text, so that it cannot pass for a blank."""
    for sheet in (formulas, values):
        sheet.reset_dimensions()  # Many writers state a wrong size.
    saved, passed, size = values.iter_rows(), 0, 0
    for count, row in enumerate(formulas.iter_rows()):
        size += len(row)
        if count >= MAX_ROWS or size > MAX_CELLS:
            raise _Refused(f"a sheet is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        cells = [cell.value for cell in row]
        if any(cell.data_type == "f" for cell in row):
            # The second view of the sheet is parsed only as far as the last formula.
            for n, result in enumerate(next(islice(saved, count - passed, None))):
                if result.value is not None or result.data_type == "str":
                    cells[n] = result.value
            passed = count + 1
        yield cells


def _unmerged(sheet: Any, rows: Iterator[list[object]]) -> Iterator[list[object]]:
    """A cell merged down over several rows gives its value to each, as a reader sees it."""
    from openpyxl.utils import column_index_from_string

    # A streamed sheet does not tell its merged ranges. They come last in its XML.
    with sheet._get_source() as source:
        tail = b"".join(deque(iter(lambda: source.read(2**20), b""), maxlen=2))
    starts = defaultdict(list)
    for letters, first, last in _MERGED.findall(tail.decode("latin-1")):
        starts[int(first)].append((column_index_from_string(letters) - 1, int(last)))
    spans: dict[int, tuple[int, object]] = {}
    for count, row in enumerate(rows, 1):
        spans = {n: span for n, span in spans.items() if span[0] >= count}
        if any(cell is not None for cell in row):
            for n, (_, value) in spans.items():
                row += [None] * (n + 1 - len(row))
                row[n] = value
        spans |= {n: (last, row[n]) for n, last in starts.get(count, ()) if n < len(row)}
        yield row


def _guarded(path: FilePath, rows: Iterator[list[object]]) -> Iterator[list[object]]:
    while True:
        with _reading(path):
            block = list(islice(rows, 100))
        if not block:
            return
        yield from block


@contextmanager
def _reading(path: FilePath) -> Iterator[None]:
    """openpyxl lets through whatever zipfile, zlib and the XML parser raise on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern styles, which we ignore.
            yield
    except _Refused as error:
        raise ValueError(f"{path}: {error}") from None
    except Exception as error:
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise ValueError(f"{path}: not an xlsx workbook, or a damaged one ({cause})") from None
