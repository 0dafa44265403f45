"""Real laws to try for a general one, and points at which its functions have values."""

from collections.abc import Iterable, Mapping
from functools import cache
from itertools import islice, product

import sympy as sp

from symbolic.algebra.balls import NAN, Point, Value
from symbolic.algebra.statements import needs
from symbolic.algebra.values import Values
from symbolic.functions import Expr, parts
from symbolic.functions.general import GeneralLaw, OfLaw
from symbolic.models.random.examples import STANDARD, Example, Y

SCALES = (sp.S.One, sp.Integer(10), sp.Rational(1, 10), sp.Integer(1000), sp.Rational(1, 1000))
PROBED = 12  # of the examples, the plainest
CHOICES = (4, 8, 40)  # at each level of effort


@cache
def examples_for(law: GeneralLaw) -> list[Example]:
    """The plainest first."""
    low, high = law.low, law.high
    if low.is_finite and high.is_finite:
        moves = [(low, high - low), (high, low - high)]
    elif low.is_finite:
        moves = [(low, scale) for scale in SCALES]
    elif high.is_finite:
        moves = [(high, -scale) for scale in SCALES]
    else:
        moves = [(sp.Integer(a), sp.Integer(b)) for a, b in ((0, 1), (1, -1), (-5, 10), (10, 1))]
    found = (Example(name, *move) for move in moves for name in STANDARD)
    return [example for example in found if example.fits(law)]


def choices(exprs: Iterable[Expr], effort: int = 0) -> list[dict[str, Example]]:
    """Ways to make each general law in the expressions a real one. Without any, one empty way."""
    applied = {part.func: None for part in parts(sp.Tuple(*exprs), OfLaw)}
    rows = {
        law.variable: [
            example
            for example in examples_for(law)
            if all(example.formula(f) is not None for f in applied if f.law == law)
        ]
        for law in dict.fromkeys(function.law for function in applied)
    }
    places = islice(product(*(range(len(row)) for row in rows.values())), 10_000)
    chosen = sorted(places, key=sum)[: CHOICES[min(effort, 2)]]
    return [{x: row[n] for (x, row), n in zip(rows.items(), at, strict=True)} for at in chosen]


class Probe(Point):
    """A point at which each general law is its example number `turn`. It only steers a search."""

    def __init__(self, values: Mapping[Expr, Value], bits: int = 96, turn: int = 0) -> None:
        super().__init__(values, bits)
        self.turn = turn

    def _applied(self, expr: Expr, args: list[Value]) -> Value:
        if not isinstance(expr, OfLaw):
            return super()._applied(expr, args)
        complete = _with_all_formulas(expr.law)
        formula = complete[self.turn % len(complete)].formula(expr.func)
        if not expr.args:
            return Values({}, self.bits).value(formula)
        if not all(self.truth(need) for need in needs(expr.func, expr.args)):
            return NAN
        return Values({Y: args[0]}, self.bits).value(formula)


@cache
def _with_all_formulas(law: GeneralLaw) -> list[Example]:
    complete = [example for example in examples_for(law) if len(example.standard.partials) == 3]
    return complete[:PROBED]
