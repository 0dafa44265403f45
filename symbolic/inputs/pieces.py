"""A function in pieces: with min and max where the pieces meet, and with `where` at a jump."""

from collections.abc import Sequence

import sympy as sp

from symbolic.functions import Expr
from symbolic.language.builders import ONE, negative
from symbolic.language.tree import Call, Node, Op, number

ZERO = number(0)
TRUE, FALSE = Op("==", (ONE, ONE)), Op("!=", (ONE, ONE))


def joined(pieces: Sequence[tuple[Expr, Expr]]) -> Expr | None:
    """The same function in min and max, if its pieces plainly meet. Shapes can cross a kink."""
    *earlier, (found, otherwise) = pieces
    if otherwise != sp.true:
        return None
    for value, condition in reversed(earlier):
        if found is None or not (condition.is_Relational and hasattr(condition, "gts")):
            return None
        found = _meeting(condition.gts - condition.lts, value, found)
    return found


def _meeting(switch: Expr, above: Expr, below: Expr) -> Expr | None:
    """`above` where the switch is positive and `below` where it is negative, if both at 0."""
    if all(map(_is_polynomial, (switch, above, below))):
        ratio = sp.cancel((above - below) / switch)
        if _is_polynomial(ratio) and (ratio.is_positive or ratio.is_negative):
            return (sp.Max if ratio.is_positive else sp.Min)(above, below)
    if sp.Tuple(above, below).has(sp.Derivative, sp.Integral, sp.Piecewise):
        return None
    moving = switch.free_symbols & (above.free_symbols | below.free_symbols)
    for x in sorted(moving, key=lambda x: (not (above - below).is_polynomial(x), str(x))):
        slope = switch.diff(x)
        if not (slope.is_Rational and slope != 0 and _is_polynomial(switch)):
            continue
        corner = sp.expand(x - switch / slope)
        height = above.subs(x, corner)
        defined = _is_polynomial(height) or height.is_real
        if defined and sp.expand(height - below.subs(x, corner)) == 0:
            right, left = (above, below) if slope > 0 else (below, above)
            return right.subs(x, sp.Max(x, corner)) + left.subs(x, sp.Min(x, corner)) - height
    return None


def _is_polynomial(expr: Expr) -> bool:
    return bool(expr.is_polynomial()) and not expr.has(sp.nan, sp.zoo, sp.oo, -sp.oo)


def chosen(condition: Node, then: Node, otherwise: Node) -> Node:
    """`then` where the condition holds and `otherwise` elsewhere, in terms of `where`."""
    assert isinstance(condition, Op)
    if condition in (TRUE, FALSE) or then == otherwise:
        return then if condition == TRUE else otherwise
    op, args = condition.op, condition.args
    if op == "not":
        return chosen(args[0], otherwise, then)
    if op in ("and", "or"):
        rest = chosen(Op(op, args[1:]) if len(args) > 2 else args[1], then, otherwise)
        return chosen(args[0], rest, otherwise) if op == "and" else chosen(args[0], then, rest)
    left, right = args
    if op == ">=":
        return Call("where", (_difference(left, right), then, otherwise))
    same = {
        "<=": Op(">=", (right, left)),
        "<": Op("not", (Op(">=", args),)),
        ">": Op("not", (Op("<=", args),)),
        "==": Op("and", (Op(">=", args), Op("<=", args))),
        "!=": Op("not", (Op("==", args),)),
    }
    return chosen(same[op], then, otherwise)


def _difference(left: Node, right: Node) -> Node:
    if right == ZERO:
        return left
    return negative(right) if left == ZERO else Op("+", (left, negative(right)))
