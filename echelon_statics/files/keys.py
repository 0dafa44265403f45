"""The keys of a system file, however they are spelled: `H_1`, `h[1]` and `h₁` are one key."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import lru_cache
from reprlib import repr as brief
from typing import NamedTuple

LISTS = ("h", "h_local", "L", "q", "size_pmf", "demand_pmf")
TABLES = ("size_pmf", "demand_pmf")  # lists of probabilities, which are not by stage

_SPELLINGS = {
    "h": ("echelon holding cost", "echelon holding costs", "echelon h", "h echelon"),
    "h_local": ("local holding cost", "local holding costs", "local h", "h'", "h prime"),
    "L": ("lead time", "lead times"),
    "b": ("backorder cost", "stockout cost", "shortage cost", "backlog cost"),
    "service": ("service level", "service target", "target service level"),
    "lam": ("lambda", "λ", "arrival rate"),
    "q": ("batch", "batches", "batch size", "batch sizes", "order quantity"),
    "k": ("k_N", "fixed cost", "order cost", "ordering cost", "setup cost"),
    "beta": ("β",),
    "size_pmf": (),
    "mean": (),
    "sd": (
        "demand sd",
        "std",
        "stdev",
        "std dev",
        "standard deviation",
        "demand std",
        "demand standard deviation",
        "sd demand",
    ),
    "demand_pmf": (),
    "review": ("review type",),
    "holding_cost": (),
    "demand_mean": ("mean demand",),
    "N": ("stages",),
    "name": ("id", "label"),
    "version": ("format version",),
    "note": ("notes", "comment", "comments", "remarks", "description"),
}
_NAMED = 20  # unknown keys in one message
_ALL_KEYS = "the known ones are " + ", ".join(_SPELLINGS)
_DEMAND = "the rate at which customers arrive is lam; normal demand has mean and sd"
WHICH_HOLDING_COST = "say whether it is the echelon cost, h, or the local cost, h_local"
_HINTS = {
    "demand": _DEMAND,
    "demandrate": _DEMAND,
    "variance": "give the standard deviation of demand, sd",
    "fillrate": "a fill rate is not modelled; service is the share of time with no backorder",
    "reviewperiod": "count time in review periods, and give review = periodic",
    "p": "the backorder cost is b",
    "mu": "give the law of demand sizes as beta or size_pmf; normal demand has mean and sd",
    "sigma": "give the law of demand sizes as beta or size_pmf; normal demand has mean and sd",
    "model": "give q for model R, or k for model RQ",
    "stage": "give one system a row, with columns h1, h2, ..., L1, L2, ...",
}


class Key(NamedTuple):
    """A field of `System`, or with `stage` one entry of it."""

    field: str
    stage: int | None = None

    def __str__(self) -> str:
        return self.field if self.stage is None else f"{self.field}{self.stage}"


def _split(label: str) -> tuple[str, int | None]:
    """The letters of a label, and the one number in it."""
    text = re.sub("[’′]", "'", unicodedata.normalize("NFKC", label[:100]).casefold())
    numbers = re.findall("[0-9]+", text)
    letters = re.sub(r"[\s_\-.:*$\\(){}\[\]\u200b\ufeff]", "", text)
    if len(numbers) != 1:
        return letters, None
    return letters.replace(numbers[0], ""), int(numbers[0])


_FIELDS = {
    _split(spelling)[0]: field
    for field, others in _SPELLINGS.items()
    for spelling in (field, *others)
}


@lru_cache(maxsize=1024)
def find_key(label: str) -> Key | None:
    letters, stage = _split(label)
    field = _FIELDS.get(letters)
    if field is None or (stage is not None and field not in LISTS):
        return None
    return Key(field, stage)


def parse_key(label: str, kind: str = "key") -> Key:
    """The key that `label` spells; an unknown one is refused with the nearest known one."""
    key = find_key(label)
    if key is None:
        raise ValueError(f"unknown {kind} {brief(label)}: {_advice(label)}")
    if key.stage == 0 and key.field != "demand_pmf":
        raise ValueError(f"{kind} {brief(label)}: numbering starts at 1, the customer's stage")
    return key


def parse_keys(labels: Iterable[str], kind: str = "key") -> list[Key]:
    """The keys of one system or one header, of which no two may give the same value."""
    labels = list(labels)
    if len(unknown := [label for label in labels if find_key(label) is None]) > 1:
        raise ValueError(unknown_keys(unknown, kind))
    seen: dict[Key, str] = {}
    keys = []
    for label in labels:
        key = parse_key(label, kind)
        if key in seen and key.field != "note":
            raise ValueError(f"{kind}s {brief(seen[key])} and {brief(label)} both give {key}")
        seen[key] = label
        keys.append(key)
    for key, label in seen.items():
        if key.stage is not None and Key(key.field) in seen:
            whole = seen[Key(key.field)]
            raise ValueError(f"{kind}s {brief(whole)} and {brief(label)} both give {key}")
    return keys


def unknown_keys(labels: Sequence[str], kind: str) -> str:
    """Names the labels that are not keys, each with its own advice where there is some."""
    advice = {label: _advice(label) for label in labels[:_NAMED]}
    named = [
        brief(x) if text == _ALL_KEYS else f"{brief(x)} ({text})" for x, text in advice.items()
    ]
    more = f" and {len(labels) - _NAMED:,} more" if len(labels) > _NAMED else ""
    known = f": {_ALL_KEYS}" if more or _ALL_KEYS in advice.values() else ""
    return f"unknown {kind}s {', '.join(named)}{more}{known}"


def is_foreign(label: str) -> bool:
    """Whether a label is not even near a key."""
    return find_key(label) is None and _advice(label) == _ALL_KEYS


def _advice(label: str) -> str:
    if (bare := re.sub(r"\s*[(\[].*", "", label[:100])) != label and find_key(bare):
        return f"did you mean {bare!r}? Units are not converted, so leave them out"
    letters, stage = _split(label)
    if letters == "holdingcost":
        return WHICH_HOLDING_COST
    nearest = get_close_matches(letters, [*_FIELDS, *_HINTS], n=1)
    if not nearest:
        return _ALL_KEYS
    if nearest[0] in _HINTS:
        return _HINTS[nearest[0]]
    field = _FIELDS[nearest[0]]
    if field == "holding_cost":
        return WHICH_HOLDING_COST
    return f"did you mean '{Key(field, stage if field in LISTS else None)}'?"
