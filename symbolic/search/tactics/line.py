"""A claim in one symbol, by numbers: an expansion near each awkward point, and boxes in between."""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import sympy as sp

from symbolic.algebra.asymptotics import Approach, Inconclusive, sign_near
from symbolic.algebra.balls import Point, rational
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, both, flip, guards, symbols
from symbolic.functions import Expr, Function, Kink, Undefined, parts
from symbolic.kernel.goals import Goal
from symbolic.kernel.shapes import is_linear
from symbolic.search.draws import fraction, numeric_range
from symbolic.search.effort import GOAL
from symbolic.search.equations import solutions
from symbolic.search.tactics.anchors import end_text, on_box
from symbolic.search.tactics.protocol import (
    Attempts,
    Proof,
    Searcher,
    Solver,
    claim_of,
    is_inequality,
)

STARTS = [Fraction(2) ** n for n in (1, 2, 3, 4, 6, 8, 12, 20, 40, 100, 300, 1000)]
_SIZES = [n * Fraction(10) ** k for k in range(-4, 6) for n in (1, 2, 3, 5, 7)]
SCANNED = sorted([Fraction(0), *_SIZES, *(-size for size in _SIZES)])
BISECTIONS = 24


def on_the_line(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    variables = symbols(goal.claim)
    if is_inequality(goal) and len(variables) == 1 and not claim_of(goal).expr.has(Undefined):
        line = _Line(prover, claim_of(goal), variables[0])
        yield line.prove(goal) or line.within_facts(goal)


def on_whole_range(prover: Searcher, goal: Goal) -> Proof | None:
    """From the bounds that are stated for the symbol, and no other facts."""
    return _Line(prover, claim_of(goal), *symbols(goal.claim)).prove(goal)


class _Line:
    def __init__(self, prover: Searcher, claim: Rel, x: Expr) -> None:
        self.prover, self.claim, self.x = prover, claim, x
        self.easily = partial(prover.prove, splits=0)

    def prove(self, goal: Goal) -> Proof | None:
        if goal.claim != self.claim:
            return self.easily(goal)
        low, high = numeric_range(self.x, goal.hyps)
        if low is not None and high is not None and low >= high:
            return self._at(goal, low)
        for mark in self._marks():
            inside = (low is None or low < mark) and (high is None or mark < high)
            if inside and not self._positive(mark):
                return self._split(goal, Rel(self.x - sp.Rational(mark), ">"), self.prove)
        for end, other, side in ((low, high, 1), (high, low, -1)):
            if end is None or not self._positive(end):
                return self._from_end(goal, end, other, side)
        return on_box(self.prover, goal)

    def _marks(self) -> list[Fraction]:
        """Round numbers, and the rational zeros of the sums and the corners."""
        f = self.claim.expr
        zeros = [*parts(f, sp.Add), *(kink.switch for kink in parts(f, Kink))]
        zeros += [part.args[0] - at for part in parts(f, Function) for at, _ in part.exact]
        roots = [fraction(r) for zero in zeros for r in solutions(zero, self.x) if r.is_Rational]
        return sorted({*(Fraction(halves, 2) for halves in (-2, 0, 1, 2, 4)), *roots})

    def _positive(self, at: Fraction) -> bool:
        """With room to spare: the expression is defined on both sides too."""
        f = self.claim.expr
        strictly = both(*(Rel(g.expr, g.op.replace(">=", ">")) for g in guards(f)), Rel(f, ">"))
        return bool(Point({self.x: rational(at)}, 192).truth(strictly))

    def _split(self, goal: Goal, on: Rel, solve: Solver) -> Proof | None:
        return self.prover.apply(goal, {"rule": "split", "on": text_of(on)}, solve)

    def _at(self, goal: Goal, value: Fraction) -> Proof | None:
        """The range is one point, or is empty."""
        absurd = partial(self.prover.plain, depth=2)
        step = {"rule": "substitute", "at": {self.x.name: str(value)}}
        return self.prover.apply(goal, {"rule": "absurd"}, absurd) or self.prover.apply(
            goal, step, self.easily
        )

    def _from_end(
        self, goal: Goal, end: Fraction | None, other: Fraction | None, side: int
    ) -> Proof | None:
        point = -side * sp.oo if end is None else sp.Rational(end)
        approach = Approach(self.x, point, side)
        if end is not None and not _excludes(goal, self.x, point):
            return self._split(goal, Rel(side * (self.x - point), ">"), self.prove)
        if (start := self._start(approach)) is None:
            return None
        step = {"rule": "expansion", "x": self.x.name, "from": end_text(point), "side": side}
        step |= {"start": str(start)}
        border = -side * start if end is None else end + side / start
        if other is not None and side * (other - border) <= 0:
            return self.prover.apply(goal, step, self.easily)
        near = approach.zone(start)[-1]

        def either_side(sub: Goal) -> Proof | None:
            if near in sub.hyps and sub.claim == self.claim:
                return self.prover.apply(sub, step, self.easily)
            return self.prove(sub)

        return self._split(goal, near, either_side)

    def _start(self, approach: Approach) -> Fraction | None:
        """The widest zone on which the expansion gives the sign."""
        try:
            if sign_near(self.claim.expr, approach) < (1 if self.claim.op == ">" else 0):
                return None
        except Inconclusive:
            return None
        for start in STARTS:
            self.prover.meter.left -= GOAL
            try:
                sign_near(self.claim.expr, approach, start=start)
            except Inconclusive:
                continue
            return start
        return None

    def within_facts(self, goal: Goal) -> Proof | None:
        """A fact such as x² ≤ 2 or exp(x) < 3 bounds x too: cut off where it fails, and go on."""
        for fact, inner in self._implied_bounds(goal):
            denial = flip(fact)

            def outside(sub: Goal, denial: Rel = denial) -> Proof | None:
                if sub.claim == denial or denial not in sub.hyps:
                    return _Line(self.prover, denial, self.x).prove(sub)
                return self.prover.apply(
                    sub, {"rule": "absurd"}, partial(self.prover.plain, depth=1)
                )

            def either_side(sub: Goal, inner: Rel = inner, denial: Rel = denial) -> Proof | None:
                if inner in sub.hyps:
                    return self.prove(sub) or self.within_facts(sub)
                return self.prover.apply(sub, {"rule": "cut", "show": text_of(denial)}, outside)

            return self._split(goal, inner, either_side)
        return None

    def _implied_bounds(self, goal: Goal) -> Iterator[tuple[Rel, Rel]]:
        """A fact, and a rational bound on x just outside the points that satisfy it."""
        x, (low, high) = self.x, numeric_range(self.x, goal.hyps)
        inside = [a for a in SCANNED if (low is None or low < a) and (high is None or a < high)]
        for fact in goal.facts:
            if fact.op not in (">", ">=") or symbols(fact) != [x] or is_linear(fact.expr, x):
                continue

            def fails(at: Fraction, fact: Rel = fact) -> bool:
                return Point({x: rational(at)}).truth(fact) is False

            for side, row in ((1, inside), (-1, list(reversed(inside)))):
                n = next((n for n, at in enumerate(row) if not fails(at)), 0)
                if n:
                    outer, inner = row[n - 1], row[n]
                    for _ in range(BISECTIONS):
                        middle = (outer + inner) / 2
                        outer, inner = (middle, inner) if fails(middle) else (outer, middle)
                    exact = Point({x: rational(inner)}).sign(fact.expr) == 0
                    yield fact, Rel(side * (x - sp.Rational(inner if exact else outer)), ">=")


def _excludes(goal: Goal, x: Expr, end: Expr) -> bool:
    """Whether a strict linear bound keeps x off the end."""
    strict = (fact.expr for fact in goal.facts if fact.op == ">" and is_linear(fact.expr, x))
    return any(expr.has(x) and expr.xreplace({x: end}) == 0 for expr in strict)
