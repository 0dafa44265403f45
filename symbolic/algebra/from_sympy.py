"""From our SymPy expressions back to a tree, for certificates and for printing."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from symbolic.algebra.integration.opaque import Integral
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Function, Power
from symbolic.language.builders import fraction, power, total
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Node, Op
from symbolic.language.unparse import as_text


def tree_of(expr: Expr) -> Node:
    if expr.is_Symbol:
        return parse(expr.name)
    if found := arithmetic(expr, tree_of):
        return found
    if isinstance(expr, Integral):
        return expr.tree(tree_of)
    if isinstance(expr, Power):
        return Op("**", tuple(map(tree_of, expr.args)))
    if isinstance(expr, Function):
        return Call(expr.spelling, tuple(map(tree_of, expr.args)), expr.orders)
    raise ClaimError(f"SymPy's {expr.func.__name__} is not part of the claim language")


def text_of(value: Expr | Rel) -> str:
    if isinstance(value, Rel):
        return f"{text_of(value.expr)} {value.op} 0"
    return as_text(tree_of(value))


def arithmetic(expr: Expr, convert: Callable[[Expr], Node]) -> Node | None:
    """A rational, a sum, a product or a power, with its parts converted; None for anything else."""
    if expr.is_Add:
        return total([convert(term) for term in sorted(expr.args, key=lambda t: t.is_Number)])
    if expr.is_Pow and not expr.exp.is_Rational:
        return Op("**", tuple(map(convert, expr.args)))
    if not (expr.is_Rational or expr.is_Mul or expr.is_Pow):
        return None
    coefficient, above, below = Fraction(1), list[Node](), list[Node]()
    for factor in sp.Mul.make_args(expr):
        if factor.is_Rational:
            coefficient *= Fraction(factor.p, factor.q)
        elif factor.is_Pow and factor.exp.is_Rational:
            exponent = Fraction(factor.exp.p, factor.exp.q)
            (below if exponent < 0 else above).append(power(convert(factor.base), abs(exponent)))
        else:
            above.append(convert(factor))
    return fraction(coefficient, above, below)
