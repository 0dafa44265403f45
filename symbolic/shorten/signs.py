"""Whether a reader can see the sign of a formula at a glance."""

from collections.abc import Callable, Sequence
from math import prod

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr
from symbolic.kernel.goals import goals
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Node, Num, Op

GLANCE = 6  # the most terms of a sum that a reader will expand unasked


def shows_sign(tree: Node, value: Callable[[Node], Expr], facts: Sequence[Rel]) -> bool:
    """Whether it is built, by sums and products that are not negative, from signed things."""

    def sign(node: Node) -> int | None:
        match node:
            case Num(number):
                return -1 if number < 0 else 1
            case Op("**", (_, Num(exponent))) if exponent % 2 == 0:
                return 1
            case Op("**", (base, Num(exponent))) if exponent.denominator == 1:
                return sign(base)
            case Op("neg" | "*" | "/" | "+" as op, args):
                found = [known for arg in args if (known := sign(arg))]
                if len(found) == len(args) and op != "+":
                    return -found[0] if op == "neg" else prod(found)
                if len(found) == len(args) and len(set(found)) == 1:
                    return found[0]
        return _given(value(node), facts)

    try:
        return sign(tree) == 1
    except (ClaimError, TooLarge, ZeroDivisionError):
        return False


def _given(expr: Expr, facts: Sequence[Rel]) -> int | None:
    """The sign of something evident, or of a positive multiple of a fact."""
    for side in (1, -1):
        if not goals(facts, Rel(side * expr, ">=")):
            return side
    algebra = Algebra(facts, [expr])
    poly = algebra.oriented(expr)
    if len(poly) <= GLANCE and (known := algebra.sign(poly)):
        return known.value
    for fact in (fact for fact in facts if fact.op[0] == ">"):
        other = algebra.oriented(fact.expr)
        if not other.is_constant():
            common = poly.gcd(other)
            signs = [algebra.ring.evident(p / common) for p in (poly, other)]
            if signs[0] and signs[1] and not common.is_constant():
                return signs[0].value * signs[1].value
    return None
