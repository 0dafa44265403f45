"""Where a statement changes along one symbol, at sample values of the others. It proves nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

from flint import arb

from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import Formula, Rel, Shape, both, rebuilt, symbols
from symbolic.functions import Expr
from symbolic.kernel.shapes import slope
from symbolic.kernel.thresholds import Line
from symbolic.search.draws import Space, Values, typical

DRAWS, SAMPLES, BISECTIONS, BITS = 300, 24, 90, 256
_NEAR = [Fraction(1, 10**n) for n in (2, 3, 4, 6, 9, 14)]
_SHARES = sorted([*(Fraction(n, 40) for n in range(1, 40)), *_NEAR, *(1 - near for near in _NEAR)])
_STEPS = sorted({
    *(lead * Fraction(10) ** n for n in range(-3, 4) for lead in (1, 2, 3, 5, 7)),
    *(Fraction(10) ** n for n in (-40, -12, -8, -5, 5, 8, 12, 40)),
})  # fmt: skip


@dataclass(frozen=True)
class Scan:
    """The values of x that were tried, in runs on which the statement holds or fails."""

    others: Values
    runs: list[tuple[bool, list[Fraction]]]


@dataclass(frozen=True)
class Crossing:
    """Two points, very close together, between which the statement changes."""

    below: Point
    above: Point


class Scanner:
    def __init__(self, line: Line) -> None:
        self.line, self.domain = line, both(*line.hyps)
        self.claim = rebuilt(line.holds, self._pointwise)

    def _pointwise(self, leaf: Rel | Shape) -> Formula:
        return leaf if isinstance(leaf, Rel) else slope(self.line.problem, leaf)

    def point(self, others: Values, at: Fraction) -> Point:
        return Point({y: rational(v) for y, v in (others | {self.line.x: at}).items()}, BITS)

    @property
    def ends(self) -> list[Expr]:
        """Where each linear bound is tight."""
        x = self.line.x
        return [-rel.expr.xreplace({x: 0 * x}) / rel.expr.diff(x) for rel in self.line.linear]

    def scans(self) -> Iterator[Scan]:
        x, seen = self.line.x, set[tuple[Fraction, ...]]()
        space = Space(self.domain, typical(self.line.problem), 1, symbols(self.claim), whole=True)
        for values, plan in space.draws(DRAWS):
            if len(seen) >= SAMPLES:
                return
            if not space.point(values, plan).truth(space.rest):
                continue
            exact = space.exact(values, plan)
            others = {y: Fraction(v.p, v.q) for y, v in exact.items() if y != x and v.is_Rational}
            if len(others) == len(exact) - 1 and tuple(others.values()) not in seen:
                seen.add(tuple(others.values()))
                yield self._scan(others, values[x])

    def _scan(self, others: Values, start: Fraction) -> Scan:
        here = self.point(others, start)
        ends = [_fraction(here.value(end)) for end in self.ends if arb(here.value(end)).is_finite()]
        low = max((end for end in ends if end <= start), default=None)
        high = min((end for end in ends if end >= start and end != low), default=None)
        if low is not None and high is not None:
            tried = [low + (high - low) * share for share in _SHARES]
        else:
            base = next((end for end in (low, high) if end is not None), Fraction(0))
            tried = [base + side * step for step in _STEPS for side in (1, -1)]
        points = ((at, self.point(others, at)) for at in sorted({start, *tried}))
        truths = ((at, p.truth(self.claim)) for at, p in points if p.truth(self.domain))
        runs = groupby((pair for pair in truths if pair[1] is not None), key=lambda pair: pair[1])
        return Scan(others, [(bool(truth), [at for at, _ in run]) for truth, run in runs])

    def crossing(self, scan: Scan) -> Crossing:
        """Of a scan with two runs."""
        (before, first), (_, second) = scan.runs
        low, high = first[-1], second[0]
        for _ in range(BISECTIONS):
            middle = low + (high - low) * Fraction(500, 1001)  # never the critical point itself
            if self.point(scan.others, middle).truth(self.claim) is before:
                low = middle
            else:
                high = middle
        margin = high - low
        return Crossing(*(self.point(scan.others, at) for at in (low - margin, high + margin)))


def _fraction(value: object) -> Fraction:
    if isinstance(value, arb):
        return Fraction(value.mid().str(60, radius=False))
    return Fraction(str(value))
