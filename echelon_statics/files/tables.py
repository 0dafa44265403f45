"""Tables with one system a row: finding the header, and reading the rows under it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from reprlib import repr as brief

from echelon_statics.files import delimited, workbook
from echelon_statics.files.cells import decimal_mark, is_blank, is_words
from echelon_statics.files.keys import Key, find_key, is_foreign, parse_keys, unknown_keys
from echelon_statics.files.records import Record, parse_fields
from echelon_statics.files.text import FilePath, log
from echelon_statics.files.totals import without_totals

Cells = Sequence[object]
Row = Cells | ValueError

HEADER_WITHIN = 100  # rows
_SAMPLE = 1000  # rows that decide the decimal mark, and which columns are only text
_SAMPLE_CELLS = 500_000
_DELIMITERS = ",;\t|"
_LAYOUT = "a table has one system a row, under columns such as name,b,lam,k,h1,h2,L1,L2,q1,q2"
_NEEDED = {
    "h": ("h_local", "holding_cost"),
    "L": (),
    "b": ("service",),
    "lam": ("mean", "demand_mean", "demand_pmf"),
}


def csv_records(path: FilePath) -> Iterator[Record]:
    lines = delimited.lines(path)
    start = list(islice(lines, HEADER_WITHIN))
    known = {mark: max(map(_known, delimited.rows(start, mark)), default=0) for mark in _DELIMITERS}
    delimiter = max(known, key=known.__getitem__)
    rows = delimited.rows(chain(start, lines), delimiter)
    table = _table(str(path), rows, "." if delimiter == "," else None, ragged=False)
    if not start:
        raise ValueError(f"{path}: the file is empty")
    if table is None:
        raise _no_header(path, [row for x in _DELIMITERS for row in delimited.rows(start, x)])
    yield from table


def xlsx_records(path: FilePath) -> Iterator[Record]:
    """The rows of every visible sheet that has a header."""
    found = False
    starts: list[Row] = []
    for title, rows in workbook.sheets(path):
        start = list(islice(rest := iter(rows), HEADER_WITHIN))
        if table := _table(f"{path}, sheet {title}", chain(start, rest), None, ragged=True):
            found = True
            yield from table
        else:
            starts += start
    if not found:
        raise _no_header(path, starts)


def _no_header(path: FilePath, rows: list[Row]) -> ValueError:
    """The row with the most words was likely meant as the header, so its words are named."""
    tables = (row for row in rows if not isinstance(row, ValueError))
    labels = max(([_text(c) for c in row if is_words(c)] for row in tables), key=len, default=[])
    unknown = [label for label in labels if find_key(label) is None]
    if len(labels) < 2 or not unknown:
        return ValueError(f"{path}: no header in the first {HEADER_WITHIN} rows: {_LAYOUT}")
    return ValueError(f"{path}: {unknown_keys(unknown, 'column')}; {_LAYOUT}")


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
    for count, header in islice(numbered, HEADER_WITHIN):
        if _known(header) >= 3 and not isinstance(header, ValueError):
            body = ((n, row) for n, row in numbered if not _skipped(row, header))
            sample = _sample(body)
            cells = [row for _, row in sample if not isinstance(row, ValueError)]
            try:
                columns = _Columns(source, header, cells, decimal, ragged)
            except ValueError as error:
                raise ValueError(f"{source}, row {count}: {error}") from None
            return without_totals((row, columns.record(n, row)) for n, row in chain(sample, body))
    return None


def _sample(body: Iterator[tuple[int, Row]]) -> list[tuple[int, Row]]:
    sample, cells = [], 0
    for count, row in islice(body, _SAMPLE):
        sample.append((count, row))
        cells += 0 if isinstance(row, ValueError) else len(row)
        if cells > _SAMPLE_CELLS:
            break
    return sample


def _text(cell: object) -> str:
    return "" if cell is None else str(cell).strip()


def _skipped(row: Row, header: Cells) -> bool:
    """An empty row, a comment, or the header again."""
    if isinstance(row, ValueError):
        return False
    if all(map(is_blank, row)) or row == header:
        return True
    # "#1" may be a name, so a comment must also hold no number.
    return _text(row[0]).startswith("#") and not any(_text(c)[:1].isdigit() for c in row[1:])


class _Columns:
    """What the cells of a table mean. In a `ragged` one, rows stop at their last filled cell."""

    def __init__(
        self, source: str, header: Cells, sample: list[Cells], decimal: str | None, ragged: bool
    ) -> None:
        self.source, self.width, self.ragged = source, len(header), ragged
        labels = {n: _text(cell).lstrip("# ") for n, cell in enumerate(header)}
        labels = {n: text for n, text in labels.items() if text not in ("", "Unnamed: 0")}
        spelled = dict(labels)
        for n, label in islice(labels.items(), 100):
            cells = (row[n] for row in sample if n < len(row))
            # A column of numbers may be a parameter under a name that we do not know.
            if is_foreign(label) and all(is_blank(cell) or is_words(cell) for cell in cells):
                log.warning("%s: column %s holds only text and is left out", source, brief(label))
                spelled[n] = "note"
        self.keys = dict(zip(labels, parse_keys(spelled.values(), "column"), strict=True))
        self.labels = {key: labels[n] for n, key in self.keys.items()}
        given = {key.field for key in self.labels}
        if missing := [name for name, others in _NEEDED.items() if not given & {name, *others}]:
            raise ValueError(f"the header has no column for {', '.join(missing)}")
        numbers = (
            cell
            for row in sample
            for key, cell in self._cells(row)
            if key.field not in ("name", "note", "version")
        )
        self.decimal = decimal_mark(numbers, decimal)

    def record(self, count: int, row: Row) -> Record:
        place = f"{self.source}, row {count}"
        if isinstance(row, ValueError):
            return Record(place, count, {}, self.labels, row)
        fields, fault = parse_fields(self._cells(row), self.decimal)
        return Record(place, count, fields, self.labels, self._misfit(row, fields) or fault)

    def _cells(self, row: Cells) -> list[tuple[Key, object]]:
        return [(key, row[n]) for n, key in self.keys.items() if n < len(row)]

    def _misfit(self, row: Cells, fields: dict[str, object]) -> ValueError | None:
        """Why the cells of a row do not line up with the header, if they do not."""
        # Cells left of the first named column are the row labels that pandas and R write.
        for n in range(next(iter(self.keys)), len(row)):
            if n not in self.keys and not is_blank(row[n]):
                advice = "" if self.ragged else ": is a delimiter inside a name or a number?"
                return ValueError(f"cell {n + 1} is filled but has no column name{advice}")
        if len(row) < self.width and not self.ragged and not fields.keys() & {"q", "k"}:
            # Read as it stands, a row cut short would pass for a base-stock system.
            lost = [key for n, key in self.keys.items() if n >= len(row)]
            if any(key.field in ("q", "k") for key in lost):
                return ValueError(f"the row ends before column {self.labels[lost[0]]}")
        return None
