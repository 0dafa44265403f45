"""Real laws, which stand for a general one in a witness or a counterexample.

An example is a standard law, moved and stretched, as in `1 + 10*weibull(2)`. The tests check each
formula and each property in the table by quadrature.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import sympy as sp

from symbolic.algebra.integration.forms import line
from symbolic.algebra.sizes import replaced
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr, Where
from symbolic.functions.general import Density, GeneralLaw, OfLaw, Partial, Quantile
from symbolic.language.errors import ClaimError, quoted
from symbolic.language.parse import parse
from symbolic.language.tree import Call, Name, transformed, walk
from symbolic.language.unparse import as_text

Y = sp.Symbol("y")


@dataclass(frozen=True)
class Standard:
    """`partials` are the cdf and those of its integrals that have formulas, inside the support.

    `best` is the strongest of log-concave and IGFR that the law has, if it has either.
    """

    support: tuple[Expr, Expr]
    best: str
    mean: str
    variance: str
    quantile: str
    partials: tuple[str, ...]


_UNIT, _HALF, _WHOLE = (sp.S.Zero, sp.S.One), (sp.S.Zero, sp.oo), (-sp.oo, sp.oo)
_GAUSS = "sqrt(pi())*(Phi(sqrt(2)*y) - 1/2)"
_FATIGUE = "(sqrt(y) - 1/sqrt(y))/4"
_ARSINH = "log(y + sqrt(1 + y^2))"


def _lognormal(s: str) -> Standard:
    F, first, second = (f"exp({n * n}*({s})^2/2)*Phi(log(y)/({s}) - {n}*{s})" for n in range(3))
    moments = f"exp(({s})^2/2)", f"exp(2*({s})^2) - exp(({s})^2)"
    partials = (F, f"y*{F} - {first}", f"(y^2*{F} - 2*y*{first} + {second})/2")
    return Standard(_HALF, "IGFR", *moments, f"exp({s}*Phi_inv(y))", partials)


# fmt: off
STANDARD = {
    "uniform(0, 1)": Standard(_UNIT, "log-concave", "1/2", "1/12", "y", ("y", "y^2/2", "y^3/6")),
    "beta(2, 1)": Standard(
        _UNIT, "log-concave", "2/3", "1/18", "sqrt(y)", ("y^2", "y^3/3", "y^4/12")),
    "beta(1/4, 1)": Standard(
        _UNIT, "IGFR", "1/5", "16/225", "y^4", ("y^(1/4)", "4*y^(5/4)/5", "16*y^(9/4)/45")),
    "exponential(1)": Standard(
        _HALF, "log-concave", "1", "1", "-log(1 - y)",
        ("1 - exp(-y)", "y - 1 + exp(-y)", "y^2/2 - y + 1 - exp(-y)")),
    "weibull(2)": Standard(
        _HALF, "log-concave", "sqrt(pi())/2", "1 - pi()/4", "sqrt(-log(1 - y))",
        ("1 - exp(-y^2)", f"y - {_GAUSS}", f"y^2/2 - y*{_GAUSS} + (1 - exp(-y^2))/2")),
    "weibull(1/2)": Standard(
        _HALF, "IGFR", "2", "20", "log(1 - y)^2",
        ("1 - exp(-sqrt(y))", "y - 2 + 2*(1 + sqrt(y))*exp(-sqrt(y))",
         "y^2/2 - 2*y + 12 - 4*(y + 3*sqrt(y) + 3)*exp(-sqrt(y))")),
    "birnbaum_saunders(4)": Standard(
        _HALF, "", "9", "336", "(2*Phi_inv(y) + sqrt(1 + 4*Phi_inv(y)^2))^2",
        (f"Phi({_FATIGUE})",
         f"(y - 9)*Phi({_FATIGUE}) + 4*sqrt(y)*phi({_FATIGUE})"
         " + 8*exp(1/8)*Phi(-(sqrt(y) + 1/sqrt(y))/4)")),
    "weibull(8)": Standard(
        _HALF, "log-concave", "", "", "(-log(1 - y))^(1/8)", ("1 - exp(-y^8)",)),
    "lomax(3)": Standard(
        _HALF, "IGFR", "1/2", "3/4", "(1 - y)^(-1/3) - 1",
        ("1 - 1/(1 + y)^3", "y - 1/2 + 1/(2*(1 + y)^2)", "y^3/(2*(1 + y))")),
    "lognormal(0, 1/10)": _lognormal("1/10"),
    "lognormal(0, 2)": _lognormal("2"),
    "normal(0, 1)": Standard(
        _WHOLE, "log-concave", "0", "1", "Phi_inv(y)",
        ("Phi(y)", "y*Phi(y) + phi(y)", "((1 + y^2)*Phi(y) + y*phi(y))/2")),
    "gumbel(0, 1)": Standard(
        _WHOLE, "log-concave", "", "pi()^2/6", "-log(-log(y))", ("exp(-exp(-y))",)),
    "johnson_su(1, 1)": Standard(
        _WHOLE, "", "(exp(-1/2) - exp(3/2))/2", "(exp(1) - 1)*(exp(3) + exp(-1) + 2)/4",
        "(exp(Phi_inv(y) - 1) - exp(1 - Phi_inv(y)))/2",
        (f"Phi(1 + {_ARSINH})",
         f"y*Phi(1 + {_ARSINH}) - (exp(-1/2)*Phi({_ARSINH}) - exp(3/2)*Phi(2 + {_ARSINH}))/2")),
}
# fmt: on


@cache
def _formula(text: str) -> Expr:
    return Reader({}).stored(text)


@dataclass(frozen=True)
class Example:
    """The law of shift + scale·Y, where Y has the standard law `name`."""

    name: str
    shift: Expr = sp.S.Zero
    scale: Expr = sp.S.One

    def __str__(self) -> str:
        size = abs(self.scale)
        stretched = self.name if size == 1 else f"{size}*{self.name}"
        if self.shift == 0:
            return stretched if self.scale > 0 else f"-{stretched}"
        return f"{self.shift} {'+' if self.scale > 0 else '-'} {stretched}"

    @cached_property
    def standard(self) -> Standard:
        return STANDARD[self.name]

    @cached_property
    def support(self) -> list[Expr]:
        return sorted(self.shift + self.scale * end for end in self.standard.support)

    def fits(self, law: GeneralLaw) -> bool:
        """Log-concavity survives any move, and gives the other two. IGFR survives stretching."""
        if self.support != [law.low, law.high]:
            return False
        if self.standard.best == "log-concave" or not law.properties:
            return True
        stretched = self.shift == 0 and self.scale > 0
        return stretched and law.properties == (self.standard.best,)

    def formula(self, function: Any) -> Expr:
        """One of the general law's functions, in `Y`. None if the table lacks it."""
        return _function(self, function.__base__, function.order)


@cache
def _function(example: Example, kind: type, order: int) -> Expr:
    own, shift, scale = example.standard, example.shift, example.scale
    y = (Y - shift) / scale
    if kind is Quantile:
        inverse = _formula(own.quantile)
        for end, level, gap in zip(own.support, _UNIT, (Y, 1 - Y), strict=True):
            if end.is_finite and replaced(inverse, {Y: level}) != end:
                inverse = Where(-gap, end, inverse)
        return shift + scale * replaced(inverse, {Y: Y if scale > 0 else 1 - Y})
    if kind is Density:
        return (sp.sign(scale) * replaced(_formula(own.partials[0]), {Y: y})).diff(Y, order + 1)
    if kind is not Partial:
        if not (text := (own.mean, own.variance)[order - 1]):
            return None
        return shift + scale * _formula(text) if order == 1 else scale**2 * _formula(text)
    if order >= len(own.partials):
        return None
    whole = sp.S.One if order == 0 else Y - _formula(own.mean)
    if order == 2:
        whole = (whole**2 + _formula(own.variance)) / 2
    (low, high), below = own.support, _formula(own.partials[order])
    if high.is_finite:
        below = Where(Y - high, whole, below)
    if low.is_finite:
        below = Where(low - Y, 0, below)
    return scale**order * replaced(below if scale > 0 else whole - below, {Y: y})


def read_example(law: Any, text: Any) -> Example:
    """The example that a certificate names, which must have all that the model says of the law."""
    tree = parse(text)
    named = [as_text(node) for node in walk(tree) if isinstance(node, Call)]
    if len(named) == 1 and named[0] in STANDARD and isinstance(law, GeneralLaw):
        z = Name("standard#")
        plain = transformed(tree, lambda node: z if isinstance(node, Call) else node)
        straight = line(Reader({}).read(plain), sp.Symbol(z.id))
        if straight and all(part.is_Rational for part in straight) and straight[1] != 0:
            example = Example(named[0], *straight)
            if example.fits(law):
                return example
    raise ClaimError(f"{quoted(text)} is not a known law with the support and properties stated")


def with_examples(expr: Expr, chosen: Mapping[str, Any]) -> Expr:
    """The expression with each general law made the example that is chosen for its variable."""
    if not expr.has(OfLaw):
        return expr
    args = [with_examples(arg, chosen) for arg in expr.args]
    if isinstance(expr, OfLaw) and expr.law.variable in chosen:
        formula = chosen[expr.law.variable].formula(expr.func)
        if formula is not None:
            return replaced(formula, dict(zip([Y], args, strict=False)))
    return replaced(expr, dict(zip(expr.args, args, strict=True)))
