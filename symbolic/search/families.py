"""Families of functions that may obey a model's laws on a whole range: powers, logs, exponentials.

A family is a function whose free symbols are positive coefficients. It is chosen by trying the laws
on a grid, which proves nothing.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import islice, product

import sympy as sp
from flint import arb, fmpq

from symbolic.algebra.balls import Point, Value
from symbolic.algebra.statements import Formula, Rel, conjuncts
from symbolic.algebra.to_sympy import Reader
from symbolic.functions import Expr
from symbolic.kernel.lawful import laws_of
from symbolic.models.problem import Problem

# Curves in y that are smooth on each range, with positive coefficients k and m.
_WHOLE = [
    *("y", "y^2", "exp(-k*y)", "exp(k*y)", "1/(1 + m*exp(-k*y))", "(y - m)^2", "y^3"),
    *("log(1 + m*exp(k*y))", "log(1 + m*exp(-k*y))", "1/(1 + m*exp(k*y))", "exp(-k*y^2)"),
    *("(y - m)^3", "sqrt(k + y^2)", "(y - m)^4", "1/(k + (y - m)^2)", "Phi(k*y - m)"),
]
_CLOSED = ["1/(k + y)", "log(1 + k*y)", "sqrt(k + y)", "y/(k + y)", "y^2/(k + y)", "y*exp(-k*y)"]
_CLOSED += ["1/(k + y)^2", "1/sqrt(k + y)", "y^2/(k + y^2)", "1/(1 + k*y)"]
_OPEN = ["sqrt(y)", "log(y)", "1/y", "y^(k/(1 + k))", "y^(-k)", "y^(1 + k)", "y*log(y)"]
_CURVES = {
    "real": _WHOLE,
    "nonnegative": [*_WHOLE[:4], *_CLOSED[:4], *_WHOLE[4:], *_CLOSED[4:]],
    "positive": [*_WHOLE[:2], *_OPEN[:3], *_WHOLE[2:5], *_CLOSED[:4], *_OPEN[3:], *_WHOLE[5:]],
}
_CURVES["positive"] += _CLOSED[4:]
# Those from which a function of several arguments is built.
_FEW = {"real": ["y", "y^2", "exp(k*y)", "exp(-k*y)"]}
_FEW["nonnegative"] = [*_FEW["real"], "log(1 + k*y)", "1/(k + y)"]
_FEW["positive"] = ["y^(k/(1 + 3*k))", "y^(k/(1 + k))", "log(y)", *_FEW["nonnegative"]]

_STEPS = [fmpq(n, 1000) for n in (1000, 100, 10_000, 3000, 1, 500, 100_000, 1500)]
_STEPS += [fmpq(1, 10**8), fmpq(10**6)]
_GRIDS = {"positive": _STEPS, "nonnegative": [fmpq(0), *_STEPS]}
_GRIDS["real"] = [fmpq(0), *(side * step for step in _STEPS for side in (-1, 1))]
_SIZES = ((1, 1), (2, 1), (1, fmpq(1, 2)), (1, 2), (10, 1))  # of the constant, and of the curve
_FAR = (fmpq(20), fmpq(1, 20))
MAX_POINTS, MAX_SIGNS = 150, 81

Laws = Sequence[tuple[Formula, Formula]]


def families(
    problem: Problem, name: str, ranges: Sequence[str], parameters: Mapping[Expr, Value]
) -> Iterator[Expr]:
    """The plainest lawful family of each curve, and then the richest."""
    formals = tuple(map(sp.Symbol, problem.question.model.undefined[name].formals))
    later = []
    for terms in _sums(name, formals, ranges):
        trial = _Trial(problem, name, formals, terms, grid(formals, ranges), parameters)
        if first := next(trial.lawful(richest=False), None):
            yield trial.family(first)
            later.append((trial, first))
    for trial, first in later:
        if (richest := next(trial.lawful(richest=True))) != first:
            yield trial.family(richest)


def grid(formals: Sequence[Expr], ranges: Sequence[str]) -> list[dict[Expr, Value]]:
    """Points of the range, the ordinary ones first."""
    axes = [list(enumerate(_GRIDS[word])) for word in ranges[:3]]
    found = sorted(product(*axes), key=lambda point: max(n for n, _ in point))
    spread = found[:20] + found[20 :: 1 + len(found) // MAX_POINTS]
    return [{x: point[n % 3][1] for n, x in enumerate(formals)} for point in spread]


def seems_lawful(
    laws: Laws, points: Sequence[Mapping[Expr, Value]], values: Mapping[Expr, Value]
) -> bool:
    for at in points:
        point = Point({**values, **at})
        for premise, conclusion in laws:
            for rel in conjuncts([conclusion]) if point.truth(premise) is not False else ():
                assert isinstance(rel, Rel)
                if point.truth(rel) is False or not arb(point.value(rel.expr)).is_finite():
                    return False
    return True


@cache
def _curve(text: str, y: Expr, label: str) -> Expr:
    named = {sp.Symbol(c): sp.Symbol(f"{label}{c}") for c in "km"}
    return Reader({}).stored(text).xreplace(named | {sp.Symbol("y"): y})


def _sums(name: str, formals: Sequence[Expr], ranges: Sequence[str]) -> Iterator[list[Expr]]:
    """Lists of terms, whose signs are yet to be chosen. The first term is never left out."""
    if len(formals) == 1:
        for text in _CURVES[ranges[0]]:
            yield list(dict.fromkeys((_curve(text, formals[0], f"{name}:"), sp.S.One, formals[0])))
        return
    curves = [
        [_curve(text, x, f"{name}:{x}:") for text in _FEW[word]]
        for x, word in zip(formals, ranges, strict=True)
    ]
    for alike in zip(*curves, strict=False):
        yield [sp.Mul(*alike), sp.S.One]
        yield [alike[0], sp.S.One, *alike[1:], sp.Mul(*formals[:2])]
    for side, text in product((1, -1), _WHOLE[1:5]):
        yield [_curve(text, formals[0] + side * sum(formals[1:]), f"{name}:"), sp.S.One, *formals]
    yield from ([sp.Mul(*mixed), sp.S.One] for mixed in islice(product(*curves), 40))


class _Trial:
    """The laws for a sum of terms, each with a weight of its own."""

    def __init__(
        self,
        problem: Problem,
        name: str,
        formals: tuple[Expr, ...],
        terms: Sequence[Expr],
        points: Sequence[Mapping[Expr, Value]],
        parameters: Mapping[Expr, Value],
    ) -> None:
        self.weights = [sp.Symbol(f"{name}:{n}") for n in range(len(terms))]
        self.body = sp.Add(*map(sp.Mul, self.weights, terms))
        self.shapes = sorted(sp.Tuple(*terms).free_symbols - set(formals), key=str)
        self.laws = laws_of(problem, name, sp.Lambda(formals, self.body))
        self.formals, self.points, self.parameters = formals, points, parameters

    def lawful(self, richest: bool) -> Iterator[dict[Expr, Value]]:
        choices = islice(product((1, -1), *[(0, 1, -1)] * (len(self.weights) - 1)), 2 * MAX_SIGNS)
        signs = sorted(choices, key=lambda some: some.count(0), reverse=not richest)
        for (constant, curve), (first, second, *others) in product(_SIZES, signs):
            if second or constant == 1:
                weights = map(fmpq, (curve * first, constant * second, *others))
                values = dict(zip(self.weights, weights, strict=True))
                if self._passes(values := values | dict.fromkeys(self.shapes, fmpq(1))):
                    yield values

    def family(self, values: Mapping[Expr, Value]) -> Expr:
        """Each coefficient is freed in the directions in which the laws let it go."""
        freed = {}
        for c, value in values.items():
            up, down = (bool(value) and self._passes({**values, c: value * by}) for by in _FAR)
            scale = c if up and down else 1 + c if up else 1 / (1 + c) if down else 1
            freed[c] = sp.Rational(int(value.p), int(value.q)) * scale
        return sp.Lambda(self.formals, self.body.xreplace(freed))

    def _passes(self, values: Mapping[Expr, Value]) -> bool:
        return seems_lawful(self.laws, self.points, {**self.parameters, **values})
