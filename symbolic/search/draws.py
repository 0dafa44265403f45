"""Seeded points to try: ordinary ones first, then extremes, ties, corners and their neighbours."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache
from operator import attrgetter
from typing import NamedTuple

import sympy as sp
from flint import arb, fmpq

from symbolic.algebra.balls import NAN, Point, Value, rational
from symbolic.algebra.polynomials import as_fraction
from symbolic.algebra.sizes import replaced, size
from symbolic.algebra.statements import Formula, Rel, both, conjuncts, expressions, symbols
from symbolic.functions import Expr, Kink, Log, parts
from symbolic.kernel import roots
from symbolic.kernel.points import Place
from symbolic.models.problem import Problem
from symbolic.search import newton
from symbolic.search.equations import solutions
from symbolic.search.plans import Plan, plans
from symbolic.search.probes import Probe
from symbolic.typeset.style import style_of

Values = dict[Expr, Fraction]
Range = tuple[Fraction | None, Fraction | None]

_ROUND = [Fraction(n, 20) for n in (20, 40, 10, 60, 100, 200, 80, 5, 2, 30, 18, 400, 15, 2000)]
MAX_FORMULA = 120  # the size of a value that is still given exactly
NEWTON_COST = 5  # of a draw that needs Newton's method, in ordinary draws


class Typical(dict[Expr, Fraction]):
    """Ordinary values for some symbols, with the problem that knows what kind each symbol is."""

    problem: Problem


def typical(problem: Problem) -> Typical:
    usual = style_of(problem.question).typical
    found = Typical({sp.Symbol(name): value for name, value in usual.items()})
    found.problem = problem
    return found


def fraction(number: Expr) -> Fraction:
    return Fraction(number.p, number.q)


def _decimal(value: Value) -> Fraction:
    if isinstance(value, fmpq):
        return as_fraction(value)
    return (
        Fraction(value.mid().str(roots.DIGITS, radius=False)) if value.is_finite() else Fraction(0)
    )


@lru_cache(maxsize=4096)
def _scientific(digits: int, exponent: int) -> Fraction:
    return digits * Fraction(10) ** exponent


def origin(x: Expr) -> Expr:
    """x itself, or the x of which x#1 is another value."""
    return sp.Symbol(x.name.partition("#")[0]) if "#" in x.name else x


def numeric_range(x: Expr, hyps: Sequence[Formula]) -> Range:
    """The tightest numbers that the hypotheses put directly below and above a symbol."""
    ends = _ends(tuple(hyps)).get(x, ())
    lows, highs = ([end.at for end in ends if end.upper == upper] for upper in (False, True))
    return max(lows, default=None), min(highs, default=None)


class _End(NamedTuple):
    x: Expr
    at: Fraction
    upper: bool


@lru_cache(maxsize=256)
def _ends(hyps: tuple[Formula, ...]) -> dict[Expr, list[_End]]:
    found: dict[Expr, list[_End]] = {}
    for end in filter(None, map(_end_of, hyps)):
        found.setdefault(end.x, []).append(end)
    return found


@lru_cache(maxsize=4096)
def _end_of(hyp: Formula) -> _End | None:
    if not (isinstance(hyp, Rel) and hyp.op in (">", ">=")) or hyp.expr.is_Rational:
        return None
    offset, rest = hyp.expr.as_coeff_Add()
    rate, x = rest.as_coeff_Mul()
    return _End(x, fraction(-offset / rate), bool(rate < 0))


class Space:
    """The symbols of a conjunction. Its equations are solved; `rest` is what is left to satisfy.

    With `whole`, the symbols that stand for whole numbers are given whole values.
    """

    def __init__(
        self,
        formula: Formula,
        typical: Mapping[Expr, Fraction],
        seed: int = 0,
        also: Sequence[Expr] = (),
        whole: bool = False,
    ) -> None:
        self.parts = conjuncts([formula])
        self.symbols = sorted({*symbols(formula), *also}, key=attrgetter("name"))
        self.usual = {x: typical.get(origin(x), Fraction(1)) for x in self.symbols}
        problem = typical.problem if isinstance(typical, Typical) else None
        self.whole = {x for x in self.symbols if whole and problem and problem.is_whole(x)}
        self.unknowns = problem.unknowns.symbols if problem else []
        self.equations = [p.expr for p in self.parts if isinstance(p, Rel) and p.op == "=="]
        order = sorted(self.symbols, key=lambda x: x in self.whole)
        self.plans = plans(self.equations, order, self.unknowns) if self.equations else []
        solved = [Rel(equation, "==") for equation in self.equations] if self.plans else []
        self.rest = both(*(part for part in self.parts if part not in solved))
        self.plans = self.plans or [Plan()]
        self.ranges = {x: numeric_range(x, self.parts) for x in self.symbols}
        self._copies = [x for x in self.symbols if "#" in x.name and origin(x) in self.symbols]
        self.seed, self.random = seed, random.Random(seed)

    def point(self, values: Values, plan: Plan, bits: int = 96) -> Point:
        """Where the plan fails, every symbol is NaN."""
        numbers = {x: rational(value) for x, value in values.items()}
        if plan.numeric:
            found = newton.solved(
                plan.equations, plan.numeric, numbers, self._bounds, max(bits, 96)
            )
            numbers |= found or dict.fromkeys(plan.numeric, NAN)
        turn = sum(map(attrgetter("numerator"), values.values()))
        for x, formula in plan.closed:
            numbers[x] = Probe(numbers, bits, turn).value(formula)
        for x in self.whole & plan.fixed:
            if not (isinstance(numbers[x], fmpq) and numbers[x].q == 1):
                numbers[x] = NAN
        point = Probe(numbers, bits, turn)
        return Point(dict.fromkeys(numbers, NAN), bits) if self.fails(point, plan) else point

    @staticmethod
    def fails(point: Point, plan: Plan) -> bool:
        return not all(arb(point.values[x]).is_finite() for x in plan.fixed)

    def exact(self, values: Values, plan: Plan) -> Place:
        """What has no short formula is given in decimals, as a root of the equations."""
        found = Place({x: sp.Rational(v.numerator, v.denominator) for x, v in values.items()})
        numbers = self.point(values, plan, roots.BITS).values if plan.fixed else {}
        near = {x: _decimal(numbers[x]) for x in plan.numeric}
        plain = {x: value.limit_denominator(10**6) for x, value in near.items()}
        there = Point({x: rational(value) for x, value in (values | plain).items()})
        root = []
        if plan.numeric and all(there.sign(equation) == 0 for equation in plan.equations):
            near = plain
        elif not all(isinstance(numbers[x], fmpq) for x in plan.numeric):
            root = list(plan.numeric)
        found |= {x: sp.Rational(value.numerator, value.denominator) for x, value in near.items()}
        for x, formula in plan.closed:
            found[x] = replaced(formula, found)
            if formula.has(*root) or size(found[x]) > MAX_FORMULA:
                found[x] = sp.Rational(*_decimal(numbers[x]).as_integer_ratio())
                root.append(x)
        found.root = tuple(root)
        return found

    @cached_property
    def _bounds(self) -> newton.Bounds:
        def number(end: Fraction | None) -> Value | None:
            return None if end is None else rational(end)

        return {x: (number(low), number(high)) for x, (low, high) in self.ranges.items()}

    def draws(self, count: int, reaching: bool = False) -> Iterator[tuple[Values, Plan]]:
        """Later draws reach further; with `reaching`, as far as any do."""
        far = min(600, count // 2) if reaching else 600
        spent, each = 0, [(x, self.usual[x], self.ranges[x]) for x in self.symbols]
        for n in range(count):
            plan = self.plans[n if n < len(self.plans) else n // 4 % len(self.plans)]
            if spent >= count:
                return
            reach = 0 if n < 8 else 1 if spent < 60 else 2 if spent < far else 3
            spent += NEWTON_COST if plan.numeric else 1
            reach = self.random.randint(min(1, reach), reach)
            level = reach if n >= len(self.plans) else -1
            values = {x: self._draw(usual, ends, level) for x, usual, ends in each}
            step = _scientific(1, -self.random.randint(1, (1, 2, 8, 30)[reach]))
            if reach and self.random.random() < 0.15 * reach and self.edges:
                self._move_to_edge(values, step)
            for x in self._copies:
                if self.random.random() < 0.7:
                    centre = values[origin(x)]
                    values[x] = centre + self.random.randint(-3, 3) * step * (abs(centre) or 1)
            yield values | {x: self.nearest_whole(x, values[x]) for x in self.whole}, plan

    def nearest_whole(self, x: Expr, value: Fraction) -> Fraction:
        low = self.ranges[x][0]
        up = low is not None and round(value) <= low
        return Fraction(math.ceil(value) if up else round(value))

    @cached_property
    def constants(self) -> list[Fraction]:
        found = parts(sp.Tuple(*expressions(*self.parts)), sp.Rational)
        return sorted({abs(fraction(number)) for number in found} | {Fraction(1)})

    @cached_property
    def edges(self) -> list[tuple[Expr, Expr]]:
        """Values of a symbol at which a sum, a kink's switch or a logarithm changes sign."""
        everything = sp.Tuple(*expressions(*self.parts))
        zeros = parts(everything, sp.Add) + [kink.switch for kink in parts(everything, Kink)]
        zeros += [log.args[0] - 1 for log in parts(everything, Log)]
        small = [zero for zero in zeros if len(parts(zero)) < 60][:60]
        return [(x, at) for zero in small for x in self.symbols for at in solutions(zero, x)]

    def _move_to_edge(self, values: Values, step: Fraction) -> None:
        x, where = self.random.choice(self.edges)
        edge = self.point(values, Plan()).value(where)
        if not isinstance(edge, fmpq):
            if not 1e-300 < abs(edge) < 1e300:
                return
            edge = rational(Fraction(edge.mid().str(25, radius=False)))
        at = as_fraction(edge)
        values[x] = at + self.random.randint(-1, 1) * step * (abs(at) or 1)

    def _draw(self, usual: Fraction, ends: Range, reach: int) -> Fraction:
        chance, (low, high), roll = self.random, ends, self.random.random()
        if reach < 0 or roll < (0.4, 0.2, 0.15, 0.15)[reach]:
            size = usual
        elif reach == 0 or roll < 0.35:
            size, scale = chance.choice(_ROUND), chance.choice((1, usual))
            size = size if scale == 1 else size * scale
        elif roll < 0.45:
            size = chance.choice(self.constants) * chance.choice((1, 1, 2, Fraction(1, 2)))
        elif roll < 0.5:
            size = Fraction(0)
        else:
            span = chance.choice((1, (0, 3, 9, 60)[reach]))
            size = _scientific(chance.randint(10, 99), chance.randint(-span, span) - 1)
        if low is not None and high is not None:
            if low < size < high and chance.random() < 0.5:
                return size
            share = size / (1 + size) if size > Fraction(1, 10) else size
            return chance.choice((low + (high - low) * share, high - (high - low) * share))
        if low is None and high is None:
            return size if reach < 0 else size * chance.choice((1, -1))
        if low is not None:
            return size if not low or (size > low and chance.random() < 0.5) else low + size
        assert high is not None
        return high - size
