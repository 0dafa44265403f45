"""Text, TOML and JSON as editors and spreadsheets save them. Every fault is a `ValueError`."""

import codecs
import json
import locale
import logging
import os
import re
import tomllib
from collections.abc import Callable
from typing import Any

FilePath = str | os.PathLike[str]

MAX_BYTES = 16 * 2**20
MAX_TOML_BYTES = 2 * 2**20  # tomllib is slow, and takes a hundred times the size of the text
MAX_DEPTH = 200

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PAGES_WITH_LAMBDA = ("cp1253", "cp932", "cp936", "cp949", "cp950")
# tomllib takes quadratic time and memory in the parts of one dotted key.
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+\."""
_DEEP_KEY = re.compile(rf"(?:^|[\[{{,])(?:{_KEY_PART}){{{MAX_DEPTH}}}", re.MULTILINE)

log = logging.getLogger("echelon_statics")


def too_large(path: FilePath, limit: int) -> ValueError:
    return ValueError(f"{path}: the file is larger than the limit of {limit // 2**20:,} MB")


def not_text(path: FilePath) -> ValueError:
    return ValueError(f"{path}: this is not a text file, or it is damaged")


def read_bytes(path: FilePath, limit: int = MAX_BYTES) -> bytes:
    with open(path, "rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise too_large(path, limit)
    return data


def unicode_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if max(even, odd) > min(len(start), 4096) / 4 > min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def code_page(path: FilePath, data: bytes) -> str:
    """The likeliest code page of text that is not UTF-8, with a warning, since none is marked.

    Digits and ASCII keys read the same in all of them, so a wrong choice can change only names.
    """
    with_lambda = [
        page
        for page in _PAGES_WITH_LAMBDA
        if re.search(rb'(?m)(?:^|[,;\t"])%s *[,;\t"=\r\n]' % re.escape("λ".encode(page)), data)
    ]
    local = [page for page in [locale.getencoding()] if page.startswith("cp")]
    pages = (*with_lambda, *local, "cp1252", "latin-1")
    page = next(page for page in pages if _decodes(data, page))
    log.warning("%s is not UTF-8; read as %s. If names look wrong, save it as UTF-8.", path, page)
    return page


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def read_text(path: FilePath, limit: int = MAX_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with `\\n` line ends."""
    data = read_bytes(path, limit)
    encoding = unicode_encoding(data)
    if encoding is None and b"\0" not in data:
        encoding = "utf-8" if _decodes(data, "utf-8") else code_page(path, data)
    if encoding is None or not _decodes(data, encoding):
        raise not_text(path)
    text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_toml(path: FilePath) -> dict[str, Any]:
    text = read_text(path, MAX_TOML_BYTES)
    if _DEEP_KEY.search(text):
        raise _too_deep(path)
    document: dict[str, Any] = _parse(path, "TOML", tomllib.loads, text)
    return document


def read_json(path: FilePath) -> Any:
    """The value in a JSON file. A key given twice in one object is refused."""
    return parse_json(path, read_text(path))


def parse_json(source: FilePath, text: str) -> Any:
    if not text.strip():
        raise ValueError(f"{source}: the file is empty")
    return _parse(source, "JSON", _JSON.decode, text)


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise ValueError(f"the key {key[:40]!r} is given twice")
        members[key] = value
    return members


_JSON = json.JSONDecoder(object_pairs_hook=_unique_keys)


def _parse(source: FilePath, language: str, parser: Callable[[str], Any], text: str) -> Any:
    try:
        document = parser(text)
    except RecursionError:
        raise _too_deep(source) from None
    except ValueError as error:
        cause = str(error)[:200]
        if "integer string conversion" in cause:
            cause = "a number has thousands of digits"
        elif line := re.search(r"line (\d+),? column (\d+)", cause):
            cause += _advice(language, text, int(line[1]), int(line[2]))
        raise ValueError(f"{source}: not valid {language}: {cause}") from None
    if _deeper_than(document, MAX_DEPTH):
        raise _too_deep(source)
    return document


def _advice(language: str, text: str, line: int, column: int) -> str:
    """What stands where the parser stopped, and the usual reason for it."""
    *before, here = text.split("\n", line)[:line]
    found = here[max(column - 1, 0) :][:20]
    earlier = "".join(before[-5:]) + here[: column - 1]
    if found.startswith(tuple("“”‘’")):
        return "; curly quotes cannot stand for straight ones"
    if language == "JSON" and found.startswith(("//", "/*", "#")):
        return "; JSON allows no comments"
    if language == "JSON" and found.startswith(("]", "}")) and earlier.rstrip().endswith(","):
        return "; JSON allows no comma after the last entry"
    if language == "TOML" and re.match(r"\d,\d", earlier[-1:] + found):
        return "; decimals take a point, and thousands no comma"
    return f", at {found!r}" if found else ""


def _deeper_than(document: Any, limit: int) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limit):
        if not level:
            break
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, (dict, list))
        ]
    return bool(level)


def _too_deep(source: FilePath) -> ValueError:
    return ValueError(f"{source}: values are nested deeper than the limit of {MAX_DEPTH} levels")
