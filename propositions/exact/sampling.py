"""Seeded random systems: small round ones first, then over many orders of magnitude."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import count
from random import Random
from typing import Any

from flint import arb

from numeric.certified.duals import Unsure
from propositions.exact.conjecture import TRUE, Conjecture, compare
from propositions.exact.points import (
    MOMENTS,
    UNIT,
    Move,
    Point,
    Sizes,
    Variable,
    displaced,
    keys,
    letter,
)
from propositions.exact.quantities import LEVEL, Place, Quantity
from propositions.exact.rough import Rough
from propositions.model import public
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Num, Op, names, walk
from symbolic.models.model import MAX_STAGES

ROUND = [Fraction(x) for x in (1.0, 2, 3, 4, 5, 10, 0.5, 9, 20, 0.25, 50, 100)] + [Fraction(1, 10)]
ROUND_FIRST = 40  # systems, before the styles take turns
_STYLES = ("round", "usual", "usual", "extreme", "extreme")
USUAL_STAGES = 12
SMALL = 2000  # stages times positions
MAX_PLACES = 6  # tried in one system
_FACTORS = [*map(Fraction, ["2", "3/2", "3", "10", "11/10", "5/4", "101/100", "1/2", "9/10"])]
_MIRRORED = {"<": ">", "<=": ">=", "==": "==", ">=": "<=", ">": "<"}

# The powers of ten that each number spans: in a usual system, and in an extreme one.
_SPANS = {
    "h": ((-1, 1), (-4, 4)),
    "L": ((-1, 0.5), (-3, 2)),
    "b": ((-1, 2.5), (-5, 9)),
    "demand": ((-0.5, 2.3), (-3, 3.7)),
    "batch": ((0, 1.7), (0, 3.3)),
    "own": ((-1, 1), (-4, 4)),
}


@dataclass(frozen=True)
class Case:
    """A system, a place in it, and two moves for each letter that a shape varies.

    The position y is kept as its distance from the mean demand, so that it follows the system.
    """

    point: Point
    stages: Mapping[str, int]
    moves: Mapping[str, tuple[Move, ...]]
    offset: int | None = None

    @property
    def place(self) -> Place:
        if self.offset is None:
            return self.stages
        point = self.point
        lead = sum(point.row("L")[: self.stages.get("j", point.N)])
        mean = point.values["lam"] * point.sizes.moments[0] * lead
        return {**self.stages, LEVEL: round(mean) + self.offset}

    @property
    def small(self) -> bool:
        """Whether ball arithmetic solves it in a moment."""
        point, values = self.point, self.point.values
        rate = values["lam"] * point.sizes.moments[0]
        if (batch := values.get(f"q[{point.N}]")) is None:
            square = 2 * values["k"] * rate * (1 / values["b"] + 1 / values[f"h[{point.N}]"])
            batch = Fraction(math.isqrt(int(square)))
        return point.N * (rate * sum(point.row("L")) + batch) < SMALL

    def lines(self, site: Any, variable: Variable) -> list[Rough]:
        moved = (site.moved(variable, move) for move in self.moves[letter(variable[0])])
        return [other for other in moved if other.point.valid]


_short, _long = lru_cache(maxsize=1024)(Rough), lru_cache(maxsize=2)(Rough)


def site_of(point: Point) -> Rough:
    """Claims about one model draw the same systems from one seed, and share their solutions."""
    return _short(point) if point.N <= USUAL_STAGES else _long(point)


def rounded(x: float | Fraction, digits: int) -> Fraction:
    return Fraction(*Decimal(f"{float(x):.{digits - 1}e}").as_integer_ratio())


class Sampler:
    """Draws for one claim. Its numbers are tried as values, and simple assumptions steer."""

    def __init__(self, conjecture: Conjecture, seed: int) -> None:
        self.conjecture, self.seed, self.model = conjecture, seed, public(conjecture.question.model)
        nodes = (node for tree in conjecture.question.typed for node in walk(tree))
        numbers = {node.value for node in nodes if isinstance(node, Num)}
        self.numbers = sorted(x for x in numbers if 1e-12 < x < 1e12 and x not in (1, 2, 0.5))
        marks = (mark.offset for mark in conjecture.compiler.marks if not mark.base)
        named = {*(int(x) for x in self.numbers if x.denominator == 1), *marks}
        near = {n + step for n in (*named, self.model.stage or 1) for step in range(-1, 3)}
        wanted = (
            [conjecture.stages]
            if conjecture.stages
            else sorted({*range(1, USUAL_STAGES + 1), *near})
        )
        self.lengths: list[int] = []
        counted = "N" in names(*conjecture.question.typed)
        for N in (N for N in wanted if 1 <= N <= MAX_STAGES):
            if (N <= USUAL_STAGES or counted or len(self.lengths) < 3) and conjecture.places(N):
                self.lengths.append(N)
        self._bounds = list(self._simple_bounds())
        self.admitted: list[Point] = []  # the search adds to it; rare regions are explored from it

    def __iter__(self) -> Iterator[list[Case]]:
        """The cases of one system after another."""
        for n in count() if self.lengths else ():
            random = Random(f"{self.seed}/{n}")
            point = self._point(random, _STYLES[n % len(_STYLES) if n >= ROUND_FIRST else 0], n)
            if self.admitted and len(self.admitted) < n / 4 and random.random() < 0.5:
                point = self._crossed(random, random.choice(self.admitted), n)
            elif self.numbers and n % 4 == 3:
                point = self._hinted(random, point)
            places = self.conjecture.places(point.N)
            most = 1 if self.conjecture.level else MAX_PLACES  # a curve is tried at many y instead
            places = random.sample(places, min(most, len(places)))
            moves = {name: self._moves(random, name) for name in sorted(self.conjecture.moving)}
            if self._bounds:
                first = random.choice(places)
                point = self._steered(random, point, {**first, LEVEL: 0})
            offsets = self._offsets(random, point) if self.conjecture.level else [None]
            cases = [Case(point, place, moves, offset) for place in places for offset in offsets]
            yield cases if point.valid else []

    def fixes(self, case: Case) -> bool:
        """Whether the assumptions set every parameter, and so leave this system alone."""
        pinned = {terms(case.place) for terms, op, _, _ in self._bounds if op == "=="}
        free = [key for key in case.point.values if (key,) not in pinned]
        return len(self.lengths) == 1 and not free and not case.point.sizes

    def _point(self, random: Random, style: str, n: int, N: int | None = None) -> Point:
        def draw(what: str) -> Fraction:
            if style == "round":
                return random.choice(ROUND[: 4 + n // 3])
            span = _SPANS[what][style == "extreme" and random.random() < 0.6]
            return rounded(10 ** random.uniform(*span), random.choice((1, 2, 3)))

        if N is None:
            reach = len(self.lengths) if random.random() < 0.1 else min(4, 1 + n // 8)
            N = random.choice(self.lengths[:reach])
        h, L = [draw("h") for _ in range(N)], [draw("L") for _ in range(N)]
        sizes = self._sizes(random, style) if self.model.demand == "compound" else UNIT
        b, lam = draw("b"), draw("demand")
        if style != "round":
            b, lam = rounded(b * h[-1], 3), rounded(lam / sum(L) / sizes.moments[0], 3)
        values = {"b": b, "lam": lam, **dict(zip(keys("h", 1, N), h, strict=True))}
        values |= zip(keys("L", 1, N), L, strict=True)
        batch = draw("batch")
        if self.model.kind == "R":
            q = max(1, round(batch / random.choice((1, N, N * N))))
            for key in keys("q", 1, N):
                values[key] = Fraction(q)
                q *= random.choice((1, 1, 2, 2, 3, 4, 10)) if q < 200 else 1
        elif style == "round":
            values["k"] = batch
        else:  # the fixed cost whose deterministic batch is half the one drawn
            values["k"] = rounded(batch**2 / (8 * lam * (1 / b + 1 / h[-1])), 2)
        for name in self.conjecture.own:
            values[name] = draw("own") * random.choice((1, 1, 1, -1, -1, 0))
        return Point(N, values, sizes)

    def _sizes(self, random: Random, style: str) -> Sizes:
        top = 3 if style == "round" else random.choice((3, 4, 6, 30 if style == "extreme" else 8))
        weights = [0] * top
        for size in random.sample(range(top), random.randint(2, min(top, 5))):
            weights[size] = random.choice((1, 1, 2) if style == "round" else (1, 2, 3, 5, 9, 99))
        while not weights[-1]:
            weights.pop()
        return Sizes(Fraction(weight, sum(weights)) for weight in weights)

    def _crossed(self, random: Random, point: Point, n: int) -> Point:
        """A system that met the assumptions, with a few of its letters drawn afresh."""
        fresh = self._point(random, random.choice(_STYLES), n, point.N)
        letters = random.sample(sorted({*map(letter, point.values), "sizes"}), 2)
        point = point.changed({k: x for k, x in fresh.values.items() if letter(k) in letters})
        return replace(point, sizes=fresh.sizes) if "sizes" in letters else point

    def _hinted(self, random: Random, point: Point) -> Point:
        """Put one parameter at or near a number that the claim mentions."""
        named = [key for key in point.values if letter(key) in self.conjecture.compiler.used]
        key = random.choice(named or list(point.values))
        x = random.choice(self.numbers) * random.choice([ROUND[0], ROUND[0], *_FACTORS[4:]])
        return _with(point, (key,), x)

    def _simple_bounds(
        self,
    ) -> Iterator[tuple[Callable[[Place], Variable], str, Quantity, Quantity]]:
        """The assumptions that compare a parameter, or a sum, with something else."""
        compiler = self.conjecture.compiler
        for part in self.conjecture.assumed:
            if isinstance(part, Op) and part.op in _MIRRORED:
                left, right = part.args
                for x, op, bound in ((left, part.op, right), (right, _MIRRORED[part.op], left)):
                    try:
                        name, terms = compiler.variable(x)
                    except ClaimError:
                        continue
                    if name not in MOMENTS and not (name == LEVEL and self.conjecture.level):
                        yield terms, op, compiler.quantity(x), compiler.quantity(bound)
                        break

    def _steered(self, random: Random, point: Point, place: Place) -> Point:
        """Move each parameter that breaks its bound to the bound, or a random way past it."""
        for closeness in (1.0, 1e-1, 1e-3):
            before = point
            for terms, op, x, bound in self._bounds:
                site = Rough(point)
                try:
                    limit = bound(site, place)
                    if not terms(place) or compare(x(site, place) - limit, op) == TRUE:
                        continue
                    exact = not isinstance(limit, arb)
                    value = Fraction(str(limit)) if exact else rounded(float(limit.mid()), 8)
                    if op != "==" and (op in "<>" or not exact or random.random() < 0.8):
                        factor = 1 + closeness * 10 ** random.uniform(-2, 1)
                        outward = (op[0] == ">") == (value > 0)
                        past = value * (factor if outward else 1 / factor)
                        past = past or (factor - 1) * (1 if op[0] == ">" else -1)
                        value = rounded(past, 3 - round(math.log10(closeness)))
                except (Unsure, OverflowError, ValueError):
                    continue
                if (moved := _with(point, terms(place), value, op)).valid:
                    point = moved
            if point is before:
                break
        return point

    def _moves(self, random: Random, name: str) -> tuple[Move, ...]:
        if name == "q":
            steps = (1, 2) if random.random() < 0.6 else random.sample((1, 2, 3, 5, 10, 30), 2)
            return tuple(Move("plus", Fraction(step)) for step in steps)
        if name == "mu":
            shifts = [Move("plus", Fraction(step)) for step in random.sample((1, 2, 3), 2)]
            lift = Move("lift", Fraction(random.choice((1, 5, 9, 10)), 10))
            return tuple(shifts) if self.conjecture.holds_sigma else (shifts[0], lift)
        if name == "sigma":
            return tuple(Move("spread", Fraction(1, n)) for n in random.sample((1, 2, 4, 10), 2))
        if name in self.conjecture.own:
            return Move("times", random.choice(_FACTORS)), Move("plus", random.choice(ROUND))
        return tuple(Move("times", factor) for factor in random.sample(_FACTORS, 2))

    def _offsets(self, random: Random, point: Point) -> Sequence[int | None]:
        mu, variance = point.sizes.moments
        deviation = math.sqrt(point.values["lam"] * sum(point.row("L")) * (mu**2 + variance))
        reach = deviation + float(point.values.get(f"q[{point.N}]", 1)) / 3 + 1
        return [round(random.gauss(0, scale)) for scale in (deviation + 1, reach, 2 * reach) * 2]


def _with(point: Point, variable: Variable, value: Fraction, op: str = "==") -> Point:
    """Set a variable. A batch is made whole, and the others follow so that they still divide."""
    if variable[0][:2] != "q[":
        step = value - sum(point.values[key] for key in variable)
        return point.changed(displaced(point.values, variable, step))
    stages, q = keys("q", 1, point.N), [*map(int, point.row("q"))]
    n = stages.index(variable[0])
    batch = max(1, math.floor(value) if op[0] == "<" else math.ceil(value))
    q = [*(math.gcd(x, batch) for x in q[:n]), batch, *(math.lcm(x, batch) for x in q[n + 1 :])]
    return point.changed(dict(zip(stages, map(Fraction, q), strict=True)))
