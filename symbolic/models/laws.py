"""Lemmas ready to apply: those of the trusted table, and the laws of undefined functions."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from math import factorial

import sympy as sp

from symbolic.algebra.statements import (
    Formula,
    Rel,
    Shape,
    conjuncts,
    guarded,
    leaves,
    rebuilt,
    signed,
    symbols,
)
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import LEMMAS, Expr, Undefined, undefined
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import parse
from symbolic.language.shapes import SLOPES
from symbolic.language.unparse import as_text
from symbolic.models.definitions import Translator


@dataclass(frozen=True)
class Law:
    """For all values of `variables`, the `premises` imply the `conclusion`."""

    name: str
    variables: tuple[Expr, ...]
    premises: tuple[Formula, ...]
    conclusion: Rel
    reason: str
    function: str = ""  # the undefined function that it speaks of
    stated: bool = False  # by the model itself, rather than derived from what it states


@cache
def lemma(name: str) -> Law:
    entry, reader = LEMMAS[name], Reader({})
    *defined, conclusion = conjuncts([reader.statement(parse(entry.statement))])
    given = [reader.statement(parse(entry.given))] if entry.given else []
    assert isinstance(conclusion, Rel)
    return Law(name, tuple(symbols(conclusion)), (*defined, *given), conclusion, entry.reason)


def declared_laws(reader: Translator) -> Iterator[Law]:
    """What the model says of its undefined functions, and what Taylor's theorem makes of that."""
    for function, signature in reader.model.undefined.items():
        formals = {name: sp.Symbol(f"{function}:{name}") for name in signature.formals}
        stated = []
        for tree in signature.trees:
            with reader.within(function, formals):
                law = rebuilt(reader.statement(tree), _as_slope)
            applied = [p for leaf in leaves(law) for p in leaf.expr.atoms(Undefined)]  # type: ignore[union-attr]
            plain = all((p.spelling, p.args) == (function, (*formals.values(),)) for p in applied)
            about = (
                isinstance(p, Rel) and (p.guard or p.expr.has(Undefined)) for p in conjuncts([law])
            )
            if not (applied and plain and all(about)):
                raise ClaimError(
                    f"functions: {quoted(as_text(tree))} must be comparisons about "
                    f"{function}({', '.join(formals)}) and its derivatives alone"
                )
            stated += [(rel, as_text(tree)) for rel in conjuncts([law]) if isinstance(rel, Rel)]
        for n, (rel, text) in enumerate(stated, 1):
            name, reason = f"{function}, law {n}", f"the model assumes {text}"
            before = tuple(earlier for earlier, _ in stated[: n - 1] if earlier.guard)
            # Where a law is undefined it says nothing, least of all that it is defined.
            if rel.expr.has(Undefined):
                yield Law(name, (*formals.values(),), before, rel, reason, function, stated=True)
            if all(guard.expr.has(Undefined) for guard in before):
                yield from _taylor(name, rel, reason)


def _as_slope(leaf: Rel | Shape) -> Formula:
    if isinstance(leaf, Rel):
        return leaf
    if leaf.negated:
        raise ClaimError(f"functions: a law cannot say that something is not {leaf.kind}")
    if leaf.kind not in SLOPES:
        raise ClaimError(f"functions: a law must be about derivatives, and {leaf.kind} is not")
    order, sign = SLOPES[leaf.kind]
    return guarded(signed(leaf.f.diff(leaf.x, order), sign))


# By the number of terms and the law's sign: a name, how u − v compares with 0, and the result.
_VARIANTS = {
    (1, ">="): [],
    (1, ">"): [("weak secant", ">=", ">=")],
    (2, ">="): [("tangent", "", ">=")],
    (2, ">"): [("strict tangent", "!=", ">"), ("tangent", "", ">=")],
}


def _taylor(name: str, law: Rel, reason: str) -> Iterator[Law]:
    """A signed derivative of order n signs the remainder of each lower derivative's expansion."""
    sign, top = law.expr.as_coeff_Mul()
    if not (isinstance(top, Undefined) and len(top.args) == 1 and law.op in (">", ">=")):
        return
    u, v = sp.symbols("u v")
    for terms in range(1, min(top.orders[0], 2) + 1):
        g = undefined(top.spelling, (top.orders[0] - terms,))
        for side, at, to in (("above", v, u), ("below", u, v))[:terms]:
            series = sum(g(at).diff(at, k) * (to - at) ** k / factorial(k) for k in range(terms))
            yield Law(
                f"{name}, {'secant' if terms == 1 else f'tangent {side}'}",
                (u, v),
                (Rel(u - v, law.op),),
                Rel(sign * (g(to) - series), law.op),
                f"{reason}; apply Taylor's theorem",
                top.spelling,
            )
        gap = sign * (g(u) - g(v) - (terms - 1) * g(v).diff(v) * (u - v))
        for title, given, op in _VARIANTS[terms, law.op]:
            premises = (Rel(u - v, given),) if given else ()
            because = f"{reason}; apply Taylor's theorem"
            yield Law(f"{name}, {title}", (u, v), premises, Rel(gap, op), because, top.spelling)
