"""A statement on one side of a kink."""

import sympy as sp

from symbolic.algebra.statements import Formula, Rel, Shape, rebuilt
from symbolic.functions import Expr, Kink, Pick, Where


def resolved(formula: Formula, switch: Expr, side: int) -> Formula:
    """The statement where the switch has the sign `side`. At 0 a derivative keeps both values."""

    def visit(expr: Expr) -> Expr:
        if not expr.has(Kink):
            return expr
        settled = isinstance(expr, Kink) and (side or not _two_valued(expr))
        if settled and (turn := turn_of(expr, switch)):
            above, below = expr.branches
            return visit(above if turn * side >= 0 else below)
        return expr.func(*map(visit, expr.args))

    def change(leaf: Rel | Shape) -> Formula:
        return Rel(visit(leaf.expr), leaf.op, leaf.guard) if isinstance(leaf, Rel) else leaf

    return rebuilt(formula, change)


def _two_valued(kink: Expr) -> bool:
    return isinstance(kink, Pick) and not isinstance(kink, Where)


def turn_of(kink: Expr, switch: Expr) -> int:
    """1 if the kink has this switch, −1 if it has its negative, and otherwise 0."""
    return next((turn for turn in (1, -1) if same(kink.switch, turn * switch)), 0)


def same(a: Expr, b: Expr) -> bool:
    return bool(a == b or (a.free_symbols == b.free_symbols and sp.expand_mul(a - b) == 0))
