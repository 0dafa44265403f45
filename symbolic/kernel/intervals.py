"""The sign of an expression on a box, by subdivision in ball arithmetic."""

from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from symbolic.algebra.balls import Point, Value, at_precision, rational
from symbolic.algebra.taylor import Jet
from symbolic.functions import Expr

Box = Mapping[Expr, tuple[Fraction, Fraction]]
Part = dict[Expr, tuple[Fraction, Fraction]]

MAX_BOXES = 5_000
MAX_ORDER = 12
BITS = 192


def positive_on(expr: Expr, box: Box, budget: int = MAX_BOXES, order: int = 0) -> bool:
    """True only if the expression is defined and positive on all of the closed box.

    With an `order`, a part shrinks to its lowest face in each symbol in which the expression is
    monotone there, and one that varies in one symbol is bounded by a Taylor polynomial.
    """
    slopes = {x: expr.diff(x) for x in box}
    pending = [dict(box)]
    for _ in range(budget):
        if not pending:
            break
        left = at_precision(BITS, _unsettled, expr, slopes, pending.pop(), order)
        if left is None:
            return False
        pending += left
    return not pending


def _unsettled(
    expr: Expr, slopes: Mapping[Expr, Expr], part: Part, order: int
) -> list[Part] | None:
    """Boxes on which it is enough that the expression be positive; None if it may not be."""
    balls = {x: arb(rational(a)).union(arb(rational(b))) for x, (a, b) in part.items()}
    whole = Point(balls, BITS, wide=True)
    if (value := whole.value(expr)) > 0:
        return []
    middle = {x: _middle(*ends) for x, ends in part.items()}
    centre = Point({x: rational(at) for x, at in middle.items()}, BITS)
    if not centre.value(expr) > 0:
        return None
    moving = [x for x, (low, high) in part.items() if low < high or not order]
    if not moving:
        return []
    x = max(moving, key=lambda x: _width(*part[x]))
    if arb(value).is_finite():  # so it is defined on all the part, and has no jump there
        # The mean value theorem loses far less than direct evaluation on a small box.
        spread = {x: whole.value(slopes[x]) * (balls[x] - centre.values[x]) for x in moving}
        if sum(spread.values(), centre.value(expr)) > 0:
            return []
        if order:
            if face := _lowest_face({x: whole.value(slopes[x]) for x in moving}, part):
                return [part | face]
            if len(moving) == 1 and _taylor(expr, x, centre, whole, order) > 0:
                return []
            if all(arb(ball).is_finite() for ball in spread.values()):
                x = max(moving, key=lambda x: arb(spread[x]).rad())
    return [part | {x: (part[x][0], middle[x])}, part | {x: (middle[x], part[x][1])}]


def _lowest_face(slopes: Mapping[Expr, Value], part: Part) -> Part:
    rising = {x: (part[x][0],) * 2 for x, slope in slopes.items() if slope >= 0}
    return rising | {x: (part[x][1],) * 2 for x, slope in slopes.items() if slope <= 0}


def _taylor(expr: Expr, x: Expr, centre: Point, whole: Point, order: int) -> Value:
    """All values on the part: by Lagrange, the last coefficient is taken somewhere on it."""
    step, total = whole.values[x] - centre.values[x], Jet(whole, x, order).coefficients(expr)[-1]
    for coefficient in reversed(Jet(centre, x, order - 1).coefficients(expr)):
        total = total * step + coefficient
    return total


def _width(low: Fraction, high: Fraction) -> Fraction:
    return (high - low) / (min(abs(low), abs(high)) if low * high > 0 else 1)


def _middle(low: Fraction, high: Fraction) -> Fraction:
    """The midpoint; in a range over many orders of magnitude, that of the orders."""
    if high < 0:
        return -_middle(-high, -low)
    if low > 0 and high > 64 * low:
        return low * (1 << int(high / low).bit_length() // 2)
    return (low + high) / 2
