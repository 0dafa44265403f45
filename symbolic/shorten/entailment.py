"""Whether some facts give another, for a sentence that no step of the certificate backs."""

from collections.abc import Iterable
from functools import lru_cache

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge, factors
from symbolic.algebra.statements import Formula, Rel, conjuncts, flip, guards
from symbolic.kernel import smt
from symbolic.kernel.goals import goals
from symbolic.shorten.signs import Signs

STEPS = 60_000  # of z3: what needs more is not for a reader to see
SECONDS = 0.5  # of the work that z3 does not count


def follows(facts: Iterable[Formula], rel: Rel) -> bool:
    """Wherever the facts hold and the comparison is defined. False if that is not found quickly."""
    return _follows(conjuncts(facts), rel)


def has_room(facts: Iterable[Formula], conditions: Iterable[Rel]) -> bool:
    """False if the facts leave no point at which all the conditions hold strictly."""
    strict = [Rel(rel.expr, ">") if rel.op == ">=" else rel for rel in conditions]
    return not (strict and follows([*facts, *strict[:-1]], flip(strict[-1])))


@lru_cache(maxsize=1024)
def _follows(facts: tuple[Formula, ...], rel: Rel) -> bool:
    if not goals(facts, rel):
        return True
    if rel.expr.is_Rational and not rel.expr:
        return False
    try:
        rels = [fact for fact in facts if isinstance(fact, Rel)]
        if _factor_by_factor(rels, rel):
            return True
        if rel.op == ">=" and (seen := Signs(rels).of(rel.expr)) and seen.sign > 0:
            return True
        query = smt.Query.of([*facts, *guards(rel.expr), flip(rel)])
        return smt.solve(query, "cells", STEPS, SECONDS).word == "unsat"
    except (TooLarge, ZeroDivisionError):
        return False


def _factor_by_factor(facts: list[Rel], rel: Rel) -> bool:
    algebra = Algebra(facts, [rel.expr])
    poly = algebra.oriented(rel.expr)
    if poly.is_zero() or rel.op == "==":
        return bool(poly.is_zero()) and rel.op in ("==", ">=")
    constant, found = factors(poly)
    for factor, count in found:
        sign = algebra.sign(factor)
        if not (sign and sign.strict):
            return False
        constant *= sign.value**count
    return bool(constant > 0) or rel.op == "!="
