"""One printed name is one symbol: σ and sigma are the same, as are λ, lam and lambda.

Only a model that declares two such names keeps them apart.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from symbolic.language.errors import ClaimError
from symbolic.language.names import printed
from symbolic.language.parse import parse
from symbolic.language.tree import Node
from symbolic.language.unparse import as_text
from symbolic.models.model import Model

M = TypeVar("M", bound=Model)

# Φ and φ before a bracket are the built-in functions, however they are spelled.
_NAME = re.compile(r"(?<!\w)(?!(?:[Pp]hi|[Φφ])\s*[(⁻^])[^\W\d²³][^\W²³]*")


def with_one_spelling(tree: Node, model: M) -> tuple[Node, M]:
    """The claim and its model, with each symbol spelled as it is declared, or else first used."""
    text, fields = as_text(tree), model.to_dict()
    latex = fields.pop("latex", {})
    spellings: dict[str, dict[str, None]] = {}
    for name in (*_names([fields, text, list(latex)]), *sorted(model.reserved)):
        spellings.setdefault(printed(name), {})[name] = None
    meant: dict[str, str] = {}
    for alike in (list(group) for group in spellings.values() if len(group) > 1):
        meant |= _choice(alike, model)
    if not meant:
        return tree, model
    fields = _respelled(fields, meant)
    fields["latex"] = {meant.get(name, name): shown for name, shown in latex.items()}
    return parse(_respelled(text, meant)), model.changed(fields)


def _choice(alike: list[str], model: Model) -> dict[str, str]:
    declared = [name for name in alike if name in model.declared or name in model.reserved]
    others = [name for name in alike if name not in declared]
    if len(declared) > 1 and others:
        raise ClaimError(f"{others[0]} could mean {' or '.join(declared)}: write one of those")
    one = (declared or alike)[0]
    return {name: one for name in others if name != one}


def _names(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield from (unicodedata.normalize("NFKC", name) for name in _NAME.findall(value))
    elif isinstance(value, dict | list | tuple):
        for part in value.items() if isinstance(value, dict) else value:
            yield from _names(part)


def _respelled(value: Any, meant: Mapping[str, str]) -> Any:
    if isinstance(value, str):
        return _NAME.sub(lambda m: meant.get(unicodedata.normalize("NFKC", m[0]), m[0]), value)
    if isinstance(value, list):
        return [_respelled(part, meant) for part in value]
    if not isinstance(value, dict):
        return value
    found: dict[str, Any] = {}
    for key, part in value.items():
        key, part = _respelled(key, meant), _respelled(part, meant)
        # G(σ) and G(sigma) have become one head, which has the laws of both.
        found[key] = found[key] + part if isinstance(found.get(key), list) else part
    return found
