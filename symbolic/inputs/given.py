"""A model's fields and its formulas as a user gives them, all made claim text."""

import re
import sys
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from symbolic.inputs.typed import claim_text
from symbolic.inputs.vocabulary import Vocabulary
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import parse
from symbolic.language.tree import Name, walk

_FORMULAS = ("assume", "conditions", "definitions", "functions")
_FORMULAS_OF_A_DECISION = ("max", "min", "subject_to")
_DECLARING = ("parameters", "real", "integer", "unknowns", "decisions", "random", "definitions")


def as_claim_text(
    fields: Mapping[str, Any],
    formulas: Sequence[Any] = (),
    theory: Vocabulary | None = None,
) -> tuple[dict[str, Any], list[str]]:
    """The fields, with `remarks` on how they were read, and the formulas.

    `theory` has the names that the model's kind adds. Text alone never loads SymPy.
    """
    if has_sympy([[v for key, v in fields.items() if key != "originals"], formulas]):
        from symbolic.inputs.declarations import without_sympy

        fields, formulas = without_sympy(fields, formulas)
    texts: list[str] = []
    _with_formulas(fields, formulas, texts.append)
    known = _vocabulary(fields, texts, theory or Vocabulary())
    rewritten = {text: claim_text(text, known) for text in texts}
    found, formulas = _with_formulas(fields, formulas, rewritten.__getitem__)
    remarks = [
        f'{quoted(old)} was read as "{new}".' for old, new in rewritten.items() if old != new
    ]
    if remarks:
        found["remarks"] = (*found.get("remarks", ()), *remarks)
    return found, formulas


def has_sympy(value: Any) -> bool:
    if (sympy := sys.modules.get("sympy")) is None or isinstance(value, str):
        return False
    if isinstance(value, Mapping):
        return any(map(has_sympy, value.items()))
    if isinstance(value, list | tuple | set):
        return any(map(has_sympy, value))
    return isinstance(value, sympy.Basic | sympy.FunctionClass)


def _with_formulas(
    fields: Mapping[str, Any], formulas: Sequence[Any], change: Callable[[str], Any]
) -> tuple[dict[str, Any], list[Any]]:
    """With each formula changed. Whatever is malformed is left for the model to refuse."""

    def changed(value: Any, only: Collection[str] | None = None) -> Any:
        if isinstance(value, Mapping):
            return {k: changed(v) if only is None or k in only else v for k, v in value.items()}
        if isinstance(value, list | tuple):
            return [changed(entry) for entry in value]
        return change(value) if isinstance(value, str) else value

    found = {key: changed(value) if key in _FORMULAS else value for key, value in fields.items()}
    if isinstance(decisions := fields.get("decisions"), Mapping):
        found["decisions"] = {k: changed(v, _FORMULAS_OF_A_DECISION) for k, v in decisions.items()}
    return found, changed(list(formulas))


def _vocabulary(fields: Mapping[str, Any], texts: Sequence[str], theory: Vocabulary) -> Vocabulary:
    heads = [head for key in (*_DECLARING, "functions") for head in _heads(fields.get(key))]
    symbols = {word for head in heads for word in re.findall(r"\w+", head.rpartition("(")[2])}
    functions = {head.partition("(")[0].strip() for head in heads if "(" in head}
    if not (closed := theory.closed or bool(fields.get("parameters"))):
        for text in texts:
            with suppress(ClaimError):
                plain = (n for n in walk(parse(text)) if isinstance(n, Name) and not n.index)
                symbols.update(node.id for node in plain)
    printed = {shown: name for shown, name in theory.printed.items() if shown not in symbols}
    return Vocabulary(theory.symbols | symbols, theory.functions | functions, printed, closed)


def _heads(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        yield from (head for head in value if isinstance(head, str))
