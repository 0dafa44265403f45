"""A user's SymPy expression as a tree: what `diff`, `solve` and `stats` hand back included."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.assumptions import AppliedPredicate
from sympy.core.function import AppliedUndef

from symbolic.algebra.from_sympy import arithmetic
from symbolic.functions import Expr, outward
from symbolic.inputs.floats import meant_by
from symbolic.inputs.naming import Naming
from symbolic.inputs.pieces import FALSE, TRUE, ZERO, chosen, joined
from symbolic.language.builders import ONE, negative
from symbolic.language.errors import ClaimError
from symbolic.language.parse import parse
from symbolic.language.tree import INFINITY, Bind, Call, Name, Node, Op

MAX_TERMS = 500

_CALLS = {sp.exp: "exp", sp.log: "log", sp.Max: "max", sp.Min: "min", sp.Abs: "abs"}
_CALLS |= {sp.erf: "erf", sp.erfc: "erfc", sp.LambertW: "lambertw"}
_CALLS |= {outward.Phi: "Phi", outward.phi: "phi", outward.Phi_inv: "Phi_inv"}
_CONNECTIVES = {sp.And: "and", sp.Or: "or", sp.Not: "not"}
_MOMENTS = {"Expectation": "E", "Variance": "Var", "Probability": "Pr"}
_LAWS = ("Normal", "Uniform", "Exponential", "LogNormal")
_SIGNS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<="}
_SIGNS |= {"zero": "==", "nonzero": "!="}
_RELATIONS = {"gt": ">", "ge": ">=", "lt": "<", "le": "<=", "eq": "==", "ne": "!="}

# What SymPy has a name for, in terms of what we have. Every quantity here is real.
_RESTATED: dict[Any, Any] = {
    sp.erfinv: lambda u: outward.Phi_inv((u + 1) / 2) / sp.sqrt(2),
    sp.erfcinv: lambda u: -outward.Phi_inv(u / 2) / sp.sqrt(2),
    **dict.fromkeys((sp.re, sp.conjugate, sp.UnevaluatedExpr), lambda u: u),
    **{f: lambda u, f=f: f(u).rewrite(sp.exp) for f in (sp.sinh, sp.cosh, sp.tanh, sp.coth)},
    **{f: lambda u, f=f: f(u).rewrite(sp.log) for f in (sp.asinh, sp.acosh, sp.atanh)},
    type(sp.GoldenRatio): lambda: (1 + sp.sqrt(5)) / 2,
    sp.Contains: lambda x, values: values.as_relational(x),
}


class Translator:
    """It lists `floats`, `random` variables, `built_ins`, and what SymPy `evaluated`."""

    def __init__(self, naming: Naming) -> None:
        self.naming = naming
        self.floats: dict[str, Fraction] = {}
        self.evaluated: dict[Expr, Expr] = {}
        self.random: dict[str, Node] = {}
        self.built_ins: set[str] = set()
        self._bound: Mapping[Expr, Node] = {}

    def tree(self, expr: Expr) -> Node:
        if expr in self._bound:
            return self._bound[expr]
        if isinstance(expr, sp.Symbol | sp.Indexed) or self._is_unknown(expr):
            return parse(self.naming.symbol(expr))
        if expr.is_Float:
            return self.tree(self._exact(expr))
        if (expr.is_Mul or expr.is_Pow) and any(arg.is_Float for arg in expr.args):
            return self.tree(expr.func(*map(self._exact, expr.args), evaluate=False))
        if isinstance(expr, sp.Expr) and (parts := _complex_parts(expr)):
            return self.tree(expr.xreplace(parts))
        if found := arithmetic(expr, self.tree):
            return found
        if expr.func in _RESTATED:
            return self.tree(_RESTATED[expr.func](*expr.args))
        if isinstance(expr, sp.logic.boolalg.Boolean):
            return self._statement(expr)
        return self._quantity(expr)

    def law(self, variable: Expr) -> Node:
        if not (name := _law_name(variable)):
            raise ClaimError(f"the law of {variable} is not one of {', '.join(_LAWS)}")
        return Call(name, self._trees(variable.pspace.distribution.args))

    def _is_unknown(self, expr: Expr) -> bool:
        """The y(x) of `Model(unknowns=[y(x)])` is a symbol to us."""
        return isinstance(expr, AppliedUndef) and self.naming.knows(expr)

    def _trees(self, exprs: Any) -> tuple[Node, ...]:
        return tuple(map(self.tree, exprs))

    def _exact(self, expr: Expr) -> Expr:
        if not expr.is_Float:
            return expr
        value = meant_by(expr)
        if value != int(expr) or expr % 1:
            self.floats[repr(abs(float(expr)))] = abs(value)
        return sp.Rational(value.numerator, value.denominator)

    def _quantity(self, expr: Expr) -> Node:
        match expr:
            case sp.LambertW() if len(expr.args) > 1:
                raise ClaimError(f"{expr}: only the principal branch of LambertW is read")
            case _ if expr.func in _CALLS:
                return self._built_in(_CALLS[expr.func], *expr.args)
            case _ if expr in (sp.E, sp.pi):
                return Call("exp", (ONE,)) if expr == sp.E else self._built_in("pi")
            case AppliedUndef():
                return Call(self.naming.function(expr.func), self._trees(expr.args))
            case sp.Derivative():
                return self._derivative(expr)
            case sp.Subs():
                return self._with(
                    dict(zip(expr.variables, self._trees(expr.point), strict=True)), expr.expr
                )
            case sp.Piecewise():
                floats = {x: self._exact(x) for x in expr.atoms(sp.Float)}
                kinked = joined([sp.Tuple(*piece).xreplace(floats) for piece in expr.args])
                return self._pieces(expr.args) if kinked is None else self.tree(kinked)
            case sp.Heaviside():
                at_zero = expr.args[1] if len(expr.args) > 1 else sp.S.Half
                return self._by_sign(expr.args[0], sp.S.One, at_zero, sp.S.Zero)
            case sp.sign():
                return self._by_sign(expr.args[0], sp.S.One, sp.S.Zero, sp.S.NegativeOne)
            case sp.DiracDelta():  # 0, and undefined at the spike
                return Op("/", (ZERO, self.tree(expr.args[0])))
            case sp.Integral() if all(len(limit) == 3 for limit in expr.limits):
                *inner, (x, low, high) = expr.limits
                body = sp.Integral(expr.function, *inner) if inner else expr.function
                return self._binder("integral", body, x, low, high)
            case sp.Limit() if expr.args[2].is_infinite or str(expr.args[3]) == "+-":
                return self._binder("limit", *expr.args[:3])
            case sp.Sum() | sp.Product() | sp.Limit():
                return self._evaluated(expr)
            case _ if expr.func.__name__ in _MOMENTS:
                variables = filter(is_random, expr.free_symbols)
                if len(expr.args) > 1 or not all(map(_law_name, variables)):
                    return self._evaluated(expr)
                return self._built_in(_MOMENTS[expr.func.__name__], *expr.args)
            case _ if is_random(expr):
                name = self.naming.symbol(expr)
                self.random[name] = self.law(expr)
                return Name(name)
            case _ if expr.is_Number or expr == sp.zoo:
                raise ClaimError(f"{expr} is not a finite number")
        raise _outside(expr)

    def _built_in(self, name: str, *args: Expr) -> Node:
        self.built_ins.add(name)
        return Call(name, self._trees(args))

    def _with(self, bound: Mapping[Expr, Node], expr: Expr) -> Node:
        outer, self._bound = self._bound, {**self._bound, **bound}
        try:
            return self.tree(expr)
        finally:
            self._bound = outer

    def _binder(self, kind: str, body: Expr, x: Expr, *ends: Expr) -> Node:
        self.built_ins.add(kind)
        variable = Name(self.naming.bound(x))
        infinite = {sp.oo: INFINITY, -sp.oo: negative(INFINITY)}
        trees = (infinite.get(end) or self.tree(end) for end in ends)
        return Bind(kind, (self._with({x: variable}, body), variable, *trees))

    def _derivative(self, expr: Expr) -> Node:
        """Of an undefined function in its own arguments, it is that function's partial."""
        inner, variables = expr.expr, expr.variables
        if isinstance(inner, AppliedUndef) and not self._is_unknown(inner):
            own = all(x in inner.args and sum(a.has(x) for a in inner.args) == 1 for x in variables)
            if own:
                orders = tuple(variables.count(arg) for arg in inner.args)
                return Call(self.naming.function(inner.func), self._trees(inner.args), orders)
        if all(x.is_symbol and x not in self._bound for x in variables):
            return Call("d", self._trees((inner, *variables)))
        if (done := expr.doit()) == expr:
            raise _outside(expr)
        return self.tree(done)

    def _evaluated(self, expr: Expr) -> Node:
        """A sum of so many terms is written out. For any other, the result rests on SymPy."""
        limits: Any = getattr(expr, "limits", ())
        counts = [high - low + 1 for _, low, high in limits]
        if counts and counts[-1].is_Integer and 0 <= counts[-1] <= MAX_TERMS:
            *inner, (k, low, _) = limits
            body = expr.func(expr.function, *inner) if inner else expr.function
            terms = (body.subs(k, low + n) for n in range(counts[-1]))
            join = sp.Add if isinstance(expr, sp.Sum) else sp.Mul
            return self.tree(join(*terms, evaluate=False))
        if any(count.is_Integer for count in counts):
            raise ClaimError(f"SymPy's {expr.func.__name__} is read with 0 to {MAX_TERMS} terms")
        if (done := expr.doit()).has(expr.func):
            raise ClaimError(f"SymPy finds no formula for {expr}: give it a fixed size")
        self.evaluated[expr] = done
        return self.tree(done)

    def _by_sign(self, u: Expr, above: Expr, at_zero: Expr, below: Expr) -> Node:
        return self._pieces(
            [
                (above, sp.Gt(u, 0, evaluate=False)),
                (at_zero, sp.Ge(u, 0, evaluate=False)),
                (below, sp.true),
            ]
        )

    def _pieces(self, pieces: Any) -> Node:
        """Where no piece applies, or its value is not finite, the tree is undefined."""
        self.built_ins.add("where")
        conditions = [condition for _, condition in pieces if condition != sp.true]
        anything = min(sp.Tuple(*conditions).free_symbols, key=str, default=sp.S.One)
        found: Node = Op("/", (self.tree(anything), ZERO))
        undefined = found
        for value, condition in reversed(pieces):
            finite = not value.has(sp.nan, sp.zoo) and value not in (sp.oo, -sp.oo)
            found = chosen(self.tree(condition), self.tree(value) if finite else undefined, found)
        return found

    def _statement(self, expr: Expr) -> Node:
        if expr in (sp.true, sp.false):
            return TRUE if expr else FALSE
        if expr.is_Relational:
            if expr.lhs in (sp.oo, -sp.oo) or expr.rhs in (sp.oo, -sp.oo):  # as in x < oo
                return self.tree(
                    expr.func(*(side if side.is_infinite else 0 for side in expr.args))
                )
            return Op(expr.rel_op, self._trees(expr.args))
        if expr.func in _CONNECTIVES:
            parts = self._trees(expr.args)
            if expr.func == sp.And:
                parts = tuple(part for part in parts if part != TRUE) or (TRUE,)
            alone = len(parts) == 1 and expr.func != sp.Not
            return parts[0] if alone else Op(_CONNECTIVES[expr.func], parts)
        if isinstance(expr, AppliedPredicate):
            return self._predicate(expr)
        if isinstance(expr, sp.Implies | sp.Equivalent | sp.Xor | sp.ITE):
            return self.tree(expr.to_nnf(simplify=False))
        raise _outside(expr)

    def _predicate(self, expr: Expr) -> Node:
        name, args = str(expr.function.name), self._trees(expr.arguments)
        if name in _SIGNS:
            return Op(_SIGNS[name], (args[0], ZERO))
        if name in _RELATIONS:
            return Op(_RELATIONS[name], args)
        if name in ("real", "finite"):
            return TRUE
        if name == "is_true":
            return args[0]
        raise ClaimError(f"SymPy's Q.{name} is not read here: Q.positive and the other signs are")


def is_random(expr: Expr) -> bool:
    """Without importing `sympy.stats`, which is slow to load."""
    return type(expr).__name__ == "RandomSymbol"


def _law_name(variable: Expr) -> str:
    law = getattr(variable.pspace, "distribution", None)
    name = type(law).__name__.removesuffix("Distribution")
    return name.lower() if name in _LAWS else ""


def _complex_parts(expr: Expr) -> dict[Expr, Expr]:
    """SymPy differentiates |x| as if x were complex, unless it is told that x is real."""
    found = {}
    for part in expr.atoms(sp.re, sp.im):
        if (u := part.args[0]).is_symbol or isinstance(u, AppliedUndef):
            found[part] = u if isinstance(part, sp.re) else sp.S.Zero
    slopes = (slope for slope in expr.atoms(sp.Derivative) if slope.expr in found)
    return found | {slope: found[slope.expr].diff(*slope.variables) for slope in slopes}


def _outside(expr: Expr) -> ClaimError:
    return ClaimError(f"SymPy's {expr.func.__name__} is not part of the claim language")
