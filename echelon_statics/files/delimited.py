"""The lines and cells of a text table, one at a time, in constant memory."""

import codecs
import csv
import os
from collections.abc import Iterable, Iterator
from itertools import islice

from echelon_statics.files.text import FilePath, code_page, not_text, too_large, unicode_encoding

MAX_TABLE_BYTES = 2**30
MAX_LINE = 2**20
_MAX_LINES_IN_A_CELL = 20


def lines(path: FilePath) -> Iterator[str]:
    if os.path.getsize(path) > MAX_TABLE_BYTES:
        raise too_large(path, MAX_TABLE_BYTES)
    with open(path, encoding=_encoding(path), errors="replace") as file:
        for count, line in enumerate(iter(lambda: file.readline(MAX_LINE + 1), ""), 1):
            if len(line) > MAX_LINE:
                limit = f"the limit of {MAX_LINE:,} characters"
                raise ValueError(f"{path}, line {count}: the line is longer than {limit}")
            yield line.strip("\ufeff\x1a")


def _encoding(path: FilePath) -> str:
    with open(path, "rb") as file:
        start = block = file.read(2**16)
        if encoding := unicode_encoding(start):
            return encoding
        if b"\0" in start:
            raise not_text(path)
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            while block:
                decoder.decode(block)
                block = file.read(2**16)
        except UnicodeDecodeError:
            # Whole lines only, so that no character of two bytes is cut in half.
            sample = start.rpartition(b"\n")[0] or start
            return code_page(path, sample + b"\n" + block.partition(b"\n")[2].rpartition(b"\n")[0])
    return "utf-8"


def rows(text: Iterable[str], delimiter: str) -> Iterator[list[str] | ValueError]:
    """The cells of each row. A quote that is never closed spoils its own row and no other."""
    source = iter(text)
    ahead: list[str] = []
    while (line := ahead.pop(0) if ahead else next(source, None)) is not None:
        if '"' not in line:
            yield line.rstrip("\n").split(delimiter)
            continue
        ahead += islice(source, _MAX_LINES_IN_A_CELL - len(ahead))
        closed = line.count('"') % 2 == 0
        reader = csv.reader(
            [line] if closed else [line, *ahead],
            delimiter=delimiter,
            skipinitialspace=True,
            strict=not closed,
        )
        try:
            cells = next(reader)
        except csv.Error:
            yield ValueError("a quotation mark is not closed, or a cell is far too long")
        else:
            del ahead[: reader.line_num - 1]
            yield cells
