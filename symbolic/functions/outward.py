"""Φ, φ and Φ⁻¹ as users get them in SymPy, which has none of its own. No proof sees these.

They evaluate to floats, differentiate, print, pickle and go through `sympy.lambdify`.
"""

import math
from typing import Any, ClassVar

import mpmath
import sympy as sp

from symbolic.functions.base import Expr, library


class Outward(sp.Function):  # type: ignore[misc]
    """`_imp_` is what `sympy.lambdify` calls; `rewrite("erf")` gives SymPy's own functions."""

    nargs = 1
    latex: ClassVar[str]

    def _eval_evalf(self, prec: int) -> Expr:
        bits = 2 * prec + 64
        u = self.args[0].evalf(mpmath.libmp.prec_to_dps(bits))
        if not (u.is_Float or u.is_Rational):
            return None
        numbers = mpmath.mp.clone()  # a precision of its own
        numbers.prec = bits
        try:
            value = self.precisely(numbers, numbers.mpf(sp.Float(u, precision=bits)._mpf_))
        except OverflowError:
            return None
        return sp.nan if numbers.isnan(value) else sp.Float(value._mpf_, precision=prec)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = rf"{self.latex}\left({printer._print(self.args[0])}\right)"
        return f"{shown}^{{{exp}}}" if exp else shown

    def _mpmathcode(self, printer: Any) -> str:
        return f"({printer._print(self._eval_rewrite_as_erf(*self.args))})"

    def _eval_rewrite_as_erfc(self, u: Expr, **hints: Any) -> Expr:
        return self._eval_rewrite_as_erf(u)


class Phi(Outward):
    latex, _imp_ = r"\Phi", library("scipy.special", "ndtr")

    @classmethod
    def eval(cls, u: Expr) -> Expr:
        return {sp.S.Zero: sp.S.Half, sp.oo: sp.S.One, -sp.oo: sp.S.Zero}.get(u)

    @staticmethod
    def precisely(numbers: Any, u: Any) -> Any:
        return numbers.ncdf(u)

    def fdiff(self, argindex: int = 1) -> Expr:
        return phi(self.args[0])

    def _eval_rewrite_as_erf(self, u: Expr, **hints: Any) -> Expr:
        return sp.erfc(-u / sp.sqrt(2)) / 2


class phi(Outward):
    latex = r"\phi"

    @classmethod
    def eval(cls, u: Expr) -> Expr:
        return sp.S.Zero if u in (sp.oo, -sp.oo) else None

    @staticmethod
    def _imp_(u: Any) -> Any:
        import numpy as np

        return np.exp(-0.5 * u * u) * (1 / math.sqrt(2 * math.pi))

    @staticmethod
    def precisely(numbers: Any, u: Any) -> Any:
        return numbers.npdf(u)

    def fdiff(self, argindex: int = 1) -> Expr:
        return -self.args[0] * self

    def _eval_rewrite_as_erf(self, u: Expr, **hints: Any) -> Expr:
        return sp.exp(-(u**2) / 2) / sp.sqrt(2 * sp.pi)


class Phi_inv(Outward):
    latex, _imp_ = r"\Phi^{-1}", library("scipy.special", "ndtri")

    @classmethod
    def eval(cls, p: Expr) -> Expr:
        return {sp.S.Half: sp.S.Zero, sp.S.One: sp.oo, sp.S.Zero: -sp.oo}.get(p)

    @staticmethod
    def precisely(numbers: Any, p: Any) -> Any:
        if not 0 < p < 1:
            return numbers.nan
        if p > 1e-6:
            return numbers.sqrt(2) * numbers.erfinv(2 * p - 1)
        # Here 2p − 1 would lose the digits of p.
        log = numbers.log
        return numbers.findroot(lambda z: log(numbers.ncdf(z) / p), -numbers.sqrt(-2 * log(p)))

    def fdiff(self, argindex: int = 1) -> Expr:
        return 1 / phi(self)

    def _eval_rewrite_as_erf(self, p: Expr, **hints: Any) -> Expr:
        return sp.sqrt(2) * sp.erfinv(2 * p - 1)
