"""Seeded points to try: ordinary ones first, then extremes, ties, corners and their neighbours."""

import random
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice

import sympy as sp
from flint import fmpq

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.polynomials import as_fraction
from symbolic.algebra.statements import Formula, Rel, both, conjuncts, expressions, symbols
from symbolic.functions import Expr, Kink, Log, parts
from symbolic.search.equations import Plan, plans, solutions

Values = dict[Expr, Fraction]
Range = tuple[Fraction | None, Fraction | None]

_ROUND = [Fraction(n, 20) for n in (20, 40, 10, 60, 100, 200, 80, 5, 2, 30, 18, 400, 15, 2000)]


def fraction(number: Expr) -> Fraction:
    return Fraction(number.p, number.q)


def origin(x: Expr) -> Expr:
    """x itself, or the x of which x#1 is another value."""
    return sp.Symbol(x.name.partition("#")[0]) if "#" in x.name else x


def numeric_range(x: Expr, hyps: Sequence[Formula]) -> Range:
    """The tightest numbers that the hypotheses put directly below and above a symbol."""
    ends: tuple[list[Fraction], list[Fraction]] = ([], [])
    for hyp in hyps:
        if isinstance(hyp, Rel) and hyp.op in (">", ">="):
            offset, rest = hyp.expr.as_coeff_Add()
            rate, found = rest.as_coeff_Mul()
            if found == x:
                ends[bool(rate < 0)].append(fraction(-offset / rate))
    return max(ends[0], default=None), min(ends[1], default=None)


class Space:
    """The symbols of a conjunction. Its equations are solved; `rest` is what is left to satisfy."""

    def __init__(
        self,
        formula: Formula,
        typical: Mapping[Expr, Fraction],
        seed: int = 0,
        also: Sequence[Expr] = (),
    ) -> None:
        self.parts = conjuncts([formula])
        self.symbols = sorted({*symbols(formula), *also}, key=str)
        self.usual = {x: typical.get(origin(x), Fraction(1)) for x in self.symbols}
        equations = [p for p in self.parts if isinstance(p, Rel) and p.op == "=="]
        self.plans = list(islice(plans([e.expr for e in equations], self.symbols), 6))
        self.rest = both(*(p for p in self.parts if p not in equations or not self.plans))
        self.plans = self.plans or [()]
        self.ranges = {x: numeric_range(x, self.parts) for x in self.symbols}
        self.random = random.Random(seed)

    def point(self, values: Values, plan: Plan, bits: int = 96) -> Point:
        numbers = {x: rational(value) for x, value in values.items()}
        if plan:
            free = Point(numbers, bits)
            numbers = numbers | {x: free.value(value) for x, value in plan}
        return Point(numbers, bits)

    def exact(self, values: Values, plan: Plan) -> dict[Expr, Expr]:
        numbers = {x: sp.Rational(v.numerator, v.denominator) for x, v in values.items()}
        return numbers | {x: value.xreplace(numbers) for x, value in plan}

    def draws(self, count: int, reaching: bool = False) -> Iterator[tuple[Values, Plan]]:
        """Later draws reach further; with `reaching`, as far as any do."""
        far = min(600, count // 2) if reaching else 600
        for n in range(count):
            reach = 0 if n < 8 else 1 if n < 60 else 2 if n < far else 3
            reach = self.random.randint(min(1, reach), reach)
            values = {x: self._draw(x, reach if n else -1) for x in self.symbols}
            step = Fraction(1, 10 ** self.random.randint(1, (1, 2, 8, 30)[reach]))
            if reach and self.random.random() < 0.15 * reach and self.edges:
                self._move_to_edge(values, step)
            for x in self.symbols:
                if "#" in x.name and self.random.random() < 0.7:
                    centre = values[origin(x)]
                    values[x] = centre + self.random.randint(-3, 3) * step * (abs(centre) or 1)
            yield values, self.plans[n // 4 % len(self.plans)]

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
        edge = self.point(values, ()).value(where)
        if not isinstance(edge, fmpq):
            if not 1e-300 < abs(edge) < 1e300:
                return
            edge = rational(Fraction(edge.mid().str(25, radius=False)))
        at = as_fraction(edge)
        values[x] = at + self.random.randint(-1, 1) * step * (abs(at) or 1)

    def _draw(self, x: Expr, reach: int) -> Fraction:
        chance, (low, high) = self.random, self.ranges[x]
        usual, roll = self.usual[x], chance.random()
        if reach < 0 or roll < (0.4, 0.2, 0.15, 0.15)[reach]:
            size = usual
        elif reach == 0 or roll < 0.35:
            size = chance.choice(_ROUND) * chance.choice((1, usual))
        elif roll < 0.45:
            size = chance.choice(self.constants) * chance.choice((1, 1, 2, Fraction(1, 2)))
        elif roll < 0.5:
            size = Fraction(0)
        else:
            span = chance.choice((1, (0, 3, 9, 60)[reach]))
            size = chance.randint(10, 99) * Fraction(10) ** (chance.randint(-span, span) - 1)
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
