"""What a caller gives, text or SymPy, as a question. Text alone never loads SymPy."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict

from propositions.model import Model
from symbolic.language.errors import ClaimError, nearest
from symbolic.language.parse import BUILT_IN, parse
from symbolic.language.tree import Call, Op
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.typeset.formulas import Math

Given = Any  # claim text, a `Math`, or a SymPy expression


class Options(TypedDict, total=False):
    """The keywords that say what a claim is about. Each adds to, or overrides, the model's own."""

    model: str | Model | None
    demand: str | None
    stages: int | None
    stage: int | None
    assume: Given | Sequence[Given]
    real: str | Sequence[str]
    define: Mapping[str, Given]
    functions: Mapping[str, Given | Sequence[Given]]


def question(
    subject: Given, variables: Sequence[Given] = (), fn: str = "d", /, **options: Any
) -> Question:
    """The subject, or `fn` of it and the variables, in the model that the options describe.

    A list of subjects gives their sum, so that they can share one model.
    """
    for key in options:
        if key not in Options.__annotations__:
            raise TypeError(f"unexpected keyword {key!r}{nearest(key, Options.__annotations__)}")
    given: list[Any] = []

    def text(item: Given) -> str:
        if isinstance(item, str | Math):
            return item if isinstance(item, str) else item.text
        given.append(_sympy(item))
        from symbolic.algebra.from_sympy import text_of

        return text_of(given[-1])

    several = isinstance(subject, list)
    tree = (
        Op("+", tuple(parse(text(item)) for item in subject)) if several else parse(text(subject))
    )
    tree = Call(fn, (tree, *(parse(text(x)) for x in variables))) if variables else tree
    assume = [text(item) for item in _listed(options.get("assume"))]
    define = {name: text(body) for name, body in (options.get("define") or {}).items()}
    stated = options.get("functions") or {}
    laws = {head: tuple(map(text, _listed(known))) for head, known in stated.items()}
    model = options.get("model") or ("free" if given else "R")
    model = model if isinstance(model, Model) else Model(kind=model)
    model = replace(
        model,
        **{
            key: options[key]
            for key in ("demand", "stages", "stage")
            if options.get(key) is not None
        },
        assume=(*model.assume, *assume),
        real=tuple(dict.fromkeys((*model.real, *map(str, _listed(options.get("real")))))),
        definitions={**model.definitions, **define},
        functions={**model.functions, **laws},
    )
    return Question(tree, _with_sympy_domains(model, given) if given else model)


def _listed(value: Any) -> list[Any]:
    return (
        [] if value is None else list(value) if isinstance(value, list | tuple | set) else [value]
    )


def _sympy(item: Any) -> Any:
    import sympy as sp

    if isinstance(item, bool) or item in (sp.true, sp.false):
        raise ClaimError(
            f"Python or SymPy has already reduced this to {item}: write the claim as text, "
            "or use sympy.Eq and the like with evaluate=False"
        )
    if isinstance(item, int | float):
        return sp.Number(item)
    if not isinstance(item, sp.Basic):
        raise ClaimError(f"expected text or a SymPy expression, not {type(item).__name__}")
    return item


def _with_sympy_domains(model: Model, given: list[Any]) -> Model:
    """A symbol keeps the sign that SymPy knows it by, and an undefined function is declared."""
    import sympy as sp
    from sympy.core.function import AppliedUndef

    from symbolic.algebra.from_sympy import tree_of

    everything = sp.Tuple(*given)
    named = {x: as_text(tree_of(x)) for x in sorted(everything.free_symbols, key=str)}
    if len(set(named.values())) < len(named):
        raise ClaimError("two different SymPy symbols have the same name")
    real = [name for x, name in named.items() if x.is_real and not x.is_positive]
    functions = dict(model.functions)
    for applied in sorted(everything.atoms(AppliedUndef), key=str):
        if (name := applied.func.__name__) not in (*BUILT_IN, *model.undefined, *model.defined):
            functions[f"{name}({', '.join(f'x{n}' for n in range(len(applied.args)))})"] = ()
    bounds = [bound for x, name in named.items() for bound in _bounds(x, name)]
    real = list(dict.fromkeys((*model.real, *real)))
    return replace(model, real=tuple(real), assume=(*model.assume, *bounds), functions=functions)


def _bounds(x: Any, name: str) -> Iterator[str]:
    if x.is_integer or x.is_real is False:
        raise ClaimError(f"{name} must be a real symbol; claims range over real numbers")
    known = {"<": x.is_negative, "<=": x.is_nonpositive, ">=": x.is_nonnegative, "!=": x.is_nonzero}
    if not x.is_positive:
        yield from [f"{name} {op} 0" for op, holds in known.items() if holds][:1]
