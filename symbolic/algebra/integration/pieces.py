"""Cuts an integral at the corners of its integrand, into pieces that are smooth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import sympy as sp

from symbolic.algebra.integration.forms import line, tidied
from symbolic.algebra.integration.workings import ENDLESS, Unsupported, Workings
from symbolic.algebra.sizes import replaced
from symbolic.functions import Expr, Kink, Pick, Pos, parts

MAX_PIECES = 200


@dataclass
class Pieces:
    """An integral in x against any measure without atoms. `smooth` does one with no corners.

    With a corner at t, ∫ from a to b is that of the left branch from min(a, t) to min(b, t), plus
    that of the right one from max(a, t) to max(b, t), whichever of a and b is the larger.
    With `by_terms` a sum is taken term by term, so each term must be integrable.
    """

    work: Workings
    x: Expr
    smooth: Callable[[Expr, Expr, Expr], Expr]
    by_terms: bool = True
    count: int = 0

    def total(self, g: Expr, low: Expr, high: Expr) -> Expr:
        self.count += 1
        if self.count > MAX_PIECES:
            raise Unsupported(f"it has more than {MAX_PIECES} pieces")
        if not (kinks := self._kinks(g)):
            return self.smooth(g, low, high)
        if self.by_terms and g.is_Add:
            bent = [term for term in g.args if self._kinks(term)]
            rest = sp.Add(*(term for term in g.args if term not in bent))
            return sp.Add(*(self.total(term, low, high) for term in (*bent, rest)))
        factor, moving = g.as_independent(self.x, as_Add=False)
        if self.by_terms and factor != 1:
            return factor * self.total(moving, low, high)
        # The outermost comes first, since a branch that is not taken may be undefined.
        kink = next(kink for kink in reversed(kinks) if not self._kinks(kink.switch))
        return self._at_kink(g, kink, low, high)

    def _kinks(self, g: Expr) -> list[Expr]:
        return [kink for kink in parts(g, Kink) if kink.has(self.x)]

    def _at_kink(self, g: Expr, kink: Expr, low: Expr, high: Expr) -> Expr:
        work, switch = self.work, line(kink.switch, self.x)
        if switch is None:
            raise Unsupported("the place of one of its corners is not linear in the variable")
        offset, slope = switch
        above, below = (replaced(g, {kink: branch}) for branch in kink.branches)

        def cut(left: Expr, right: Expr) -> Expr:
            at = tidied(-offset / slope) if slope != 1 and slope != -1 else -offset / slope
            (a, c), (b, d) = work.ordered(low, at), work.ordered(high, at)
            return self._piece(left, a, b) + self._piece(right, c, d)

        def level() -> Expr:
            if not isinstance(kink, Pick):
                same = kink.branches[1] + kink.bend * work.positive_part(_step(kink, offset))
                return self.total(replaced(g, {kink: same}), low, high)
            first, second = (partial(self.total, side, low, high) for side in (above, below))
            return work.cases(offset, first, second, type(kink))

        def rising_or_level() -> Expr:
            return work.cases(-slope, level, partial(cut, below, above))

        return work.cases(slope, rising_or_level, partial(cut, above, below))

    def _piece(self, g: Expr, low: Expr, high: Expr) -> Expr:
        """An empty piece may lie outside the range, where its formula is undefined."""
        if low == high:
            return sp.S.Zero
        work = self.work
        value, conditions = work.apart(lambda: self.total(g, low, high))

        def whole() -> Expr:
            work.conditions += conditions
            return value

        if not work.open_among(conditions) or low in ENDLESS or high in ENDLESS:
            return whole()
        return work.unless_zero(high - low, lambda: sp.S.Zero, whole)


def _step(kink: Expr, switch: Expr) -> Expr:
    """The distance between the branches of a continuous kink, which is a multiple of its switch."""
    doubled = len(kink.args) == 1 and not isinstance(kink, Pos)
    return 2 * switch if doubled else switch
