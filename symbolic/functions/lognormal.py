"""The mean leftover under lognormal demand."""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from flint import arb

from symbolic.functions.base import Expr, Function, standard
from symbolic.functions.elementary import Log
from symbolic.functions.enclosures import NAN, Value
from symbolic.functions.normal import Phi, phi


def level(k: Expr, s: Expr) -> Expr:
    """The z with Φ(z) = P(Y ≤ k), for a lognormal Y with mean 1 whose log has deviation s."""
    return Log(k) / s + s / 2


class Leftover(Function):
    """E max(k − Y, 0) = kΦ(z) − Φ(z − s), for the Y and z of `level`.

    It is a function of its own for the sake of its slopes. Those of the formula have terms in φ(z)
    and φ(z − s) that cancel only by kφ(z) = φ(z − s), which exact algebra does not know.
    """

    spelling, pretty, latex = "leftover", "leftover", r"\operatorname{leftover}"
    legend = "E max(k − Y, 0) at (k, s), where log Y is normal with deviation s, and E(Y) = 1"
    arity, positive = 2, True
    lemmas = ()  # see `symbolic.models.variable_laws`

    @staticmethod
    def must_be_positive(k: Expr, s: Expr) -> list[Expr]:
        return [k, s]

    def derivative(self, k: Expr, s: Expr) -> tuple[Expr, Expr]:
        return Phi(level(k, s)), k * phi(level(k, s))

    def restated(self) -> Expr:
        k, s = self.args
        return k * Phi(level(k, s)) - Phi(level(k, s) - s)

    @staticmethod
    def ball(k: Value, s: Value) -> Value:
        if not (k > 0 and s > 0):
            return NAN
        z = arb(k).log() / s + s / 2
        return k * Phi.ball(z) - Phi.ball(z - s)

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return cls.ball(*args)

    @staticmethod
    def floats(k: Any, s: Any) -> Any:
        z = Log.floats(k) / s + s / 2
        return k * Phi.floats(z) - Phi.floats(z - s)

    @classmethod
    def in_sympy(cls, k: Expr, s: Expr) -> Expr:
        formals = sp.Dummy(), sp.Dummy()
        return standard(cls(*formals).restated()).xreplace(dict(zip(formals, (k, s), strict=True)))
