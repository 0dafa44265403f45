"""Every combination of some parameters' values, around each of the given systems."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import count, islice, product
from reprlib import repr as brief
from typing import Any

import numpy as np

from echelon_statics.files.cells import number
from echelon_statics.files.keys import Key, find_key, parse_keys
from echelon_statics.files.records import BadRow, Record
from numeric.fields import entries, finite, invalid, whole
from numeric.system import System

MAX_VALUES = 1_000_000  # of one parameter
MAX_POINTS = 10**9

_BY_STAGE = ("h", "h_local", "L", "q")
_SCALARS = ("b", "service", "lam", "mean", "sd", "k", "beta")
# Varying a field drops the one that it stands in place of.
_REPLACES = {"k": "q", "q": "k", "beta": "size_pmf", "h_local": "h"}
_REPLACES |= {"b": "service", "service": "b"}


def parse_axis(text: str) -> tuple[str, list[float]]:
    """A parameter and its values from `b=1,9,39`, `b=1:10:4` or `b=1:1000:4:log`."""
    name, _, values = (part.strip() for part in text.partition("="))
    parts = values.split(":")
    log = parts[3:] == ["log"]
    if not values or not (len(parts) in (1, 3) or log):
        forms = "NAME=V1,V2,... or NAME=FROM:TO:COUNT or NAME=FROM:TO:COUNT:log"
        raise ValueError(f"cannot vary {brief(text)}: write {forms}")
    field = "service" if find_key(name) == Key("service") else name  # which may be in percent
    if len(parts) == 1:
        return name, [number(value, field, None, ".") for value in values.split(",")]
    first, last, size = (number(part, field, None, ".") for part in parts[:3])
    size = whole(size, f"the count in {name}=FROM:TO:COUNT", None, 2, MAX_VALUES)
    if log and min(first, last) <= 0:
        raise invalid(name, "needs positive ends for a log scale")
    spaced = np.geomspace(first, last, size) if log else np.linspace(first, last, size)
    return name, [float(f"{value:.12g}") for value in spaced]  # 0.3, not 0.30000000000000004


class Grid:
    """`h2` varies one stage and `h` all stages together. The last parameter moves fastest."""

    def __init__(self, vary: Mapping[str, Iterable[float]]) -> None:
        self.keys = parse_keys(vary, "parameter")
        self.fields = {key.field for key in self.keys}
        for key in self.keys:
            if key.field not in _BY_STAGE + _SCALARS:
                known = ", ".join(_BY_STAGE + _SCALARS)
                raise ValueError(f"{key} cannot be varied; these can: {known}")
            if (other := _REPLACES.get(key.field)) in self.fields:
                raise ValueError(f"{key.field} and {other} cannot both be varied")
        self.values = [
            [finite(value, name) for value in entries(values, name, MAX_VALUES)]
            for name, values in vary.items()
        ]
        self.size = math.prod(map(len, self.values))
        if self.size > MAX_POINTS:
            raise ValueError(f"the grid has {self.size:,} points; the limit is {MAX_POINTS:,}")

    def around(self, records: Iterable[Record], points: int | None = None) -> Iterator[Record]:
        """The grid around each record in turn, or only its first `points`, numbered from 1."""
        if not self.keys:
            yield from records
            return
        rows = count(1)
        for record in records:
            try:
                base = self._base(record.system())
            except BadRow:
                # It keeps its share of the rows, so that the total is known beforehand.
                yield from (replace(record, row=next(rows)) for _ in range(points or self.size))
                continue
            for point in islice(product(*self.values), points):
                settings = list(zip(self.keys, point, strict=True))
                at = ", ".join(f"{key} = {value:g}" for key, value in settings)
                place = f"{record.place}, at {at}"
                try:
                    yield Record(place, next(rows), _moved(base, settings))
                except ValueError as error:
                    raise ValueError(f"{record.place}: {error}") from None

    def _base(self, system: System) -> dict[str, Any]:
        fields = system.to_dict()
        if "h_local" in self.fields:
            fields["h_local"] = list(system.h_local)
        if "q" in self.fields:
            fields["q"] = list(system.batches)
        dropped = {_REPLACES.get(field) for field in self.fields}
        return {field: value for field, value in fields.items() if field not in dropped}


def _moved(base: dict[str, Any], settings: list[tuple[Key, float]]) -> dict[str, Any]:
    fields, N = dict(base), len(base["L"])
    for key, value in settings:
        if key.field in _SCALARS:
            fields[key.field] = value
        elif (key.stage or 0) > N:
            raise ValueError(f"{key} cannot be varied, since the last stage is {N}")
        else:
            stages = enumerate(fields[key.field], 1)
            fields[key.field] = [value if key.stage in (None, j) else old for j, old in stages]
    return fields
