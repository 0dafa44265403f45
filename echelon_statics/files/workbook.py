"""The cells of an xlsx workbook. Formulas are never run: the value saved with each is read."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from echelon_statics.files.text import FilePath, read_bytes

# Unpacked sizes. Sheets are streamed, but openpyxl holds every other part as objects.
MAX_UNPACKED = 128 * 2**20
MAX_SHARED_STRINGS = 16 * 2**20
MAX_OTHER_PART = 4 * 2**20
MAX_ROWS = 1_048_576  # Excel's own limit; a damaged row number would otherwise never end.


def sheets(path: FilePath) -> Iterator[tuple[str, Iterator[list[object]]]]:
    """The title and the rows of each visible sheet."""
    from openpyxl import load_workbook

    data = read_bytes(path)
    with _reading(path):
        refusal = _refusal(data)
    if refusal:
        raise ValueError(f"{path}: {refusal}")
    with _reading(path):
        typed, saved = (
            load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
            for values in (False, True)
        )
    with closing(typed), closing(saved):
        for formulas, values in zip(typed.worksheets, saved.worksheets, strict=True):
            if values.sheet_state == "visible":
                yield values.title, _guarded(path, _rows(formulas, values))


def _refusal(data: bytes) -> str | None:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return "this is an old .xls workbook, or has a password: save it as plain .xlsx"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if sum(part.file_size for part in parts) > MAX_UNPACKED:
            return f"unpacks to more than the limit of {MAX_UNPACKED >> 20} MB: save it as CSV"
        for part in parts:
            if not part.filename.endswith((".xml", ".rels")):
                continue
            limit = MAX_SHARED_STRINGS if "sharedStrings" in part.filename else MAX_OTHER_PART
            if part.file_size > limit and "worksheets/sheet" not in part.filename:
                return f"{part.filename!r} unpacks to more than the limit of {limit >> 20} MB"
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(2**16).replace(b"\0", b""):
                    return "the workbook defines XML entities, which no spreadsheet does"
    return None


def _rows(formulas: Any, values: Any) -> Iterator[list[object]]:
    """A formula saved without its value stays as its text, so that it cannot pass for a blank."""
    for sheet in (formulas, values):
        sheet.reset_dimensions()  # Many writers state a wrong size.
    saved, passed = values.iter_rows(), 0
    for count, row in enumerate(formulas.iter_rows()):
        if count >= MAX_ROWS:
            raise ValueError(f"a sheet has more than {MAX_ROWS:,} rows")
        cells = [cell.value for cell in row]
        if any(cell.data_type == "f" for cell in row):
            # The second view of the sheet is parsed only as far as the last formula.
            for n, result in enumerate(next(islice(saved, count - passed, None))):
                if result.value is not None or result.data_type == "str":
                    cells[n] = result.value
            passed = count + 1
        yield cells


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
    except Exception as error:
        cause = str(error).partition("\n")[0][:100] or type(error).__name__
        raise ValueError(f"{path}: not an xlsx workbook, or a damaged one ({cause})") from None
