"""Many points of a domain at once, in floats. They suggest which candidate wins where."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from symbolic.algebra.statements import Both, Formula, Rel, conjuncts
from symbolic.functions import Expr, Function
from symbolic.kernel.shapes import is_linear

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

TOLERANCE = 1e-9


class Cloud:
    """Arrays of values for the symbols. `concrete` puts examples for undefined functions."""

    def __init__(self, values: Mapping[Expr, Array], size: int, concrete: Callable[[Expr], Expr]):
        self.values, self.size, self.concrete = dict(values), size, concrete
        self._known: dict[Expr, Any] = dict(values)

    def with_values(self, more: Mapping[Expr, Array]) -> "Cloud":
        return Cloud(self.values | dict(more), self.size, self.concrete)

    def where(self, kept: Any) -> "Cloud":
        values = {x: row[kept] for x, row in self.values.items()}
        return Cloud(values, len(np.arange(self.size)[kept]), self.concrete)

    def joined(self, other: "Cloud") -> "Cloud":
        values = {x: np.concatenate((row, other.values[x])) for x, row in self.values.items()}
        return Cloud(values, self.size + other.size, self.concrete)

    def value(self, expr: Expr) -> Array:
        """NaN where there is none."""
        with np.errstate(all="ignore"):
            found = np.broadcast_to(self._value(self.concrete(expr)), self.size)
            return np.where(np.isfinite(found), found, np.nan)

    def slack(self, expr: Expr) -> Array:
        """How far from zero a value may be through rounding alone."""
        scale = sum(abs(self.value(term)) for term in sp.Add.make_args(expr))
        return np.asarray(TOLERANCE * scale + 1e-13)

    def holds(self, formula: Formula) -> Mask:
        if isinstance(formula, Rel):
            value, slack = self.value(formula.expr), self.slack(formula.expr)
            if formula.op in (">=", "=="):
                return value >= -slack if formula.op == ">=" else abs(value) <= slack
            return (value if formula.op == ">" else abs(value)) > 1e-3 * (slack - 1e-13)
        join = np.logical_and if isinstance(formula, Both) else np.logical_or
        start = np.full(self.size, isinstance(formula, Both))
        return reduce(join, map(self.holds, getattr(formula, "parts", ())), start)

    def _value(self, expr: Expr) -> Any:
        if expr not in self._known:
            self._known[expr] = self._computed(expr)
        return self._known[expr]

    def _computed(self, expr: Expr) -> Any:
        if expr.is_Rational:
            return np.float64(expr.p / expr.q)
        args = [self._value(arg) for arg in expr.args]
        if expr.is_Add or expr.is_Mul:
            return reduce(np.add if expr.is_Add else np.multiply, args)
        if expr.is_Pow:
            return np.power(*args)
        try:
            return expr.floats(*args) if isinstance(expr, Function) else np.nan
        except (TypeError, ValueError, NotImplementedError):  # a function with no formula
            return np.nan


def extended(
    cloud: Cloud,
    symbols: Sequence[Expr],
    hyps: Sequence[Formula],
    chance: np.random.Generator,
    whole: Sequence[Expr] = (),
) -> Cloud:
    """The points with a value for each further symbol, drawn in turn within its linear bounds."""
    rels = [h for h in conjuncts(hyps) if isinstance(h, Rel) and h.op != "!="]
    for x in symbols:
        low, high = np.full(cloud.size, -np.inf), np.full(cloud.size, np.inf)
        for rel in rels:
            if rel.expr.free_symbols - cloud.values.keys() == {x} and is_linear(rel.expr, x):
                rate = cloud.value(rel.expr.diff(x))
                with np.errstate(all="ignore"):
                    end = -cloud.value(rel.expr.xreplace({x: sp.S.Zero})) / rate
                low = np.fmax(low, np.where((rate > 0) | (rel.op == "=="), end, -np.inf))
                high = np.fmin(high, np.where((rate < 0) | (rel.op == "=="), end, np.inf))
        drawn = _between(low, high, chance)
        cloud = cloud.with_values({x: np.round(drawn) if x in whole else drawn})
    return cloud


def _between(low: Array, high: Array, chance: np.random.Generator) -> Array:
    size = len(low)
    reach = np.exp(chance.normal(0, chance.choice([0.7, 1.8], size)))
    share = np.clip(chance.beta(0.7, 0.7, size), 1e-3, 1 - 1e-3)
    with np.errstate(all="ignore"):
        choices = [low + (high - low) * share, low + reach, high - reach]
    ends = [np.isfinite(low) & np.isfinite(high), np.isfinite(low), np.isfinite(high)]
    return np.select(ends, choices, reach * chance.choice([1.0, -1.0], size))
