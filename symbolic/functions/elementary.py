"""exp, log, powers, and Lambert's W."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import arb

from symbolic.functions.base import Expr, Function, Lemma, Shorthand, everywhere, library, rising
from symbolic.functions.enclosures import NAN, Value, power


class Exp(Function):
    spelling, pretty, latex = "exp", "exp", r"\exp"
    positive, exact = True, ((sp.S.Zero, sp.S.One),)
    must_be_positive = staticmethod(everywhere)
    floats, in_sympy = library("numpy", "exp"), sp.exp
    lemmas = (
        Lemma("exp tangent", "exp(u) >= 1 + u", "exp is convex"),
        Lemma("strict exp tangent", "exp(u) > 1 + u", "exp is strictly convex", "u != 0"),
        Lemma(
            "exp cubic", "exp(u) >= 1 + u + u^2/2 + u^3/6", "Taylor's remainder has an even power"
        ),
        *rising("exp", "its derivative is positive"),
    )

    def derivative(self, u: Expr) -> Expr:
        return self

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(u).exp()


class Log(Function):
    spelling, pretty, latex = "log", "log", r"\ln"
    exact = ((sp.S.One, sp.S.Zero),)
    floats, in_sympy = library("numpy", "log"), sp.log
    lemmas = (
        Lemma("log tangent", "log(u) <= u - 1", "log is concave"),
        Lemma("strict log tangent", "log(u) < u - 1", "log is strictly concave", "u != 1"),
        *rising("log", "its derivative is positive"),
    )

    @staticmethod
    def must_be_positive(u: Expr) -> list[Expr]:
        return [u]

    def derivative(self, u: Expr) -> Expr:
        return 1 / u

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(u).log()


class Power(Function):
    """base ** exponent, for a positive base and an exponent that is not a rational number."""

    spelling, pretty, latex = "**", "^", "^"
    arity, positive = 2, True
    floats, in_sympy = library("numpy", "power"), sp.Pow
    lemmas = ()

    @staticmethod
    def must_be_positive(base: Expr, exponent: Expr) -> list[Expr]:
        return [base]

    def derivative(self, base: Expr, exponent: Expr) -> tuple[Expr, Expr]:
        return self * (exponent / base), self * Log(base)

    def restated(self) -> Expr:
        return Exp(self.args[1] * Log(self.args[0]))

    @staticmethod
    def ball(base: Value, exponent: Value, wide: bool = False) -> Value:
        return power(base, exponent, wide) if base > 0 else NAN

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return cls.ball(args[0], args[1], wide)


class Sqrt(Shorthand):
    spelling, pretty, latex = "sqrt", "√", r"\sqrt"
    formula, lemmas = "u^(1/2)", ()


_INVERSE = "it is the inverse of w·exp(w), which rises for w > −1"


class LambertW(Function):
    """The w > −1 with w·exp(w) = u. The end u = −1/e, where it has no derivative, is left out."""

    spelling, pretty, latex = "lambertw", "W", "W"
    legend = "the principal branch of Lambert's function"
    exact = ((sp.S.Zero, sp.S.Zero),)
    in_sympy = sp.LambertW
    lemmas = (
        Lemma("lambertw", "lambertw(u)*exp(lambertw(u)) == u", "it is the definition of W"),
        Lemma("lambertw branch", "lambertw(u) > -1", "it is the principal branch"),
        *rising("lambertw", _INVERSE),
        *(
            Lemma(f"lambertw {name}", f"lambertw(u) {op} v", _INVERSE, f"u {op} v*exp(v){also}")
            for name, op, also in (
                ("above", ">=", ""),
                ("above strictly", ">", ""),
                ("below", "<=", " and v >= -1"),
                ("below strictly", "<", " and v >= -1"),
            )
        ),
    )

    @staticmethod
    def must_be_positive(u: Expr) -> list[Expr]:
        return [u + Exp(-1)]

    def derivative(self, u: Expr) -> Expr:
        return Exp(-self) / (1 + self)  # the usual W/(u(1 + W)) has a hole at 0

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(u).lambertw() if u + arb(-1).exp() > 0 else NAN

    @staticmethod
    def floats(u: Any) -> Any:
        import numpy as np
        from scipy.special import lambertw

        value = lambertw(u)
        return np.where(value.imag == 0, value.real, np.nan)[()]
