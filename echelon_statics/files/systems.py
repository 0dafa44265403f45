"""Reading the systems of a file, whatever its format."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from echelon_statics.files import delimited, stockpyl, tables
from echelon_statics.files.keys import Key, find_key, parse_keys
from echelon_statics.files.records import BadRow, Record, check_version, parse_fields
from echelon_statics.files.text import FilePath, parse_json, read_json, read_toml
from numeric.system import System


def read_systems(
    path: FilePath, *, on_error: Callable[[BadRow], object] | None = None
) -> list[System]:
    """Every system in a TOML, JSON, JSON lines, CSV or xlsx file, or one that stockpyl saved.

    A bad row raises `BadRow`. With `on_error` it is handed to that function and left out.
    """
    systems = []
    for record in read_records(path):
        try:
            systems.append(record.system())
        except BadRow as error:
            if on_error is None:
                raise
            on_error(error)
    return systems


def read_system(path: FilePath, *, name: str | None = None) -> System:
    """The system in a file that holds exactly one, or exactly one with this `name`."""
    records = read_records(path, name=name)
    first = next(records)
    if others := sum(1 for _ in records):
        found = f"{others + 1:,}" + ("" if name is None else f" named {name!r}")
        raise ValueError(f"{path}: one system is needed, but the file holds {found}")
    return first.system()


def read_records(path: FilePath, *, name: str | None = None) -> Iterator[Record]:
    """The systems of a file, or those with this name: at least one. Tables are streamed."""
    os.stat(path)  # A missing file is missing, whatever its name ends in.
    if not os.path.isfile(path):
        raise ValueError(f"{path}: a file is needed, not a folder or a pipe")
    reader = _READERS.get(Path(path).suffix.lower())
    if reader is None:
        raise ValueError(f"{path}: the name must end in one of {', '.join(_READERS)}")
    records = (r for r in reader(path) if name is None or r.fields.get("name") == name)
    first = next(records, None)
    if first is None:
        named = "" if name is None else f" named {name!r}"
        raise ValueError(f"{path}: the file holds no system{named}")
    yield first
    yield from records


def _document(path: FilePath, document: Any) -> Iterator[Record]:
    """One system, a list of them, `systems` with the keys they share, or stockpyl's `instances`."""
    if isinstance(document, list):
        document = {"systems": document}
    if not isinstance(document, dict):
        raise ValueError(f"{path}: a system, or a list of systems, is needed")
    if isinstance(document.get("instances"), list):
        yield from (_instance(path, *pair) for pair in enumerate(document["instances"], 1))
        return
    try:
        # First, since a newer format would otherwise be refused for its new keys.
        for label in document:
            if find_key(label) == Key("version"):
                check_version(document[label])
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None

    nest = next((label for label in document if label.lower() in ("system", "systems")), None)
    members = {} if nest is None else document.pop(nest)
    if isinstance(members, list):
        for count, member in enumerate(members, 1):
            yield _member(f"{path}, system {count}", count, member, document)
    elif members or document:
        yield _member(str(path), 1, members, document)


def _member(place: str, row: int, member: object, shared: dict[str, Any]) -> Record:
    try:
        if not isinstance(member, dict):
            raise ValueError("a system must be a set of keys, such as h, L, b and lam")
        own = dict(zip(parse_keys(member), member.values(), strict=True))
        defaults = zip(parse_keys(shared), shared.values(), strict=True)
        given = {key.field for key in own}
        cells = {key: cell for key, cell in defaults if key.field not in given} | own
    except ValueError as error:
        return Record(place, row, {}, fault=error)
    fields, fault = parse_fields(cells.items(), None)
    return Record(place, row, fields, fault=fault)


def _instance(path: FilePath, row: int, instance: object) -> Record:
    name = instance.get("name") if isinstance(instance, dict) else None
    named = {"name": name} if isinstance(name, str) else {}
    place = f"{path}, instance {named.get('name', row)}"
    try:
        return _member(place, row, stockpyl.instance_fields(instance), named)
    except ValueError as error:
        return Record(place, row, named, fault=ValueError(str(error)))


def _json_lines(path: FilePath) -> Iterator[Record]:
    for row, line in enumerate(delimited.lines(path), 1):
        place = f"{path}, line {row}"
        try:
            if line.strip():
                yield _member(place, row, parse_json(place, line), {})
        except ValueError as error:
            yield Record(place, row, {}, fault=ValueError(str(error).removeprefix(f"{place}: ")))


_READERS: dict[str, Callable[[FilePath], Iterator[Record]]] = {
    ".toml": lambda path: _document(path, read_toml(path)),
    ".json": lambda path: _document(path, read_json(path)),
    ".jsonl": _json_lines,
    ".csv": tables.csv_records,
    ".tsv": tables.csv_records,
    ".txt": tables.csv_records,
    ".xlsx": tables.xlsx_records,
    ".xlsm": tables.xlsx_records,
}
