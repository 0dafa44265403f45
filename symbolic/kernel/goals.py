"""A goal is one statement to prove from hypotheses. Its comparisons are known to be defined."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import prod

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Sign
from symbolic.algebra.statements import Either, Formula, Rel, both, conjuncts, either, rebuilt
from symbolic.functions import Abs, Expr, Function, Max, Min, roots_in
from symbolic.language.hashing import hashed_once


@hashed_once
@dataclass(frozen=True)
class Goal:
    hyps: tuple[Formula, ...]
    claim: Formula

    @cached_property
    def facts(self) -> list[Rel]:
        return [hyp for hyp in self.hyps if isinstance(hyp, Rel)]

    @cached_property
    def algebra(self) -> Algebra:
        return _algebra(
            tuple(self.facts), (self.claim.expr,) if isinstance(self.claim, Rel) else ()
        )

    def given(self, *more: Formula) -> list["Goal"]:
        return goals((*self.hyps, *more), self.claim)


@lru_cache(maxsize=256)
def _algebra(facts: tuple[Rel, ...], exprs: tuple[Expr, ...]) -> Algebra:
    """The search, the check and the written proof each meet the same goals."""
    return Algebra(facts, exprs)


def goals(hyps: Iterable[Formula], claim: Formula) -> list[Goal]:
    """One goal for each part of the claim that is not obvious. Later parts may use the guards."""
    known, found = conjuncts(hyps), []
    obvious = _obvious_under(known)

    def unless_obvious(leaf: Formula) -> Formula:
        return both() if obvious(leaf) else leaf

    for part in conjuncts([claim]):
        if isinstance(part, Either):
            part = rebuilt(part, unless_obvious)
            if not isinstance(part := either(part), Either):
                found += goals(known, part)
                continue
        if not obvious(part):
            found.append(Goal(known, part))
            if isinstance(part, Rel) and part.guard:
                known = (*known, part)
                obvious = _obvious_under(known)
    return found


@lru_cache(maxsize=256)
def _obvious_under(hyps: tuple[Formula, ...]) -> Callable[[Formula], bool]:
    """Whether a statement is a hypothesis, or can be read off their signs."""
    stated, signs = set(hyps), _signs(hyps)

    @lru_cache(maxsize=256)
    def obvious(part: Formula) -> bool:
        return part in stated or (isinstance(part, Rel) and _follows(part, signs))

    return obvious


def _signs(hyps: tuple[Formula, ...]) -> dict[Expr, Sign]:
    found: dict[Expr, Sign] = {}
    for op in (">=", ">"):
        for hyp in hyps:
            if isinstance(hyp, Rel) and hyp.op == op:
                found[hyp.expr] = Sign(1, op == ">")
    return found


def _follows(rel: Rel, signs: Mapping[Expr, Sign]) -> bool:
    if rel.op == "==":
        return bool(rel.expr == 0)
    sign = _sign(rel.expr, signs)
    if sign is None and rel.expr.is_Add and rel.expr.args[0] == 1 and len(rel.expr.args) == 2:
        sign = _sign(_as_quotient(rel.expr), signs)  # 1 − ω
    return bool(sign and (sign.strict or rel.op == ">=") and (sign.value > 0 or rel.op == "!="))


@lru_cache(maxsize=1024)
def _as_quotient(expr: Expr) -> Expr:
    """A rational function over one denominator. Anything else stays as it is."""
    if expr.has(Function) or roots_in(expr):
        return expr
    above, below = expr.as_numer_denom()
    return above / below


def _sign(expr: Expr, signs: Mapping[Expr, Sign]) -> Sign | None:
    """The sign that can be read off the tree: sums and products of signed things."""
    if expr.is_Rational:
        return Sign(-1 if expr.p < 0 else 1, expr.p != 0)
    known = signs.get(expr)
    if (isinstance(expr, Function) and expr.positive) or (known and known.strict):
        return Sign(1, True)
    if expr.is_Pow or isinstance(expr, Abs):
        base = _sign(expr.args[0], signs)
        strict = bool(base and base.strict) or (expr.is_Pow and expr.exp.p < 0)
        if expr.is_Pow and expr.exp.q == 1 and expr.exp.p % 2:
            return Sign(base.value, strict) if base else known
        return Sign(1, strict)
    if not isinstance(expr, sp.Add | sp.Mul | Max | Min):
        return known
    found = [sign for arg in expr.args if (sign := _sign(arg, signs))]
    if len(found) < len(expr.args):
        return known
    if expr.is_Mul:
        return Sign(prod(sign.value for sign in found), all(sign.strict for sign in found))
    if len({sign.value for sign in found}) > 1:
        return known
    return Sign(found[0].value, (any if expr.is_Add else all)(sign.strict for sign in found))
