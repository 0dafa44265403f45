"""Statements about SymPy expressions, and where an expression is defined.

Negation is pushed down to the comparisons. Each comparison comes after its guards, the conditions
under which it is defined, so a statement that holds at a point is also defined there.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain
from operator import attrgetter
from typing import Any

import sympy as sp

from symbolic.algebra.sizes import replaced
from symbolic.functions import PIECEWISE, Expr, Function, Kink, parts
from symbolic.language.hashing import hashed_once


@hashed_once
@dataclass(frozen=True)
class Rel:
    """`expr` > 0, ≥ 0, = 0 or ≠ 0."""

    expr: Expr
    op: str
    guard: bool = field(default=False, compare=False)


@hashed_once
@dataclass(frozen=True)
class Both:
    parts: tuple["Formula", ...]


@hashed_once
@dataclass(frozen=True)
class Either:
    parts: tuple["Formula", ...]


@hashed_once
@dataclass(frozen=True)
class Shape:
    """`f` is increasing, convex, ... as `x` runs over `domain` and the other symbols stay put."""

    kind: str
    f: Expr
    x: Expr
    guards: tuple[Rel, ...] = ()
    domain: tuple["Formula", ...] = ()
    negated: bool = False


Formula = Rel | Both | Either | Shape

TRUE, FALSE = Both(()), Rel(sp.S.Zero, ">")
_NOWHERE = (replace(FALSE, guard=True),)


def compare(left: Expr, op: str, right: Expr) -> Rel:
    if op in ("<", "<="):
        return Rel(right - left, op.replace("<", ">"))
    return Rel(left - right, op)


def signed(expr: Expr, sign: int) -> Rel:
    """`expr` ≥ 0, ≤ 0 or = 0."""
    return Rel(sign * expr, ">=") if sign else Rel(expr, "==")


def flip(rel: Rel) -> Rel:
    if rel.op in ("==", "!="):
        return Rel(rel.expr, "!=" if rel.op == "==" else "==")
    return Rel(-rel.expr, ">=" if rel.op == ">" else ">")


def conjuncts(formulas: Iterable[Formula]) -> tuple[Formula, ...]:
    found: list[Formula] = []
    for formula in formulas:
        found += conjuncts(formula.parts) if isinstance(formula, Both) else [formula]
    return tuple(dict.fromkeys(found) if len(found) > 1 else found)


def both(*formulas: Formula) -> Formula:
    found = conjuncts(formulas)
    return found[0] if len(found) == 1 else Both(found)


def either(*formulas: Formula) -> Formula:
    found = [p for f in formulas for p in (f.parts if isinstance(f, Either) else [f]) if p != FALSE]
    if TRUE in found or not found:
        return TRUE if found else FALSE
    return found[0] if len(found) == 1 else Either(tuple(found))


def negation(formula: Formula) -> Formula:
    """What is known at a point where the statement does not hold. A shape tells nothing there."""
    if isinstance(formula, Rel):
        return flip(formula)
    if isinstance(formula, Shape):
        return TRUE
    if isinstance(formula, Either):
        return both(*map(negation, formula.parts))
    cases: list[Formula] = []
    defined: list[Rel] = []
    for part in formula.parts:
        cases.append(both(*defined, negation(part)))
        defined += [part] if isinstance(part, Rel) and part.guard else []
    return either(*cases)


def leaves(formula: Formula) -> Iterator[Rel | Shape]:
    if isinstance(formula, Rel | Shape):
        yield formula
    else:
        for part in formula.parts:
            yield from leaves(part)


def rebuilt(formula: Formula, change: Callable[[Rel | Shape], Formula]) -> Formula:
    """The statement with each comparison and shape changed."""
    if isinstance(formula, Rel | Shape):
        return change(formula)
    changed = [rebuilt(part, change) for part in formula.parts]
    return both(*changed) if isinstance(formula, Both) else either(*changed)


def mapped(formula: Formula, change: Callable[[Expr], Expr]) -> Formula:
    """The statement with each expression changed."""

    def leaf(part: Rel | Shape) -> Formula:
        if isinstance(part, Rel):
            changed = change(part.expr)
            return part if changed is part.expr else Rel(changed, part.op, part.guard)
        guarded = tuple(replace(guard, expr=change(guard.expr)) for guard in part.guards)
        domain = tuple(mapped(bound, change) for bound in part.domain)
        return replace(part, f=change(part.f), guards=guarded, domain=domain)

    return rebuilt(formula, leaf)


def substituted(formula: Formula, values: Mapping[Expr, Expr]) -> Formula:
    return mapped(formula, lambda expr: replaced(expr, values))


def expressions(*formulas: Formula) -> list[Expr]:
    found = (leaf for formula in formulas for leaf in leaves(formula))
    return [leaf.expr if isinstance(leaf, Rel) else sp.Tuple(leaf.f, leaf.x) for leaf in found]


def symbols(*formulas: Formula) -> list[Expr]:
    return sorted(set().union(*map(_free_in, formulas)), key=attrgetter("name"))


@lru_cache(maxsize=4096)
def _free_in(formula: Formula) -> frozenset[Expr]:
    return frozenset().union(*map(_free, expressions(formula)))


@lru_cache(maxsize=16384)
def _free(expr: Expr) -> frozenset[Expr]:
    return frozenset([expr]) if expr.is_Symbol else frozenset().union(*map(_free, expr.args))


@lru_cache(maxsize=4096)
def needs(kind: Any, args: tuple[Expr, ...]) -> tuple[Rel, ...]:
    """Where one operation is defined, given that its arguments are."""
    found = []
    if kind is sp.Pow:
        base, exponent = args
        if exponent.is_negative or not exponent.is_Integer:
            found = [(base, "!=" if exponent.is_Integer else ">" if exponent < 0 else ">=")]
    elif issubclass(kind, Function):
        found = [(expr, ">") for expr in kind.must_be_positive(*args)]
        found += [(expr, ">=") for expr in kind.must_not_be_negative(*args)]
    return tuple(Rel(expr, op, guard=True) for expr, op in found)


def on_branches(kind: Any, switch: Expr, above: Iterable[Rel], below: Iterable[Rel]) -> list[Rel]:
    """The guards of the branches of a `PIECEWISE` function, each true where it is not taken."""
    found = [replace(guard, expr=kind(switch, guard.expr, 1)) for guard in above]
    return found + [replace(guard, expr=kind(switch, 1, guard.expr)) for guard in below]


@lru_cache(maxsize=16384)
def guards(expr: Expr) -> tuple[Rel, ...]:
    """Where an expression is defined, innermost condition first."""
    real = expr.is_Rational or expr.is_Symbol or expr.is_Add or expr.is_Mul
    if not (real or isinstance(expr, Function) or (expr.is_Pow and expr.exp.is_Rational)):
        return _NOWHERE
    inner = [guards(arg) for arg in expr.args]
    if any(found is _NOWHERE for found in inner):
        return _NOWHERE
    if isinstance(expr, PIECEWISE):
        return (*inner[0], *on_branches(expr.func, expr.switch, inner[1], inner[2]))
    return tuple(dict.fromkeys(chain(*inner, needs(expr.func, expr.args))))


def guarded(rel: Rel) -> Formula:
    return both(*guards(rel.expr), rel)


def smooth(expr: Expr, moving: Iterable[Expr]) -> list[Rel]:
    """Where each piece of a defined expression has derivatives: no moving root touches zero."""
    roots = [guard.expr for guard in guards(expr) if guard.op == ">="]
    roots += [gap for part in parts(expr, Function) for gap in part.smooth_where(*part.args)]
    return [Rel(base, ">", guard=True) for base in roots if base.has(*moving)]


def untied(expr: Expr, moving: Iterable[Expr], kind: type = Kink) -> list[Rel]:
    """Where no moving kink of the expression is at its corner."""
    switches = [kink.switch for kink in parts(expr, kind)]
    return [Rel(switch, "!=", guard=True) for switch in switches if switch.has(*moving)]
