"""The standard normal distribution, the error function, and π. Z is a standard normal variable."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb, ctx, fmpq, fmpz

from symbolic.functions import outward
from symbolic.functions.base import Expr, Function, Lemma, Shorthand, everywhere, library, rising
from symbolic.functions.elementary import Exp
from symbolic.functions.enclosures import NAN, Value

_SAMPFORD = "Sampford (1953), Annals of Mathematical Statistics 24, 130-132"


class Phi(Function):
    spelling, pretty, latex = "Phi", "Φ", r"\Phi"
    legend = "the standard normal distribution function"
    positive, exact = True, ((sp.S.Zero, sp.S.Half),)
    must_be_positive = staticmethod(everywhere)
    floats, in_sympy = staticmethod(outward.Phi._imp_), outward.Phi
    lemmas = (
        Lemma("normal tail", "Phi(u) < 1", "P(Z > u) is positive"),
        *rising("Phi", "its derivative is the density"),
    )

    def derivative(self, u: Expr) -> Expr:
        return phi(u)

    @staticmethod
    def ball(u: Value) -> Value:
        return (-arb(u) / arb(2).sqrt()).erfc() / 2


class phi(Function):
    spelling, pretty, latex = "phi", "φ", r"\phi"
    legend = "the standard normal density"
    positive, turns = True, (0,)
    must_be_positive = staticmethod(everywhere)
    floats, in_sympy = staticmethod(outward.phi._imp_), outward.phi
    lemmas = (
        Lemma(
            "density bound",
            "phi(u)^2 < Phi(u)*(1 - Phi(u))",
            "φ(u) is the covariance of Z and the indicator of Z > u; apply Cauchy-Schwarz",
        ),
        Lemma("density", "phi(u) == phi(0)*exp(-u^2/2)", "it is the definition of φ"),
        Lemma("density peak", "phi(u) < 2/5", "φ(u) is at most 1/√(2π), and 2π > 25/4"),
        Lemma("density falls", "phi(u) <= phi(v)", "φ(u) falls with u²", "u^2 >= v^2"),
    )

    def derivative(self, u: Expr) -> Expr:
        return -u * self

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(-u * u / 2).exp() / (2 * arb.pi()).sqrt()


class Phi_inv(Function):
    spelling, pretty, latex = "Phi_inv", "Φ⁻¹", r"\Phi^{-1}"
    legend = "the standard normal quantile"
    exact = ((sp.S.Half, sp.S.Zero),)
    floats, in_sympy = staticmethod(outward.Phi_inv._imp_), outward.Phi_inv
    lemmas = rising("Phi_inv", "it is the inverse of Φ")

    @staticmethod
    def must_be_positive(p: Expr) -> list[Expr]:
        return [p, 1 - p]

    def derivative(self, p: Expr) -> Expr:
        return 1 / phi(self)

    @staticmethod
    def ball(p: Value) -> Value:
        return _exact_quantile(p.p, p.q, ctx.prec) if isinstance(p, fmpq) else _quantile(p)


def _quantile(p: Value) -> Value:
    if not (0 < p < 1):
        return NAN
    small, side = (1 - p, 1) if 2 * p > 1 else (p, -1)
    return side * arb(2).sqrt() * arb(2 * small).erfcinv()


@lru_cache(maxsize=4096)
def _exact_quantile(above: fmpz, below: fmpz, bits: int) -> Value:
    """Neighbouring points often share a critical ratio, and Arb is slow to invert Φ."""
    return _quantile(fmpq(above, below))


class Loss(Shorthand):
    spelling, pretty, latex = "loss", "loss", r"\mathit{loss}"
    formula = "phi(u) - u*(1 - Phi(u))"
    lemmas = (
        Lemma("normal loss", "loss(u) > 0", "it is the mean of max(Z − u, 0)"),
        Lemma(
            "second normal loss",
            "(1 + u^2)*(1 - Phi(u)) > u*phi(u)",
            "the difference is the mean of max(Z − u, 0)²",
        ),
    )


class Hazard(Shorthand):
    spelling, pretty, latex = "hazard", "hazard", r"\mathit{hazard}"
    formula = "phi(u)/Phi(-u)"
    lemmas = (
        Lemma(
            "hazard slope",
            "phi(u)*loss(u) < (1 - Phi(u))^2",
            f"the normal hazard rate has slope below 1: {_SAMPFORD}",
        ),
        Lemma(
            "hazard convexity",
            "loss(u)*(phi(u) + loss(u)) > (1 - Phi(u))^2",
            f"the normal hazard rate is convex: {_SAMPFORD}",
        ),
        *rising("hazard", "its derivative is φ(u) loss(u)/(1 − Φ(u))²"),
    )


class Pi(Function):
    """The constant π. It is written `pi()`, which leaves the name `pi` to users."""

    spelling, pretty, latex = "pi", "π", r"\pi"
    arity, positive = 0, True
    must_be_positive = staticmethod(everywhere)
    lemmas = ()

    def derivative(self) -> tuple[()]:
        return ()

    def restated(self) -> Expr:
        return 1 / (2 * phi(0) ** 2)

    @staticmethod
    def ball() -> Value:
        return arb.pi()

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return cls.ball()

    @staticmethod
    def floats() -> Any:
        return math.pi

    @staticmethod
    def in_sympy() -> Expr:
        return sp.pi


class Erf(Function):
    spelling, pretty, latex = "erf", "erf", r"\operatorname{erf}"
    legend = "the error function"
    exact = ((sp.S.Zero, sp.S.Zero),)
    must_be_positive = staticmethod(everywhere)
    floats, in_sympy = library("scipy.special", "erf"), sp.erf
    lemmas = ()  # those of Φ apply

    def derivative(self, u: Expr) -> Expr:
        return 2 * Exp(-(u**2)) / sp.sqrt(Pi())

    def restated(self) -> Expr:
        return 2 * Phi(sp.sqrt(2) * self.args[0]) - 1

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(u).erf()


class Erfc(Function):
    spelling, pretty, latex = "erfc", "erfc", r"\operatorname{erfc}"
    legend = "the complementary error function"
    positive, exact = True, ((sp.S.Zero, sp.S.One),)
    must_be_positive = staticmethod(everywhere)
    floats, in_sympy = library("scipy.special", "erfc"), sp.erfc
    lemmas = ()  # those of Φ apply

    def derivative(self, u: Expr) -> Expr:
        return -2 * Exp(-(u**2)) / sp.sqrt(Pi())

    def restated(self) -> Expr:
        return 2 * Phi(-sp.sqrt(2) * self.args[0])

    @staticmethod
    def ball(u: Value) -> Value:
        return arb(u).erfc()
