"""What a caller gives, text or SymPy, as a question. Text alone never loads SymPy."""

from collections.abc import Mapping, Sequence
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict

from propositions.model import Model
from symbolic.inputs.given import has_sympy
from symbolic.language.errors import ClaimError, nearest
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Op
from symbolic.models.question import Question

Given = Any  # claim text, a `Math`, or a SymPy expression


class Options(TypedDict, total=False):
    """The keywords that say what a claim is about. Each adds to, or overrides, the model's own."""

    model: str | PathLike[str] | Model | None
    demand: str | None
    stages: int | None
    stage: int | None
    assume: Given | Sequence[Given]
    real: Given | Sequence[Given]
    define: Mapping[Given, Given]
    functions: Mapping[Given, Given | Sequence[Given]]


def question(
    subject: Given, variables: Sequence[Given] = (), fn: str = "d", /, **options: Any
) -> Question:
    """The subject, or `fn` of it and the variables, in the model that the options describe.

    A list of subjects gives their sum, so that they can share one model.
    """
    for key in options:
        if key not in Options.__annotations__:
            raise TypeError(f"unexpected keyword {key!r}{nearest(key, Options.__annotations__)}")
    subjects = subject if isinstance(subject, list) else [subject]
    formulas = [_formula(item) for item in (*subjects, *variables)]
    assume = _statements(options.get("assume"))
    define = {name: _formula(body) for name, body in _table(options, "define").items()}
    laws = {head: _statements(known) for head, known in _table(options, "functions").items()}
    real = _listed(options.get("real"))
    in_sympy = has_sympy([formulas, assume, define, laws])
    model = as_model(options.get("model") or ("free" if in_sympy else "R"))
    system = {key: options.get(key) for key in ("demand", "stages", "stage")}
    model, texts = model.with_formulas(
        formulas,
        **{key: value for key, value in system.items() if value is not None},
        assume=(*model.assume, *assume),
        real=tuple(dict.fromkeys((*model.real, *real))),
        definitions={**model.definitions, **define},
        functions={**model.functions, **laws},
    )
    trees = tuple(map(parse, texts))
    tree = Op("+", trees[: len(subjects)]) if isinstance(subject, list) else trees[0]
    return Question(Call(fn, (tree, *trees[len(subjects) :])) if variables else tree, model)


def as_model(model: str | PathLike[str] | Model) -> Model:
    """A kind of model, or the path of a model file."""
    if isinstance(model, Model):
        return model
    named = isinstance(model, str) and model not in ("R", "RQ", "free")
    if isinstance(model, PathLike) or (named and (Path(model).suffix or Path(model).is_file())):
        from echelon_statics.files.models import read_model

        return read_model(model)
    return Model(kind=model)


def _listed(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple | set) else [value]


def _table(options: Mapping[str, Any], key: str) -> Mapping[Any, Any]:
    if not isinstance(table := options.get(key) or {}, Mapping):
        raise ClaimError(f"{key} must be a dict, not {type(table).__name__}")
    return table


def _statements(value: Any) -> list[Any]:
    return [_formula(item) for item in _listed(value)]


def _formula(item: Given) -> Any:
    """Text, or a SymPy object."""
    if isinstance(text := getattr(item, "text", item), str):  # a `Math` has its text
        return text
    if isinstance(item, Real):
        import sympy as sp

        return sp.sympify(item, strict=True)
    if isinstance(item, list | tuple | set | Mapping) or not has_sympy(item):
        raise ClaimError(f"expected text or a SymPy expression, not {type(item).__name__}")
    return item
