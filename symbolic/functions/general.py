"""The functions of a general law: any law with a finite variance and a smooth, positive density.

They have no values. What is known of them is in `symbolic.models.variable_laws`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, ClassVar

import sympy as sp

from symbolic.functions.base import Expr, Function, everywhere, parts
from symbolic.functions.enclosures import NAN, Value

MAX_MOMENT = 2  # higher ones may be infinite


@dataclass(frozen=True)
class GeneralLaw:
    """The law of `variable`, whose density is positive between the numbers `low` and `high`."""

    variable: str
    cdf: str
    pdf: str
    low: Expr
    high: Expr
    properties: tuple[str, ...] = ()

    def inside(self, u: Expr) -> list[Expr]:
        """What is positive where u lies inside the support."""
        return [gap for gap in (u - self.low, self.high - u) if not gap.has(sp.oo)]

    def partial(self, order: int) -> Any:
        """u → E[(u − X)ⁿ; X ≤ u]/n!. Order 0 is the cdf, and each is the slope of the next."""
        return _function(self, Partial, order) if order >= 0 else self.density(-order - 1)

    def density(self, order: int = 0) -> Any:
        return _function(self, Density, order)

    @property
    def quantile(self) -> Any:
        return _function(self, Quantile, 0)

    @property
    def mean(self) -> Expr:
        return _function(self, Moment, 1)()

    @property
    def variance(self) -> Expr:
        return _function(self, Moment, 2)()

    def beyond(self, order: int, u: Expr) -> Expr:
        """E[(u − X)ⁿ]/n!, which the partial moment is above the support."""
        return (sp.S.One, u - self.mean, ((u - self.mean) ** 2 + self.variance) / 2)[order]

    @property
    def functions(self) -> dict[str, Any]:
        """Each by its spelling."""
        partials = map(self.partial, range(MAX_MOMENT + 1))
        found = (*partials, self.density(), self.quantile, self.mean.func, self.variance.func)
        return {function.spelling: function for function in found}


class OfLaw(Function, abstract=True):
    law: ClassVar[GeneralLaw]
    order: ClassVar[int]
    lemmas = ()
    must_be_positive = staticmethod(everywhere)

    @classmethod
    def described(cls, law: GeneralLaw, order: int) -> dict[str, Any]:
        """The attributes of the function for one law."""
        raise NotImplementedError

    @property
    def inverse(self) -> Any:
        """The function that undoes it inside the support, if the law has one."""
        cdf, quantile = self.law.partial(0), self.law.quantile
        return {cdf: quantile, quantile: cdf}.get(self.func)

    @classmethod
    def has_series_where(cls, u: Expr) -> list[Expr]:
        """What must be positive for it to have derivatives of all orders."""
        return cls.law.inside(u)

    @classmethod
    def enclose(cls, args: Sequence[Value], wide: bool) -> Value:
        return NAN

    @classmethod
    def in_sympy(cls, *args: Expr) -> Expr:
        if not args:
            return sp.Symbol(cls.spelling)
        x = sp.Dummy("x")
        return sp.Function(cls.spelling)(x).diff(x, sum(cls.orders)).subs(x, args[0])

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _applied, (self.law, type(self).__base__, self.order, self.args)


class Partial(OfLaw, abstract=True):
    """It is defined and continuous everywhere. At an end of the support the cdf has no slope."""

    @classmethod
    def described(cls, law: GeneralLaw, order: int) -> dict[str, Any]:
        cdf, variable = law.cdf, law.variable
        if order == 0:
            legend = f"the distribution function of {variable}"
            return {"spelling": cdf, "pretty": cdf, "legend": legend}
        legends = (f"E(pos(· − {variable}))", f"E(pos(· − {variable})²)/2")
        return {
            "spelling": f"{cdf}_{order}",
            "pretty": cdf + "₀₁₂"[order],
            "legend": f"{legends[order - 1]}, the integral of {law.partial(order - 1).pretty}",
        }

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        (u,) = args
        if u.is_Rational and u <= cls.law.low:
            return sp.S.Zero
        if u.is_Rational and u >= cls.law.high:
            return cls.law.beyond(cls.order, u)
        return u.args[0] if cls.order == 0 and u.func is cls.law.quantile else None

    @classmethod
    def smooth_where(cls, *args: Expr) -> list[Expr]:
        return [] if cls.order else cls.law.inside(args[0])

    def restated(self) -> Expr:
        """F(F⁻¹(p)) is p, also where the quantile stands among terms that cancel."""
        (u,) = self.args
        same = (q for q in parts(u, self.law.quantile) if q != u and _cancels(u - q))
        return next(map(self.func, same), None)

    def derivative(self, u: Expr) -> Expr:
        return self.law.partial(self.order - 1)(u)


class Density(OfLaw, abstract=True):
    """It may jump or be unbounded at an end of the support, so it is defined only inside."""

    @classmethod
    def described(cls, law: GeneralLaw, order: int) -> dict[str, Any]:
        names = {"spelling": law.pdf, "pretty": law.pdf, "legend": f"the density of {law.variable}"}
        return names | {"positive": order == 0, "orders": (order,) if order else ()}

    @classmethod
    def must_be_positive(cls, u: Expr) -> list[Expr]:
        return cls.law.inside(u)

    def derivative(self, u: Expr) -> Expr:
        return self.law.density(self.order + 1)(u)


class Quantile(OfLaw, abstract=True):
    """The inverse of the cdf on the support. At 0 and 1 it is the end, if that is finite."""

    @classmethod
    def described(cls, law: GeneralLaw, order: int) -> dict[str, Any]:
        names = {"spelling": f"{law.cdf}_inv", "pretty": f"{law.cdf}⁻¹"}
        return names | {"legend": f"the quantile of {law.variable}"}

    @classmethod
    def _ends(cls, p: Expr) -> dict[Expr, Expr]:
        """Each end of the support, and the distance of p from the level that belongs to it."""
        return {cls.law.low: p, cls.law.high: 1 - p}

    @classmethod
    def eval(cls, *args: Expr) -> Expr:
        ends = cls._ends(args[0]).items()
        return next((end for end, gap in ends if gap == 0 and end.is_finite), None)

    @classmethod
    def must_be_positive(cls, p: Expr) -> list[Expr]:
        return [gap for end, gap in cls._ends(p).items() if not end.is_finite]

    @classmethod
    def must_not_be_negative(cls, *args: Expr) -> list[Expr]:
        return [gap for end, gap in cls._ends(args[0]).items() if end.is_finite]

    @classmethod
    def has_series_where(cls, u: Expr) -> list[Expr]:
        return [u, 1 - u]

    def derivative(self, p: Expr) -> Expr:
        return 1 / self.law.density()(self)


class Moment(OfLaw, abstract=True):
    """The mean, of order 1, or the variance."""

    arity = 0

    @classmethod
    def described(cls, law: GeneralLaw, order: int) -> dict[str, Any]:
        name, operator, word = (("mean", "E", "mean"), ("var", "Var", "variance"))[order - 1]
        return {
            "spelling": f"{law.cdf}_{name}",
            "pretty": f"{operator}({law.variable})",
            "legend": f"the {word} of {law.variable}",
            "positive": order == 2 or bool(law.low >= 0),
        }


def _cancels(expr: Expr) -> bool:
    return bool(sp.cancel(expr.xreplace({part: sp.Dummy() for part in expr.atoms(Function)})) == 0)


@cache
def _function(law: GeneralLaw, kind: Any, order: int) -> Any:
    attributes = kind.described(law, order) | {"law": law, "order": order}
    return type(attributes["spelling"] + "'" * order, (kind,), attributes, abstract=True)


def _applied(law: GeneralLaw, kind: Any, order: int, args: tuple[Expr, ...]) -> Expr:
    return _function(law, kind, order)(*args)
