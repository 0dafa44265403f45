"""From SymPy back to a tree: for certificates, for printing, and for users' own expressions."""

from fractions import Fraction

import sympy as sp
from sympy.core.function import AppliedUndef

from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Function, Power
from symbolic.language.builders import ONE, fraction, power, total
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, Node, Op
from symbolic.language.unparse import as_text

_CALLS = {sp.exp: "exp", sp.log: "log", sp.Max: "max", sp.Min: "min", sp.Abs: "abs"}
_CONNECTIVES = {sp.And: "and", sp.Or: "or", sp.Not: "not"}
_CONSTANTS = {sp.E: "exp(1)", sp.pi: "1/(2*phi(0)^2)"}


def tree_of(expr: Expr) -> Node:
    if expr.is_Symbol:
        return _name(expr.name)
    if expr.is_Add:
        return total([tree_of(term) for term in sorted(expr.args, key=lambda t: t.is_Number)])
    if expr.is_Number and not expr.is_Rational:
        if not expr.is_Float:
            raise ClaimError(f"{expr} is not a finite number")
        return tree_of(sp.Rational(repr(float(expr))))
    if expr.is_Rational or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        return _product(expr)
    if expr in _CONSTANTS:
        return parse(_CONSTANTS[expr])
    if isinstance(expr, sp.Derivative):
        return Call("d", (tree_of(expr.expr), *map(tree_of, expr.variables)))
    if isinstance(expr, sp.erf | sp.erfc):
        rises = 2 * sp.Function("Phi")(sp.sqrt(2) * expr.args[0]) - 1
        return tree_of(rises if isinstance(expr, sp.erf) else 1 - rises)
    if isinstance(expr, sp.erfinv):
        return tree_of(sp.Function("Phi_inv")((expr.args[0] + 1) / 2) / sp.sqrt(2))
    if expr.is_Pow or isinstance(expr, Power):
        return Op("**", tuple(map(tree_of, expr.args)))
    if isinstance(expr, Function):
        return Call(expr.spelling, tuple(map(tree_of, expr.args)), expr.orders)
    if expr.func in _CALLS or isinstance(expr, AppliedUndef):
        name = _CALLS.get(expr.func) or as_text(_name(expr.func.__name__))
        return Call(name, tuple(map(tree_of, expr.args)))
    if expr.is_Relational or expr.func in _CONNECTIVES:
        return Op(_CONNECTIVES.get(expr.func) or expr.rel_op, tuple(map(tree_of, expr.args)))
    if expr in (sp.true, sp.false):
        return Op("==" if expr else "!=", (ONE, ONE))
    raise ClaimError(f"SymPy's {expr.func.__name__} is not part of the claim language")


def text_of(value: Expr | Rel) -> str:
    if isinstance(value, Rel):
        return f"{text_of(value.expr)} {value.op} 0"
    return as_text(tree_of(value))


def _name(text: str) -> Node:
    try:
        if isinstance(node := parse(text.removeprefix("\\")), Name):
            return node
    except ClaimError:
        pass
    raise ClaimError(f"the symbol {quoted(text)} needs a plain name, such as c_u")


def _product(expr: Expr) -> Node:
    coefficient = Fraction(1)
    factors: tuple[list[Node], list[Node]] = ([], [])
    for factor in sp.Mul.make_args(expr):
        if factor.is_Rational:
            coefficient *= Fraction(factor.p, factor.q)
        elif factor.is_Pow and factor.exp.is_Rational:
            exponent = Fraction(factor.exp.p, factor.exp.q)
            factors[exponent < 0].append(power(tree_of(factor.base), abs(exponent)))
        else:
            factors[0].append(tree_of(factor))
    return fraction(coefficient, *factors)
