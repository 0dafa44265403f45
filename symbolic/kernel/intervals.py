"""The sign of an expression on a box, by subdivision in ball arithmetic."""

from collections.abc import Mapping
from fractions import Fraction

from flint import arb

from symbolic.algebra.balls import Point, at_precision, rational
from symbolic.functions import Expr

Box = Mapping[Expr, tuple[Fraction, Fraction]]

MAX_BOXES = 5_000
BITS = 192


def positive_on(expr: Expr, box: Box, budget: int = MAX_BOXES) -> bool:
    """True only if the expression is defined and positive on all of the closed box."""
    return at_precision(BITS, _subdivide, expr, box, budget)


def _subdivide(expr: Expr, box: Box, budget: int) -> bool:
    slopes = {x: expr.diff(x) for x in box}
    pending = [dict(box)]
    for _ in range(budget):
        if not pending:
            break
        part = pending.pop()
        balls = {x: arb(rational(a)).union(arb(rational(b))) for x, (a, b) in part.items()}
        whole = Point(balls, BITS, wide=True)
        if (value := whole.value(expr)) > 0:
            continue
        middle = {x: _middle(*ends) for x, ends in part.items()}
        centre = Point({x: rational(at) for x, at in middle.items()}, BITS)
        if not centre.value(expr) > 0:
            return False
        # The mean value theorem loses far less than direct evaluation on a small box.
        spread = [whole.value(slopes[x]) * (balls[x] - centre.values[x]) for x in part]
        if arb(value).is_finite() and sum(spread, centre.value(expr)) > 0:
            continue
        x = max(part, key=lambda x: _width(*part[x]))
        pending += [part | {x: (part[x][0], middle[x])}, part | {x: (middle[x], part[x][1])}]
    return not pending


def _width(low: Fraction, high: Fraction) -> Fraction:
    return (high - low) / (min(abs(low), abs(high)) if low * high > 0 else 1)


def _middle(low: Fraction, high: Fraction) -> Fraction:
    """The midpoint; in a range over many orders of magnitude, that of the orders."""
    if high < 0:
        return -_middle(-high, -low)
    if low > 0 and high > 64 * low:
        return low * (1 << int(high / low).bit_length() // 2)
    return (low + high) / 2
