"""Model files: a model and its claims, in TOML or JSON."""

from dataclasses import dataclass, fields
from os import PathLike
from pathlib import Path
from typing import Any

from echelon_statics.files.text import read_json, read_toml
from propositions.claim import Claim
from propositions.model import Model
from symbolic.language.errors import ClaimError, nearest, quoted
from symbolic.models.model import MAX_ENTRIES

VERSION = 1
_KEYS: tuple[str, ...] = ("version", "name", "model", "claims")
_KEYS += tuple(entry.name for entry in fields(Model) if entry.compare and entry.name != "kind")
_CLAIM_KEYS = ("id", "claim", "assume", "source", "reading")


@dataclass(frozen=True)
class ModelFile:
    name: str
    model: Model
    claims: tuple[Claim, ...]


def read_model(path: str | PathLike[str]) -> Model:
    """The model of a model file, to give as `model=` to `prove`, `derive` or `table`."""
    return read_model_file(path).model


def read_model_file(path: str | PathLike[str]) -> ModelFile:
    document = read_json(path) if Path(path).suffix.lower() == ".json" else read_toml(path)
    try:
        given = dict(_table(document, _KEYS, "a model file"))
        if (version := given.pop("version", VERSION)) not in (VERSION, str(VERSION)) or isinstance(
            version, bool
        ):
            raise ClaimError(f"version is {version!r}, and this release reads version {VERSION}")
        name, claims = _text(given.pop("name", Path(path).stem), "name"), given.pop("claims", [])
        model = Model(kind=given.pop("model", "free"), **given)
        return ModelFile(name, model, _claims(claims, model))
    except ClaimError as error:
        raise ClaimError(f"{path}: {error}") from None


def _claims(entries: Any, model: Model) -> tuple[Claim, ...]:
    """A table of id = claim, or a list of claims or of tables."""
    if isinstance(entries, dict):
        entries = [
            {"id": key} | (v if isinstance(v, dict) else {"claim": v}) for key, v in entries.items()
        ]
    if not isinstance(entries, list) or len(entries) > MAX_ENTRIES:
        raise ClaimError(f"claims must be a table or a list, of at most {MAX_ENTRIES}")
    found: dict[str, Claim] = {}
    for n, entry in enumerate(entries, 1):
        given = _table(
            {"claim": entry} if isinstance(entry, str) else entry, _CLAIM_KEYS, f"claim {n}"
        )
        name = _text(given.get("id", str(n)), f"the id of claim {n}")
        if name in found:
            raise ClaimError(f"two claims have the id {quoted(name)}")
        try:
            own = model.assuming(*Model(assume=given.get("assume", ())).assume)
            own, (statement,) = own.with_formulas([_text(given.get("claim"), "claim")])
            source, reading = (_text(given.get(key, ""), key) for key in ("source", "reading"))
        except ClaimError as error:
            raise ClaimError(f"claim {quoted(name)}: {error}") from None
        found[name] = Claim(name, statement, own, source, reading)
    return tuple(found.values())


def _table(value: Any, known: tuple[str, ...], what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise ClaimError(f"{what} must be a table")
    for key in value:
        if key not in known:
            hint = nearest(key, known) or f"; its keys are {', '.join(known)}"
            raise ClaimError(f"{what} has no key {quoted(key)}{hint}")
    return value


def _text(value: Any, what: str) -> str:
    if not isinstance(value, str):
        raise ClaimError(f"{what} must be text, in quotes")
    return value
