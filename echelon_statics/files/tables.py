"""Tables with one system a row: finding the header, and reading the rows under it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from echelon_statics.files import delimited, workbook
from echelon_statics.files.cells import decimal_mark, is_blank
from echelon_statics.files.keys import Key, find_key, parse_keys
from echelon_statics.files.records import Record, parse_fields
from echelon_statics.files.text import FilePath

Row = Sequence[object] | ValueError

HEADER_WITHIN = 100  # rows
_SAMPLE = 1000  # rows that decide the decimal mark
_NO_HEADER = (
    f"no header in the first {HEADER_WITHIN} rows: a table has one system a row, "
    "under columns such as name,b,lam,k,h1,h2,L1,L2,q1,q2"
)


def csv_records(path: FilePath) -> Iterator[Record]:
    lines = delimited.lines(path)
    start = list(islice(lines, HEADER_WITHIN))
    known = {mark: max(map(_known, delimited.rows(start, mark)), default=0) for mark in ",;\t|"}
    delimiter = max(known, key=known.__getitem__)
    rows = delimited.rows(chain(start, lines), delimiter)
    table = _table(str(path), rows, "." if delimiter == "," else None, ragged=False)
    if table is None:
        raise ValueError(f"{path}: {_NO_HEADER if start else 'the file is empty'}")
    yield from table


def xlsx_records(path: FilePath) -> Iterator[Record]:
    """The rows of every visible sheet that has a header."""
    found = False
    for title, rows in workbook.sheets(path):
        if table := _table(f"{path}, sheet {title}", rows, None, ragged=True):
            found = True
            yield from table
    if not found:
        raise ValueError(f"{path}: {_NO_HEADER}")


def _known(row: Row) -> int:
    """How many different cells of a row are keys."""
    if isinstance(row, ValueError):
        return 0
    return len({find_key(cell) for cell in row[:100] if isinstance(cell, str)} - {None})


def _table(
    source: str, rows: Iterable[Row], decimal: str | None, *, ragged: bool
) -> Iterator[Record] | None:
    """The records under the first row that holds three keys; None if there is no such row."""
    numbered = enumerate(rows, 1)
    for count, row in islice(numbered, HEADER_WITHIN):
        if _known(row) >= 3 and not isinstance(row, ValueError):
            return _Header(f"{source}, row ", count, row, ragged).records(numbered, decimal)
    return None


def _text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()


class _Header:
    """The columns of a table. In a `ragged` one, rows stop at their last filled cell."""

    def __init__(self, place: str, count: int, row: Sequence[object], ragged: bool) -> None:
        self.place, self.row, self.ragged = place, row, ragged
        labels = {n: _text(cell).lstrip("# ") for n, cell in enumerate(row)}
        labels = {n: text for n, text in labels.items() if text not in ("", "Unnamed: 0")}
        try:
            self.keys = dict(zip(labels, parse_keys(labels.values(), "column"), strict=True))
        except ValueError as error:
            raise ValueError(f"{place}{count}: {error}") from None
        self.columns = {key: labels[n] for n, key in self.keys.items()}
        given = {"h" if key.field == "h_local" else key.field for key in self.columns}
        if missing := [name for name in ("h", "L", "b", "lam") if name not in given]:
            raise ValueError(f"{place}{count}: the header has no column for {', '.join(missing)}")

    def records(self, rows: Iterator[tuple[int, Row]], decimal: str | None) -> Iterator[Record]:
        filled = ((count, row) for count, row in rows if not self._skipped(row))
        sample = list(islice(filled, _SAMPLE))
        numbers = (
            cell
            for _, row in sample
            for key, cell in self._cells(row)
            if key.field not in ("name", "note", "version")
        )
        decimal = decimal_mark(numbers, decimal)
        for count, row in chain(sample, filled):
            fields, fault = parse_fields(self._cells(row), decimal)
            fault = self._misfit(row, fields) or fault
            yield Record(f"{self.place}{count}", count, fields, self.columns, fault)

    def _cells(self, row: Row) -> list[tuple[Key, object]]:
        if isinstance(row, ValueError):
            return []
        return [(key, row[n]) for n, key in self.keys.items() if n < len(row)]

    def _skipped(self, row: Row) -> bool:
        """An empty row, a comment, or the header again."""
        if isinstance(row, ValueError):
            return False
        if all(map(is_blank, row)) or row == self.row:
            return True
        # "#1" may be a name, so a comment must also hold no number.
        return _text(row[0]).startswith("#") and not any(_text(c)[:1].isdigit() for c in row[1:])

    def _misfit(self, row: Row, fields: dict[str, object]) -> ValueError | None:
        """Why the cells of a row do not line up with the header, if they do not."""
        if isinstance(row, ValueError):
            return row
        # Cells left of the first named column are the row labels that pandas and R write.
        for n in range(next(iter(self.keys)), len(row)):
            if n not in self.keys and not is_blank(row[n]):
                advice = "" if self.ragged else ": is a delimiter inside a name or a number?"
                return ValueError(f"cell {n + 1} is filled but has no column name{advice}")
        if len(row) < len(self.row) and not self.ragged and not fields.keys() & {"q", "k"}:
            # Read as it stands, a row cut short would pass for a base-stock system.
            lost = [key for n, key in self.keys.items() if n >= len(row)]
            if any(key.field in ("q", "k") for key in lost):
                return ValueError(f"the row ends before column {self.columns[lost[0]]}")
        return None
